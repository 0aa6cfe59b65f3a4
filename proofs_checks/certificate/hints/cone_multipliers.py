"""A multiplier for a cell of the cone rule: the best one for a weighted mean over the cell's corners."""

from math import hypot, sqrt
from operator import mul
from typing import Any

from proofs_checks.certificate.budget import charge

Floats = list[Any]
"""Of floats, or of complex numbers."""

SHARE_BASE = 1.8
GAP_SLACK = 1000.0
GAP_NEARNESS = 3.1
BITS = 58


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
        charge(
            6 * len(basis) * len(basis[0]) * len(y),
            max(map(abs, basis[0])).bit_length(),
            max(abs(a) for a, _ in y).bit_length(),
        )
        errors = [_equation_errors(_pairs(row, parts), y, parts) for row in basis]
        self.errors = list(zip(*_scaled(errors, parts), strict=True))
        self.roots = [sqrt(size) for size in _scaled([slack[::parts]], 1)[0]]
        self.gaps = [k for k, size in enumerate(slack[::parts]) if not size]
        self.apart = self._lone_gaps()

    def _window(self, gap: int) -> range:
        return range(max(gap - self.order, 0), min(gap + 1, self.count))

    def _lone_gaps(self) -> list[int]:
        gaps = set(self.gaps)
        return [
            g for g in self.gaps if not any(g + j in gaps or g - j in gaps for j in range(1, self.order + 1))
        ]

    def propose(
        self, cell: list[list[int]], corners: list[list[int]], kind: str, digits: str
    ) -> list[list[int]]:
        """Return one multiplier, or one for each corner; none if floating point fails."""
        charge(self.count * len(cell) * (self.order + 2) ** 2)
        try:
            return self._propose(cell, corners, kind == "g", [SHARE_BASE ** int(digit) for digit in digits])
        except (ArithmeticError, ValueError):
            return []

    def _propose(
        self, cell: list[list[int]], corners: list[list[int]], is_linear: bool, shares: Floats
    ) -> list[list[int]]:
        shares = [share / sum(shares) for share in shares]
        points = _scaled(corners, self.parts)
        centre, place = (_mean(shares, rows) for rows in (points, _scaled(cell, 1)))
        spread = [
            [sqrt(share) * (x - c) for x, c in zip(p, centre, strict=True)]
            for share, p in zip(shares, points, strict=True)
        ]
        bridged = [g for g in self.apart if is_linear and self._is_bridged(g, centre, spread)]
        is_free = [1.0] * self.count
        for gap in set(self.gaps) - set(bridged):
            for k in self._window(gap):
                is_free[k] = 0.0
        factor = self._factor(centre, spread, is_free)
        multiplier = _solve(factor, [sum(map(mul, place, errors)) for errors in self.errors])
        if not is_linear:
            return [_whole(multiplier, self.parts, max(map(abs, multiplier)))]
        return self._skewed(multiplier, centre, corners, bridged)

    def _is_bridged(self, gap: int, centre: Floats, spread: list[Floats]) -> bool:
        """Near a recurrence that says nothing of a gap, a multiplier of zero does better."""
        taps = [gap - k for k in self._window(gap)]
        away = sum(abs(row[i]) ** 2 for row in spread for i in taps)
        return bool(sum(abs(centre[i]) ** 2 for i in taps) > GAP_NEARNESS * away)

    def _factor(self, centre: Floats, spread: list[Floats], is_free: Floats) -> list[Floats]:
        """Return the banded R of a QR factorisation. The normal equations would square its condition."""
        width, top = self.order + 1, max(self.roots)
        rows: list[Floats] = [[0.0] * (width - j) for j in range(width)]
        for row in spread:
            _rotate_in(rows, row[::-1])
        rows = [[0.0] * j + row for j, row in enumerate(rows) if row[0]]
        mask, factor = [0.0] * self.order + is_free + [0.0] * self.order, []
        state: list[Floats] = [[0.0] * (width - j) for j in range(width)]
        settled = None
        for k, root in enumerate(self.roots):
            step = root, mask[k : k + width]
            if step == settled:
                factor.append(factor[-1])
                continue
            before = [list(row) for row in state] if k % 8 == 7 else None
            for size, row in [
                (root or top * sqrt(GAP_SLACK), centre[::-1]),
                *((root or top, row) for row in rows),
            ]:
                _rotate_in(state, [size * x * free for x, free in zip(row, step[1], strict=True)])
            factor.append(state[0])
            state = [[*row, 0.0] for row in state[1:]] + [[0.0]]
            settled = step if before and _is_same(before, state) else None
        return factor[self.order :]

    def _skewed(
        self, multiplier: Floats, centre: Floats, corners: list[list[int]], gaps: list[int]
    ) -> list[list[int]]:
        """Make λ linear in p: about a gap it is (a·p)·λ - (λ·p)·a, whose product with p is 0 for any a."""

        def dual(taps: range | list[int]) -> list[tuple[int, int]]:
            norm = sum(abs(centre[i]) ** 2 for i in taps)
            return _pairs(_whole([centre[i].conjugate() / norm for i in taps], self.parts, unit), self.parts)

        unit = 1 / hypot(*map(abs, centre))
        base = _pairs(_whole(multiplier, self.parts, max(map(abs, multiplier))), self.parts)
        whole, vectors = dual(range(self.order + 1)), []
        for p in (_pairs(corner, self.parts) for corner in corners):
            size = _dot(whole, p)
            vector = [_dot([size], [x]) for x in base]
            for gap in gaps:
                window = self._window(gap)
                a, taps = dual([gap - k for k in window]), [p[gap - k] for k in window]
                size, (real, imag) = _dot(a, taps), _dot([base[k] for k in window], taps)
                for k, entry in zip(window, a, strict=True):
                    vector[k] = _dot([size, (-real, -imag)], [base[k], entry])
            vectors.append([part for pair in vector for part in pair[: self.parts]])
        return vectors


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


