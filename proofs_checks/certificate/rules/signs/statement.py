"""The problem and the claim of version 3, and the sentence that says what is claimed."""

from dataclasses import dataclass
from itertools import accumulate
from math import inf
from typing import Any, NamedTuple

from proofs_checks.certificate.core.numbers import Rational
from proofs_checks.certificate.core.reading import (
    choice,
    decimal,
    integer,
    rational,
    record,
    require,
    sequence,
)
from proofs_checks.certificate.problem import Problem, read_problem

SIGNS = {"any": 0, "positive": 1, "negative": -1}
MAX_RANK = 100
OFFSET = -1
"""The offset's index among the modes."""

Rate = Rational | float
"""The only floats are -inf and inf, which are compared and never computed with."""
Cell = tuple[tuple[Rate, Rate], ...]
"""A closed interval of rates for each mode."""


@dataclass(frozen=True)
class Model:
    data: Problem
    """The samples, their weights and the offset, as a problem of version 2."""
    times: list[Rational]
    rank: int | None
    """None is any number of modes, which share one interval."""
    bounds: Cell
    sign: int
    """Of every amplitude, or 0 if it is free."""
    points: dict[Rational, Rational]
    is_poisson: bool
    subject: str


class End(NamedTuple):
    """side·quantity ≤ side·value in each fit whose loss is at most the threshold."""

    quantity: str
    mode: int | None
    time: Rational | None
    side: int
    value: Rational


@dataclass(frozen=True)
class Claim:
    lower: Rational
    upper: Rational
    boxes: list[Cell]
    threshold: Rational | None
    ends: list[End]
    statement: str


def number(data: Any, name: str) -> Rational:
    return (rational if isinstance(data, str) and "/" in data else decimal)(data, name)


def index(data: Any, name: str, count: int) -> int:
    value = integer(data, name)
    require(0 <= value < count, f"{name} is out of range")
    return value


def fields(data: Any, name: str, *keys: str, **optional: Any) -> list[Any]:
    """As `record`, and then the optional keys, each with its default."""
    return record(optional | data if isinstance(data, dict) else data, name, *keys, *optional)


def tightened(cell: Cell) -> Cell:
    """Return what is left of a cell for rates that rise."""
    lows, highs = zip(*cell, strict=True)
    return tuple(zip(accumulate(lows, max), [*accumulate(highs[::-1], min)][::-1], strict=True))


def _read_cell(pairs: list[Any], name: str) -> tuple[Cell, str]:
    cell = tuple(
        (-inf if low == "-inf" else number(low, name), inf if high == "inf" else number(high, name))
        for low, high in pairs
    )
    require(all(low <= high for low, high in tightened(cell)), f"{name}: no rising rates lie within these")
    return cell, " x ".join(f"[{low}, {high}]" for low, high in pairs)


def read_model(data: Any) -> Model:
    shared = "norm", "field", "structure", "matrix", "weights", "offset", "positive", "times"
    *values, rank, rates, amplitudes, through, loss = record(
        data, "problem", *shared, "rank", "rates", "amplitudes", "through", "loss"
    )
    problem = read_problem(dict(zip(shared, values, strict=True), rank="1"), 2)
    kind = problem.norm, problem.field, problem.structure, problem.positive, bool(problem.times)
    require(
        kind == ("frobenius", "real", "hankel", False, True) and not any(problem.entries.parts[1]),
        "version 3 is for a real series with times, in the Frobenius norm",
    )
    sign = SIGNS[choice(amplitudes, "amplitudes", SIGNS)]
    count = None if rank == "any" else integer(rank, "rank")
    is_allowed = sign if count is None else 1 <= count <= MAX_RANK
    require(is_allowed, f"the rank must be from 1 to {MAX_RANK}, or any with signed amplitudes")
    pairs = [sequence(pair, "the bounds of a rate", 2) for pair in sequence(rates, "rates", count or 1)]
    bounds, bounds_text = _read_cell(pairs, "rates")
    listed = [sequence(point, "a point", 2) for point in sequence(through, "through")]
    points = {number(time, "a point"): number(value, "a point") for time, value in listed}
    require(len(points) == len(listed), "two points share a time")
    is_poisson = choice(loss, "loss", ("squares", "poisson")) == "poisson"
    if is_poisson:
        weights = problem.weights
        require(not weights or set(weights.parts[0]) <= {0, weights.denominator}, "counts take no weights")
        require(min(problem.entries.parts[0]) >= 0, "a count is negative")

    error = (
        "root of the Poisson deviance"
        if is_poisson
        else "weighted " * bool(problem.weights) + "Frobenius error"
    )
    ignored = problem.weights.parts[0].count(0) if problem.weights else 0
    options = [f"{'rates' if count is None else 'a rate' if count == 1 else 'rising rates'} in {bounds_text}"]
    options += [f"amplitudes {'>=' if sign > 0 else '<='} 0"] * abs(sign) + ["an offset"] * problem.offset
    subject = (
        f"the infimum of the {error} of a real exponential fit of {f'rank {count}' if count else 'any rank'}"
        f" with {' and '.join(options)}{''.join(f', through ({time}, {value})' for time, value in listed)},"
        f" to this series of {problem.shape[0]} samples at the given times"
        + (f", {ignored} of them with the weight 0" if is_poisson and ignored else "")
    )
    times = [rational(time, "times") for time in data["times"]]
    return Model(problem, times, count, bounds, sign, points, is_poisson, subject)


