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
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.certificates import claim_of, interval_data
from hankel_exact.solvers.core.outcome import Data, Outcome
from hankel_exact.solvers.core.reporting import UNATTAINED, target_bits
from hankel_exact.solvers.real_rates import solutions
from hankel_exact.solvers.real_rates.covering.tree import Node
from hankel_exact.solvers.real_rates.local.stationary import SPARE_BITS, BallFit
from hankel_exact.solvers.real_rates.proof import Writer
from hankel_exact.solvers.real_rates.rows import Rows
from hankel_exact.solvers.real_rates.search import Search
from hankel_exact.solvers.real_rates.witness import refined, witness_data

LEAST_CLAIM_DIGITS = 16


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
        self.fits = {optimum: (optimum.fit, optimum.loss) for optimum in search.optima if search.is_proved}
        if search.is_proved:
            with suppress(Inconclusive):
                self._sharpen(budget)

    @property
    def leaders(self) -> list[tuple[BallFit, arb]]:
        """Every optimum is one of these, if the search is proved."""
        fits = [] if self.search.is_exact else list(self.fits.values())
        return [one for one in fits if not any(other[1] < one[1] for other in fits)] or [self.best]

    def _sharpen(self, budget: Budget) -> None:
        """A number may be exactly 0, and two losses exactly equal, so the precision is raised only twice."""
        for bits in list(budget.precisions(self.best[0].bits, 3))[1:]:
            leaders = self.leaders
            balls = [ball for fit, loss in leaders for ball in (loss, *solutions.numbers_of(fit))]
            if all(is_accurate(ball, self._bits) for ball in balls) and (
                len(leaders) == 1 or self._is_mirrored
            ):
                return
            self._refine(bits, budget)

    def _refine(self, bits: int, budget: Budget) -> None:
        def finer(fit: BallFit) -> tuple[BallFit, arb]:
            return (found := refined(fit, bits, budget)), found.loss()

        self.fits = {optimum: finer(fit) for optimum, (fit, _) in self.fits.items()}
        self.best = finer(self.best[0]) if self.search.is_exact else self.leaders[0]

    @property
    def _is_mirrored(self) -> bool:
        """Whether reversing time leaves the problem as it is, and turns each of two fits into another."""
        rows, leaders = self.rows, self.leaders
        mirrored = [[-mean for mean in rows.means]] * (
            not rows.sign and not rows.is_poisson and not rows.has_offset
        )
        is_symmetric = (
            len({a + b for a, b in zip(rows.ticks, reversed(rows.ticks), strict=True)}) == 1
            and rows.weights == rows.weights[::-1]
            and (rows.means[::-1] in (rows.means, *mirrored) or self._is_odd_about_a_level)
            and rows.root_cell == tuple((-high, -low) for low, high in reversed(rows.root_cell))
        )
        return is_symmetric and len(leaders) == 2 and not any(_may_be_own_mirror(fit) for fit, _ in leaders)

    @property
    def _is_odd_about_a_level(self) -> bool:
        rows = self.rows
        sums = {a + b for a, b in zip(rows.means, reversed(rows.means), strict=True)}
        return rows.has_offset and not (rows.sign or rows.is_poisson) and len(sums) == 1

    def loss(self) -> tuple[Fraction, Fraction]:
        rows, search, ends = self.rows, self.search, [bounds(loss) for _, loss in self.leaders]
        with working_precision(self.best[0].bits + SPARE_BITS):
            within = (rows.exact_within,) * 2 if rows.exact_within is not None else bounds(rows.within())
        lower = min(low for low, _ in ends) if search.is_proved else Fraction(search.threshold)
        return max(within[0] + lower, Fraction(0)) * rows.loss_unit, (
            within[1] + min(high for _, high in ends)
        ) * rows.loss_unit

    def outcome(self) -> Outcome:
        search, fits = self.search, [fit for fit, _ in self.leaders]
        limits = [solutions.limits_in_words(fit) for fit in fits]
        lower, upper = loss = self.loss()
        is_tie_settled = len(fits) == 1 or self._is_mirrored
        is_sharp = (upper - lower) * 2**self._bits <= upper and (
            is_tie_settled or len(set(map(bool, limits))) == 1
        )
        try:
            listed = list(filter(None, (solutions.solution(fit, self.digits) for fit in fits)))
        except Inconclusive as cause:
            listed, is_sharp, search.cause = [], False, str(cause)
        if not (search.is_proved and is_sharp):
            notes = [
                *self._why_incomplete(),
                *[f"The best fit found is approached as {limits[0]}."] * bool(limits[0]),
            ]
            return Outcome(
                status="incomplete",
                loss=loss,
                solutions=listed[: not limits[0]],
                notes=notes,
                certificate=self.certificate,
            )
        status: Status = "unattained" if limits[0] else "optimal" if listed else "zero"
        kind: SolutionSet = "finite" if is_tie_settled else "unresolved"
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
        return [f"The best fit has {modes}: more would not lower the error."] * (
            count < len(rows.root_cell) and len(set(rows.root_cell)) == 1
        )

    def _why_incomplete(self) -> list[str]:
        rows, cause = self.rows, self.search.cause or "the optimum is not settled to all digits"
        remedies = ["a longer --time-limit"] * ("limit" in cause) + ["a lower rank"] * (
            len(rows.root_cell) > 1
        )
        remedies += ["--amplitudes"] * (not rows.sign) + ["narrower bounds in --rates"]
        return [f"Not proved: {cause}. What may help: {'; '.join(remedies)}."]

    def certificate(self, digits: int = 0, claims: Data | None = None, intervals: Node | None = None) -> Data:
        rows, digits = self.rows, max(digits, self.digits, LEAST_CLAIM_DIGITS)
        lower, upper = self.loss()
        if not upper:  # No fit with rational parameters need meet the samples exactly.
            upper = rows.loss_unit / 100 ** (digits + 3)
        trees = {"tree": self.search.tree} | ({"intervals": intervals} if intervals else {})
        writer = Writer(rows, {optimum: fit for optimum, (fit, _) in self.fits.items()})
        claim = claim_of(rows.problem, (lower, upper), digits)
        with np.errstate(all="ignore"):
            witness = witness_data(self.leaders[0][0], (claim.upper**2 - self.loss()[1]) / rows.loss_unit)
            return writer.certificate(claim, witness, trees, claims or {})

    def _why_not_located(self) -> str:
        if self.search.is_exact:
            return "the fit is exact, so no cell of rates is proved worse"
        return "a mode without amplitude may have any rate" * any(optimum.spare for optimum in self.fits)

    def _locate(self, budget: Budget) -> Data:
        """The loss is flat at its minimum, so the claim takes twice the digits of the rates."""
        finer, rows = copy.copy(self), self.rows
        radii = {
            (optimum, mode.group): max(abs(midpoint(fit.rates[mode.group])), Fraction(1, 10**6))
            / 10 ** (self.digits + 1)
            for optimum, (fit, _) in self.fits.items()
            for mode in optimum.moving
        }
        needs = [
            self.loss()[1] / rows.loss_unit * optimum.looseness / radius**2
            for (optimum, _), radius in radii.items()
        ]
        digits = max([0, *map(decimal_exponent, needs)]) + 4
        finer._refine(self.best[0].bits + max(bits_for(digits + 8) - self._bits, 0), budget)
        leaders, boxes = [fit for fit, _ in finer.leaders], []
        for optimum, (fit, _) in finer.fits.items():
            box = [allowed[0] for allowed in optimum.box()]
            for (owner, group), radius in radii.items():
                centre = midpoint(fit.rates[group]) if owner is optimum else None
                if centre is not None:
                    box[fit.shape.groups[group].modes[0]] = centre - radius, centre + radius
            ends = [
                [None if math.isinf(end) else Fraction(end) / rows.time_unit for end in pair] for pair in box
            ]
            boxes += [[interval_data(low, high, self.digits + 3) for low, high in ends]] * (fit in leaders)
        return finer.certificate(digits, {"located": boxes})