def _whole(values: Floats, parts: int, unit: float) -> list[int]:
    scale = 2**BITS / unit
    if parts == 1:
        return [int(x * scale) for x in values]
    return [int(part * scale) for x in values for part in (x.real, x.imag)]


def _mean(shares: Floats, rows: list[Floats]) -> Floats:
    return [
        sum(share * x for share, x in zip(shares, column, strict=True)) for column in zip(*rows, strict=True)
    ]


def _rotate_in(triangle: list[Floats], row: Floats) -> None:
    """Add a row to a triangular factor with a real diagonal, by Givens rotations."""
    for j, old in enumerate(triangle):
        if head := row[0]:
            size = hypot(old[0].real, abs(head))
            c, s = old[0].real / size, head / size
            t = s.conjugate()
            triangle[j] = [c * x + t * y for x, y in zip(old, row, strict=False)]
            row = [c * y - s * x for x, y in zip(old, row, strict=False)]
        row = row[1:]


def _is_same(first: list[Floats], second: list[Floats]) -> bool:
    pairs = [pair for rows in zip(first, second, strict=True) for pair in zip(*rows, strict=True)]
    return all(abs(x - y) <= 1e-15 * abs(second[0][0]) for x, y in pairs)


def _solve(factor: list[Floats], right: Floats) -> Floats:
    """Solve Rᴴ·R·λ = right. Where R has no diagonal, λ is zero."""
    width = len(factor[0])
    x = [value.conjugate() for value in right] + [0.0] * width
    for k, row in enumerate(factor):
        value = x[k] = x[k] / row[0] if row[0] else 0.0
        for j in range(1, width):
            x[k + j] -= row[j] * value
    x = [value.conjugate() for value in x[: len(factor)]] + [0.0] * width
    for k in reversed(range(len(factor))):
        row, value = factor[k], x[k]
        for j in range(1, width):
            value -= row[j] * x[k + j]
        x[k] = value / row[0] if row[0] else 0.0
    return x[: len(factor)]
