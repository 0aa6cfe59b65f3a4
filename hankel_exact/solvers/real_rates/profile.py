"""The ends of a profile interval in doubles: how far a quantity can go in a fit below the threshold."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Literal, NamedTuple

from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.real_rates.axis import Axis
from hankel_exact.solvers.real_rates.local.descent import Descent, Fit, clipped
from hankel_exact.solvers.real_rates.rows import Rate, Restriction, Rows

ACCURACY = 1e-3
MAX_STEPS = 40
MAX_WORK = 6000
"""Least-squares problems for one end."""
HUGE = 1e5
"""A quantity that grows by this factor counts as unbounded, which is always true to claim."""


class Quantity(NamedTuple):
    name: Literal["rate", "amplitude", "offset", "curve"]
    mode: int = 0
    time: Fraction = Fraction(0)


class Profile:
    """One end: `side` is 1 for the upper. `inner` is the farthest value of a fit below the threshold."""

    def __init__(
        self,
        rows: Rows,
        axis: Axis,
        best: Fit,
        threshold: float,
        quantity: Quantity,
        side: int,
        budget: Budget,
    ) -> None:
        self.rows, self.quantity, self.side = rows, quantity, side
        self._axis, self._best, self._threshold, self._budget = axis, best, threshold, budget
        self._rise = max(threshold - best.loss, 1e-9 * threshold)
        self._steps = 0
        self.limit: Rate = side * math.inf
        """The end that the model sets."""
        if quantity.name == "rate":
            self.limit = rows.bounds(quantity.mode)[side > 0]
        elif quantity.name == "amplitude" and rows.sign == -side:
            self.limit = 0.0
        self.centre, fit = self._values_at(best.rates, 1e-2)[0]
        self.inner, self.rates = self.centre, fit.rates

    @property
    def is_spent(self) -> bool:
        return self._steps > MAX_WORK or self._budget.is_spent

    def beyond(self, value: Rate, slack: float) -> Descent:
        """Return the descent among the fits whose quantity is at least so far out, give or take `slack`."""
        name, mode, time = self.quantity
        if name == "rate":
            cell = list(self.rows.root_cell)
            cell[mode] = (value, cell[mode][1]) if self.side > 0 else (cell[mode][0], value)
            rows = self.rows.confined(tuple(cell))
        else:
            root = 4 * math.sqrt(self._rise / (max(abs(value - self.centre), slack) * slack + 1e-200))
            rows = self.rows.restricted(Restriction(name, mode, time, self.side, float(value), root))
        return Descent(rows, self._axis, self._budget)

    def _values_at(self, rates: tuple[Rate, ...], gap: float) -> list[tuple[float, Fit]]:
        """Return the quantity of the best fit with these rates; merged ones are set `gap` apart."""
        (name, mode, time), far = self.quantity, 32 * max(self._axis.edges)
        rates = tuple(clipped(rate, -far, far) for rate in rates)
        if name == "rate":
            return [(float(rates[mode]), self._best._replace(rates=rates))]
        watched = self.rows.restricted(Restriction(name, mode, time, self.side, 0, 0))
        descent = Descent(watched, self._axis, self._budget)
        fits = [descent.fit(rates)]
        if math.isinf(fits[0].loss):
            sizes = [gap * max(abs(float(rate)), 1) for rate in rates]
            for shifts in (range(-len(rates), 0), range(1, len(rates) + 1)):
                moved = [rate + size * shift for rate, size, shift in zip(rates, sizes, shifts, strict=True)]
                fits.append(
                    descent.fit([clipped(rate, *self.rows.bounds(j)) for j, rate in enumerate(moved)])
                )
        return [(float(fit.curve[-1]), fit) for fit in sorted(fits, key=lambda fit: fit.loss)]

    def start_from(self, known: Iterable[tuple[Rate, ...]]) -> None:
        """Take the farthest of some fits below the threshold, such as those that end other intervals."""
        found = [
            one for rates in known for one in self._values_at(rates, 1e-10) if one[1].loss <= self._threshold
        ]
        for value, fit in found:
            if self.side * (value - self.inner) > 0:
                self.inner, self.rates = value, fit.rates
        # The best fit's rate may run away, and its amplitude with it.
        least = min((value for value, _ in found), key=abs, default=self.centre)
        self.centre = least if abs(self.centre) > HUGE * max(abs(least), 1) else self.centre

    def push(self, rates: tuple[Rate, ...] | None = None, value: float | None = None) -> None:
        """Move `inner` outward by the secant method. The root of the loss's rise is nearly linear.

        A fit with these `rates` may be known to have the `value`.
        """
        side, start = self.side, rates or self.rates
        inner, outer = (self.inner if value is None else value, 0.0), None
        first_step = 0.1 * (abs(inner[0] - self.centre) or abs(inner[0]) or 1)
        for _ in range(MAX_STEPS):
            if self._is_unbounded(inner[0]) or side * (inner[0] - self.limit) >= 0:
                inner = float(self.limit), 0.0
                break
            tolerance = ACCURACY * self.scale(
                inner[0] if inner[0] != self.centre or outer is None else outer[0]
            )
            if self.is_spent or (outer is not None and side * (outer[0] - inner[0]) <= 2 * tolerance):
                break
            tried = self._next(inner, outer, first_step, tolerance)
            tried = self.limit if side * (tried - self.limit) >= 0 else tried
            fit = self.best_beyond(
                tried, start, max(ACCURACY * self.scale(float(tried)), ACCURACY**2 * abs(tried - self.centre))
            )
            height = math.sqrt(max(fit.loss - self._best.loss, 0) / self._rise)
            if fit.loss <= self._threshold:
                inner, start = (float(tried), height), fit.rates
            else:
                outer = float(tried), min(height, 1e3)
        self.inner, self.rates = inner[0], start

    def best_beyond(self, value: Rate, rates: tuple[Rate, ...], slack: float) -> Fit:
        descent = self.beyond(value, slack or 1e-12)
        fit = descent.descend(
            descent.fit([clipped(rate, *descent.rows.bounds(j)) for j, rate in enumerate(rates)])
        )

        self._steps += descent.steps
        return fit

    def _next(
        self, inner: tuple[float, float], outer: tuple[float, float] | None, step: float, tolerance: float
    ) -> Rate:
        distance = self.side * (inner[0] - self.centre)
        if outer is not None:
            width = self.side * (outer[0] - inner[0])
            step = width * min(max((1 - inner[1]) / max(outer[1] - inner[1], 1e-9), 0.02), 0.98)
            # Aim a little past the root, so that the bracket closes from its far end too.
            step = min(
                max(step + math.copysign(tolerance / 2, width - 2 * step), tolerance), width - tolerance
            )
        elif distance > 0:
            step = max(distance * min(1.05 / max(inner[1], 1e-9) - 1, 5) if inner[1] else step, tolerance)
            step = max(step, distance * 0.3 * (inner[1] > 0))
        return inner[0] + self.side * step

    def scale(self, value: float) -> float:
        """Return a size of which a small share is tight, whatever the other end; also for 1/rate."""
        distance = abs(value - self.centre)
        if self.quantity.name == "rate" and self.centre:
            return min(distance, abs(value), distance * abs(value / self.centre))
        return min(distance, abs(value))

    def _is_unbounded(self, value: float) -> bool:
        if self.quantity.name == "rate":
            return self.side * value > 16 * self._axis.edges[self.side > 0]
        return self.side * (value - self.centre) > HUGE * max(abs(self.centre), 1)
