"""The work that one check may take. Arithmetic pays before it computes, so nothing long starts unpaid.

A step is about one product of short integers, with its addition. The budget can only refuse a
certificate, so an inexact charge never makes a false claim pass.
"""

import json
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from proofs_checks.certificate.core.rejection import OverBudget, Rejected

BASE_STEPS = 1_000_000_000
STEPS_PER_BYTE = 400_000
"""For each byte of the certificate when it is compressed, so that padding buys nothing."""
STEPS_BETWEEN_REPORTS = 2_000_000
MAX_TOTAL_BITS = 2**33
"""Of what one operation builds."""

Progress = Callable[[str, float], None]
"""Is told what the checker is doing, and the fraction of the budget that is spent."""


@dataclass
class Meter:
    factor: float
    progress: Progress | None
    allowed: float = BASE_STEPS
    spent: float = 0
    next_report: float = field(default_factory=lambda: STEPS_BETWEEN_REPORTS)
    task: str = "reading"
    unweighed: list[Any] = field(default_factory=list)


_METER: ContextVar[Meter | None] = ContextVar("meter", default=None)


@contextmanager
def metered(factor: float = 1, progress: Progress | None = None) -> Iterator[Meter]:
    """Allow the block `factor` times the usual work. Inside another such block, it shares that one's.

    A lack of memory ends the block as a lack of work does.
    """
    if not factor > 0:
        raise ValueError("the budget must be a positive number")
    meter = _METER.get() or Meter(factor, progress)
    token = _METER.set(meter)
    try:
        yield meter
    except MemoryError:
        raise OverBudget(f"the memory ran out while {meter.task}") from None
    finally:
        _METER.reset(token)


def charge(count: float, bits: int = 0, other_bits: int | None = None, overhead: int = 0) -> None:
    """Pay for `count` products of a number of `bits` bits and one of `other_bits`, by default as many."""
    short, long = bits, bits if other_bits is None else other_bits
    if short > long:
        short, long = long, short
    effective = short if short < 2100 else 2100 * (short / 2100) ** 0.585  # Karatsuba's method.
    _spend(overhead + count * (1 + long * (effective + 60) / 36_000))


def charge_division(count: float, bits: int, other_bits: int | None = None, overhead: int = 0) -> None:
    """Pay for `count` divisions with a quotient and a divisor of these lengths, or gcds, or roots."""
    other_bits = bits if other_bits is None else other_bits
    _spend(overhead + count * (2 + (bits + 60) * (other_bits + 60) / 20_000))


def charge_storage(count: int, bits: int) -> None:
    """Pay for writing `count` numbers of this length, or refuse them if they would not fit in memory."""
    if count * bits > MAX_TOTAL_BITS:
        raise Rejected("the proof needs too many bits")
    _spend(8 + count * bits / 600)


def report(task: str) -> None:
    """Name what the checker is doing, for the progress line and the refusal."""
    if meter := _METER.get():
        meter.task = task


def _spend(steps: float) -> None:
    if (meter := _METER.get()) is None:
        return
    meter.spent += steps
    if meter.spent < min(meter.next_report, meter.allowed * meter.factor):
        return
    while meter.unweighed:  # Not before now, as a short check would mostly be this.
        meter.allowed += STEPS_PER_BYTE * _compressed_size(meter.unweighed.pop())
    fraction = meter.spent / (meter.allowed * meter.factor)
    if fraction > 1:
        raise OverBudget(
            f"the budget of work ran out while {meter.task}; "
            f"--budget {10 * meter.factor:g} (budget= in Python) allows ten times as much"
        )
    meter.next_report = meter.spent + STEPS_BETWEEN_REPORTS
    if meter.progress:
        meter.progress(meter.task, fraction)


def _compressed_size(data: Any) -> int:
    try:
        return len(zlib.compress(json.dumps(data).encode(), 4))
    except (TypeError, ValueError, RecursionError):  # The reading will say what is wrong with it.
        return 0