def read_claim(data: Any, model: Model) -> Claim:
    low, high, located, intervals = fields(data, "claim", "lower", "upper", located=None, intervals=None)
    lower, upper = decimal(low, "claim"), decimal(high, "claim")
    require(0 <= lower <= upper, "the claim must have 0 <= lower <= upper")
    require(model.rank or located is intervals is None, "a fit of any rank has no location or intervals")
    statement, boxes, threshold, ends = f"{model.subject} lies in [{low}, {high}]", [], None, []
    if located is not None:
        require(sequence(located, "located"), "located lists no box")
        listed = [sequence(box, "a box", model.rank) for box in located]
        read = [
            _read_cell([record(side, "a box", "lower", "upper") for side in box], "a box") for box in listed
        ]
        boxes, texts = [box for box, _ in read], [text for _, text in read]
        statement += f", and every fit with an error of at most {high} has its rates in {' or '.join(texts)}"
    if intervals is not None:
        stated, origin, listed = record(intervals, "intervals", "threshold", "origin", "ends")
        threshold, start = number(stated, "threshold"), number(origin, "origin")
        ends = [_read_end(end, model, start) for end in sequence(listed, "ends")]
        statement += _intervals_text(intervals, model)
    return Claim(lower, upper, boxes, threshold, ends, statement)


def _read_end(data: Any, model: Model, origin: Rational) -> End:
    keys: dict[str, list[str]] = {"rate": ["mode"], "amplitude": ["mode"], "curve": ["time"], "offset": []}
    quantity = choice(data.get("quantity") if isinstance(data, dict) else None, "quantity", keys)
    require(quantity != "offset" or model.data.offset, "the model has no offset")
    _, side, value, *which = record(data, "an end", "quantity", "side", "value", *keys[quantity])
    bound = 1 if choice(side, "side", ("lower", "upper")) == "upper" else -1, number(value, "an end")
    if quantity == "curve":
        return End(quantity, None, number(which[0], "an end"), *bound)
    mode = index(which[0], "mode", len(model.bounds)) if which else OFFSET
    return End(quantity, mode, origin if quantity == "amplitude" else None, *bound)


def _intervals_text(data: Any, model: Model) -> str:
    """Say each end as it is written, and count the modes from 1."""
    sides: dict[str, list[str]] = {}
    for end in data["ends"]:
        name = end["quantity"] + (f" {integer(end['mode'], 'mode') + 1}" if "mode" in end else "")
        if end["quantity"] == "curve":
            name = f"the curve at the time {end['time']}"
        elif end["quantity"] == "amplitude":
            is_simple = model.sign or (model.rank == 1 and not model.data.offset)
            name += f" at the time {data['origin']}" + " (if its rate is simple)" * (not is_simple)
        elif end["quantity"] == "offset":
            name = "the offset" + " (if no rate is 0)" * (not model.sign)
        sides.setdefault(name, []).append(f"{'<=' if end['side'] == 'upper' else '>='} {end['value']}")
    listed = ", ".join(f"{name} {' and '.join(ends)}" for name, ends in sides.items())
    # A certificate's times count from the earliest sample, which need not be the user's 0.
    axis = f"; with the earliest sample at the time {min(model.times)}," if "at the time" in listed else ";"
    claim = f"every fit with a loss (error squared) of at most {data['threshold']} has {listed}"
    return f"{axis} {claim}" if sides else ""
