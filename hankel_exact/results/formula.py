"""A fit as a scientist writes it: a formula in time, with a conjugate pair as one damped cosine."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from hankel_exact.numbers.decimals import decimal_exponent, exact_text, round_to_place, scaled_text
from hankel_exact.numbers.enclosure import ComplexNumber, Infinity, Number, RealNumber
from hankel_exact.problems.problem import Problem
from hankel_exact.problems.timeline import Timeline
from hankel_exact.results.modes import Mode
from hankel_exact.results.solution import Solution


def side_of(mode: Mode) -> int:
    """Return 1 if z is above the real axis, -1 if below, and else 0."""
    return 0 if isinstance(mode.z, Infinity) else (mode.z.imag.lower > 0) - (mode.z.imag.upper < 0)


def alternates(mode: Mode) -> bool:
    """Whether z lies on the negative axis."""
    return not isinstance(mode.z, Infinity) and not side_of(mode) and mode.z.real.upper < 0


def shortened(value: Number, digits: int) -> str:
    """Write a number to these digits at most."""
    real, imag = (replace(part, digits=min(digits, part.digits)) for part in (value.real, value.imag))
    return str(real if isinstance(value, RealNumber) else ComplexNumber(real, imag))


def terms_of(modes: Sequence[Mode], field: str) -> list[tuple[Mode, bool]]:
    """Return the modes that stand for a term, each with whether it is a cosine: itself plus its conjugate."""
    is_real = field == "real"
    # A term that alternates has a phase too, if the origin lies between two samples.
    return [
        (
            mode,
            is_real
            and (side_of(mode) > 0 or not mode.amplitude.imag.lower <= 0 <= mode.amplitude.imag.upper),
        )
        for mode in modes
        if not is_real or side_of(mode) >= 0
    ]


def size_of(mode: Mode, is_cosine: bool) -> Number:
    """Return the amplitude of a term."""
    size: Number = abs(mode.amplitude) * (1 + side_of(mode)) if is_cosine else mode.amplitude
    return size


def formula(solution: Solution, problem: Problem, digits: int, is_partial: bool) -> str:
    timeline = problem.timeline
    terms = [] if solution.offset is None else [_number(solution.offset, digits)]
    terms += [_term(*term, problem, digits) for term in terms_of(solution.modes, problem.field)]
    terms += ["(terms that do not converge)"] * is_partial
    total = " + ".join(terms).replace("+ -", "- ") or "0"
    name = (timeline.value_name or "y") + f" [{timeline.value_unit}]" * bool(timeline.value_unit)
    return f"{name} = {total}, with t in {timeline.units} since {_origin(solution, timeline, digits)}"


def _origin(solution: Solution, timeline: Timeline, digits: int) -> str:
    """Leave out those digits of a long time that would change no amplitude's."""
    speeds = [
        abs(x.midpoint) for mode in solution.modes for x in (mode.rate, mode.frequency) if x is not None
    ]
    if (
        timeline.start_text
        or not any(speeds)
        or any(mode.power or mode.rate is None for mode in solution.modes)
    ):
        return timeline.since
    place = min(-decimal_exponent(max(speeds)) - digits, 0)
    short = scaled_text(round_to_place(timeline.start + timeline.origin, place), place)
    return short if len(short) + 2 < len(timeline.since) else timeline.since


def _number(value: Number, digits: int) -> str:
    text = shortened(value, digits)
    return f"({text})" if "i" in text else text


def _term(mode: Mode, is_cosine: bool, problem: Problem, digits: int) -> str:
    size = _number(size_of(mode, is_cosine), digits)
    if mode.rate is None:
        place = problem.last_power - mode.power if mode.z.is_infinite else mode.power
        return f"{size}*[t = {exact_text(place * mode._step - problem.timeline.origin)}]"
    count = "t" if mode._step == 1 else f"(t/{_bracketed(mode._step)})"
    factors = [size, *[count + f"^{mode.power}" * (mode.power > 1)] * bool(mode.power)]
    if mode.rate.lower or mode.rate.upper:
        factors.append(f"exp({_number(mode.rate, digits)}*t)")
    if mode.frequency is None:
        return "*".join(factors)
    angle = f"2*pi*{_number(mode.frequency, digits)}*t"
    if is_cosine:
        phase = "0" if mode.phase is None else _number(mode.phase, digits)
        factors.append(f"cos({angle}{f' + {phase}' * (phase != '0')})")
    elif side_of(mode):
        factors.append(f"exp({'-' * ('*-' in angle)}i*{angle.replace('*-', '*')})")
    elif alternates(mode):
        factors.append(f"(-1)^{count}")
    return "*".join(factors)


def _bracketed(step: Fraction) -> str:
    text = exact_text(step)
    return f"({text})" if "/" in text or step < 0 else text
