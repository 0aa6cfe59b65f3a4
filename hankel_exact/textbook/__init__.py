"""The paper's algorithms in mpmath, written to be read beside it. Nothing here is certified."""

from hankel_exact.textbook.answer import BisectionStep, TextbookResult, TextbookSolution
from hankel_exact.textbook.cadzow_iteration import cadzow
from hankel_exact.textbook.cadzow_modes import CadzowMode
from hankel_exact.textbook.cadzow_run import CadzowRun, CadzowStep
from hankel_exact.textbook.route import approximate
from hankel_exact.textbook.scale import reference_error

__all__ = [
    "BisectionStep",
    "CadzowMode",
    "CadzowRun",
    "CadzowStep",
    "TextbookResult",
    "TextbookSolution",
    "approximate",
    "cadzow",
    "reference_error",
]
