"""The exponential function, enclosed in fixed point."""

from math import floor
from operator import index

from proofs_checks.certificate.core.budget import charge, charge_storage
from proofs_checks.certificate.core.numbers import Rational


def decays(rate: Rational, lags: list[int], bits: int) -> list[int]:
    """(E) Return 2^bits·e^(-rate·lag) for rate ≥ 0 and rising lags, each within 2."""
    bits, length = int(bits), lags[-1].bit_length()
    halvings = min(index(floor(rate)), 2 * (bits + length)).bit_length() + 8
    work = bits + length + halvings + (bits + length).bit_length() + 16
    charge_storage(len(lags) + 256, work)
    charge((len(lags) + 256) * (length // 8 + 2) + work // 8 + halvings, work)
    one, base = 1 << work, 0
    if rate < 2 * (bits + length):  # Otherwise 0 is near enough.
        x, term, count = index(floor(rate * one)) >> halvings, one, 0
        while term:
            base, count = base + (-1) ** count * term, count + 1
            term = (term * x >> work) // count
        for _ in range(halvings):
            base = min(base * base >> work, one)
    values = [one] * len(lags)
    for shift in range(0, length, 8):
        table = [one]
        for _ in range(min(256, lags[-1] >> shift)):
            table.append(table[-1] * base >> work)
        values = [value * table[lag >> shift & 255] >> work for value, lag in zip(values, lags, strict=True)]
        base = table[-1]
    return [value >> work - bits for value in values]
