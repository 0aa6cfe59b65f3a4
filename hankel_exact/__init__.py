"""Exact, certified best low-rank Hankel and Toeplitz approximations, and exponential fits.

The public interface is what `__all__` names here and in the public submodules.
"""

import importlib
from typing import TYPE_CHECKING, Any

from hankel_exact import pickles

pickles.install()  # Before any class that it serves is imported.

from hankel_exact.errors import ExactUnavailable, InputError, NotLocated  # noqa: E402
from hankel_exact.examples import examples  # noqa: E402

if TYPE_CHECKING:
    from hankel_exact import benchmarks, lessons, plots, symbolic, textbook
    from hankel_exact.api import approximate, fit_exponential
    from hankel_exact.comparison import compare_models
    from hankel_exact.inputs.reading import read_groups, read_matrix, read_series
    from hankel_exact.numbers.enclosure import ComplexNumber, Infinity, RealNumber
    from hankel_exact.pickles.state import restore
    from hankel_exact.results.modes import Mode
    from hankel_exact.results.result import Result
    from hankel_exact.results.solution import Solution
    from hankel_exact.teaching import explain
    from hankel_exact.textbook import cadzow

__version__ = "0.3.0"

__all__ = [
    "ComplexNumber",
    "ExactUnavailable",
    "Infinity",
    "InputError",
    "Mode",
    "NotLocated",
    "RealNumber",
    "Result",
    "Solution",
    "approximate",
    "benchmarks",
    "cadzow",
    "compare_models",
    "examples",
    "explain",
    "fit_exponential",
    "lessons",
    "plots",
    "read_groups",
    "read_matrix",
    "read_series",
    "restore",
    "symbolic",
    "textbook",
]

# Loaded on first use, so that a solve never waits for SymPy, SciPy or Matplotlib.
_HOME_OF = {
    "ComplexNumber": "numbers.enclosure",
    "Infinity": "numbers.enclosure",
    "Mode": "results.modes",
    "RealNumber": "numbers.enclosure",
    "Result": "results.result",
    "Solution": "results.solution",
    "approximate": "api",
    "compare_models": "comparison",
    "fit_exponential": "api",
    "read_groups": "inputs.reading",
    "read_matrix": "inputs.reading",
    "read_series": "inputs.reading",
    "restore": "pickles.state",
    "cadzow": "textbook",
    "explain": "teaching",
}


def __dir__() -> list[str]:
    return list(__all__)


if not TYPE_CHECKING:  # A type checker would let this stand for any misspelt name.

    def __getattr__(name: str) -> Any:
        if name in _HOME_OF:
            return getattr(importlib.import_module(f"{__name__}.{_HOME_OF[name]}"), name)
        if name in __all__:
            return importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
