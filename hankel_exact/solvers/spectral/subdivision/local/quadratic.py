"""Real quadratics in a complex step h."""

from __future__ import annotations

from dataclasses import dataclass

from flint import acb, arb

from hankel_exact.numbers.balls import squared_modulus


@dataclass(frozen=True)
class Quadratic:
    """value + 2·Re(slope·h) + mixed·|h|² + 2·Re(square·h²)."""

    value: arb
    slope: acb
    mixed: arb
    square: acb

    @classmethod
    def product(cls, a: arb, first: acb, b: arb, second: acb) -> Quadratic:
        """Return (a + 2·Re(first·h))·(b + 2·Re(second·h))."""
        return cls(a * b, a * second + b * first, 2 * (first * second.conjugate()).real, first * second)

    def __add__(self, other: Quadratic) -> Quadratic:
        return Quadratic(
            self.value + other.value,
            self.slope + other.slope,
            self.mixed + other.mixed,
            self.square + other.square,
        )

    def __mul__(self, factor: arb) -> Quadratic:
        return Quadratic(self.value * factor, self.slope * factor, self.mixed * factor, self.square * factor)

    def mid(self) -> Quadratic:
        return Quadratic(self.value.mid(), self.slope.mid(), self.mixed.mid(), self.square.mid())

    def bend(self, h: acb) -> arb:
        return self.mixed * squared_modulus(h) + 2 * (self.square * h * h).real

    def __call__(self, h: acb) -> arb:
        return self.value + 2 * (self.slope * h).real + self.bend(h)

    def about(self, h: acb) -> Quadratic:
        slope = self.slope + self.mixed * h.conjugate() + 2 * self.square * h
        return Quadratic(self(h), slope, self.mixed, self.square)

    def greatest_bend(self, is_real: bool) -> arb:
        return self.mixed + 2 * (self.square.real if is_real else abs(self.square))

    def vertex(self, is_real: bool) -> acb | None:
        """Return the minimum, if there is one."""
        if not (self * arb(-1)).greatest_bend(is_real) < 0:
            return None
        if is_real:
            return (-self.slope / self.greatest_bend(True)).mid()
        step = 2 * self.square.conjugate() * self.slope - self.mixed * self.slope.conjugate()
        return (step / (self.mixed * self.mixed - 4 * squared_modulus(self.square))).mid()


def flattest_share(first: Quadratic, second: Quadratic) -> arb:
    """Return the share in [0, 1] of `first` in the mean of the two that has the least slope."""
    difference = (first.slope - second.slope).mid()
    share = (-(second.slope * difference.conjugate()).real / squared_modulus(difference)).mid()
    return min(max(share, arb(0)), arb(1)) if share.is_finite() else arb(0.5)


def _crossing(first: Quadratic, second: Quadratic, h: acb, is_real: bool) -> acb:
    """Take Newton steps from h to the least point of the curve on which the two are equal."""
    for _ in range(4):
        one, other = first.about(h).mid(), second.about(h).mid()
        normal, share = (one.slope - other.slope).conjugate(), flattest_share(one, other)
        step = normal * ((other.value - one.value) / (2 * squared_modulus(normal)))
        mean, tangent = (one * share + other * (1 - share)).about(step), normal * acb(0, 1)
        if not is_real:
            step -= tangent * ((mean.slope * tangent).real / abs(mean.bend(tangent)))
        h = (h + step).mid() if step.is_finite() else h
    return h


def least_step(models: list[Quadratic], is_real: bool) -> acb | None:
    """Propose the nearby minimum of the greater model: a vertex, or a crossing."""
    vertices = [(model, h) for model in models if (h := model.vertex(is_real)) is not None]
    if len(models) == 1:
        return vertices[0][1] if vertices else None
    first, second = models
    near = _crossing(first, second, acb(0), is_real)
    # Where the slopes are opposed, the crossing is a minimum, and a far vertex is not to be believed.
    is_opposed = (first.about(near).slope * second.about(near).slope.conjugate()).real.mid() < 0
    for model, h in vertices:
        is_far = is_opposed and abs(h) > 8 * abs(near)
        if not is_far and model(h).mid() >= (second if model is first else first)(h).mid():
            return h
    steps = [h for _, h in vertices]
    if len(steps) == 2:
        steps.append(_crossing(first, second, (steps[0] + steps[1]) / 2, is_real))
    nearby = [h for h in steps if abs(h) <= 8 * abs(near) or (near.is_zero() and not is_opposed)]
    return min([near, *nearby], key=lambda h: max(model(h).mid() for model in models))
