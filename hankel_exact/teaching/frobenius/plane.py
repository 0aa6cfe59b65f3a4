"""The equations for the stationary points of |F| in the complex plane."""

from fractions import Fraction
from typing import Any

from flint import fmpz_mpoly_ctx, fmpz_poly

from hankel_exact.numbers.algebra.curves import X, Y
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.rank_one.exact.algebra import on_plane, radial
from hankel_exact.solvers.rank_one.quotient import Quotient
from hankel_exact.teaching.frobenius.function import weight_scale
from hankel_exact.teaching.writing import notation
from hankel_exact.teaching.writing.document import Block, Step, equation

_MOST_LINES = 7


def plane_step(problem: Problem, quotient: Quotient, is_solved: bool) -> Step:
    """`is_solved` if the next step lists the solutions, for which the equations are then written out."""
    terms = [
        (k, Fraction(weight, weight_scale(problem))) for k, weight in enumerate(quotient.weights) if weight
    ]
    blocks: list[Block] = [
        r"Reversing the order of the $h_{\ell}$ and of the $d_{\ell}$ turns $\lvert F(z) \rvert$ into "
        r"$\lvert F(1/z) \rvert$. So two discs, $\lvert z \rvert \le 1$ and $\lvert 1/z \rvert \le 1$, cover "
        r"the plane and $\infty$, and the largest value exists.",
        r"The polynomial $Q$ of Theorem 3.6 serves real $z$ only. In the plane, write $p(z)^2 = D(s)$ with "
        r"$s = z \bar{z}$:",
        notation.polynomial("D(s)", terms, notation.rational, "s"),
        r"Differentiate $\lvert F \rvert^2 = \lvert a(\bar{z}) \rvert^2/D(s)$ by $\bar{z}$, with $z$ held "
        r"fixed. Where $\lvert F \rvert$ is stationary and not 0, this gives",
        equation(r"a'(\bar{z}) D(s) - z a(\bar{z}) D'(s) = 0"),
    ]
    written = [
        notation.polynomial_in_x_and_y(f"{name}(x, y)", part, _MOST_LINES)
        for name, part in zip("UV", _real_equations(quotient) if is_solved else (), strict=False)
    ]
    if written and None not in written:
        blocks += [
            r"Put $z = x + i y$. Without positive factors, the left side has the real and imaginary parts",
            *filter(None, written),
            "A resultant eliminates one unknown from $U = V = 0$.",
        ]
    else:
        blocks.append(
            r"Its real and imaginary part are two polynomial equations in $\operatorname{Re} z$ and "
            r"$\operatorname{Im} z$, too long to write out here."
        )
    return Step(r"Where $\lvert F \rvert$ is stationary in the plane", "Theorem 3.4", blocks)


def _real_equations(quotient: Quotient) -> list[Any]:
    D, (re, im) = fmpz_poly(quotient.weights), on_plane(quotient.real, quotient.imag)
    common = D.gcd(D.derivative())  # As D has no root s ≥ 0, this factor keeps its sign.
    d, slope = (radial((part // common * common[0]).coeffs()) for part in (D, D.derivative()))
    # The quotient holds the conjugates of the sums, so the imaginary part changes its sign.
    parts = re.derivative(0) * d - (re * X + im * Y) * slope, (im * X - re * Y) * slope - im.derivative(0) * d
    by_degree = fmpz_mpoly_ctx.get(("x", "y"), "deglex")
    return [by_degree.from_dict(part.to_dict()) / abs(part.content() or 1) for part in parts]
