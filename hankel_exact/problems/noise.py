"""How the distance from the data is measured: a norm, weights, stated uncertainties or counts."""

import math
import numbers
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.objects.terms import integers
from hankel_exact.numbers.decimals import decimal_exponent

Norm = Literal["frobenius", "spectral"]
NormName = Norm | Literal["fro", 2]
"""With NumPy's names for the two."""
Loss = Literal["squares", "poisson"]

WEIGHT_DIGITS = 100
"""Of weights 1/σ² whose exact common denominator would slow every sum down."""
_LONGEST_DENOMINATOR = 2**13


@dataclass(frozen=True, eq=False, kw_only=True)
class Noise:
    weights: ExactArray | None = None
    """None when all are 1. Zero at every missing entry."""
    norm: Norm = "frobenius"
    loss: Loss = "squares"
    is_sigma: bool = False
    """Whether the weights are 1/σ² for stated standard deviations."""

    @property
    def is_known(self) -> bool:
        """Whether the size of the noise is stated, and not estimated from the residuals."""
        return self.is_sigma or self.loss == "poisson"

    @property
    def is_weighted(self) -> bool:
        """Whether the weights do more than leave entries out."""
        return (
            self.weights is not None and not np.isin(self.weights.real, (0, self.weights.denominator)).all()
        )

    @property
    def loss_name(self) -> str:
        if self.is_known:
            return "chi-square" if self.is_sigma else "deviance"
        return "weighted " * self.is_weighted + "sum of squares"

    def describe(self) -> str:
        if self.is_known:
            return "minimum chi-square" if self.is_sigma else "Poisson maximum-likelihood"
        return "weighted " * self.is_weighted + "least-squares"

    def to_dict(self) -> dict[str, Any]:
        return {"loss": self.loss, "sigma": self.is_sigma}


def checked_norm(norm: object) -> Norm:
    """Return our name of a norm, which may also be given as in NumPy."""
    if isinstance(norm, str | numbers.Real):
        if norm in ("frobenius", "fro"):
            return "frobenius"
        if norm in ("spectral", "2", 2):
            return "spectral"
    raise InputError(f"norm must be frobenius (or fro) or spectral (or 2), not {norm!r:.40}")


def position(index: Any) -> str:
    return f"row {index[0] + 1}, column {index[1] + 1}" if len(index) == 2 else f"position {index[0] + 1}"


def shape_text(shape: tuple[int, ...]) -> str:
    return "×".join(map(str, shape))


def _refuse(faults: Any, sentence: str, place: Callable[[Any], str]) -> None:
    if faults is not None and np.any(faults):
        raise InputError(sentence.format(place(np.argwhere(faults)[0])))


def _check_real(values: ExactArray, entries: ExactArray, name: str, place: Callable[[Any], str]) -> None:
    if values.missing is not None:
        _refuse(values.missing & _is_present(entries), f"the {name} in {{}} is missing", place)
    _refuse(values.imag is not None and values.imag != 0, f"the {name} in {{}} is not real", place)


def _is_present(entries: ExactArray) -> Any:
    return np.ones(entries.shape, bool) if entries.missing is None else ~entries.missing


def checked_weights(entries: ExactArray, given: ExactArray | None) -> ExactArray | None:
    """Return the weights as `Noise` holds them."""
    weights = given or ExactArray(np.broadcast_to(np.int64(1), entries.shape), None, 1)
    if given is not None:
        if weights.shape != entries.shape:
            raise InputError(
                f"the weights have shape {shape_text(weights.shape)}, "
                f"but the data has shape {shape_text(entries.shape)}"
            )
        _check_real(weights, entries, "weight", position)
        _refuse(weights.real < 0, "the weight in {} is negative", position)
    values = weights.real if entries.missing is None else np.where(entries.missing, 0, weights.real)
    if entries.missing is None and (given is None or (values == weights.denominator).all()):
        return None
    if not (values != 0).any():
        raise InputError("nothing is left to fit: every entry is missing or has weight zero")
    return ExactArray(values, None, weights.denominator)


def check_counts(counts: ExactArray, place: Callable[[Any], str]) -> None:
    _refuse(counts.real < 0, "the count in {} is negative; the Poisson loss needs counts as recorded", place)
    if any(count % counts.denominator for count in counts.real.tolist()):
        warnings.warn(
            "the counts are not all integers; errors and intervals of a Poisson fit assume unscaled counts",
            stacklevel=5,
        )


def inverse_variances(
    sigma: ExactArray, entries: ExactArray, place: Callable[[Any], str], *, may_round: bool
) -> tuple[ExactArray, bool]:
    """Return the weights 1/σ², and whether they were rounded to `WEIGHT_DIGITS`."""
    _check_real(sigma, entries, "sigma", place)
    advice = "; for counts that may be zero, use --loss poisson" * bool((sigma.real >= 0).all())
    _refuse((sigma.real <= 0) & _is_present(entries), "the sigma in {} is not positive" + advice, place)
    values = np.where(_is_present(entries), sigma.real, 0).tolist()
    weights = {value: Fraction(sigma.denominator, value) ** 2 for value in set(values) - {0}}
    longest = _LONGEST_DENOMINATOR if may_round else min(limits.MAX_TOTAL_BITS // len(values), 2**20)
    denominator, is_rounded = 1, False
    for weight in weights.values():
        denominator = math.lcm(denominator, weight.denominator)
        if is_rounded := denominator.bit_length() > longest:
            if not may_round:
                raise InputError("the exact weights 1/sigma^2 are too long for so many digits; ask for fewer")
            denominator = 10 ** max(WEIGHT_DIGITS - decimal_exponent(min(weights.values())), 0)
            break
    numerators = {value: round(weight * denominator) for value, weight in weights.items()}
    return ExactArray(integers([numerators.get(value, 0) for value in values]), None, denominator), is_rounded
