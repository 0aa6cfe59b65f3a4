"""Lemma 5.4: a matrix of rank 1 that is nearly Hankel is as near to one that is both."""

from collections.abc import Iterator
from typing import Any

import sympy

from proofs_checks.paper.section5.geometry import POINTS
from proofs_checks.paper.toolkit import families
from proofs_checks.paper.toolkit.exact import (
    Matrix,
    Z,
    geometric,
    is_hankel,
    matrix,
    powers,
    projection,
    rank,
)
from proofs_checks.paper.toolkit.findings import Finding, exactly, on_instances, suppose
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.statement import Statement, Trial, on_matrices

lemma_5_4 = Statement(
    "5.4",
    "Lemma",
    "Nearly Hankel and of rank 1 is near a rank-1 Hankel matrix",
    note="δ is read as positive: at δ = 0 the strict inequality would say 0 < 0. "
    "The constant at the end of the proof bounds C², and so C as well.",
)


def distance_bound(rows: int, columns: int, delta: Any) -> Any:
    """Return C·δ with the constant that the proof arrives at."""
    return (12 * rows**2 * (columns + 1) ** 2 * (rows + columns + 4 * (rows * columns) ** 3)) ** 0.5 * delta


_STEP = sympy.Symbol("t", real=True)
_STEPS = (sympy.Rational(1, 10**6), sympy.Rational(1, 10**12))


def _paths(lab: Lab) -> Iterator[tuple[Any, Matrix]]:
    """Yield z, and matrices of rank 1 that leave z_M z_Nᵀ as t grows."""
    rng = lab.rng("nearly Hankel")
    for z, shape in zip(POINTS, families.SHAPES, strict=False):
        path = None
        while path is None or is_hankel(path.diff(_STEP).subs(_STEP, 0)):
            a, b = (powers(z, n) + _STEP * families.random_matrix(rng, n, 1) for n in shape)
            path = (a * b.T).expand()
        yield z, path


def nearly_hankel(lab: Lab) -> list[Matrix]:
    return [path.subs(_STEP, _STEPS[0]) for _, path in _paths(lab)]


def _distance_and_delta(lab: Lab, a: Matrix) -> tuple[Any, Any]:
    size = lab.frobenius(lab.matrix(a))
    delta = max(map(abs, lab.matrix(a - projection(a))))
    return lab.number(lab.solve(a, field="complex").error) / size, delta / size


def first_order_ratio(lab: Lab, z: Any, direction: Matrix) -> Any:
    """Return the limit of distance/δ for a path that leaves z_M z_Nᵀ in this direction.

    To first order, the distance is that of the direction from the tangents of the rank-1 Hankel matrices.
    """
    if z == sympy.oo:
        return first_order_ratio(lab, 0, direction[::-1, ::-1])
    curve = geometric(Z, *direction.shape)
    tangents = lab.matrix(matrix([list(part.subs(Z, z)) for part in (curve, curve.diff(Z))]).T)
    flat = lab.matrix(matrix(list(direction)))
    along = tangents * lab.mp.lu_solve(tangents.H * tangents, tangents.H * flat)
    return lab.frobenius(flat - along) / max(map(abs, lab.matrix(direction - projection(direction))))


@lemma_5_4.printed(
    "The distance is of the order of δ, and no larger: as δ → 0, distance/δ tends to the finite limit "
    "that the tangent spaces give."
)
def ratio_has_a_limit(lab: Lab) -> Finding:
    holds, limits = True, []
    for z, path in _paths(lab):
        limits.append(first_order_ratio(lab, z, path.diff(_STEP).subs(_STEP, 0)))
        for step in _STEPS:
            distance, delta = _distance_and_delta(lab, path.subs(_STEP, step))
            # The terms of second order are products of two entries below 10.
            holds &= abs(distance / delta / limits[-1] - 1) < 1000 * lab.number(step)
    story = f"At z = 1/2, -2, i, 0 and ∞ the limits are {', '.join(lab.show(x, 3) for x in limits)}."
    return on_instances(holds, len(limits) * len(_STEPS), lab.digits, story)


@lemma_5_4.printed(
    "If ab* of norm 1 is within δ of P(ab*) in each entry, a rank-1 Hankel matrix is within Cδ, "
    "for the C of the proof."
)
@on_matrices(nearly_hankel)
def distance_is_linear(lab: Lab, a: Matrix) -> Trial:
    suppose(rank(a) == 1, "the matrix is not of rank 1")
    suppose(not is_hankel(a), "the matrix is Hankel, so δ = 0")
    distance, delta = _distance_and_delta(lab, a)
    story = f"the distance is {lab.show(distance / delta, 4)}·δ"
    return distance < distance_bound(a.rows, a.cols, delta), story


@lemma_5_4.hypothesis("Rank 1 is needed.")
def rank_two(lab: Lab) -> Finding:
    a = matrix([[1, 0], [0, 1]])
    return exactly(projection(a) == a and rank(a) == 2, "The identity has δ = 0 and is not of rank 1.")


def bound_on_next_distance(distance: Any, delta: Any, size: Any) -> Any:
    """Return a bound on ‖X' - H‖², from ‖X - H‖, ‖X - P(X)‖ and ‖H‖. docs/mathematics/paper.md proves it."""
    return (distance**2 - delta**2) / (1 - 2 * delta / size)


def one_step_contracts(lab: Lab, a: Matrix) -> bool:
    """Test that bound for the H nearest to X, and that it lies below ‖X - H‖²."""
    result, entries = lab.solve(a, field="complex"), lab.matrix(a)
    nearest = lab.rank_one(result.z, result.c, *a.shape)
    sigma, _, direction = lab.top_triple(lab.projection(entries))
    distance = lab.frobenius(entries - nearest)
    bound = bound_on_next_distance(distance, lab.distance_from_hankel(entries), lab.frobenius(nearest))
    return bool(lab.frobenius(sigma * direction - nearest) ** 2 <= bound < distance**2)
