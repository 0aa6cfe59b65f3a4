"""The figures that are published with a fit."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from hankel_exact.numbers.decimals import decimal_text
from hankel_exact.numbers.enclosure import RealNumber
from hankel_exact.problems.problem import Problem
from hankel_exact.results.statistics.covariance import Covariance
from hankel_exact.results.statistics.linearised import Array

_DIGITS = 12


@dataclass(frozen=True, eq=False, repr=False)
class Statistics:
    """Not proved: these figures assume that the model is right and the noise independent."""

    samples: int
    """Those with a weight. A complex sample counts twice."""
    parameters: int
    """The model's real parameters, less fixed rates and points to pass."""
    aicc: float | None
    """Akaike's criterion for small samples, less a constant of the data. None without the samples for it."""
    names: tuple[str, ...]
    """Of the rows of `covariance`, such as "rate[0]". One mode of a conjugate pair stands for both."""
    covariance: Array | None
    """None where there are no standard errors."""
    _loss: Fraction

    @property
    def degrees_of_freedom(self) -> int:
        return self.samples - self.parameters

    @property
    def loss(self) -> float:
        """The square of the error: the weighted sum of squares, χ² or the deviance."""
        return float(RealNumber(self._loss, self._loss, _DIGITS))

    @property
    def reduced_loss(self) -> float | None:
        return self.loss / self.degrees_of_freedom if self.degrees_of_freedom > 0 else None

    def __repr__(self) -> str:
        return f"Statistics(loss={self.loss:.6g}, degrees_of_freedom={self.degrees_of_freedom}; not proved)"

    def to_dict(self) -> dict[str, Any]:
        freedom, table = self.degrees_of_freedom, self.covariance
        return {
            "proved": False,
            "samples": self.samples,
            "parameters": self.parameters,
            "degrees_of_freedom": freedom,
            "loss": decimal_text(self._loss, _DIGITS),
            "reduced_loss": decimal_text(self._loss / freedom, _DIGITS) if freedom > 0 else None,
            "aicc": None if self.aicc is None else f"{self.aicc:.6f}",
            "names": list(self.names),
            "covariance": None if table is None else [[f"{entry:.8g}" for entry in row] for row in table],
        }


def statistics_of(problem: Problem, modes: int, loss: Fraction, covariance: Covariance | None) -> Statistics:
    samples, parameters = problem.sample_count, problem.model.parameter_count(modes)
    rows = covariance.factor if covariance else {}
    names = tuple(name if number is None else f"{name}[{number}]" for number, name in rows)
    with np.errstate(all="ignore"):
        matrix = np.inner(*[np.array(list(rows.values()))] * 2) if rows else None
    return Statistics(
        samples, parameters, _aicc(loss, samples, parameters, problem.noise.is_known), names, matrix, loss
    )


def _aicc(loss: Fraction, samples: int, parameters: int, is_noise_known: bool) -> float | None:
    """A size of the noise that is not known is one more parameter."""
    count = parameters + (not is_noise_known)
    if samples <= count + 1 or (loss > 10**300 if is_noise_known else not loss):
        return None
    misfit = (
        float(loss)
        if is_noise_known
        else samples * (math.log(loss.numerator) - math.log(loss.denominator * samples))
    )
    return misfit + 2 * count * samples / (samples - count - 1)
