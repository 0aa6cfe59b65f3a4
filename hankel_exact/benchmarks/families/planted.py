"""Matrices whose optimum is known without solving anything.

A = H + x·yᵀ + S in integers, for a rank-1 Hankel matrix H = u·vᵀ.
- x is orthogonal to u, y is orthogonal to v, and ‖x‖‖y‖ < ‖u‖‖v‖. So H is the best of all rank-1
  approximations of H + x·yᵀ, in both norms (Eckart-Young).
- The antidiagonals of S sum to zero, so S adds the same to the squared Frobenius error of every
  Hankel matrix. It leads the SVD astray. In the spectral norm S is zero.
Hence H is optimal, and the error is ‖A - H‖_F in both norms.
"""

import math
from fractions import Fraction

import numpy as np

from hankel_exact.benchmarks.families.random_draws import Draw, Sampler
from hankel_exact.benchmarks.landscape import Array
from hankel_exact.numbers.decimals import fraction_text
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.solvers.core.certificates import number_data

_BITS = 40
"""Of the largest power in H. No entry computed here then needs more than 53, so doubles are exact."""


def zero_sums(sampler: Sampler, scale: float) -> Array:
    """Return integers of about this size whose antidiagonals sum to zero."""
    moved = np.round(sampler.normal(sampler.shape[0] - 1, sampler.shape[1] - 1) * scale)
    return np.asarray(np.pad(moved, ((0, 1), (1, 0))) - np.pad(moved, ((1, 0), (0, 1))))


def _ratio(sampler: Sampler) -> tuple[complex, int]:
    """Return p and q, with 1/2 ≤ |p/q| ≤ 2, so small that each p^l·q^(n-l) has at most `_BITS` bits."""
    most = min(2 ** (_BITS / (sampler.length - 1)), 16)
    parts = range(-int(most), int(most) + 1)
    numerators = [complex(x, y) for x in parts for y in parts] if sampler.is_complex else list(parts)
    ratios = [
        (p, q)
        for p in numerators
        for q in range(1, int(most) + 1)
        if q / 2 <= abs(p) <= min(2 * q, most) and math.gcd(int(p.real), int(p.imag), q) == 1
    ]
    return ratios[sampler.rng.randint(len(ratios))]


def _powers(p: complex, q: int, count: int) -> Array:
    rising, falling = (np.cumprod([1.0] + [base] * (count - 1)) for base in (p, q))
    return np.asarray(rising * falling[::-1])


def _orthogonal(sampler: Sampler, p: complex, q: int, count: int) -> Array:
    """Return integers that are orthogonal to the powers of p/q."""
    return np.convolve(np.round(8 * sampler.normal(count - 1)), [p.conjugate(), -q])


def planted(sampler: Sampler) -> Draw | None:
    (rows, columns), (p, q) = sampler.shape, _ratio(sampler)
    samples = _powers(p, q, sampler.length)
    samples = (
        samples
        * sampler.rng.choice([-7, -5, -3, 3, 5, 7])
        * 2.0 ** (_BITS - math.frexp(abs(samples).max())[1])
    )
    best, size = sampler.hankel(samples), np.linalg.norm(sampler.hankel(samples))
    rest = np.outer(_orthogonal(sampler, p, q, rows), _orthogonal(sampler, p, q, columns))
    if not rest.any():
        return None
    rest = rest * math.floor(sampler.uniform(0.3, 0.9) * size / np.linalg.norm(rest))
    if sampler.recipe.norm == "frobenius":
        rest = rest + zero_sums(sampler, sampler.uniform(0.5, 2) * size / math.sqrt(rest.size))
    if not rest.any() or abs(rest).max() >= 2**52:
        return None
    unit = 2 ** (_BITS + 1)
    squares = sum(int(value) ** 2 for part in (rest.real, rest.imag) for value in part.flat)
    closed_form = {
        "z": number_data(Gaussian(Fraction(int(p.real), q), Fraction(int(p.imag), q))),
        "amplitude": number_data(
            Gaussian(Fraction(samples[0].real) / unit, Fraction(samples[0].imag) / unit)
        ),
        "squared_error": fraction_text(Fraction(squares, unit**2)),
    }
    return Draw((best + rest) / unit, closed_form=closed_form)
