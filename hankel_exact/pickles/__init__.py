"""Pickles that outlive a release. No other module knows of them: `install` attaches all from outside.

A new pickle names one function, `hankel_exact.restore`, and holds a class's name, a version and its fields
(state.py). Those of 0.1.0 and 0.2.0 name private paths, which an import hook supplies again (released.py).
"""

import copy
import copyreg
import importlib
import sys
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

HOMES = {
    "benchmarks.families.catalogue": "Family",
    "benchmarks.recipe": "Recipe",
    "benchmarks.scoring.scores": "Outcome Score",
    "benchmarks.sets.generating": "Generation",
    "benchmarks.sets.stored": "BenchmarkSet Difficulty Instance",
    "comparison": "Comparison",
    "examples": "_Examples",
    "inputs.exact_array": "ExactArray",
    "inputs.objects.doubles": "_WholeDoubles",
    "inputs.reading.returned": "MatrixData SeriesData",
    "inputs.times.axis": "TimeAxis TimeScale",
    "inputs.times.metadata": "Metadata Source",
    "inputs.times.timestamps": "Moment",
    "numbers.enclosure.finite": "ComplexNumber RealNumber",
    "numbers.enclosure.infinity": "Infinity",
    "numbers.gaussian": "Gaussian",
    "problems.model": "Model RealRates",
    "problems.noise": "Noise",
    "problems.problem": "Data Problem",
    "problems.timeline": "Timeline",
    "results.intervals": "Interval Intervals",
    "results.modes": "Mode",
    "results.result": "Result",
    "results.solution": "Solution",
    "results.statistics.covariance": "Covariance",
    "results.statistics.summary": "Statistics",
    "symbolic.parametric": "Piece",
    "teaching.explanation": "Explanation",
    "teaching.writing.document": "Document Equation Matrix Step Table",
    "textbook.answer": "BisectionStep Optimum TextbookResult TextbookSolution",
    "textbook.cadzow_modes": "CadzowMode",
    "textbook.cadzow_run": "CadzowRun CadzowStep",
}
"""Where each stored class lives. Its name is part of the format; its module may change."""

FORMER_HOMES = {
    # Of 0.1.0.
    "benchmarks.baselines": "cadzow hsvd least_squares",
    "benchmarks.catalogue": "Family",
    "benchmarks.constructions": "cadzow_trap degenerate missing_data near_tie noisy_exponential paper random",
    "benchmarks.generating": "Generation",
    "benchmarks.planted": "planted",
    "benchmarks.scoring": "Outcome Score",
    "benchmarks.sets": "BenchmarkSet Difficulty Instance",
    "entries": "",
    "entries.doubles": "_WholeDoubles",
    "exact_array": "ExactArray",
    "files": "",
    "files.data": "MatrixData SeriesData",
    "problem": "Problem",
    "result": "Result Solution _Stored",
    "teaching.document": "Document Equation Matrix Step Table",
    # Of 0.2.0.
    "inputs.times.carried": "Carried",
    "inputs.times.counted": "Times",
    "inputs.times.cycles": "Cycle CyclicTimes _clock _day _month",
    "inputs.times.dates": "Dates",
    "inputs.times.durations": "_Durations",
    "inputs.times.from_objects": "_Spans",
    "inputs.times.moments": "Moment",
    "inputs.times.spelling": "_unchanged _with_full_year",
    "results.result": "_Stored",
    "results.statistics.standard_errors": "_Row _Table",
}
"""What released pickles name, and is no longer there."""

_CHANGED = ("CadzowRun", "Problem", "RealNumber", "Result", "SeriesData", "Solution", "Timeline")
"""The classes whose released state needs an upgrade."""


def install() -> None:
    sys.meta_path.insert(0, _Hook())


def stored_class(name: str) -> Any:
    home = next(module for module, names in HOMES.items() if name in names.split())
    return getattr(importlib.import_module(f"hankel_exact.{home}"), name)


def _own(module: str) -> Any:
    """These import most of the package, so they wait until something is pickled."""
    return importlib.import_module(f"{__name__}.{module}")


class _Hook:
    """Prepares the modules of the two tables as they load, and stands in for those that are gone."""

    def find_spec(self, name: str, path: Any, target: object = None) -> ModuleSpec | None:
        package, _, home = name.partition(".")
        if package != "hankel_exact" or not (home in HOMES or home in FORMER_HOMES):
            return None
        spec: Any = PathFinder.find_spec(name, path)
        if spec is None or spec.loader is None:  # A folder that an upgrade left behind has no loader.
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        run, spec.loader = spec.loader.exec_module, copy.copy(spec.loader)
        spec.loader.exec_module = lambda module: [step(module) for step in (run, self.exec_module)]
        return spec  # type: ignore[no-any-return]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        home, members = module.__name__.partition(".")[2], vars(module)
        for name in set(HOMES.get(home, "").split()) & set(members):
            copyreg.pickle(members[name], lambda value: _own("state").reduce(value))
            if name in _CHANGED:
                members[name].__setstate__ = lambda value, old: _own("released").upgrade(value, old)

        def former(name: str) -> Any:
            if name not in FORMER_HOMES[home].split():
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            return _own("released").successor(home, name)

        if home in FORMER_HOMES:
            members["__getattr__"] = former
