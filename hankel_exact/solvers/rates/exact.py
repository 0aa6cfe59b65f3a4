"""Maxima of φ whose value is rational: at the rate 0, and where a mode meets all the means."""

from fractions import Fraction
from operator import mul

from flint import arb

from hankel_exact.numbers.balls import midpoint, real_ball
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.rates.expansions import Cell
from hankel_exact.solvers.rates.samples import Samples


def exact_value(
    samples: Samples, cell: Cell, accuracy: Fraction, upper: Fraction
) -> tuple[Fraction | None, Fraction | None]:
    """Return the only maximum within `accuracy` of the centre, and |z|^stride there, where known."""
    if not cell.centre:
        value = stationary_value_at_zero(samples, cell.sign)
        return value, value and Fraction(1)
    if upper < samples.value_of_means:
        return None, None
    with working_precision(cell.bits + 32):
        ends = [real_ball(cell.centre + side * 2 * accuracy) for side in (-1, 1)]
        if abs(cell.centre) * samples.stride < 4 * samples.height + 64:
            ball = (ends[0].union(ends[1]) * samples.stride).exp()
            ratio = midpoint(ball).limit_denominator(2 ** (cell.bits // 6))
            if ball.contains(real_ball(ratio)) and _meets_means(samples, cell.sign**samples.stride * ratio):
                return samples.value_of_means, ratio
        is_determined = len(samples.times) == 2 + samples.has_offset and 4 * accuracy < abs(cell.centre)
        if is_determined and _misfit(samples, cell.sign, ends[0]) * _misfit(samples, cell.sign, ends[1]) < 0:
            return samples.value_of_means, None
    return None, None


def stationary_value_at_zero(samples: Samples, sign: int) -> Fraction | None:
    """Return φ at the rate 0, or its limit there, if its slope is exactly 0."""
    view = samples.view(False, sign)

    def series(name: str, power: int = 1) -> list[Fraction]:
        terms, moments = view.factors[name], []
        for j, divisor in enumerate((1, 1, 2, 6)):
            terms = list(map(mul, terms, view.lags)) if j else terms
            moments.append(Fraction(sum(terms) * power**j, divisor))
        return moments

    def squared(row: list[Fraction]) -> list[Fraction]:
        return [sum(map(mul, row[: j + 1], row[j::-1])) for j in range(4)]

    top, plain = squared(series("a")), squared(series("sum"))
    bottom = [
        samples.total_weight * (samples.total_weight * q - b * samples.has_offset)
        for q, b in zip(series("squares", 2), plain, strict=True)
    ]
    k = 0 if bottom[0] else 2
    return top[k] / bottom[k] if top[k + 1] * bottom[k] == top[k] * bottom[k + 1] else None


def _deviations(samples: Samples) -> list[Fraction]:
    means = [Fraction(c, w) for c, w in zip(samples.centred, samples.weights, strict=True)]
    return [mean - means[0] for mean in means[1:]] if samples.has_offset else means


def _meets_means(samples: Samples, ratio: Fraction) -> bool:
    steps = [lag // samples.stride for lag in samples.view(False, 1).lags]
    if steps[-1] * (abs(ratio.numerator * ratio.denominator).bit_length() - 1) > 64 * samples.height + 4096:
        return False
    y, v = _deviations(samples), [ratio**step - samples.has_offset for step in steps[samples.has_offset :]]
    first = next((k for k, value in enumerate(v) if value), None)
    return first is not None and all(a * v[first] == b * y[first] for a, b in zip(y, v, strict=True))


def _misfit(samples: Samples, sign: int, rate: arb) -> arb:
    """With as many unknowns as times, this vanishes just where the mode meets the means."""
    lags = samples.view(False, 1).lags[samples.has_offset :]
    v = [sign ** (lag % 2) * (rate * lag).exp() - int(samples.has_offset) for lag in lags]
    first, second = map(real_ball, _deviations(samples))
    return first * v[1] - second * v[0]
