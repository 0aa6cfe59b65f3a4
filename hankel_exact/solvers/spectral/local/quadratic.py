"""Real quadratics in a complex step h."""

from __future__ import annotations

from dataclasses import dataclass

from flint import acb, arb

from hankel_exact.numbers.balls import squared_modulus


@dataclass(frozen=True)
class Quadratic:
    """value + 2·Re(gradient·h) + mixed·|h|² + 2·Re(square·h²)."""

    value: arb
    gradient: acb
    mixed: arb
    square: acb

    @classmethod
    def product(cls, a: arb, first: acb, b: arb, second: acb) -> Quadratic:
        """Return (a + 2·Re(first·h))·(b + 2·Re(second·h))."""
        return cls(a * b, a * second + b * first, 2 * (first * second.conjugate()).real, first * second)

    def __add__(self, other: Quadratic) -> Quadratic:
        return Quadratic(
            self.value + other.value,
            self.gradient + other.gradient,
            self.mixed + other.mixed,
            self.square + other.square,
        )

    def __mul__(self, factor: arb) -> Quadratic:
        return Quadratic(
            self.value * factor, self.gradient * factor, self.mixed * factor, self.square * factor
        )

    def mid(self) -> Quadratic:
        return Quadratic(self.value.mid(), self.gradient.mid(), self.mixed.mid(), self.square.mid())

    def curvature(self, h: acb) -> arb:
        return self.mixed * squared_modulus(h) + 2 * (self.square * h * h).real

    def __call__(self, h: acb) -> arb:
        return self.value + 2 * (self.gradient * h).real + self.curvature(h)

    def about(self, h: acb) -> Quadratic:
        gradient = self.gradient + self.mixed * h.conjugate() + 2 * self.square * h
        return Quadratic(self(h), gradient, self.mixed, self.square)

    def greatest_curvature(self, is_real: bool) -> arb:
        return self.mixed + 2 * (self.square.real if is_real else abs(self.square))

    def vertex(self, is_real: bool) -> acb | None:
        """Return the minimum, if there is one."""
        if not (self * arb(-1)).greatest_curvature(is_real) < 0:
            return None
        if is_real:
            return (-self.gradient / self.greatest_curvature(True)).mid()
        step = 2 * self.square.conjugate() * self.gradient - self.mixed * self.gradient.conjugate()
        return (step / (self.mixed * self.mixed - 4 * squared_modulus(self.square))).mid()


def flattest_share(first: Quadratic, second: Quadratic) -> arb:
    """Return the weight in [0, 1] of `first` in the mean of the two that has the least gradient."""
    difference = (first.gradient - second.gradient).mid()
    weight = (-(second.gradient * difference.conjugate()).real / squared_modulus(difference)).mid()
    return min(max(weight, arb(0)), arb(1)) if weight.is_finite() else arb(0.5)


def _crossing(first: Quadratic, second: Quadratic, h: acb, is_real: bool) -> acb:
    """Take Newton steps from h to the least point of the curve on which the two are equal."""
    for _ in range(4):
        one, other = first.about(h).mid(), second.about(h).mid()
        normal, weight = (one.gradient - other.gradient).conjugate(), flattest_share(one, other)
        step = normal * ((other.value - one.value) / (2 * squared_modulus(normal)))
        mean, tangent = (one * weight + other * (1 - weight)).about(step), normal * acb(0, 1)
        if not is_real:
            step -= tangent * ((mean.gradient * tangent).real / abs(mean.curvature(tangent)))
        h = (h + step).mid() if step.is_finite() else h
    return h


def least_step(models: list[Quadratic], is_real: bool) -> acb | None:
    """Propose the nearby minimum of the greater model: a vertex, or a crossing."""
    vertices = [(model, h) for model in models if (h := model.vertex(is_real)) is not None]
    if len(models) == 1:
        return vertices[0][1] if vertices else None
    first, second = models
    near = _crossing(first, second, acb(0), is_real)
    # Where the gradients are opposed, the crossing is a minimum, and a far vertex is not to be believed.
    is_opposed = (first.about(near).gradient * second.about(near).gradient.conjugate()).real.mid() < 0
    for model, h in vertices:
        is_far = is_opposed and abs(h) > 8 * abs(near)
        if not is_far and model(h).mid() >= (second if model is first else first)(h).mid():
            return h
    steps = [h for _, h in vertices]
    if len(steps) == 2:
        steps.append(_crossing(first, second, (steps[0] + steps[1]) / 2, is_real))
    nearby = [h for h in steps if abs(h) <= 8 * abs(near) or (near.is_zero() and not is_opposed)]
    return min([near, *nearby], key=lambda h: max(model(h).mid() for model in models))
