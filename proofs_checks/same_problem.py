"""Compare a certificate's problem with the one that the product builds from a user's data."""

from collections.abc import Iterator
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

import numpy as np

from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.reading import SeriesData
from hankel_exact.inputs.times.gathering import gather_times
from hankel_exact.numbers.decimals import decimal_text, exact_text, fraction_text
from hankel_exact.problems.model import SIGNS
from hankel_exact.problems.noise import WEIGHT_DIGITS
from hankel_exact.problems.problem import Problem as Asked
from proofs_checks.certificate.core.numbers import Complex
from proofs_checks.certificate.core.tables import Table
from proofs_checks.certificate.problem import Problem, read_problem, read_version
from proofs_checks.certificate.rules.signs.statement import Model, read_model, tightened


class Stored(NamedTuple):
    """A certificate's problem. `keywords` state its model as `fit_exponential` and `approximate` take it."""

    data: Problem
    keywords: dict[str, Any]
    real_rates: Model | None


def read_stored(certificate: Any) -> Stored:
    version, listed = read_version(certificate), certificate.get("problem")
    model = read_model(listed) if version == 3 else None
    data = model.data if model else read_problem(listed, version)
    keywords = {
        name: getattr(data, name) for name in ("rank", "offset", "positive", "norm", "field", "structure")
    }
    keywords["loss"] = "poisson" if model and model.is_poisson else "squares"
    if model:
        bounds = [
            [None if isinstance(end, float) else Fraction(end) for end in pair] for pair in model.bounds
        ]
        amplitudes = next(name for name, sign in SIGNS.items() if sign == model.sign)
        keywords |= {"rank": model.rank or "any", "positive": True, "rates": bounds, "amplitudes": amplitudes}
    return Stored(data, keywords, model)


def other_model(stored: Stored, given: dict[str, Any]) -> str | None:
    """Name the first flag that is not the certificate's. Rates and points wait for the data's time axis."""
    for name, value in given.items():
        own = stored.keywords.get(name)
        if name == "origin" or value == own or (name in ("rates", "through") and stored.real_rates):
            continue
        if isinstance(value, bool) or own is None:
            return f"it is {'with' if own else 'without'} --{name}"
        return f"its {name} {'are' if name == 'amplitudes' else 'is'} {own}, not {value}"
    return None


def differences(stored: Stored, asked: Asked, given: dict[str, Any]) -> Iterator[str]:
    yield from _other_data(stored.data, asked)
    if (model := stored.real_rates) and (limits := asked.model.real_rates):
        bounds = tuple(
            (-inf if low is None else low, inf if high is None else high) for low, high in limits.bounds
        )
        if tightened(bounds) != tightened(model.bounds):
            yield "its rates have other bounds than --rates gives"
        start = min(model.times)
        if "through" in given and {time - start: y for time, y in model.points.items()} != dict(
            limits.through
        ):
            yield "its curve must pass other points than --through gives"


def changes_made(stored: Stored, asked: Asked, series: SeriesData, shared: dict[str, Any]) -> Iterator[str]:
    """Yield each way in which the problem departs from the data as they are written."""
    timeline = asked.timeline
    timing = gather_times(series, len(series), step=shared["step"], window=shared["window"])
    if timing.axis and timeline.step and not asked.times:
        steps = [(timing.axis.values[row] - timeline.start) / timeline.step for row in timing.rows]
        if len({step % 1 for step in steps}) > 1:
            most = decimal_text(max(abs(step - round(step)) for step in steps) * abs(timeline.step), 2, "up")
            yield f"moving times by up to {most} onto a grid (the claim may be false without that)"
    if any(f"rounded to {WEIGHT_DIGITS} digits" in note for note in timeline.notes):
        yield f"rounding the weights 1/sigma^2 to {WEIGHT_DIGITS} digits"
    if stored.real_rates and (shift := timeline.start - min(stored.real_rates.times)):
        yield f"subtracting {timeline.start_text or exact_text(Fraction(shift))} from every time"


def _other_data(stored: Problem, asked: Asked) -> Iterator[str]:
    """Yield the first difference of each kind. After one of shape there is nothing more to compare."""
    if stored.shape != asked.shape:
        yield f"it holds {_size(stored.shape)}, but the data give {_size(asked.shape)}"
        return
    ones = ExactArray(np.broadcast_to(np.int64(1), asked.shape), None, 1)
    weights = ones if stored.weights is None else _array(stored.weights, stored.structure)
    yield from _first("the entry", _array(stored.entries, stored.structure), asked.entries)
    for difference in _first("the weight", weights, asked.weights or ones):
        yield difference + "; --weights gives the weights" * (asked.weights is None)
    if stored.times and asked.times:
        times = ExactArray(np.array(stored.times.values, object)[:, None], None, stored.times.denominator)
        yield from _first("the time since the earliest", times, asked.times.rearranged(lambda t: t[:, None]))
    elif stored.times:
        yield "its samples have times on no grid, but the data are evenly spaced; --time names the times"
    elif asked.times:
        yield "its samples are evenly spaced, but the data's times lie on no grid"


def _size(shape: tuple[int, int]) -> str:
    return f"{shape[0]} samples" if shape[1] == 1 else f"a {shape[0]}x{shape[1]} matrix"


def _array(table: Table, structure: str) -> ExactArray:
    step = -1 if structure == "toeplitz" else 1
    real, imag = (np.array(part, object)[:, ::step] for part in (table.real, table.imag))
    return ExactArray(real, imag, int(table.denominator))


def _first(name: str, stored: ExactArray, asked: ExactArray) -> Iterator[str]:
    differs = np.zeros(stored.shape, bool)
    for ours, theirs in ((stored.real, asked.real), (stored.imag, asked.imag)):
        left, right = (0 if part is None else part.astype(object) for part in (ours, theirs))
        differs |= left * asked.denominator != right * stored.denominator
    if differs.any():
        row, column = map(int, np.argwhere(differs)[0])
        position = (
            f"of sample {row + 1}" if stored.shape[1] == 1 else f"in row {row + 1}, column {column + 1}"
        )
        values = [array.entry(row, column) for array in (stored, asked)]
        first, second = _texts([None if z is None else (z.real, z.imag) for z in values])
        yield f"{name} {position} is {first}, but {second} in the data"


def _texts(values: list[Complex | None]) -> list[str]:
    """Write the values with enough digits to tell them apart."""
    for digits in (17, 60):
        texts = ["missing" if z is None else _text(z, digits) for z in values]
        if texts[0] != texts[1]:
            return texts
    return [texts[0], "differs from that in later digits"]


def _text(z: Complex, digits: int) -> str:
    def part(x: Fraction) -> str:
        return fraction_text(x) if abs(x.numerator) * x.denominator < 10**12 else decimal_text(x, digits)

    return f"{part(z[0])}+{part(z[1])}i".replace("+-", "-") if z[1] else part(z[0])
