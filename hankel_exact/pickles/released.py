"""The pickles of 0.1.0 and 0.2.0, which hold each object's private path and its attributes as they were."""

import importlib
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.times.axis import TimeAxis, TimeScale
from hankel_exact.inputs.times.counting import date_axis
from hankel_exact.inputs.times.from_objects import axis_of
from hankel_exact.inputs.times.from_texts import Spelling, spelt_axis
from hankel_exact.inputs.times.metadata import Metadata
from hankel_exact.inputs.times.patterns import DAY_FIRST, MONTH_FIRST
from hankel_exact.inputs.times.timestamps import Moment
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.enclosure.comparing import Provenance
from hankel_exact.pickles import HOMES, stored_class
from hankel_exact.pickles.state import State, reconnect
from hankel_exact.problems.model import Model
from hankel_exact.problems.noise import Noise
from hankel_exact.problems.problem import Data
from hankel_exact.problems.timeline import UNTIMED
from hankel_exact.results.statistics.covariance import Covariance

_MOVED_FUNCTIONS = {
    "benchmarks.baselines": "benchmarks.scoring.baselines",
    "benchmarks.constructions": "benchmarks.families.constructions",
    "benchmarks.planted": "benchmarks.families.planted",
}


def successor(home: str, name: str) -> Any:
    """Return what stands for a name of `FORMER_HOMES`. One that has no heir only holds its attributes."""
    if home in _MOVED_FUNCTIONS:
        return getattr(importlib.import_module(f"hankel_exact.{_MOVED_FUNCTIONS[home]}"), name)
    if name in _STAND_INS:
        return _STAND_INS[name]
    return (
        stored_class(name) if any(name in names.split() for names in HOMES.values()) else type(name, (), {})
    )


def upgrade(value: Any, old: State) -> None:
    vars(value).update(old)
    _UPGRADES[type(value).__name__](value, vars(value))


class _OldMoment(tuple[Any, ...]):
    def __new__(cls, *parts: Any) -> Any:
        return parts


class _OldDoubles:
    def __setstate__(self, old: State) -> None:
        real, *imag = map(np.frompyfunc(int, 1, 1), old["_parts"])
        self.__class__ = ExactArray  # type: ignore[assignment]
        vars(self).update(real=real, imag=imag[0] if imag else None, denominator=old["denominator"])


class _OldStandardErrors:
    table: Any
    number: int | None

    @cached_property
    def covariance(self) -> Covariance:
        return Covariance(self.table.problem, self.table.solution, self.table.error**2)

    def __call__(self) -> dict[str, float]:
        return self.covariance.standard_errors(self.number)


_STAND_INS = {"Moment": _OldMoment, "_WholeDoubles": _OldDoubles, "_Row": _OldStandardErrors}


def _problem(problem: Any, state: State) -> None:
    names = {"rank", "offset", "positive", "field", "structure"} & set(state)
    parts = {
        "data": Data(state["entries"], state.get("times")),
        "model": Model(**{name: state[name] for name in names}),
        "noise": Noise(weights=state["weights"], norm=state["norm"]),
    }
    state.clear()
    state.update(parts)


def _timeline(timeline: Any, state: State) -> None:
    """A timeline kept only the text of its first date, from which further dates can be counted."""
    scale = TimeScale(kind="number", floats="decimal")
    if timeline.start_text:
        scale = axis_of([timeline.start_text] * 2, "binary").scale
    state["scale"] = replace(scale, unit=timeline.unit)


def _result(result: Any, state: State) -> None:
    state["_problem"] = result._problem.with_timeline(state.pop("_timeline", UNTIMED))
    state["_certificate"] = partial(deepcopy, result._certificate.certificate)
    state["_at_start"] = result.solutions
    state.pop("hints", None)
    if result._problem.is_series and result.status == "optimal" and result.solution_set != "continuum":
        found = [Covariance(result._problem, one, result.error.midpoint**2) for one in result.solutions]
        state.update(
            solutions=tuple(map(Covariance.attached_to, found, result.solutions)), _covariance=found[0]
        )
    reconnect(result)


def _number(number: Any, state: State) -> None:
    """The stored hash was that of another process."""
    if (old := state.pop("_comparable", None)) and (identity := vars(old)["identity"]):
        number._adopt(Provenance(lambda: identity[0], False))
        vars(number._comparable)["rational"] = old.rational


def _cadzow_run(run: Any, state: State) -> None:
    if "modes" not in state and run.z is not None:
        state["modes"] = (stored_class("CadzowMode")(run.z, run.amplitude, 0),)


def _series(series: Any, state: State) -> None:
    if old := state.pop("_carried", None):
        names = "step", "step_unit", "time_name", "value_name", "value_unit", "lines", "chosen"
        kept = {name: getattr(old, name) for name in names}
        cautions = (old.caution,) * bool(old.caution)
        state["_metadata_"] = Metadata(axis=old.times and _axis(old.times), cautions=cautions, **kept)
    else:
        axis = series.times and TimeAxis(series.times)
        state["_metadata_"] = Metadata(axis=axis, time_name=series.time_column, value_name=series.column)


def _axis(old: Any) -> TimeAxis:
    kind = type(old).__name__
    if kind == "Dates":
        moments = [Moment(wall, offset, 0, zone) for wall, offset, _, zone, _ in old.moments]
        axis = date_axis(moments, {None: (), True: DAY_FIRST.forms, False: MONTH_FIRST.forms}[old.day_first])
    elif kind == "CyclicTimes":  # A time of two fields was read as hours and minutes.
        axis = spelt_axis(old.texts, range(len(old.texts)), str, Spelling(header="hh:mm")) or TimeAxis(())
    else:
        scale = TimeScale(unit=old.unit, floats=old.floats, has_decimal_commas=old.has_decimal_commas)
        axis = TimeAxis((), scale if kind == "Times" else replace(scale, kind="duration"))
    return replace(axis, values=old.values, notes=old.notes)


_UPGRADES = {
    "CadzowRun": _cadzow_run,
    "Problem": _problem,
    "RealNumber": _number,
    "Result": _result,
    "SeriesData": _series,
    "Solution": lambda solution, _: solution.__post_init__(),
    "Timeline": _timeline,
}
