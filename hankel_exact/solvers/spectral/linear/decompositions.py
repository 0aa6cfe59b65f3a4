"""Three ways to a `Spectrum`, from the cheapest to the sharpest."""

from functools import partial
from itertools import pairwise
from math import ldexp
from operator import mul

import numpy as np
from flint import acb_mat, arb

from hankel_exact.numbers.balls import binary_exponent, power_of_two
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.spectral.linear.columns import (
    Doubles,
    adjoint,
    dot,
    from_columns,
    from_doubles,
    length,
    to_doubles,
)
from hankel_exact.solvers.spectral.linear.deadline import within
from hankel_exact.solvers.spectral.linear.grams import Gram
from hankel_exact.solvers.spectral.linear.spectrum import Spectrum

TINY = ldexp(1, -400)
"""Exceeds all that underflow can lose."""
MAX_SWEEPS = 60


def rounding(terms: int) -> float:
    """Bound the error of a complex dot product of rounded factors, over the sum of its terms' moduli."""
    return (terms + 8) * ldexp(1, -51)


def frobenius_bound(matrix: Doubles) -> float:
    return 1.01 * float(np.linalg.norm(matrix)) + TINY


def _departure(vectors: Doubles) -> float:
    """Bound ‖X*X - I‖. The leading 24 bits of X multiply without rounding."""
    high = np.round(vectors * 2**24) / 2**24
    low, size = vectors - high, len(vectors)
    first = high.conj().T @ high - np.eye(size)
    rest = high.conj().T @ low + low.conj().T @ vectors
    return frobenius_bound(first + rest) + 3 * rounding(size) * frobenius_bound(low) * (
        frobenius_bound(vectors) + frobenius_bound(low)
    )


def _decomposed(matrix: Doubles) -> tuple[Doubles, Doubles, float, float]:
    """Return the values, vectors, error and deviation for the Gram matrix of what `matrix` rounds."""
    gram = matrix @ matrix.conj().T
    try:
        values, vectors = np.linalg.eigh(gram)
    except np.linalg.LinAlgError:
        raise Inconclusive("the eigenvalues were not found") from None
    values, vectors = values[::-1], np.ascontiguousarray(vectors[:, ::-1])
    departure = _departure(vectors)
    if not (departure < 1e-6 and (np.diff(values) <= 0).all()):
        raise Inconclusive("the eigenvectors are not orthogonal")
    # Q is the unitary factor of X = Q·P, and ‖P - I‖ ≤ ‖X*X - I‖.
    error = (
        frobenius_bound(gram - (vectors * values) @ vectors.conj().T) + 3 * departure * np.abs(values).max()
    )
    error += rounding(max(matrix.shape)) * (frobenius_bound(matrix) ** 2 + 1.01 * np.abs(values).sum())
    return values, vectors, 1.01 * float(error), departure


def in_doubles(gram: Gram) -> Spectrum:
    values, vectors, error, deviation = within(gram.budget, _decomposed, gram.doubles)
    with working_precision(64):
        unit = gram.unit * gram.unit
        return Spectrum(gram, [x * unit for x in values.tolist()], error * unit, vectors, deviation)


def _projected(matrix: acb_mat, x: acb_mat) -> tuple[Doubles, arb, arb]:
    """Return (I - xx*)·matrix in doubles, their unit, and a bound on the radii."""
    rest = matrix - x * (adjoint(x) * matrix)
    return *to_doubles(rest.mid()), length(rest - rest.mid())


