"""The optimum as a function of a parameter."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from hankel_exact.errors import InputError
from hankel_exact.plots import style
from hankel_exact.plots.whole_line import FAR, WholeLine

if TYPE_CHECKING:
    from hankel_exact.symbolic import Piece

_SAMPLES = 160


def pieces(
    found: "Sequence[Piece]", *, axes: style.AxesPair | None = None, span: tuple[float, float] | None = None
) -> tuple[Axes, Axes]:
    """Draw the optimal z and the error of `symbolic.pieces`, over a `span` of the parameter.

    By default that holds all breakpoints. The axis of z is even in 1/z beyond ±1.
    """
    import sympy

    if not (isinstance(found, Sequence) and found and all(hasattr(piece, "start") for piece in found)):
        raise InputError("this picture needs the list that symbolic.pieces returns")
    breaks = [float(piece.start) for piece in found if piece.start.is_finite]
    margin = np.ptp(breaks or [0]) / 2 or 3
    span = (min(breaks, default=0) - margin, max(breaks, default=0) + margin) if span is None else span
    if np.shape(span) != (2,) or not -np.inf < span[0] < span[1] < np.inf:
        raise InputError("span must be two finite numbers, the lower first")
    symbols = {symbol for piece in found for part in (piece.z, piece.error) for symbol in part.free_symbols}
    (upper, lower), line = style.two_axes(axes, nrows=2, sharex=True), WholeLine(0)
    for piece in found:
        start, end = max(float(piece.start), span[0]), min(float(piece.end), span[1])
        if start < end:
            count = 8 + int(_SAMPLES * (end - start) / (span[1] - span[0]))
            t = start + (end - start) * np.linspace(1e-6, 1 - 1e-6, count)
            points = [sympy.Float(x, 30) for x in t]
            z, error = (
                np.array([complex(part.xreplace(dict.fromkeys(symbols, x))).real for x in points])
                for part in (piece.z, piece.error)
            )
            upper.plot(t, line.position(z.clip(-FAR, FAR)), color=style.BLUE)
            lower.plot(t, error, color=style.BLUE)
    for ax in (upper, lower):
        for point in breaks:
            ax.axvline(point, color=style.VERMILION, linestyle=":", label="breakpoint" * (point == breaks[0]))
        ax.set_xlim(*span)
    upper.set_yticks(range(-2, 3), ["−∞", "−1", "0", "1", "∞"])
    upper.set(ylim=(-2.2, 2.2), ylabel="optimal z", title="The optimum as a function of the parameter")
    lower.set_xlabel("".join(map(str, symbols)) or "parameter", parse_math=False)
    lower.set_ylabel("Frobenius error")
    style.legend_below(lower)
    return upper, lower
