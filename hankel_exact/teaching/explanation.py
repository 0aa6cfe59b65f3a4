"""The entry point, and the worked solution that it returns."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from hankel_exact.api import approximate
from hankel_exact.errors import InputError
from hankel_exact.inputs.limits import check_digits
from hankel_exact.inputs.objects import Floats
from hankel_exact.problems.model import Field, Structure
from hankel_exact.problems.noise import NormName
from hankel_exact.results.internal import problem_of
from hankel_exact.results.result import Result
from hankel_exact.solvers.core.budget import Budget, Progress
from hankel_exact.solvers.dispatch import solve
from hankel_exact.teaching.common_steps import comparison_step, has_imaginary_parts
from hankel_exact.teaching.paper_examples import paper_steps
from hankel_exact.teaching.sheet import as_sheet
from hankel_exact.teaching.writing import rendering
from hankel_exact.teaching.writing.document import Document

MOST_DIGITS = 30
"""More would not fit on a line."""

_NUMBERING = "Theorems are numbered as in Knirsch, Petz and Plonka, arXiv 2004.11099. "
_ROUNDING = r"Decimals in tables and after $\approx$ are rounded, and dots stand for what is left out."


@dataclass(frozen=True, eq=False, repr=False)
class Explanation:
    """A worked solution. `print` shows it in a terminal, and a notebook typesets it."""

    result: Result
    """The certified answer that the steps lead to."""
    _document: Document

    def markdown(self, *, picture: str | os.PathLike[str] | None = None) -> str:
        """Return Markdown with formulas between dollar signs.

        `picture` is the path, as seen from the document, of a file to show at its end.
        """
        ending = "" if picture is None else rendering.markdown_picture(os.fspath(picture))
        return rendering.as_markdown(self._document) + ending

    def latex(self, *, picture: str | os.PathLike[str] | None = None) -> str:
        """Return a whole LaTeX document. It needs the packages amsmath, geometry and graphicx."""
        ending = "" if picture is None else rendering.latex_picture(os.fspath(picture))
        return rendering.as_latex(self._document, ending)

    def __repr__(self) -> str:
        return rendering.as_text(self._document).rstrip()

    def _repr_markdown_(self) -> str:
        return rendering.as_markdown(self._document, level=3)


@contextmanager
def advising_on_symbols() -> Iterator[None]:
    """Tell someone who gave a letter for an entry where to go."""
    try:
        yield
    except InputError as error:
        if not (cause := re.match(r".*(holds a symbol|'[^a-z']*[a-z][^a-z']*' is not a number)", str(error))):
            raise
        from hankel_exact.symbolic.entries import PARAMETER_ADVICE

        raise InputError(f"{cause[0]}; {PARAMETER_ADVICE}") from None


@advising_on_symbols()
def explain(
    matrix: object,
    *,
    rank: int = 1,
    norm: NormName = "frobenius",
    field: Field | None = None,
    structure: Structure = "hankel",
    weights: object = None,
    digits: int = 10,
    floats: Floats = "binary",
    allow_missing: bool = False,
    time_limit: float | None = None,
    progress: Progress | None = None,
    sheet: bool = False,
) -> Explanation:
    """Solve a problem as `approximate` does, and derive the answer step by step.

    The options are those of `approximate`; `digits` is 30 at most. `sheet` sets each step as an exercise,
    and puts the solutions after them.

    >>> worked = explain([[2, 1], [1, 2]])
    >>> worked.result.z, "Q(z) = -2 z² + 2" in str(worked)
    (1, True)
    """
    if isinstance(matrix, Result):
        raise InputError("explain takes a matrix, not a result; lessons 9 and 11 show how a fit is proved")
    if check_digits(digits) > MOST_DIGITS:
        raise InputError(
            f"explain shows {MOST_DIGITS} digits at most; solve (approximate in Python) gives more"
        )
    result = approximate(
        matrix,
        rank=rank,
        norm=norm,
        field=field,
        structure=structure,
        weights=weights,
        digits=digits,
        floats=floats,
        allow_missing=allow_missing,
        time_limit=time_limit,
        progress=progress,
    )
    if progress is not None:
        progress("working out the steps")
    if result.rank > 1:
        from hankel_exact.teaching.cones.steps import cone_steps

        steps = cone_steps(result)
    elif result.norm == "spectral":
        from hankel_exact.teaching.spectral.steps import spectral_steps

        steps = spectral_steps(result)
    else:
        from hankel_exact.teaching.frobenius.steps import frobenius_steps

        steps = frobenius_steps(result)
    problem = problem_of(result)
    if problem.field == "complex" and result.status != "zero" and not has_imaginary_parts(problem):
        real = solve(problem.with_field("real"), result.digits, Budget(time_limit, progress))
        steps.append(comparison_step(result, real))
    title = f"The best rank-{result.rank} {structure.title()} approximation, step by step"
    lead = _NUMBERING * (result.rank == 1) + _ROUNDING
    document = Document(title, lead, [*steps, *paper_steps(result)])
    return Explanation(result, as_sheet(document) if sheet else document)
