"""What complex z gives for a real matrix in the spectral norm, which the paper leaves open."""

from proofs_checks.paper.toolkit.exact import Matrix
from proofs_checks.paper.toolkit.findings import Finding, enclosed, require
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.statement import Statement


def add_complex_z(example: Statement, a: Matrix) -> None:
    @example.support(
        "In the spectral norm complex z gains nothing: the optima among complex matrices are the real ones."
    )
    def complex_z_gains_nothing(lab: Lab) -> Finding:
        on_line = lab.solve_and_verify(a, norm="spectral")
        in_plane = lab.solve_and_verify(a, norm="spectral", field="complex")
        require(in_plane.solution_set == "finite", "that every complex optimum is listed")
        are_the_same = len(on_line.solutions) == len(in_plane.solutions) and all(
            any(lab.close(real.z, other.z) and lab.close(real.c, other.c) for other in in_plane.solutions)
            for real in on_line.solutions
        )
        points = " and ".join(lab.show(solution.z) for solution in in_plane.solutions)
        story = f"Over the whole plane the least error is {lab.show(in_plane.error)}, at z = {points}."
        return enclosed(are_the_same and lab.close(on_line.error, in_plane.error), lab.digits, story)
