"""Strict reading of JSON data: whatever does not fit the format is `Rejected`."""

import re
from collections.abc import Collection
from typing import Any

from proofs_checks.certificate.core.budget import MAX_TOTAL_BITS
from proofs_checks.certificate.core.numbers import Complex, Integer, Rational
from proofs_checks.certificate.core.rejection import Rejected as Rejected
from proofs_checks.certificate.core.rejection import require as require

MAX_CHARACTERS = 1_000_000
MAX_EXPONENT = 500_000

_RATIONAL = re.compile(r"(-?[0-9]+)(?:/([0-9]+))?")
_DECIMAL = re.compile(r"(-?[0-9]+)(?:\.([0-9]+))?(?:[eE]([-+]?[0-9]{1,9}))?")


def require_room(name: str, count: int, *factors: int) -> None:
    """Refuse to build `count` numbers as long as the product of `factors`, if they would not fit."""
    require(count * sum(map(int.bit_length, factors)) <= MAX_TOTAL_BITS, f"{name} needs too many bits")


def record(data: Any, name: str, *keys: str) -> list[Any]:
    """Return the values of an object that has exactly these keys."""
    require(isinstance(data, dict) and set(data) == set(keys), f"{name} must hold exactly: {', '.join(keys)}")
    return [data[key] for key in keys]


def sequence(data: Any, name: str, length: int | None = None) -> list[Any]:
    require(isinstance(data, list), f"{name} must be a list")
    require(length is None or len(data) == length, f"{name} must have {length} items")
    return list(data)


def choice(data: Any, name: str, options: Collection[str]) -> str:
    require(isinstance(data, str) and data in options, f"{name} must be one of: {', '.join(options)}")
    return str(data)


def boolean(data: Any, name: str) -> bool:
    require(isinstance(data, bool), f"{name} must be true or false")
    return bool(data)


def _match(pattern: re.Pattern[str], data: Any, name: str, kind: str) -> tuple[Any, ...]:
    require(isinstance(data, str), f"{name}: a number must be written as a string")
    require(len(data) <= MAX_CHARACTERS, f"{name}: a number is longer than {MAX_CHARACTERS} characters")
    match = pattern.fullmatch(data)
    if match is None:
        raise Rejected(f"{name}: {data[:30]!a} is not {kind}")
    return match.groups()


def _from_digits(digits: str) -> int:
    """Convert in halves, since `int` refuses long text."""
    if len(digits) <= 600:
        return int(digits)
    if digits[0] == "-":
        return -_from_digits(digits[1:])
    half = len(digits) // 2
    return int(_from_digits(digits[:-half]) * Integer(10) ** half + _from_digits(digits[-half:]))


def integer(data: Any, name: str) -> int:
    numerator, denominator = _match(_RATIONAL, data, name, "an integer")
    require(denominator is None, f"{name}: an integer is expected, not a fraction")
    return Integer(_from_digits(numerator))


def integers(data: Any, name: str, length: int | None = None) -> list[int]:
    return [int(integer(item, name)) for item in sequence(data, name, length)]


def ratio(data: Any, name: str) -> tuple[int, int]:
    """Read a rational as its numerator and its denominator, which are not reduced."""
    numerator, denominator = _match(_RATIONAL, data, name, "an integer or a fraction")
    divisor = _from_digits(denominator or "1")
    require(divisor, f"{name}: a denominator is zero")
    return _from_digits(numerator), divisor


def rational(data: Any, name: str) -> Rational:
    return Rational(*ratio(data, name))


def complex_number(data: Any, name: str) -> Complex:
    """Read a rational, or a pair [real part, imaginary part] of rationals."""
    real, imag = sequence(data, name, 2) if isinstance(data, list) else (data, "0")
    return rational(real, name), rational(imag, name)


def decimal(data: Any, name: str) -> Rational:
    integral, fraction, exponent = _match(_DECIMAL, data, name, "a decimal number")
    place = int(exponent or 0) - len(fraction or "")
    require(abs(place) <= MAX_EXPONENT, f"{name}: the exponent is beyond {MAX_EXPONENT}")
    return _from_digits(integral + (fraction or "")) * Rational(10) ** place
