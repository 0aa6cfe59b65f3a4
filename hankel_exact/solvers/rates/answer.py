"""From a problem with one real mode to its result."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import permutations
from typing import Any

from hankel_exact.errors import NotLocated
from hankel_exact.problems.problem import Problem
from hankel_exact.results.result import Result, SolutionSet, Status
from hankel_exact.results.solution import Solution
from hankel_exact.solvers.core import reporting
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.rates import proof, solutions
from hankel_exact.solvers.rates.covering import Search
from hankel_exact.solvers.rates.expansions import limit
from hankel_exact.solvers.rates.peaks import Peak
from hankel_exact.solvers.rates.samples import Samples

TRIES = 4
"""Each doubles the precision."""
SHARES = (Fraction(1, 10**12), Fraction(1, 10**4), Fraction(1, 10))
"""Of the squared distance, by which the lower bound of an incomplete result may fall short."""

LINE = (
    "No exponential attains this error: fits come ever nearer to a straight line as the rate tends to 0, "
    "while the amplitude and the offset grow without bound."
)
END = (
    "No fit attains this error: fits come ever nearer as the rate tends to {}, where only the {} time counts."
)


@dataclass(frozen=True)
class Leaders:
    """Every optimum is at one of the peaks, or in the limit at the first (False) or last (True) time."""

    search: Search
    branches: proof.Branches
    peaks: list[Peak]
    ends: list[bool]

    @classmethod
    def of(cls, search: Search) -> Leaders:
        branches = search.cover()
        peaks = [peak for peak in search.peaks if peak.upper >= search.value]
        return cls(
            search,
            branches,
            peaks,
            [end for end in (False, True) if limit(search.samples, end) >= search.value],
        )

    @property
    def exact_values(self) -> set[Fraction | None]:
        return {peak.exact for peak in self.peaks} | {limit(self.search.samples, end) for end in self.ends}

    @property
    def values(self) -> tuple[Fraction, Fraction]:
        ends = (limit(self.search.samples, end) for end in self.ends)
        return self.search.value, max([*ends, *(peak.upper for peak in self.peaks)])

    @property
    def are_tied(self) -> bool:
        if None not in self.exact_values:
            return len(self.exact_values) == 1
        return not self.ends and all(
            self.search.samples.is_reversible
            and other.holds(peak.cell.sign, -peak.cell.centre - peak.reach, -peak.cell.centre + peak.reach)
            for peak, other in permutations(self.peaks, 2)
        )

    def signs(self, peak: Peak) -> tuple[int, ...]:
        samples = self.search.samples
        return (peak.cell.sign,) if self.search.signs == samples.signs else samples.signs


def solve_rates(problem: Problem, digits: int, budget: Budget) -> Result:
    budget.report("summing the samples")
    samples = Samples(problem)
    if samples.is_degenerate:
        return _degenerate_result(samples, digits)
    budget.report("covering the rates")
    bits = reporting.target_bits(problem, digits) + 16
    for tries_left in reversed(range(TRIES)):
        search = Search(samples, bits, budget)
        try:
            leaders = Leaders.of(search)
            result = _settled_result(leaders, digits, is_last_try=tries_left < TRIES - 2)
        except Inconclusive as cause:
            return _incomplete_result(search, digits, str(cause))
        if result is not None and (leaders.are_tied or not tries_left):
            return result
        bits *= 2
    return _incomplete_result(search, digits, "the optimum is not settled to all digits")


def _result(
    samples: Samples,
    kinds: tuple[Status, SolutionSet],
    values: tuple[Fraction, Fraction],
    found: list[Solution],
    digits: int,
    certificate: Callable[[], dict[str, Any]],
    located: Callable[[], dict[str, Any]] | str,
    remarks: list[str],
) -> Result:
    if any(
        abs(mode.rate.midpoint) >= solutions.MAX_EXPONENT
        for one in found
        for mode in one.modes
        if mode.rate is not None
    ):
        remarks.append("z = exp(rate) is too far from 1 to be written in this unit of time. Use the rate.")
    return reporting.result_of(
        samples.problem, kinds, samples.squared_errors(*values), found, digits, certificate, located, remarks
    )


def _degenerate_result(samples: Samples, digits: int) -> Result:
    values, found, remarks = (samples.ceiling, samples.ceiling), [], []
    is_short = len(samples.times) < 2 + samples.has_offset
    status: Status = "optimal" if any(samples.centred) or samples.level else "zero"
    if any(samples.centred):
        found = [solutions.any_solution(samples, digits)]
        remarks.append("There are too few distinct times to fix a rate: every rate fits as well.")
    elif samples.level:
        found, remarks = [solutions.constant_solution(samples, digits)], [reporting.CONSTANT]
    kind: SolutionSet = "continuum" if is_short and (any(samples.centred) or samples.has_offset) else "finite"
    certificate = partial(proof.certificate, samples, None, {}, values, digits)
    return _result(
        samples, (status, kind), values, found, digits, certificate, "every rate fits as well", remarks
    )


def _settled_result(leaders: Leaders, digits: int, is_last_try: bool) -> Result | None:
    samples, found, remarks = leaders.search.samples, [], []
    problem = samples.problem
    for peak in leaders.peaks:
        if peak.ratio == 1 and samples.has_offset and samples.view(False, peak.cell.sign).is_constant_at_zero:
            remarks.append(LINE)
        else:
            found += [
                solutions.peak_solution(samples, peak, sign, digits, is_last_try)
                for sign in leaders.signs(peak)
            ]
    for is_last in leaders.ends:
        if problem.times is None and samples.view(is_last, 1).start == problem.last_power * is_last:
            found.append(solutions.end_solution(samples, is_last, digits))
        else:
            remarks.append(END.format(*(("+infinity", "last") if is_last else ("-infinity", "first"))))
    values, [exact, *_] = leaders.values, leaders.exact_values
    if leaders.are_tied and exact is not None:
        values = exact, exact
    is_sharp = (values[1] - values[0]) * 2 ** reporting.target_bits(
        problem, digits
    ) <= samples.total - values[0]
    attained = [solution for solution in found if solution is not None]
    if not is_sharp or len(attained) < len(found) or (found and remarks and not leaders.are_tied):
        return None
    return _result(
        samples,
        ("optimal" if found else "unattained", "finite" if leaders.are_tied else "unresolved"),
        values,
        attained,
        digits,
        partial(proof.certificate, samples, leaders.search, leaders.branches, leaders.values, digits),
        partial(locate, problem, digits),
        [] if found else remarks,
    )


def locate(problem: Problem, digits: int) -> dict[str, Any]:
    """The error is flat at its minimum, so the claim takes twice the digits of the rate."""
    samples, places = Samples(problem), []
    if samples.is_degenerate:
        raise NotLocated("every rate fits as well")
    try:
        leaders = Leaders.of(
            search := Search(samples, reporting.target_bits(problem, digits) + 128, Budget())
        )
    except Inconclusive as cause:
        raise NotLocated(f"no optimum could be set apart: {cause}") from None
    for peak in leaders.peaks:
        places += [proof.peak_place(samples, peak, sign, digits) for sign in leaders.signs(peak)]
    for is_last in leaders.ends:
        side = 1 if is_last else -1
        edges = [
            max(side * cell.centre + cell.radius for cell in cells) for cells in leaders.branches.values()
        ]
        places.append(proof.tail_place(samples, side * min(edges)))
    return proof.certificate(
        samples, search, leaders.branches, leaders.values, search.bits * 6 // 10 - 8, places
    )


def _incomplete_result(search: Search, digits: int, cause: str) -> Result:
    samples, branches, upper, found = search.samples, {}, search.samples.ceiling, []
    for share in SHARES:
        with suppress(Inconclusive):
            branches = search.cover(share)
            upper = max([search.level(share), *(peak.upper for peak in search.peaks)])
            break
    for peak in [peak for peak in search.peaks if peak.upper >= search.value and peak.cell.centre][:1]:
        with suppress(Inconclusive):
            found = list(filter(None, [solutions.peak_solution(samples, peak, peak.cell.sign, digits, True)]))
    values = search.value, upper
    certificate = partial(proof.certificate, samples, search, branches, values, digits)
    kinds: tuple[Status, SolutionSet] = "incomplete", "unresolved"
    return _result(
        samples,
        kinds,
        values,
        found,
        digits,
        certificate,
        "the result is incomplete",
        [f"Not proved: {cause}."],
    )
