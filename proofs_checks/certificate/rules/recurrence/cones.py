"""The cone rule: cover all recurrences by cells, in each of which the error is above the claim."""

import re
from collections.abc import Iterator
from itertools import islice, product
from operator import add
from typing import Any

from proofs_checks.certificate.claim import Claim
from proofs_checks.certificate.core.budget import report
from proofs_checks.certificate.core.cover import leaves
from proofs_checks.certificate.core.matrices import inverse
from proofs_checks.certificate.core.reading import integer, integers, record, require, sequence
from proofs_checks.certificate.core.vectors import Pair, Vector, dot, gram, height, transposed, turned
from proofs_checks.certificate.hints.cone_multipliers import Leaf, Multipliers
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.rules.recurrence.means import Means, Rounded, Terms, shifts
from proofs_checks.certificate.rules.recurrence.regions import Region
from proofs_checks.certificate.rules.recurrence.witness import check_witness

MAX_CORNERS = 10
MAX_DEPTH = 2000
Cell = list[Vector]
"""The corners of a cone, in the coordinates of the basis."""


def check(problem: Problem, claim: Claim, witness: Any, proof: Any) -> None:
    _, listed, bits, regions, tree, fill = record(
        proof, "proof", "method", "basis", "bits", "regions", "tree", "fill"
    )
    means = Means(problem)
    check_witness(problem, means, claim.upper, witness)
    report("preparing the lower bound")
    require(not means.is_free, "every Hankel matrix has this rank, so there is no recurrence to cover")
    require(means.length > means.rank + problem.offset, "the series is too short for a recurrence")
    polynomials = _read_basis(listed, means)
    near = [Region(item, means, polynomials, claim) for item in sequence(regions, "regions")]
    rounded, basis = Rounded(means, integer(bits, "bits")), list(map(means.recurrence, polynomials))
    threshold = rounded.threshold(claim.upper if claim.located else claim.lower)
    numerator, denominator = threshold.as_integer_ratio()
    sides = denominator * rounded.slack_unit, numerator * rounded.unit**2
    hints = Multipliers(rounded.values, rounded.slack, means.parts, basis, integers(fill, "fill"))

    report("covering the recurrences")
    cells, columns = _leaves(tree, len(basis)), transposed(basis)
    while batch := list(islice(cells, hints.batch)):
        searched = []
        for cell, kind, digits in batch:
            if kind == "n":
                is_inside = int(digits) < len(near) and near[int(digits)].holds(cell)
                require(is_inside, "a cell is not in its region")
            else:
                searched.append(Leaf(cell, gram(cell, columns), kind, digits))
        for leaf, multiplier in zip(searched, hints.propose(searched), strict=True):
            _check_cell(rounded, sides, leaf.corners, multiplier)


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
    words = (match[0] for match in re.finditer("[^ ]+", tree))
    word = ""

    def split(cell: Cell) -> list[Cell]:
        nonlocal word
        require(word := next(words, ""), "the tree leaves a cell uncovered")
        require(re.fullmatch("s[0-9]{2}|[cgn][0-9]{1,10}|p[1-3]", word), "the tree has an unknown word")
        if word[0] != "s":
            return []
        first, second = map(int, word[1:])
        require(first < second < size, "a split names no edge")
        middle = list(map(add, cell[first], cell[second]))
        require(height(middle) <= MAX_DEPTH, f"the tree is deeper than {MAX_DEPTH}")
        doubled = [list(map(add, row, row)) for row in cell]
        return [[*doubled[:lost], middle, *doubled[lost + 1 :]] for lost in (first, second)]

    orthants = [
        [[sign * (j == k) for j in range(size)] for k, sign in enumerate((1, *signs))]
        for signs in product((1, -1), repeat=size - 1)
    ]
    for cell in leaves(orthants, split):
        yield cell, word[0], word[1:]
    require(next(words, None) is None, "the tree goes on after its last cell")


def _check_cell(rounded: Rounded, sides: Pair, corners: list[Vector], multiplier: Terms) -> None:
    """(C) λ is a polynomial in the cell's coordinates. Each coefficient of p∗λ must pass."""
    # A term in each coordinate alone keeps p∗λ from vanishing on a face of the cell.
    is_complete = all(any(set(monomial) <= {k} for monomial in multiplier) for k in range(len(corners)))
    require(is_complete, "no multiplier was found for a cell")
    measures = _with_constant if list(multiplier) == [()] else _with_polynomial
    for gain, cost in measures(rounded, corners, multiplier):
        require(
            gain > 0 and sides[0] * gain * gain > sides[1] * cost,
            "the proof of the lower bound fails at a corner of a cell",
        )


def _with_polynomial(rounded: Rounded, corners: list[Vector], multiplier: Terms) -> list[Pair]:
    """Return the gain of each coefficient of p∗λ, and its product with itself."""
    p: Terms = {(k,): corner for k, corner in enumerate(corners)}
    normals = rounded.means.normals(p, multiplier).values()
    rounded.require_zero_at_gaps(normals)
    return [(dot(n, rounded.values), dot(n, rounded.weighted(n))) for n in normals]


def _with_constant(rounded: Rounded, corners: list[Vector], multiplier: Terms) -> list[Pair]:
    """The same for one λ. As p∗λ = Σ p[j]·shifts[j], the shifts' gains and products serve all corners."""
    vector, parts, size = multiplier[()], rounded.means.parts, len(corners[0])
    require(size + len(vector) - parts == len(rounded.values), "a multiplier has the wrong length")
    rows = shifts(vector, size, parts)
    rounded.require_zero_at_gaps(rows)
    needed = rows[:1] if rounded.is_even else rows[::parts]
    gains, *known = gram([rounded.values, *map(rounded.weighted, needed)], rows)

    def entry(j: int, k: int) -> int:
        if j > k:
            return entry(k, j)
        if j % parts:  # Turning both by i changes nothing, and i·i = -1.
            return entry(j - 1, k - 1) if k % parts else -entry(j - 1, k + 1)
        return known[0][k - j] if rounded.is_even else known[j // parts][k]  # Nor does moving both.

    images = gram(corners, [gains, *([entry(j, k) for k in range(size)] for j in range(size))])
    return [(gain, dot(p, image)) for p, (gain, *image) in zip(corners, images, strict=True)]