def _may_be_own_mirror(fit: BallFit) -> bool:
    pairs = [
        (g.rate, g.powers, rate)
        for g, rate in zip(fit.shape.groups, fit.rates, strict=True)
        if g.modes[0] >= 0
    ]
    return all(
        a[1] == b[1]
        and (a[0] == -b[0] if math.isinf(a[0]) or math.isinf(b[0]) else (a[2] + b[2]).contains(0))
        for a, b in zip(pairs, reversed(pairs), strict=True)
    )


def why_no_fit(search: Search) -> str:
    """The points alone, taken as samples, show whether any curve passes them."""
    rows = search.rows
    if rows.is_point.any():
        with np.errstate(all="ignore"):
            alone = Search(Rows(rows.problem, is_points_alone=True), search.bits, search.budget)
            alone.run()
        if alone.tree is not None:
            return "no curve of this model passes the points: raise the rank, or loosen the bounds or signs"
    if rows.is_poisson and rows.sign < 0 and not rows.has_offset:
        return "counts need a positive curve, which negative amplitudes without an offset cannot give"
    wanted = ["passes the given points"] * bool(rows.is_point.any()) + [
        "is positive at the counts"
    ] * rows.is_poisson
    needs = " and ".join(wanted) or "can be evaluated"
    return f"no curve of this model was found that {needs}, though one may exist: {search.cause}"
