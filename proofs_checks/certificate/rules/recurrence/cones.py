"""The cone rule: cover all recurrences by cells, in each of which the error is above the claim."""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import islice, product
from operator import add
from typing import Any

from proofs_checks.certificate.claim import Claim
from proofs_checks.certificate.core.budget import charge, report
from proofs_checks.certificate.core.reading import integer, integers, record, require, sequence
from proofs_checks.certificate.hints.cone_multipliers import Leaf, Multipliers
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.rules.recurrence.linear import Terms, combine, inverse, normals
from proofs_checks.certificate.rules.recurrence.means import Means, Rounded, Vector, dot, height, turned
from proofs_checks.certificate.rules.recurrence.regions import Region
from proofs_checks.certificate.rules.recurrence.witness import check_witness

MAX_CORNERS = 10
Cell = list[Vector]
"""The corners of a cone, in the coordinates of the basis."""


def check(problem: Problem, claim: Claim, witness: Any, proof: Any) -> None:
    _, listed, bits, regions, tree, fill = record(
        proof, "proof", "method", "basis", "bits", "regions", "tree", "fill"
    )
    means = Means(problem)
    check_witness(problem, means, claim.upper, witness)
    require(not means.is_free, "every Hankel matrix has this rank, so there is no recurrence to cover")
    require(means.length > means.rank + problem.offset, "the series is too short for a recurrence")
    factors = _read_basis(listed, means)
    near = [Region(item, means, factors, claim) for item in sequence(regions, "regions")]
    rounded, basis = Rounded(means, integer(bits, "bits")), list(map(means.recurrence, factors))
    level = rounded.level(claim.upper if claim.located else claim.lower)
    hints = Multipliers(rounded.values, rounded.slack, means.parts, basis, integers(fill, "fill"))

    report("covering the recurrences")
    leaves = _leaves(tree, len(basis))
    while batch := list(islice(leaves, hints.batch)):
        searched = []
        for cell, kind, digits in batch:
            if kind == "n":
                is_inside = int(digits) < len(near) and near[int(digits)].holds(cell)
                require(is_inside, "a cell is not in its region")
            else:
                searched.append(Leaf(cell, [combine(corner, basis) for corner in cell], kind, digits))
        for leaf, multipliers in zip(searched, hints.propose(searched), strict=True):
            _check_cell(rounded, level, leaf.corners, multipliers)


def _read_basis(data: Any, means: Means) -> list[Vector]:
    """(B) Return rows whose real combinations hold a multiple of every recurrence."""
    require(means.parts * means.rank < MAX_CORNERS, f"a cell may have {MAX_CORNERS} corners at most")
    size = means.rank + 1
    rows = [integers(row, "a row of the basis", means.parts * size) for row in sequence(data, "basis", size)]
    imaginary = list(map(turned, rows)) if means.parts == 2 else []
    inverse(rows + imaginary, "the basis")
    return rows + imaginary[1:]


def _leaves(tree: Any, size: int) -> Iterator[tuple[Cell, str, str]]:
    """(T) Yield cells that hold t or -t for every t, each with its word of the tree."""
    require(isinstance(tree, str), "the tree must be text")
    cells = [
        [[sign * (j == k) for j in range(size)] for k, sign in enumerate((1, *signs))]
        for signs in product((-1, 1), repeat=size - 1)
    ]
    for word in re.finditer("[^ ]+", tree):
        require(cells, "the tree goes on after its last cell")
        require(re.fullmatch("s[0-9]{2}|[cgn][0-9]{1,10}", word[0]), "the tree has an unknown word")
        cell, kind, digits = cells.pop(), word[0][0], word[0][1:]
        charge(2 * size**3, 16 * max(map(height, cell)), 2000)  # Also pays for keeping the cell.
        if kind != "s":
            yield cell, kind, digits
            continue
        first, second = map(int, digits)
        require(first < second < size, "a split names no edge")
        middle = list(map(add, cell[first], cell[second]))
        for lost in (second, first):
            cells.append([middle if k == lost else [2 * x for x in row] for k, row in enumerate(cell)])
    require(not cells, "the tree leaves a cell uncovered")


def _check_cell(rounded: Rounded, level: Fraction, corners: list[Vector], multipliers: list[Vector]) -> None:
    """(C) λ is one vector, or linear with one for each corner. Each coefficient of p∗λ must pass."""
    require(len(multipliers) in (1, len(corners)), "no multiplier was found for a cell")
    left, right = level.denominator * rounded.slack_unit, level.numerator * rounded.unit**2
    measures = _with_constant if len(multipliers) == 1 else _with_linear
    for gain, cost in measures(rounded, corners, multipliers):
        charge(4, 2 * gain.bit_length() + left.bit_length() + right.bit_length())
        require(gain > 0 and gain**2 * left > cost * right, "the lower bound fails at a corner of a cell")


def _with_linear(rounded: Rounded, corners: list[Vector], multipliers: list[Vector]) -> list[tuple[int, int]]:
    """Return the gain of each coefficient of p∗λ, and its product with itself."""
    p: Terms = {(k,): corner for k, corner in enumerate(corners)}
    coefficients = list(normals(p, {(k,): x for k, x in enumerate(multipliers)}, rounded.means).values())
    rounded.pay(2 * len(coefficients), max(map(height, coefficients)))
    return [(rounded.gain(normal), rounded.product(normal, normal)) for normal in coefficients]


def _with_constant(
    rounded: Rounded, corners: list[Vector], multipliers: list[Vector]
) -> list[tuple[int, int]]:
    """The same for one λ. As p∗λ = Σ p[j]·shifts[j], the shifts' gains and products serve all corners."""
    [multiplier], parts, size = multipliers, rounded.means.parts, len(corners[0])
    require(size + len(multiplier) - parts == len(rounded.values), "a multiplier has the wrong length")
    rounded.pay(size * (2 if rounded.is_even else 1 + size // parts / 2), height(multiplier))
    sources = [multiplier, turned(multiplier)] if parts == 2 else [multiplier]
    shifts = [
        [0] * j + source + [0] * (size - parts - j) for j in range(0, size, parts) for source in sources
    ]

    @cache
    def entry(j: int, k: int) -> int:
        if j > k:
            return entry(k, j)
        if j % parts:  # Turning both by i changes nothing, and i·i = -1.
            return entry(j - 1, k - 1) if k % parts else -entry(j - 1, k + 1)
        if j and rounded.is_even:  # Nor does moving both.
            return entry(0, k - j)
        return rounded.product(shifts[j], shifts[k])

    gains, gram = list(map(rounded.gain, shifts)), [[entry(j, k) for k in range(size)] for j in range(size)]
    charge(len(corners) * size * (size + 8), max(map(height, corners)), height(gram[0] + gains))
    return [(dot(p, gains), dot(p, [dot(p, row) for row in gram])) for p in corners]
