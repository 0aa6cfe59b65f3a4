"""The parts that all certificates share. docs/mathematics/certificates.md specifies the format."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, partial
from math import gcd
from operator import add
from typing import Any

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from hankel_exact.inputs.exact_array import ExactArray, Integers
from hankel_exact.inputs.objects.doubles import odd_parts
from hankel_exact.numbers.decimals import (
    decimal_exponent,
    decimal_text,
    fraction_text,
    round_to_place,
    scaled_text,
)
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.core.reporting import error_bounds

CLAIM_GUARD_DIGITS = 3
_SHORT_BITS = 1000
"""Integers of this length are within the range of doubles. FLINT writes longer ones more quickly."""


class Claim:
    """Decimal bounds, each at least one unit of its last place outside the solver's: the proof's margin."""

    def __init__(self, lower: Fraction, upper: Fraction, digits: int) -> None:
        self.lower = self.upper = Fraction(0)
        self.texts = {"lower": "0", "upper": "0"}
        if upper > 0:
            place = decimal_exponent(upper) - digits - CLAIM_GUARD_DIGITS
            above = round_to_place(upper, place, "up") + 1
            below = round_to_place(lower, place, "down") - 1
            # The checker works to the precision of the claim's denominator, so that must not cancel.
            while gcd(below, 10) > 1:
                below -= 1
            below = max(below, 0)
            self.lower, self.upper = below * Fraction(10) ** place, above * Fraction(10) ** place
            self.texts = {"lower": scaled_text(below, place), "upper": scaled_text(above, place)}


def claim_of(problem: Problem, loss: tuple[Fraction, Fraction], digits: int) -> Claim:
    return Claim(*error_bounds(problem, *loss, digits), digits)


def number_data(value: Gaussian) -> str | list[str]:
    return [fraction_text(value.real), fraction_text(value.imag)] if value.imag else fraction_text(value.real)


def _lowest_terms(values: Integers, denominator: int) -> tuple[Integers, Integers, Callable[[int], int]]:
    """Return the reduced numerators, a key for each, and the denominator of a key."""
    if denominator.bit_count() == 1 and ((doubles := values.astype(float)) == values.astype(object)).all():
        places = denominator.bit_length() - 1
        odd, exponents = odd_parts(doubles)
        shifts = np.where(odd == 0, 0, exponents - places)
        if shifts.max() + 53 < 63:  # Then no Python integer is divided.
            return odd << np.maximum(shifts, 0), np.maximum(-shifts, 0), lambda key: 1 << key
    values = values.astype(object, copy=False) if denominator >> 62 else values
    common = np.gcd(values, denominator)
    return values // common, common, lambda key: denominator // key


def _fraction_texts(numerators: Integers, denominator: int) -> NDArray[np.object_]:
    """Write each entry as `fraction_text` would, which for a million entries takes many seconds."""
    values = numerators.ravel()
    if max(denominator, int(values.max()), -int(values.min())).bit_length() > _SHORT_BITS:
        texts = list(map(cache(lambda value: str(fmpq(value, denominator))), values.tolist()))
    else:
        tops, keys, bottom = _lowest_terms(values, denominator)
        tail = cache(lambda key: f"/{bottom(key)}" * (bottom(key) > 1))
        texts = list(map(add, map(str, tops.tolist()), map(tail, keys.tolist())))
    return np.array(texts, dtype=object).reshape(numerators.shape)


def _table_data(array: ExactArray, index: Any = ...) -> Any:
    """Return the entries at a NumPy index, as lists."""
    real = _fraction_texts(array.real, array.denominator)[index]
    if array.imag is None:
        return real.tolist()
    imag = _fraction_texts(array.imag, array.denominator)[index].ravel().tolist()
    cells = [x if y == "0" else [x, y] for x, y in zip(real.ravel().tolist(), imag, strict=True)]
    return np.fromiter(cells, object, real.size).reshape(real.shape).tolist()


def _matrix_data(problem: Problem, version: int, array: ExactArray) -> Any:
    """From version 2 on, store one value for each antidiagonal, if that says all."""
    ordered = problem.in_hankel_order(array)
    parts = [part for part in (ordered.real, ordered.imag) if part is not None]
    if not all((part[1:, :-1] == part[:-1, 1:]).all() for part in parts):
        return _table_data(array)
    values = ordered.rearranged(lambda part: np.concatenate([part[0], part[1:, -1]]))
    if version == 1:
        return _table_data(values, problem.powers)
    return {"shape": list(map(str, problem.shape)), "antidiagonals": _table_data(values)}


def problem_data(problem: Problem, version: int = 1) -> dict[str, Any]:
    table = partial(_matrix_data, problem, version)
    data: dict[str, Any] = {"norm": problem.norm, "field": problem.field, "structure": problem.structure}
    if version > 1:
        times = problem.times and _table_data(problem.times.rearranged(np.ravel))
        data |= {
            "rank": str(problem.model.rank),
            "offset": problem.model.offset,
            "positive": problem.model.positive,
        }
        data["times"] = times
    return data | {"matrix": table(problem.entries), "weights": problem.weights and table(problem.weights)}


def _rounded_radius(radius: Fraction) -> tuple[str, int]:
    """Round up to two digits; also return the place of the second."""
    place = decimal_exponent(radius) - 1
    return scaled_text(round_to_place(radius, place, "up"), place), place


def disc_data(centre: Gaussian | None, radius: Fraction) -> dict[str, Any]:
    """Write, in short decimals, a disc that holds this one. The centre None is ∞, with |1/z| ≤ radius."""
    if not radius:
        return {"centre": "inf" if centre is None else number_data(centre), "radius": "0"}
    text, place = _rounded_radius(radius)
    if centre is None:
        return {"centre": "inf", "radius": text}
    place -= 2
    x, y = (round_to_place(part, place, "down") for part in (centre.real, centre.imag))
    real, imag = (scaled_text(part, place) if part else "0" for part in (x, y))
    text, _ = _rounded_radius(radius + 2 * Fraction(10) ** place)
    return {"centre": [real, imag] if y else real, "radius": text}


def interval_data(lower: Fraction | None, upper: Fraction | None, digits: int) -> dict[str, Any]:
    """Write an interval of rates that holds this one, to `digits` digits. None is an infinite end."""
    return {
        "lower": "-inf" if lower is None else decimal_text(lower, digits, "down"),
        "upper": "inf" if upper is None else decimal_text(upper, digits, "up"),
    }


def assemble(
    problem: Problem,
    claim: Claim,
    witness: Any,
    proof: dict[str, Any],
    located: Sequence[dict[str, Any]] = (),
    version: int = 2,
) -> dict[str, Any]:
    """`witness` and `proof` belong to the rule that `proof["method"]` names."""
    return {
        "format": f"hankel-exact/certificate/{version}",
        "problem": problem_data(problem, version),
        "claim": {**claim.texts, **({"located": list(located)} if located else {})},
        "witness": witness,
        "proof": proof,
    }


def one_mode_data(z: Gaussian, amplitude: Gaussian, is_reversed: bool) -> dict[str, Any]:
    return {"z": number_data(z), "amplitude": number_data(amplitude), "reversed": is_reversed}


def certificate_data(
    problem: Problem, claim: Claim, z: Gaussian, amplitude: Gaussian, is_reversed: bool, proof: dict[str, Any]
) -> dict[str, Any]:
    """Write version 1, which every release of the checker reads."""
    return assemble(problem, claim, one_mode_data(z, amplitude, is_reversed), proof, version=1)
