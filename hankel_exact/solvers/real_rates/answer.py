"""From a problem with real rates to its outcome."""

import copy
import math
from contextlib import suppress
from fractions import Fraction

import numpy as np
from flint import arb

from hankel_exact.errors import InputError
from hankel_exact.numbers.balls import bounds, is_accurate, midpoint
from hankel_exact.numbers.decimals import decimal_exponent
from hankel_exact.numbers.precision import bits_for, working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.results.result import SolutionSet, Status
from hankel_exact.results.solution import Solution
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.certificates import claim_of, interval_data
from hankel_exact.solvers.core.outcome import Data, Outcome
from hankel_exact.solvers.core.reporting import UNATTAINED, target_bits
from hankel_exact.solvers.real_rates import solutions
from hankel_exact.solvers.real_rates.covering.neighbourhood import Neighbourhood
from hankel_exact.solvers.real_rates.covering.tree import Node
from hankel_exact.solvers.real_rates.local.candidate import Candidate
from hankel_exact.solvers.real_rates.local.mirror import are_mirrored
from hankel_exact.solvers.real_rates.local.stationary import SPARE_BITS, BallFit
from hankel_exact.solvers.real_rates.proof import Writer
from hankel_exact.solvers.real_rates.rows import Rows
from hankel_exact.solvers.real_rates.search import Search
from hankel_exact.solvers.real_rates.witness import refined, witness_data

LEAST_CLAIM_DIGITS = 16
UNSETTLED = "the optimum is not settled to all digits"


def solve_real_rates(problem: Problem, digits: int, budget: Budget) -> Outcome:
    return Answer(problem, digits, budget).outcome()


