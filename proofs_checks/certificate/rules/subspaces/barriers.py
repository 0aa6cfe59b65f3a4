"""Barriers ‖u‖² - Σ |p_j|²/t_j, which are positive only where the squared error exceeds the threshold."""

from proofs_checks.certificate.core.numbers import Rational
from proofs_checks.certificate.core.rejection import require
from proofs_checks.certificate.core.vectors import Parts, inner_products, split_parts
from proofs_checks.certificate.rules.barrier import Term


def barrier_terms(rows: list[Parts], vectors: list[Parts], threshold: Rational) -> list[Term] | None:
    """Return the terms of the barrier, or None if the second singular value is large enough.

    `vectors` are the conjugates of the b_j. So the images are those of the Ab_j, and the coefficients of p_j.
    """
    images = list(map(split_parts, inner_products(vectors, rows)))
    (numerator, denominator), diagonal = threshold.as_integer_ratio(), []
    grams = inner_products(images, images), inner_products(vectors, vectors)
    for j, pairs in enumerate(map(zip, *grams)):
        row = [[denominator * x - numerator * y for x, y in zip(*pair, strict=True)] for pair in pairs]
        diagonal.append(row.pop(j)[0] - sum(abs(x) + abs(y) for x, y in row))  # (Gershgorin)
    require(diagonal[0] > 0, "the largest singular value is not shown to exceed the bound")
    if any(entry > 0 for entry in diagonal[1:]):  # (Plane)
        return None
    require(all(diagonal), "a vector is neither above nor below the bound")
    return [(image, Rational(-denominator, entry)) for image, entry in zip(images, diagonal, strict=True)]
