"""The modes of Cadzow's limit above rank 1, from the shift of its singular vectors."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from hankel_exact.textbook.arithmetic import Arithmetic, Truncation
from hankel_exact.textbook.floating import Array, context, norm

Roots = list[tuple[Any, int]]
"""Each z with its multiplicity."""


@dataclass(frozen=True)
class CadzowMode:
    """The term amplitude · k^power · z^k on antidiagonal k, as in a result's `Mode`."""

    z: Any
    amplitude: Any
    power: int


def _shift_eigenvalues(mp: Any, u: Array) -> Roots:
    # Turning the sphere first keeps all z away from ∞.
    count, rough = u.shape[1], u.astype(complex)
    angle = max(
        np.arange(count + 1) * np.pi / (count + 1),
        key=lambda angle: np.linalg.norm(np.cos(angle) * rough[:-1] + np.sin(angle) * rough[1:], -2),
    )
    c, s = mp.cos(angle), mp.sin(angle)
    before, after = (mp.matrix(part.tolist()) for part in (u[:-1] * c + u[1:] * s, u[1:] * c - u[:-1] * s))
    shift = mp.inverse(before.H * before) * (before.H * after)
    turned = mp.eig(shift, right=False) if count > 1 else [shift[0, 0]]
    return [((s + c * w) / (c - s * w) if c != s * w else mp.inf, 1) for w in turned]


def _fit(mp: Any, roots: Roots, h: Array) -> tuple[list[CadzowMode], Array]:
    labels, columns, steps = [], [], range(len(h))
    for z, multiplicity in roots:
        for power in range(multiplicity):
            if not z or mp.isinf(z):
                column = [mp.mpf(k == (len(h) - 1 - power if z else power)) for k in steps]
            else:
                column = [z**k * k**power for k in steps]
            size = norm(np.array(column))
            labels.append((z, size, power))
            columns.append([value / size for value in column])
    basis = mp.matrix(columns).T
    # The ridge is far below the digits of a run, and keeps equal z from making this singular.
    gram = basis.H * basis + mp.eye(len(columns)) * mp.eps * 1e10
    factors = mp.lu_solve(gram, basis.H * mp.matrix(h.tolist()))
    modes = [CadzowMode(z, a / size, power) for (z, size, power), a in zip(labels, factors, strict=True)]
    return modes, np.array(list(basis * factors))


def _simpler(mp: Any, roots: Roots, radius: Any) -> Iterator[Roots]:
    """Yield the roots with some near ones merged, or one moved to 0 or ∞. Rounding splits multiple roots."""
    for z, _ in roots:
        if not z or mp.isinf(z):
            continue
        candidates: list[tuple[Any, Roots]] = [
            (mp.zero, [root for root in roots if abs(root[0]) <= 2 * abs(z) <= radius]),
            (mp.inf, [root for root in roots if 2 * abs(root[0]) >= abs(z) >= 1 / radius]),
        ]
        distances = sorted((abs(x - z), index) for index, (x, _) in enumerate(roots))
        close = [roots[index] for distance, index in distances if distance <= radius * abs(z)]
        for size in range(len(close), 1, -1):
            total = sum(count for _, count in close[:size])
            candidates.append((sum(x * count for x, count in close[:size]) / total, close[:size]))
        for centre, group in candidates:
            rest = [root for root in roots if not any(root is member for member in group)]
            if len(rest) < len(roots) and not any(centre == x for x, _ in rest):
                yield [*rest, (centre, sum(count for _, count in group))]


def _tidy(mp: Any, value: Any, tolerance: Any) -> Any:
    """Drop a real or imaginary part that is only rounding."""
    if mp.isinf(value):
        return value
    real, imag = (
        part if abs(part) > tolerance * abs(value) else mp.zero for part in (value.real, value.imag)
    )
    return mp.mpc(real, imag) if imag else real


def modes_of(
    top: Truncation, h: Array, arithmetic: Arithmetic, is_real: bool
) -> tuple[list[CadzowMode], Array]:
    """Return the modes of the antidiagonals h, the largest |z| first, and the antidiagonals of their sum.

    A singular value below the digits of the run belongs to a mode that is dying out, and is dropped.
    """
    count = sum(ratio > arithmetic.ten**-arithmetic.digits for ratio in top.fractions)
    if count >= min(len(top.u), len(top.w)):
        return [], h
    mp = context(30 - 3 * int(context(15).log10(arithmetic.noise)))  # Normal equations square the condition.
    convert = np.frompyfunc(mp.convert, 1, 1)
    u, target = convert(max(top.u, top.w, key=len)[:, :count]), convert(h)
    roots = _shift_eigenvalues(mp, u)
    allowed = 4 * norm(_fit(mp, roots, target)[1] - target) + mp.convert(arithmetic.noise) * norm(target)
    radius = 10 * mp.mpf(10) ** (-mp.mpf(arithmetic.digits) / count)

    def is_as_good(fewer: Roots) -> bool:
        return bool(norm(_fit(mp, fewer, target)[1] - target) <= allowed)

    while (fewer := next(filter(is_as_good, _simpler(mp, roots, min(radius, 0.1))), None)) is not None:
        roots = fewer
    tolerance = mp.convert(arithmetic.noise)
    roots = [(_tidy(mp, z, tolerance), multiplicity) for z, multiplicity in roots]
    roots.sort(key=lambda root: (-float(abs(root[0])), -float(root[0].real), -root[0].imag))
    modes, series = _fit(mp, roots, target)
    modes = [CadzowMode(mode.z, _tidy(mp, mode.amplitude, tolerance), mode.power) for mode in modes]
    values = [value.real for value in series] if is_real else series
    return modes, arithmetic.array(values)
