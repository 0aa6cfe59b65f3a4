"""What certified and floating-point answers have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod

from hankel_exact.problems.model import Field, Structure
from hankel_exact.problems.noise import Norm
from hankel_exact.problems.problem import Problem
from hankel_exact.results import card


class Answer(ABC):
    """What every answer tells of its problem."""

    _problem: Problem

    @property
    def norm(self) -> Norm:
        return self._problem.norm

    @property
    def field(self) -> Field:
        return self._problem.field

    @property
    def structure(self) -> Structure:
        return self._problem.structure

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns; a series has one column."""
        return self._problem.shape

    @abstractmethod
    def _card(self) -> card.Card: ...

    def _repr_html_(self) -> str:
        return self._card().html()

    def _repr_latex_(self) -> str:
        return self._card().latex()
