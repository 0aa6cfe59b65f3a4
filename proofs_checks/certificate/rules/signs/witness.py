"""The upper bound: enclose a true fit, in interval arithmetic, and bound its loss."""

from dataclasses import dataclass
from itertools import pairwise
from math import ceil, prod
from typing import Any, NamedTuple

from proofs_checks.certificate.core.exponentials import decays
from proofs_checks.certificate.core.numbers import ONE, ZERO, Integer, Rational, lcm
from proofs_checks.certificate.core.reading import choice, record, require, sequence
from proofs_checks.certificate.core.vectors import combine
from proofs_checks.certificate.rules.signs.rows import Rows, inverse
from proofs_checks.certificate.rules.signs.statement import Model, index, number

Parameter = tuple[str, Rational | int]
"""("rate", its stated value), ("amplitude", its term) or ("offset", 0)."""


class Interval(NamedTuple):
    low: Rational
    high: Rational

    def plus(self, other: "Interval") -> "Interval":
        return Interval(self.low + other.low, self.high + other.high)

    def times(self, factor: Rational) -> "Interval":
        ends = factor * self.low, factor * self.high
        return Interval(*ends[:: 1 if factor >= 0 else -1])


class Term(NamedTuple):
    """amplitude·Π(t - node)·e^(rate·(t - anchor))"""

    rate: Rational
    nodes: list[Rational]
    anchor: Rational
    amplitude: Rational


@dataclass
class Curve:
    """The curves whose parameters lie within `radii` of the stated ones. The offset is a term of its own."""

    terms: list[tuple[Term, Parameter | None, Parameter]]
    """With the names of its rate and of its amplitude."""
    radii: dict[Parameter, Rational]

    def around(self, name: Parameter | None, value: Rational) -> Interval:
        radius = self.radii.get(name, ZERO) if name else ZERO
        return Interval(value - radius, value + radius)

    def values(
        self, rows: Rows, times: list[Rational], bits: int, by: Parameter | None = None
    ) -> list[Interval]:
        """Enclose the curves, or their derivatives by one parameter."""
        totals = [Interval(ZERO, ZERO)] * len(times)
        for term, rate, amplitude in self.terms:
            factor = Interval(ONE, ONE) if by == amplitude else self.around(amplitude, term.amplitude)
            if by not in (None, rate, amplitude) or not any(factor):
                continue
            nodes = term.nodes + [term.anchor] * (by is not None and by == rate)
            polynomial = {
                k: prod((t - node for node in nodes), start=ONE)
                for k, t in enumerate(times)
                if t not in nodes
            }
            size = max(map(abs, polynomial.values()), default=ZERO) * max(map(abs, factor))
            lags = [times[k] - term.anchor for k in polynomial]
            unit, work = lcm(rows.axis.denominator, term.anchor.denominator), bits + ceil(size).bit_length()
            ends = [_exponentials(s, lags, unit, work) for s in {*self.around(rate, term.rate)}]
            for (k, value), first, last in zip(polynomial.items(), ends[0], ends[-1], strict=True):
                low, high = min(first.low, last.low), max(first.high, last.high)
                corners = (
                    factor.low * (low if factor.low > 0 else high),
                    factor.high * (high if factor.high > 0 else low),
                )
                totals[k] = totals[k].plus(Interval(*corners).times(value))
        return totals