def deflated(rough: Spectrum) -> Spectrum:
    """Take out the top eigenvector x first, so that the error is small against σ₁², and not only σ₀²."""
    gram, bits = rough.gram, 256
    while True:
        with working_precision(bits + 64):
            vector, top, residual = rough.refined(0, bits)
            size = dot(vector, vector).real.sqrt()
            x = vector * (1 / size)
            doubles, own_unit, spread = within(gram.budget, _projected, gram.matrix, x, order=2)
            coupling = 2 * residual / size
            # At rank 1 the rest is all rounding.
            unit = max(
                own_unit, power_of_two(binary_exponent(spread + gram.unit * power_of_two(-bits - 64)) + 56)
            )
            doubles *= float(own_unit / unit)
            if coupling < unit * unit * power_of_two(-64) or bits > 4 * gram.exponent + 256:
                break
        bits *= 2
    # B is within `coupling` of top·xx* + rest·rest*. In doubles x gets a value of the size of the rest.
    with working_precision(bits + 64):
        column = np.array([complex(entry) for entry in x.entries()])
        weight = max(1.5 * float(within(gram.budget, partial(np.linalg.norm, ord=2), doubles)), ldexp(1, -8))
        column = (column if column.imag.any() else column.real) * weight
        values, vectors, error, deviation = within(
            gram.budget, _decomposed, np.column_stack([doubles, column])
        )
        error = (error + 3 * spread / unit + (spread / unit) ** 2 + ldexp(1, -48) * values[0]).upper()
        separation = arb(values[0]) - values[1] - 2 * error
        is_first = arb(weight) ** 2 > values[1] + error and top > values[1] * unit * unit
        if not (is_first and separation > values[0] / 4):
            raise Inconclusive("the top singular value does not stand out")
        # A rotation by `turn` makes x the first column of Q, and then its value may be exchanged.
        turn = 2 * error / separation
        error = ((2 * error + 3 * turn * values[0]) * unit * unit + coupling).upper()
        exact = [top, *(value * unit * unit for value in values[1:].tolist())]
        return Spectrum(gram, exact, error, vectors, 1.01 * (deviation + float(turn.upper())), x.mid())


def in_balls(rough: Spectrum, bits: int) -> Spectrum:
    """Refine all eigenvectors, to an error of about 2^-bits of σ₀²."""
    gram, size = rough.gram, rough.gram.size
    times = partial(within, gram.budget, mul)
    with working_precision(bits + 32):
        matrix, identity = times(gram.matrix, adjoint(gram.matrix)), acb_mat(size, size, 1)
        is_full = rough.leading is not None and rough.leading.ncols() == size
        basis: acb_mat = rough.leading if is_full else from_doubles(rough.vectors)
        for _ in range(MAX_SWEEPS):
            while (departure := length(defect := identity - times(adjoint(basis), basis))) > power_of_two(
                -bits
            ):
                if not departure < 0.5:
                    raise Inconclusive("the eigenvectors are not orthogonal")
                basis = (basis + times(basis, defect.mid()) * 0.5).mid()
            rotated = times(adjoint(basis), times(matrix, basis))
            values = [rotated[k, k].real.mid() for k in range(size)]
            for k in range(size):
                rotated[k, k] -= values[k]
            order, off = sorted(range(size), key=values.__getitem__, reverse=True), length(rotated)
            if off < values[order[0]] * power_of_two(-bits):
                columns = basis.transpose().tolist()
                basis = from_columns([columns[k] for k in order])
                vectors = np.array([list(map(complex, row)) for row in basis.tolist()])
                error = (off + 4 * (values[order[0]] + off) * (departure + power_of_two(-bits))).upper()
                vectors = vectors if vectors.imag.any() else np.ascontiguousarray(vectors.real)
                return Spectrum(gram, [values[k] for k in order], error, vectors, rounding(size), basis)
            basis = times(
                basis, times(*_sweep(rotated.mid(), values, order, binary_exponent(off))).mid()
            ).mid()
    raise Inconclusive("the eigenvectors do not converge")


def _sweep(off: acb_mat, values: list[arb], order: list[int], exponent: int) -> tuple[acb_mat, acb_mat]:
    """Turn distant eigenvectors to first order, and those of each cluster by its own decomposition."""
    size, distance = len(values), power_of_two(exponent + 12)
    clusters = [[order[0]]]
    for before, k in pairwise(order):
        clusters += [[]] if values[before] - values[k] > distance else []
        clusters[-1].append(k)
    between, inside = acb_mat(size, size, 1), acb_mat(size, size, 1)
    for cluster in clusters:
        for j in set(order) - set(cluster):
            for k in cluster:
                between[j, k] = off[j, k] / (values[k] - values[j])
        if len(cluster) > 1:
            shifts = {k: values[k] - values[cluster[0]] for k in cluster}
            block = acb_mat([[shifts[k] if j == k else off[j, k] for k in cluster] for j in cluster])
            for j, row in zip(cluster, np.linalg.eigh(to_doubles(block)[0])[1].tolist(), strict=True):
                for k, entry in zip(cluster, row, strict=True):
                    inside[j, k] = entry
    return between.mid(), inside
