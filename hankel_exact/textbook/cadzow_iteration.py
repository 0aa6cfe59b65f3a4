"""Cadzow's algorithm (Algorithm 5.1): project onto the rank and onto Hankel matrices, in turn."""

import math
import operator
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs.limits import check_digits
from hankel_exact.inputs.objects import Floats
from hankel_exact.problems.model import Structure
from hankel_exact.problems.problem import Problem, matrix_problem
from hankel_exact.textbook.arithmetic import Arithmetic, Doubles, Multiprecision, Truncation
from hankel_exact.textbook.cadzow_modes import CadzowMode, modes_of
from hankel_exact.textbook.cadzow_run import CadzowRun, CadzowStatus, CadzowStep
from hankel_exact.textbook.floating import (
    Array,
    amplitude,
    constants_in,
    hankel_matrix,
    height,
    norm,
    unit_vector,
)
from hankel_exact.textbook.symmetry import Symmetry, symmetries_of


def cadzow(
    matrix: object,
    *,
    rank: int = 1,
    structure: Structure = "hankel",
    digits: int = 30,
    doubles: bool = False,
    max_iterations: int | None = None,
    floats: Floats = "binary",
    progress: Callable[[str], None] | None = None,
) -> CadzowRun:
    """Run Cadzow's algorithm on a real or complex matrix. Nothing in the run is certified.

    It runs in mpmath until the limit has `digits` digits; with `doubles`, in NumPy and to 12 digits
    at most. By default it gives up after 2000 + 30·digits iterations. Entries may be SymPy's exact
    constants, but then there is no certified optimum to compare with.

    >>> run = cadzow([[3, 2, 1, 1], [2, 1, 1, 2], [1, 1, 2, 5], [1, 2, 5, 2]], digits=7)
    >>> print(run.status, run.z, run.frobenius_error)
    converged 1.252213 4.574811
    >>> cadzow([[2, 0, 1], [0, 1, 0], [1, 0, 2]], doubles=True).status
    'zero'
    >>> [mode.z for mode in cadzow([[2, 5, 13], [5, 13, 35], [13, 35, 97]], rank=2, digits=5).modes]
    [mpf('3.0'), mpf('2.0')]
    """
    digits = check_digits(digits)
    if max_iterations is not None and not (hasattr(max_iterations, "__index__") and max_iterations >= 0):
        raise InputError("the limit on iterations must be an integer, 0 or more")
    constants = constants_in(matrix, floats)
    if constants is not None:
        matrix = constants.rounded(digits + constants.height + 30)  # Beyond the working precision.
    problem = matrix_problem(matrix, structure=structure, floats=floats, allow_missing=True, rank=rank)
    if problem.entries.missing is not None:
        row, column = np.argwhere(problem.entries.missing)[0] + 1
        raise InputError(
            f"the entry in row {row}, column {column} is missing; Cadzow's algorithm needs them all"
        )
    if doubles:
        arithmetic: Arithmetic = Doubles(problem, digits)
    else:
        arithmetic = Multiprecision(problem, digits, constants.height if constants else height(problem))
    limit = 2000 + 30 * arithmetic.digits if max_iterations is None else operator.index(max_iterations)
    run = _iterate(problem, arithmetic, limit, progress or (lambda _: None))
    return replace(run, _is_rounded=constants is not None)