def _exponentials(rate: Rational, lags: list[Rational], unit: int, bits: int) -> list[Interval]:
    """Enclose each e^(rate·lag) within some 2^-bits, and 1 exactly. The lags are multiples of 1/unit."""
    powers = combine([(rate > 0) - (rate < 0)], [[(lag * unit).numerator for lag in lags]])
    sizes, step = sorted({0, *map(abs, powers)}), abs(rate) / unit
    bits += ceil(3 * step * max([0, *powers]))  # A growing exponential is 1 over a small number.
    one = Integer(1) << bits
    small = dict(zip(sizes, decays(step, sizes, bits), strict=True))
    ends = [
        (max(small[abs(power)] - 2, 0), small[abs(power)] + 2) if power else (one, one) for power in powers
    ]
    ends = [
        (one**2 // b, one**2 // a + 1) if power > 0 else (a, b)
        for power, (a, b) in zip(powers, ends, strict=True)
    ]
    return [Interval(Rational(low, one), Rational(high, one)) for low, high in ends]


def check_witness(data: Any, model: Model, rows: Rows, upper: Rational) -> None:
    curve, bits = _read_curve(data, model), rows.bits
    _require_points(curve, model, rows)
    for _ in range(6):  # A tiny mean under a count needs more bits than the claim shows.
        values = curve.values(rows, rows.sample_times, bits)
        for k, time in enumerate(rows.sample_times):
            if time in model.points:
                values[k] = Interval(model.points[time], model.points[time])
        tiny = Rational(2) ** (rows.bits - bits - 48)
        counted = (x for y, x in zip(rows.values, values, strict=True) if y and model.is_poisson)
        is_sign_open = model.is_poisson and any(x.low < 0 < x.high for x in values)
        if not (is_sign_open or any(x.high > 0 and x.low < tiny for x in counted)):
            break
        bits *= 2
    loss = rows.loss([x.low for x in values], [x.high for x in values], 1, rows.bits)
    require(loss <= upper**2, "the witness's error exceeds upper")


def _read_curve(data: Any, model: Model) -> Curve:
    stated, offset, listed, adjust = record(data, "witness", "rates", "offset", "terms", "adjust")
    rates = [number(rate, "a rate") for rate in sequence(stated, "the witness's rates", model.rank)]
    curve = Curve([], {})
    for k, item in enumerate(sequence(listed, "terms")):
        mode, nodes, anchor, amplitude = record(item, "a term", "mode", "nodes", "anchor", "amplitude")
        rate = rates[index(mode, "a term's mode", len(rates))]
        zeros = [number(node, "a node") for node in sequence(nodes, "nodes")]
        require(len(zeros) < (1 if model.sign else rates.count(rate)), "a term has too many nodes")
        term = Term(rate, zeros, number(anchor, "anchor"), number(amplitude, "amplitude"))
        curve.terms.append((term, ("rate", rate), ("amplitude", k)))
    names: dict[str, list[Parameter]] = {
        "rate": [("rate", rate) for rate in rates],
        "amplitude": [amplitude for _, _, amplitude in curve.terms],
        "offset": [("offset", 0)],
    }
    for item in sequence(adjust, "adjust"):
        parameter, which, radius = record(item, "an adjustment", "parameter", "index", "radius")
        options = names[choice(parameter, "parameter", names)]
        name = options[index("0" if which is None else which, "an adjustment's index", len(options))]
        require(
            name not in curve.radii and number(radius, "radius") >= 0, "an adjustment is repeated or negative"
        )
        curve.radii[name] = number(radius, "radius")

    for term, _, name in curve.terms:
        require(
            curve.around(name, term.amplitude).times(ONE * model.sign).low >= 0,
            "an amplitude has the wrong sign",
        )
    boxes = [curve.around(("rate", rate), rate) for rate in rates]
    require(all(a == b or a.high < b.low for a, b in pairwise(boxes)), "the witness's rates must rise")
    for box, (low, high) in zip(
        boxes, model.bounds if model.rank else model.bounds * len(rates), strict=True
    ):
        require(low <= box.low and box.high <= high, "a rate of the witness breaks its bounds")
    require(
        (offset is not None) == model.data.offset, "the witness must have an offset just if the model has"
    )
    if offset is not None:
        curve.terms.append((Term(ZERO, [], ZERO, number(offset, "offset")), None, ("offset", 0)))
    return curve


def _require_points(curve: Curve, model: Model, rows: Rows) -> None:
    """Krawczyk's test: if p - C·residual(p) maps the box into itself, it has a fixed point (Brouwer)."""
    times, reason = list(model.points), "the witness is not proved to pass the points"
    bits = rows.bits + max(
        (ceil(1 / radius).bit_length() for radius in curve.radii.values() if radius), default=0
    )
    centre = Curve(curve.terms, {}).values(rows, times, bits)
    residuals = [x.plus(Interval(-y, -y)) for x, y in zip(centre, model.points.values(), strict=True)]
    require(len(curve.radii) == len(times) or not (curve.radii or any(map(any, residuals))), reason)
    columns = [curve.values(rows, times, bits, name) for name in curve.radii]
    middles = [[(x.low + x.high) / 2 for x in column] for column in columns]
    # C = (JᵀJ)⁻¹Jᵀ is the inverse of the middle Jacobian J.
    normal = inverse([[_dot(a, b) for a in middles] for b in middles], reason)
    for row, radius in zip(normal, curve.radii.values(), strict=True):
        sizes = [abs(_dot(row, list(line))) for line in zip(*middles, strict=True)]
        moved = _dot(sizes, [max(map(abs, residual)) for residual in residuals])
        for column, other in zip(columns, curve.radii.values(), strict=True):
            moved += other * _dot(sizes, [(x.high - x.low) / 2 for x in column])
        require(moved <= radius, reason)


def _dot(first: list[Rational], second: list[Rational]) -> Rational:
    return sum((a * b for a, b in zip(first, second, strict=True)), ZERO)
