"""The proved error of a solution's matrix, in either norm."""

from flint import acb, acb_mat, arb

from hankel_exact.numbers.balls import bounds, is_accurate, squared_modulus
from hankel_exact.numbers.enclosure import Infinity, RealNumber
from hankel_exact.numbers.enclosure.intervals import complex_ball
from hankel_exact.numbers.precision import bits_for, working_precision
from hankel_exact.problems.noise import Norm
from hankel_exact.problems.problem import Problem
from hankel_exact.results.solution import Solution


def error_in(norm: Norm, problem: Problem, solution: Solution, digits: int) -> RealNumber:
    bits = bits_for(max(digits, 16) + 2)
    with working_precision(2 * bits + 64):
        residual = _residual(problem, solution)
        size = _frobenius(residual) if norm == "frobenius" else _largest_singular_value(residual, bits)
        lower, upper = bounds(size)
    return RealNumber(max(lower, 0 * lower), upper, digits)


def _residual(problem: Problem, solution: Solution) -> acb_mat:
    values = [acb(0)] * (problem.last_power + 1)
    for mode in solution.modes:
        amplitude = complex_ball(mode.amplitude._box())
        if isinstance(mode.z, Infinity) or mode.z == 0:
            values[-1 - mode.power if mode.z.is_infinite else mode.power] += amplitude
        else:
            z = complex_ball(mode.z._box())
            values = [value + amplitude * k**mode.power * z**k for k, value in enumerate(values)]
    entries = problem.entries
    parts = entries.real, 0 * entries.real if entries.imag is None else entries.imag, problem.powers
    cells = zip(*(part.ravel().tolist() for part in parts), strict=True)
    return acb_mat(*problem.shape, [acb(x, y) / entries.denominator - values[k] for x, y, k in cells])


def _frobenius(matrix: acb_mat) -> arb:
    return _root(sum(map(squared_modulus, matrix.entries()), arb(0)))


def _root(square: arb) -> arb:
    """FLINT's own root is NaN on a ball about zero."""
    return square.abs_lower().sqrt().union(square.abs_upper().sqrt())


def _largest_singular_value(matrix: acb_mat, bits: int) -> arb:
    """Square the matrix until σ₁ stands out, for it lies between ‖AᴴA‖/‖A‖ and ‖A‖ in the Frobenius norm.

    σ₁(AᴴA) = σ₁(A)², so each squaring halves the relative width even where σ₁ is multiple. Each starts from
    the midpoint, which by Weyl's inequality moves σ₁ by the norm of the radii at most.
    """
    matrix = matrix if matrix.nrows() >= matrix.ncols() else matrix.transpose()
    steps, value = [], arb(0)
    for _ in range(bits + 8):
        size, radius = _frobenius(matrix.mid()).mid(), _frobenius(matrix - matrix.mid()).abs_upper()
        if not size > 0:
            value = arb(0, radius)
            break
        scaled = matrix.mid() * (1 / acb(size))
        matrix, length = scaled.conjugate().transpose() * scaled, _frobenius(scaled)
        value = (_frobenius(matrix) / length).union(length) ** 2
        steps.append((size, radius))
        if is_accurate(value, bits):
            break
    for size, radius in reversed(steps):
        value = size * _root(value) + arb(0, radius)
    return value