def _iterate(
    problem: Problem, arithmetic: Arithmetic, limit: int, progress: Callable[[str], None]
) -> CadzowRun:
    A, noise = arithmetic.entries, arithmetic.noise
    tolerance = arithmetic.ten ** -(arithmetic.digits + 2)
    antidiagonal = np.add.outer(*map(np.arange, A.shape))
    lengths = np.bincount(antidiagonal.ravel())

    # A_j = sigma · direction. The factor sigma is kept apart, so that a decay to zero costs no digits.
    top = arithmetic.truncated(A, problem.model.rank)
    sigma, before = top.sigma, None
    steps: list[CadzowStep] = []
    symmetries: list[Symmetry] = []
    status: CadzowStatus = "not-converged"
    while True:
        direction = top.direction()
        h = top.antidiagonal_sums() / lengths  # The antidiagonals of P(direction).
        is_tied = bool(sigma and top.gap <= noise)
        if is_tied or not steps:
            # A small gap magnifies the rounding errors in u and w.
            symmetries = symmetries_of(h, arithmetic, noise if is_tied else noise / max(top.gap, noise**0.5))
        for symmetry in symmetries:
            h = symmetry.project(h)
        distance = norm(direction - h[antidiagonal])
        z = _estimate_z(h, noise) if problem.model.rank == 1 else None
        steps.append(CadzowStep(sigma, distance if sigma else sigma, z, norm(A - direction * sigma), is_tied))
        progress(f"Cadzow iteration {len(steps) - 1}")

        if sigma <= noise * steps[0].sigma:
            status = "zero"
        elif distance <= max(noise, tolerance * _smallest_part(steps, top)):
            status = "converged"
        elif before is not None and distance**2 > noise and norm(h - before) <= noise:
            # The direction has come to rest without being Hankel: each further step shrinks sigma alike.
            status, ratio = "zero", sigma / steps[-2].sigma
            while sigma > tolerance * steps[0].sigma and len(steps) <= limit:
                sigma *= ratio
                steps.append(replace(steps[-1], sigma=sigma, error=norm(A - direction * sigma)))
        if status != "not-converged" or len(steps) > limit:
            break
        top, before = arithmetic.truncated(h[antidiagonal], problem.model.rank), h
        sigma *= top.sigma

    return _run(
        problem, arithmetic, status, top, h, 0 * sigma if status == "zero" else sigma, steps, symmetries
    )


def _smallest_part(steps: list[CadzowStep], top: Truncation) -> Any:
    """Return the least of |z|, 1/|z| and the relative error: small ones need a closer iterate.

    With several modes the weakest takes the place of z, unless it is dying out.
    """
    error = steps[-1].error / steps[0].sigma
    if steps[-1].z is None:
        return min(error, max(top.fractions[-1], 1e-6))
    z = abs(steps[-1].z)
    return min(z, 1 / z, error) if z else z


def _estimate_z(h: Array, noise: Any) -> Any:
    """Return the z that best explains h_(l+1) = z·h_l, found from the larger end of h."""
    is_growing = abs(h[-1]) > abs(h[0])
    earlier, later = (h[1:], h[:-1]) if is_growing else (h[:-1], h[1:])
    ratio = np.vdot(earlier, later) / (np.vdot(earlier, earlier).real or 1)
    if abs(ratio) <= noise:
        return 0 * noise + (math.inf if is_growing else 0)
    return 1 / ratio if is_growing else ratio


def _run(
    problem: Problem,
    arithmetic: Arithmetic,
    status: CadzowStatus,
    top: Truncation,
    h: Array,
    sigma: Any,
    steps: list[CadzowStep],
    symmetries: list[Symmetry],
) -> CadzowRun:
    scale, z, c, first = arithmetic.scale, steps[-1].z, None, None

    def out(value: Any) -> Any:
        return None if value is None else arithmetic.out(value)

    if problem.model.rank == 1:
        u, w = top.u[:, 0], top.w[:, 0]
        c = np.vdot(unit_vector(z, len(u)), u) * np.vdot(unit_vector(z, len(w)), w) * sigma
        limit, first = hankel_matrix(z, c, problem.shape), amplitude(z, c * scale, problem.shape)
        modes = [CadzowMode(z, first, 0)] if sigma else []
    else:
        unscaled, series = modes_of(top, h, arithmetic, problem.field == "real") if sigma else ([], h)
        modes = [replace(mode, amplitude=mode.amplitude * sigma * scale) for mode in unscaled]
        limit = (series * sigma)[np.add.outer(*map(np.arange, problem.shape))]
    residual = arithmetic.entries - limit
    if norm(residual) <= arithmetic.noise * steps[0].sigma:
        residual = residual * 0
    return CadzowRun(
        status=status,
        z=None if status == "zero" else out(z),
        c=None if c is None else out(c * scale),
        amplitude=out(first),
        modes=tuple(CadzowMode(out(mode.z), out(mode.amplitude), mode.power) for mode in modes),
        _antidiagonals=tuple(out(value * scale) for value in (*limit[0], *limit[1:, -1])),
        frobenius_error=out(norm(residual) * scale),
        trace=tuple(
            CadzowStep(
                out(step.sigma * scale), out(step.distance), out(step.z), out(step.error * scale), step.tied
            )
            for step in steps
        ),
        symmetries=tuple(symmetry.name for symmetry in symmetries),
        digits=arithmetic.digits,
        doubles=isinstance(arithmetic, Doubles),
        _problem=problem,
        _spectral_error=lambda: out(arithmetic.truncated(residual, 1).sigma * scale),
    )
