"""Limits on work, and reports of progress."""

from __future__ import annotations

import math
import numbers
import time
from collections.abc import Callable, Iterator

from hankel_exact.errors import InputError

Progress = Callable[[str], None]

GRACE = 0.4
"""Seconds that the last steps, and work on demand, may take when the search has used up the limit."""


def now() -> float:
    return time.monotonic()


class Inconclusive(Exception):
    """A method reached its limit, or does not apply. It says nothing of the answer."""


class Budget:
    """Without a time limit, methods stop at fixed sizes and counts, so that results are reproducible."""

    def __init__(self, time_limit: float | None = None, progress: Progress | None = None) -> None:
        if time_limit is not None and not (
            isinstance(time_limit, numbers.Real) and 0 < time_limit < math.inf
        ):
            raise InputError("the time limit must be a positive number of seconds")
        self._deadline = None if time_limit is None else now() + float(time_limit)
        self._progress = progress

    @property
    def is_timed(self) -> bool:
        return self._deadline is not None

    def share(self, part: float) -> Budget:
        """Return a budget that ends after this part of the time left, or now if none is."""
        left = 0 if self._deadline is None else self._deadline - now()
        return self.leaving(left - part * max(left, 0))

    def leaving(self, seconds: float) -> Budget:
        """Return a budget that ends this much earlier."""
        shorter = Budget(None, self._progress)
        shorter._deadline = None if self._deadline is None else self._deadline - seconds
        return shorter

    def with_grace(self) -> Budget:
        """Return the budget of steps without which there would be no answer worth having."""
        return self.leaving(-GRACE)

    def remainder(self) -> float | None:
        """Return the time limit of what a finished result computes on demand: the clock stops in between."""
        return None if self._deadline is None else max(self._deadline - now(), 0) + GRACE

    def precisions(self, bits: int, tries: int) -> Iterator[int]:
        """Yield `bits`, and then double it, for `tries` in all or until the time is up."""
        for doublings in range(tries):
            if doublings and self.is_spent:
                return
            yield bits << doublings

    def lift(self) -> None:
        """End the limit and the reports: what a finished result computes on demand is free of both."""
        self._deadline = self._progress = None

    @property
    def is_spent(self) -> bool:
        return self._deadline is not None and now() > self._deadline

    def tick(self) -> None:
        if self.is_spent:
            raise Inconclusive("the time limit is reached")

    def report(self, stage: str) -> None:
        if self._progress is not None:
            self._progress(stage)