class Answer:
    """A finished search, with its best fits enclosed to the digits asked for."""

    def __init__(self, problem: Problem, digits: int, budget: Budget) -> None:
        budget.report("merging the samples")
        self.rows, self.digits, self._bits = Rows(problem), digits, target_bits(problem, digits)
        with np.errstate(all="ignore"):  # Overflow spoils a proposal, and fails every test of a proof.
            self.search = search = Search(self.rows, self._bits, budget)
            search.run()
        if search.incumbent is None:
            raise InputError(why_no_fit(search))
        self.best = search.incumbent
        self.fits = {one: Candidate(one.fit, one.loss) for one in search.optima if search.is_proved}
        if search.is_proved:
            with suppress(Inconclusive):
                self._sharpen(budget)

    @property
    def leaders(self) -> list[Candidate]:
        """Every optimum is one of these, if the search is proved."""
        found = [] if self.search.is_exact else list(self.fits.values())
        return [one for one in found if not any(other.loss < one.loss for other in found)] or [self.best]

    @property
    def _is_tie_settled(self) -> bool:
        fits = [one.fit for one in self.leaders]
        return len(fits) == 1 or are_mirrored(self.rows, fits)

    def _inaccurate(self) -> list[arb]:
        balls = (ball for one in self.leaders for ball in (one.loss, *solutions.numbers_of(one.fit)))
        return [ball for ball in balls if not is_accurate(ball, self._bits)]

    def _sharpen(self, budget: Budget) -> None:
        """A number may be exactly 0, and two losses exactly equal, so the precision is raised only twice."""
        for bits in list(budget.precisions(self.best.fit.bits, 3))[1:]:
            if self._is_tie_settled and not self._inaccurate():
                return
            self._refine(bits, budget)

    def _refine(self, bits: int, budget: Budget) -> None:
        def finer(candidate: Candidate) -> Candidate:
            return Candidate(fit := refined(candidate.fit, bits, budget), fit.loss())

        self.fits = {optimum: finer(candidate) for optimum, candidate in self.fits.items()}
        self.best = finer(self.best) if self.search.is_exact else self.leaders[0]

    def loss(self) -> tuple[Fraction, Fraction]:
        rows, search = self.rows, self.search
        lows, highs = zip(*(bounds(one.loss) for one in self.leaders), strict=True)
        with working_precision(self.best.fit.bits + SPARE_BITS):
            within = (rows.exact_within,) * 2 if rows.exact_within is not None else bounds(rows.within())
        lower = within[0] + (min(lows) if search.is_proved else Fraction(search.threshold))
        return max(lower, Fraction(0)) * rows.loss_unit, (within[1] + min(highs)) * rows.loss_unit

    def outcome(self) -> Outcome:
        search, fits = self.search, [one.fit for one in self.leaders]
        limits = [solutions.limits_in_words(fit) for fit in fits]
        lower, upper = loss = self.loss()
        try:
            listed = list(filter(None, (solutions.solution(fit, self.digits) for fit in fits)))
        except Inconclusive as cause:
            return self._incomplete(str(cause), [], limits[0])
        if not search.is_proved:
            return self._incomplete(search.cause or UNSETTLED, listed, limits[0])
        is_sharp = (upper - lower) * 2**self._bits <= upper and all(x.contains(0) for x in self._inaccurate())
        if not is_sharp or (any(limits) and not all(limits)):
            return self._incomplete(UNSETTLED, listed, limits[0])
        status: Status = "unattained" if limits[0] else "optimal" if listed else "zero"
        kind: SolutionSet = "finite" if self._is_tie_settled else "unresolved"
        if search.is_exact and not search.is_only_exact_fit:
            kind = "continuum" if fits[0].shape.has_pinned_rate else "unresolved"
        notes = [UNATTAINED.format(words) for words in limits if words]
        return Outcome(
            status=status,
            solution_set=kind,
            loss=loss,
            solutions=listed,
            notes=notes + self._notes_on_rank(fits[0], kind),
            certificate=self.certificate,
            locate=self._why_not_located() or self._locate,
        )

    def _notes_on_rank(self, fit: BallFit, kind: SolutionSet) -> list[str]:
        rows = self.rows
        count = sum(len(group.powers) for group in fit.shape.groups) - rows.has_offset
        modes = {0: "no mode", 1: "one mode"}.get(count, f"{count} modes")
        if self.search.is_exact and kind != "finite":
            return ["There are too few distinct times to fix the fit: others may meet the samples as well."]
        if rows.is_any_rank:
            return [f"The best fit of any rank has {modes}; the weaker ones may be fitted noise."]
        if count < len(rows.root_cell) and len(set(rows.root_cell)) == 1:
            return [f"The best fit has {modes}: more would not lower the error."]
        return []

    def _incomplete(self, cause: str, listed: list[Solution], limit: str) -> Outcome:
        remedies = {
            "a longer --time-limit": "limit" in cause,
            "a lower rank": len(self.rows.root_cell) > 1,
            "--amplitudes": not self.rows.sign,
            "narrower bounds in --rates": True,
        }
        notes = [f"Not proved: {cause}. What may help: {'; '.join(filter(remedies.get, remedies))}."]
        if limit:
            notes, listed = [*notes, f"The best fit found is approached as {limit}."], []
        return Outcome(
            status="incomplete",
            loss=self.loss(),
            solutions=listed[:1],
            notes=notes,
            certificate=self.certificate,
        )

    def certificate(self, digits: int = 0, claims: Data | None = None, intervals: Node | None = None) -> Data:
        rows, digits = self.rows, max(digits, self.digits, LEAST_CLAIM_DIGITS)
        lower, upper = self.loss()
        if not upper:  # No fit with rational parameters need meet the samples exactly.
            upper = rows.loss_unit / 100 ** (digits + 3)
        trees = {"tree": self.search.tree} | ({"intervals": intervals} if intervals else {})
        writer = Writer(rows, {optimum: candidate.fit for optimum, candidate in self.fits.items()})
        claim = claim_of(rows.problem, (lower, upper), digits)
        with np.errstate(all="ignore"):
            witness = witness_data(self.leaders[0].fit, (claim.upper**2 - self.loss()[1]) / rows.loss_unit)
            return writer.certificate(claim, witness, trees, claims or {})

    def _why_not_located(self) -> str:
        if self.search.is_exact:
            return "the fit is exact, so no cell of rates is proved worse"
        return "a mode without amplitude may have any rate" * any(optimum.spare for optimum in self.fits)

    def _locate(self, budget: Budget) -> Data:
        """The loss is flat at its minimum, so the claim takes twice the digits of the rates."""
        finer, loss, digits = copy.copy(self), self.loss()[1] / self.rows.loss_unit, 0
        for optimum, candidate in self.fits.items():
            for mode in optimum.moving:
                radius = self._radius(midpoint(candidate.fit.rates[mode.group]))
                digits = max(digits, decimal_exponent(loss * optimum.looseness / radius**2) + 4)
        finer._refine(self.best.fit.bits + max(bits_for(digits + 8) - self._bits, 0), budget)
        boxes = [self._box(optimum, one.fit) for optimum, one in finer.fits.items() if one in finer.leaders]
        return finer.certificate(digits, {"located": boxes})

    def _radius(self, rate: Fraction) -> Fraction:
        return max(abs(rate), Fraction(1, 10**6)) * Fraction(1, 10) ** (self.digits + 1)

    def _box(self, optimum: Neighbourhood, fit: BallFit) -> list[Data]:
        box = [allowed[0] for allowed in optimum.box]
        for mode in optimum.moving:
            centre = midpoint(fit.rates[mode.group])
            box[fit.shape.groups[mode.group].modes[0]] = (
                centre - self._radius(centre),
                centre + self._radius(centre),
            )
        ends = [[None if math.isinf(x) else Fraction(x) / self.rows.time_unit for x in pair] for pair in box]
        return [interval_data(low, high, self.digits + 3) for low, high in ends]


def why_no_fit(search: Search) -> str:
    """The points alone, taken as samples, show whether any curve passes them."""
    rows = search.rows
    if rows.is_point.any():
        with np.errstate(all="ignore"):
            alone = Search(Rows(rows.problem, is_points_alone=True), search.bits, search.budget)
            alone.run()
        if alone.tree is not None:
            return "no curve of this model passes the points: raise the rank, or loosen the bounds or signs"
    needs = {"passes the points": bool(rows.is_point.any()), "is positive at the counts": rows.is_poisson}
    wanted = " and ".join(filter(needs.get, needs)) or "can be evaluated"
    return f"no curve of this model was found that {wanted}, though one may exist"
