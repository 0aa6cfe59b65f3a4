"""A multiplier for a cell of the cone rule: the best one for a weighted mean over the cell's corners."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, combinations_with_replacement, islice, product, repeat
from math import hypot, prod, sqrt
from operator import mul
from typing import Any, NamedTuple

from proofs_checks.certificate.core.budget import charge, charge_storage
from proofs_checks.certificate.core.reading import require
from proofs_checks.certificate.core.vectors import height
from proofs_checks.certificate.hints.banded import Banded, Lanes, Rows, combination, scaled

Floats = list[Any]
"""Of floats, or of complex numbers."""
Form = dict[tuple[int, ...], list[int]]
Moments = tuple[Floats, Floats, list[Floats], set[int]]

FRACTION_BASE = 1.8
GAP_SLACK = 1000.0
GAP_NEARNESS = 3.1
BITS = 58
MAX_INTERPOLATED = 5


class Leaf(NamedTuple):
    """A cell's corners, in the basis and as recurrences, and its word of the tree."""

    cell: list[list[int]]
    corners: list[list[int]]
    kind: str
    digits: str


class Multipliers:
    def __init__(
        self, values: list[int], slack: list[int], parts: int, basis: list[list[int]], fill: list[int]
    ) -> None:
        """`values` are the conjugated means, and `fill` stands in for them at the gaps."""
        self.parts, self.order = parts, len(basis[0]) // parts - 1
        self.count = len(values) // parts - self.order
        spare = iter(fill)
        y = _pairs(
            [value if size else next(spare, 0) for value, size in zip(values, slack, strict=True)], parts
        )
        lengths = height(*basis), height(values, fill)
        charge_storage(len(basis) * len(values), sum(lengths))
        charge(6 * len(basis) * len(basis[0]) * len(y), *lengths)
        errors = [_equation_errors(_pairs(row, parts), y, parts) for row in basis]
        self.errors = list(zip(*_scaled(errors, parts), strict=True))
        self.roots = [sqrt(size) for size in _scaled([slack[::parts]], 1)[0]]
        self.gaps = [k for k, size in enumerate(slack[::parts]) if not size]
        self.apart = self._lone_gaps()
        self.batch = max(1, min(96, 2_000_000 // (len(y) * (self.order + len(basis)))))
        """The leaves to ask for at once."""

    def _window(self, gap: int) -> range:
        return range(max(gap - self.order, 0), min(gap + 1, self.count))

    def _lone_gaps(self) -> set[int]:
        gaps = set(self.gaps)
        return {g for g in gaps if not any(g + j in gaps or g - j in gaps for j in range(1, self.order + 1))}

    def propose(self, leaves: list[Leaf]) -> list[Form]:
        """Return a multiplier for each leaf; an empty one if floating point fails."""
        try:
            moments = [self._at_nodes(leaf) if leaf.kind == "p" else [self._moments(leaf)] for leaf in leaves]
            solutions = iter(self._solve(list(chain(*moments))) if leaves else [])
            return [
                self._form(leaf, list(islice(solutions, len(own))), own[0])
                for leaf, own in zip(leaves, moments, strict=True)
            ]
        except (ArithmeticError, ValueError):
            return [{} for _ in leaves]

    def _form(self, leaf: Leaf, solutions: list[Floats], moments: Moments) -> Form:
        if leaf.kind == "g":
            return {
                (k,): x
                for k, x in enumerate(self._skewed(solutions[0], moments[1], leaf.corners, moments[3]))
            }
        unit = max(max(map(abs, solution)) for solution in solutions)
        if leaf.kind == "c":
            return {(): _integers(solutions[0], self.parts, unit)}
        charge(len(solutions) ** 2 * self.count * self.parts)
        rows = _lagrange(len(leaf.cell), int(leaf.digits)).items()
        return {monomial: _integers(_mean(row, solutions), self.parts, unit) for monomial, row in rows}

    def _at_nodes(self, leaf: Leaf) -> list[Moments]:
        """Return equally spaced points of the cell, each as a cell without extent."""
        size, degree = len(leaf.cell), int(leaf.digits)
        require(size <= MAX_INTERPOLATED, "the cell has too many corners for a multiplier of this kind")
        points, positions = _scaled(leaf.corners, self.parts), _scaled(leaf.cell, 1)
        nodes = ([monomial.count(k) / degree for k in range(size)] for monomial in _lagrange(size, degree))
        return [
            (_mean(t, positions), _mean(t, points), [[0.0] * (self.order + 1)] * size, set()) for t in nodes
        ]

    def _solve(self, moments: list[Moments]) -> list[Floats]:
        charge(len(moments) * len(moments[0][0]) * self.parts * (2 * self.count + 200 * (self.order + 1)))
        positions, centres, spreads, bridges = zip(*moments, strict=True)
        banded = Banded(len(moments), self.order + 1, self.parts == 2)
        masks: list[Lanes | None] = [None] * self.count
        for gap in self.gaps:
            mask = [float(gap in bridged) for bridged in bridges] if gap in self.apart else banded.zero
            for k in self._window(gap):
                masks[k] = mask
        centre, *spread = (_across(rows)[::-1] for rows in (centres, *zip(*spreads, strict=True)))
        factor = banded.factor(self._steps(banded, centre, banded.triangle([centre, *spread]), masks))
        coordinates = _across(positions)
        right = [list(combination(coordinates, map(repeat, errors))) for errors in self.errors]
        right = [x if mask is None else list(map(mul, x, mask)) for x, mask in zip(right, masks, strict=True)]
        return _across(banded.solve(factor[self.order :], right))

    def _moments(self, leaf: Leaf) -> Moments:
        """Return the corners' mean in both coordinates, their spread about it, and the gaps to bridge."""
        fractions = [FRACTION_BASE ** int(digit) for digit in leaf.digits]
        fractions = [fraction / sum(fractions) for fraction in fractions]
        points = _scaled(leaf.corners, self.parts)
        centre, coordinates = (_mean(fractions, rows) for rows in (points, _scaled(leaf.cell, 1)))
        spread = [
            [sqrt(fraction) * (x - c) for x, c in zip(p, centre, strict=True)]
            for fraction, p in zip(fractions, points, strict=True)
        ]
        bridged = {g for g in self.apart if leaf.kind == "g" and self._is_bridged(g, centre, spread)}
        return coordinates, centre, spread, bridged

    def _is_bridged(self, gap: int, centre: Floats, spread: list[Floats]) -> bool:
        """Near a recurrence that says nothing of a gap, a multiplier of zero does better."""
        taps = [gap - k for k in self._window(gap)]
        away = sum(abs(row[i]) ** 2 for row in spread for i in taps)
        return bool(sum(abs(centre[i]) ** 2 for i in taps) > GAP_NEARNESS * away)

    def _steps(
        self, banded: Banded, centre: list[Lanes], rows: Rows, masks: list[Lanes | None]
    ) -> Iterator[Rows]:
        """Yield each sample's rows of the least-squares problem. Normal equations would lose too much."""
        edge: list[Lanes | None] = [banded.zero] * self.order
        padded, top, last, step = edge + masks + edge, max(self.roots), None, []
        for k, root in enumerate(self.roots):
            window = padded[k : k + self.order + 1]
            if (root, window) != last:
                last, step = (root, window), scaled(rows, root or top, window)
                if not root:
                    step += scaled([centre], top * sqrt(GAP_SLACK - 1), window)
            yield step

    def _skewed(
        self, multiplier: Floats, centre: Floats, corners: list[list[int]], gaps: set[int]
    ) -> list[list[int]]:
        """Make λ linear in p: about a gap it is (a·p)·λ - (λ·p)·a, whose product with p is 0 for any a."""

        def dual(taps: range | list[int]) -> list[tuple[int, int]]:
            norm = sum(abs(centre[i]) ** 2 for i in taps)
            return _pairs(
                _integers([centre[i].conjugate() / norm for i in taps], self.parts, unit), self.parts
            )

        charge(len(corners) * (12 * self.count + 100 * self.order * len(gaps)))
        unit = 1 / hypot(*map(abs, centre))
        base = _pairs(_integers(multiplier, self.parts, max(map(abs, multiplier))), self.parts)
        overall, vectors = dual(range(self.order + 1)), []
        for p in (_pairs(corner, self.parts) for corner in corners):
            size = _dot(overall, p)
            vector = [_dot([size], [x]) for x in base]
            for gap in gaps:
                window = self._window(gap)
                a, taps = dual([gap - k for k in window]), [p[gap - k] for k in window]
                size, (real, imag) = _dot(a, taps), _dot([base[k] for k in window], taps)
                for k, entry in zip(window, a, strict=True):
                    vector[k] = _dot([size, (-real, -imag)], [base[k], entry])
            vectors.append([part for pair in vector for part in pair[: self.parts]])
        return vectors


@cache
def _lagrange(size: int, degree: int) -> dict[tuple[int, ...], Floats]:
    """Return each monomial's coefficient in the Lagrange form of each node. Nodes are named by monomials."""
    nodes = list(combinations_with_replacement(range(size), degree))
    rows = {monomial: [0.0] * len(nodes) for monomial in nodes}
    for column, node in enumerate(nodes):
        factors = [(corner, node[:k].count(corner)) for k, corner in enumerate(node)]
        for chosen in product(range(size), repeat=degree):
            terms = (
                (degree * (v == corner) - j) / (j + 1) for v, (corner, j) in zip(chosen, factors, strict=True)
            )
            rows[tuple(sorted(chosen))][column] += prod(terms)
    return rows


def _pairs(flat: list[int], parts: int) -> list[tuple[int, int]]:
    return list(zip(flat[::parts], flat[1::2] if parts == 2 else [0] * len(flat), strict=True))


def _dot(first: list[tuple[int, int]], second: list[tuple[int, int]]) -> tuple[int, int]:
    real = imag = 0
    for (a, b), (c, d) in zip(first, second, strict=True):
        real, imag = real + a * c - b * d, imag + a * d + b * c
    return real, imag


def _equation_errors(p: list[tuple[int, int]], y: list[tuple[int, int]], parts: int) -> list[int]:
    """Return Σ conj(p[i])·y[k + i] for each k."""
    taps = [(real, -imag) for real, imag in p]
    return [part for k in range(len(y) - len(p) + 1) for part in _dot(taps, y[k : k + len(p)])[:parts]]


def _scaled(rows: list[list[int]], parts: int) -> list[Floats]:
    top = max(max(map(abs, row)) for row in rows) or 1
    if parts == 1:
        return [[x / top for x in row] for row in rows]
    return [[complex(x / top, y / top) for x, y in _pairs(row, 2)] for row in rows]


def _integers(values: Floats, parts: int, unit: float) -> list[int]:
    scale = 2**BITS / unit
    if parts == 1:
        return [int(x * scale) for x in values]
    return [int(part * scale) for x in values for part in (x.real, x.imag)]


def _mean(fractions: Floats, rows: list[Floats]) -> Floats:
    return [
        sum(fraction * x for fraction, x in zip(fractions, column, strict=True))
        for column in zip(*rows, strict=True)
    ]


def _across(rows: Iterable[Floats]) -> list[Floats]:
    return list(map(list, zip(*rows, strict=True)))
