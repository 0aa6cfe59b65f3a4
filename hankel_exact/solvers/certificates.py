"""The parts that all certificates share. docs/mathematics/certificates.md specifies the format."""

from fractions import Fraction
from functools import cache
from math import gcd
from typing import Any

from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.numbers.decimals import decimal_exponent, fraction_text, round_to_place, scaled_text
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.problems.problem import Problem

CERTIFICATE_FORMAT = "hankel-exact/certificate/1"
CLAIM_GUARD_DIGITS = 3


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


def number_data(value: Gaussian) -> str | list[str]:
    return [fraction_text(value.real), fraction_text(value.imag)] if value.imag else fraction_text(value.real)


def _table_data(array: ExactArray) -> list[list[Any]]:
    text = cache(lambda numerator: fraction_text(Fraction(numerator, array.denominator)))
    if array.imag is None:
        return [list(map(text, row)) for row in array.real.tolist()]
    return [
        [[text(x), text(y)] if y else text(x) for x, y in zip(real, imag, strict=True)]
        for real, imag in zip(array.real.tolist(), array.imag.tolist(), strict=True)
    ]


def problem_data(problem: Problem) -> dict[str, Any]:
    return {
        "norm": problem.norm,
        "field": problem.field,
        "structure": problem.structure,
        "matrix": _table_data(problem.entries),
        "weights": None if problem.weights is None else _table_data(problem.weights),
    }


def certificate_data(
    problem: Problem, claim: Claim, z: Gaussian, amplitude: Gaussian, is_reversed: bool, proof: dict[str, Any]
) -> dict[str, Any]:
    return {
        "format": CERTIFICATE_FORMAT,
        "problem": problem_data(problem),
        "claim": dict(claim.texts),
        "witness": {"z": number_data(z), "amplitude": number_data(amplitude), "reversed": is_reversed},
        "proof": proof,
    }
