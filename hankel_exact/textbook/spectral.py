"""The real optimum in the spectral norm for a symmetric matrix (Algorithm 4.8, Corollary 4.7)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hankel_exact.textbook.answer import BisectionStep, Optimum
from hankel_exact.textbook.floating import Array, unit_vector
from hankel_exact.textbook.roots import exact_polynomial, real_roots, zeros

Pairs = list[tuple[Any, Array]]
"""Eigenvalues λ_j with their eigenvectors v_j."""


def eigenpairs(mp: Any, hermitian: Any) -> tuple[Any, Pairs]:
    """Return the sign of λ_0, and the eigenpairs of the matrix times that sign, by falling modulus."""
    values, vectors = mp.eigh(hermitian)
    order = sorted(range(len(values)), key=lambda j: -abs(values[j]))
    sign = mp.sign(values[order[0]])
    return sign, [(sign * values[j], np.array(list(vectors.column(j)))) for j in order]


def spectral_optimum(mp: Any, A: Array, tolerance: Any, progress: Callable[[str], None]) -> Optimum:
    """Run Algorithm 4.8. Eigenvalues within `tolerance`² of each other, relatively, count as equal."""
    # Step 1. The paper takes λ_0 > 0; otherwise we approximate -A and change the sign of c.
    sign, pairs = eigenpairs(mp, mp.matrix(A.tolist()))
    if not sign:
        return Optimum(mp.zero, [], "Corollary 4.7", status="zero")
    spectrum = Eigensystem(mp, pairs, tolerance, noise=tolerance**2 * pairs[0][0])

    if pairs[0][0] - abs(pairs[1][0]) <= spectrum.noise:
        found = _ties_with_zero(spectrum)
    else:
        found = _unstructured_error(spectrum) or bisection(spectrum, progress)
    points = [
        (z, sign * c, ends if ends is None or sign > 0 else (-ends[1], -ends[0]))
        for z, c, ends in found.points
    ]
    return replace(found, points=points)


@dataclass(frozen=True)
class Eigensystem:
    mp: Any
    pairs: Pairs
    tolerance: Any
    noise: Any

    def sum(self, z: Any, denominator: Callable[[Any], Any]) -> Any:
        """The paper's Σ' of (v_jᵀz)² / denominator(λ_j), which leaves out the terms 0/0."""
        unit = unit_vector(z, len(self.pairs))
        return self.mp.fsum(
            self.mp.fdot(v, unit) ** 2 / below
            for value, v in self.pairs
            if abs(below := denominator(value)) > self.noise
        )

    def joint_zeros(self, vectors: list[Array]) -> list[Any]:
        """The z at which v_jᵀz vanishes for each of the vectors."""
        return [
            z
            for z in zeros(self.mp, list(vectors[0][::-1]), self.tolerance)
            if all(abs(v @ unit_vector(z, len(v))) <= self.tolerance for v in vectors[1:])
        ]


def _unstructured_error(spectrum: Eigensystem) -> Optimum | None:
    """Step 2, Theorem 4.5 (1): the z, if any, that reach the error |λ_1| of the truncated SVD."""
    second = abs(spectrum.pairs[1][0])
    error = second if second > spectrum.noise else spectrum.mp.zero
    points = []
    for z in spectrum.joint_zeros(
        [v for value, v in spectrum.pairs if abs(abs(value) - error) <= spectrum.noise]
    ):
        # 1/c may lie between these sums. Their difference is 2|λ_1|·f(z, λ_1²).
        least = spectrum.sum(z, lambda value: value + error)
        most = spectrum.sum(z, lambda value: value - error)
        if most - least >= -spectrum.tolerance * least:
            is_unique = most - least <= spectrum.tolerance * least
            points.append((z, 1 / most, None if is_unique else (1 / most, 1 / least)))
    return Optimum(error, points, "Theorem 4.5 (1)") if points else None


def bisection(spectrum: Eigensystem, progress: Callable[[str], None]) -> Optimum:
    """Steps 3 and 4, Theorem 4.5 (2): the least x at which f(·, x²) rises to touch zero."""
    mp, pairs = spectrum.mp, spectrum.pairs
    first, second = pairs[0][0], abs(pairs[1][0])
    # f(z, x²) = numerator(z) / p(z), with p = 1 + z² + z⁴ + ...; the highest power comes first.
    squares = [(value**2, np.convolve(v, v)[::-1]) for value, v in pairs]
    p = [1 - k % 2 for k in range(2 * len(pairs) - 1)]

    def numerator(x: Any) -> list[Any]:
        return list(np.sum([square / (value - x**2) for value, square in squares], axis=0))

    def threshold(a: Any, b: Any) -> Any:
        # The paper's ε. f has poles at |λ_1| and λ_0, and near them x is needed more finely.
        return spectrum.tolerance * min(a - second, first - b) ** 2 / first

    a, b = second, first
    trace: list[BisectionStep] = []
    stationary: list[Any] = []
    while b - a > max(threshold(a, b), spectrum.noise):
        progress(f"bisection step {len(trace) + 1}")
        x = (a + b) / 2
        coefficients = numerator(x)
        top = exact_polynomial(mp, coefficients)
        bottom = top.from_list(p, top.gen)
        stationary = real_roots(mp, top.diff() * bottom - top * bottom.diff(), near=stationary)
        values = [(mp.polyval(coefficients, z) / mp.polyval(p, z), z) for z in stationary]
        W, z = max([*values, (coefficients[0], mp.inf)])
        trace.append(BisectionStep(a, b, x, W, z))
        a, b = (a, x) if W >= 0 else (x, b)

    # Step 4. After finitely many steps f only nearly touches zero: by what it changes from a to b.
    below, above = numerator(a), numerator(b)
    size = mp.fsum(above, absolute=True)
    change = 2 * mp.fsum(np.subtract(above, below), absolute=True)
    is_flat = size <= 2 * change
    points = [mp.zero] if is_flat else zeros(mp, above, change / size)
    return Optimum(
        b,
        [(z, 1 / spectrum.sum(z, lambda value: value + b), None) for z in points],
        "Theorem 4.5 (2)",
        solution_set="continuum" if is_flat else "finite",
        trace=trace,
    )


def _ties_with_zero(spectrum: Eigensystem) -> Optimum:
    """Corollary 4.7: nothing beats the zero matrix. List the matrices that tie with it.

    c > 0 ties where z is orthogonal to the eigenvectors of -λ_0, and c < 0 likewise with λ_0.
    """
    mp, first = spectrum.mp, spectrum.pairs[0][0]
    ranges: dict[Any, list[Any]] = {}
    is_continuum = False
    for end, side in ((1, 1), (0, -1)):
        opposed = [v for value, v in spectrum.pairs if abs(first + side * value) <= spectrum.noise]
        is_continuum |= not opposed
        for z in spectrum.joint_zeros(opposed) if opposed else [mp.zero]:
            known = next((w for w in ranges if w == z or mp.almosteq(w, z, spectrum.tolerance)), z)
            bound = side / spectrum.sum(z, lambda value, side=side: first + side * value)  # type: ignore[misc]
            ranges.setdefault(known, [mp.zero, mp.zero])[end] = bound
    points = [(z, high or low, (low, high)) for z, (low, high) in sorted(ranges.items())]
    return Optimum(first, list(points), "Corollary 4.7", "zero", "continuum" if is_continuum else "finite")
