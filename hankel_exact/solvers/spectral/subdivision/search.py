"""The optimum, from the cheapest decomposition that settles it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, reduce

from flint import acb, acb_poly, arb

from hankel_exact.numbers.algebra.algebraic import Algebraic, greatest
from hankel_exact.numbers.balls import power_of_two
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.results.result import SolutionSet
from hankel_exact.solvers.effort import Effort, GaveUp
from hankel_exact.solvers.spectral.subdivision.covering.basin import Basin
from hankel_exact.solvers.spectral.subdivision.covering.levels import Levels
from hankel_exact.solvers.spectral.subdivision.covering.scan import Scan
from hankel_exact.solvers.spectral.subdivision.exact.closed_forms import exact_fit, short_rational
from hankel_exact.solvers.spectral.subdivision.exact.eigenspaces import Eigenspaces
from hankel_exact.solvers.spectral.subdivision.exact.field import Field, is_zero
from hankel_exact.solvers.spectral.subdivision.exact.symmetry import Symmetries
from hankel_exact.solvers.spectral.subdivision.linear.columns import blurred
from hankel_exact.solvers.spectral.subdivision.linear.decompositions import deflated, in_balls, in_doubles
from hankel_exact.solvers.spectral.subdivision.linear.grams import Grams
from hankel_exact.solvers.spectral.subdivision.linear.spectrum import Spectrum
from hankel_exact.solvers.spectral.subdivision.local.amplitudes import forms_at
from hankel_exact.solvers.spectral.subdivision.local.descent import Descent
from hankel_exact.solvers.spectral.subdivision.local.roots import Roots
from hankel_exact.solvers.spectral.subdivision.optimum import Amplitudes, Optimum, Point

MAX_BALL_WORK = 10**9
"""Bound on side³ · bits, for a decomposition in balls."""
ZERO = Algebraic.rational(Fraction(0))


class Search:
    def __init__(self, problem: Problem, effort: Effort, is_last_resort: bool = True) -> None:
        """Unless it is the last resort, the search raises `GaveUp` where doubles do not suffice."""
        self._problem, self._effort, self.is_last_resort = problem, effort, is_last_resort
        self.grams = Grams(problem)
        self._symmetries, self._is_real = Symmetries(self.grams), self.grams.is_real
        self.spectra = [in_doubles(gram) for gram in self.grams.branches]
        self._best: tuple[Levels, Scan] | None = None
        self.optimum: Callable[[int], Optimum] = cache(
            lambda bits: replace(self._optimum(bits), spectra=self.spectra)
        )
        """The optimum with z to about this many binary places; the level and c have no fewer."""

    @cached_property
    def _eigenspaces(self) -> Eigenspaces:
        self._effort.tick()
        return Eigenspaces(self._problem, self.grams)

    def _optimum(self, bits: int) -> Optimum:
        if not self.grams.branches[0].doubles.any():
            return Optimum("zero", arb(0), [], "finite", ZERO)
        with working_precision(bits):
            if (fit := exact_fit(self.grams)) is not None:
                return Optimum("exact", arb(0), [fit], "finite", ZERO)
        with suppress(GaveUp):
            for spectra in self._decompositions(bits):
                self.spectra = spectra
                with suppress(GaveUp):
                    return self._settled(bits)
                if self._is_degenerate():
                    break
        if not self.is_last_resort:
            raise GaveUp("doubles do not settle it")
        return self._bounds_only(bits)

    def _decompositions(self, bits: int) -> Iterator[list[Spectrum]]:
        size, first = max(self.grams.shape), self.spectra[0]
        if bits > 1000 + 150 * size:  # Corrections in doubles would take too many steps.
            self.spectra = [in_balls(spectrum, bits, self._effort) for spectrum in self.spectra]
        # The error of doubles counts against σ₀², and costs most where σ₁ is far less.
        is_graded = self.spectra[0].leading is None and first.values[0] > 2**10 * first.values[1]
        if not (is_graded and first.values[1] < 2**24 * first.error):
            yield self.spectra
        if is_graded:
            with suppress(GaveUp):
                self._effort.tick()
                yield [deflated(spectrum) for spectrum in self.spectra]
        precision = 128
        while self.is_last_resort and precision <= min(
            MAX_BALL_WORK // size**3, 8 * first.gram.exponent + 512
        ):
            if self.spectra[0].error > first.values[0] * power_of_two(-precision + 8):
                self._effort.report("refining the singular vectors")
                yield [in_balls(spectrum, precision, self._effort) for spectrum in self.spectra]
            precision *= 2

    def _is_degenerate(self) -> bool:
        """Whether the last scan failed although its level stood far clear of all errors."""
        if self._best is None or self._best[0].spectra is not self.spectra:
            return False
        levels, scan = self._best
        return bool(min(scan.height, 1 - scan.height) > 2.0**40 * levels.least_height)

    def _settled(self, bits: int) -> Optimum:
        try:
            levels = Levels(self.grams, self.spectra)
        except GaveUp:
            if self.is_last_resort and self._eigenspaces.pencil.top_count > 1:
                return self._tied(bits)
            raise
        try:
            is_single = len(self.spectra) == 1 and self._is_told_apart(levels, 1)
            return (self._simple_floor(levels, bits) if is_single else None) or self._above(levels, bits)
        except GaveUp:
            if not self.is_last_resort or (found := self._exact_floor(levels, bits)) is None:
                raise
            return found

    def _tied(self, bits: int) -> Optimum:
        top = self._eigenspaces.pencil.top
        return Optimum("zero", top.ball(bits), [], "unresolved", top)

    def _is_told_apart(self, levels: Levels, count: int) -> bool:
        """Whether σ₁², taken `count` times, stands clear of the other eigenvalues and of zero."""
        with suppress(GaveUp):
            levels.lost_bits(levels.floor, range(1, 1 + count))
            return bool(levels.floor > 16 * levels.error)
        return False

    def _simple_floor(self, levels: Levels, bits: int) -> Optimum | None:
        """For one branch and a simple σ₁, the candidates are the roots of its eigenvector's polynomial."""
        self._effort.report("testing the second singular value")
        bits += 2 * (lost := levels.lost_bits(levels.floor, range(1, 2))) + 24
        with working_precision(bits + 2 * lost + 64):
            pair = self.spectra[0].eigenpair(1, bits + lost)
            coefficients = [blurred(c.conjugate(), pair.error, self._is_real) for c in pair.vector.entries()]
            roots = Roots(coefficients, pair.value, self._is_real)
            scan = Scan(levels, levels.least_height, self._effort)
            basins = scan.run(lambda is_reversed, z, _: roots.basin(is_reversed, z, bits))
            found = self._on_floor(
                [Point(basin.is_reversed, basin.z) for basin in basins], pair.value, 1, bits
            )
        return found and replace(found, scan=scan)

    def _exact_floor(self, levels: Levels, bits: int) -> Optimum | None:
        """The candidates are the common roots of the polynomials of all eigenvectors of σ₁²."""
        spaces = self._eigenspaces
        count = spaces.pencil.floor_count
        if not (count and self._is_told_apart(levels, count)):
            return None
        self._effort.report("solving by exact algebra")
        field = Field(spaces.pencil.floor, self._effort.tick)
        nulls = [p for side in range(len(self.spectra)) for p in spaces.polynomials(side, field, count)]
        common = field.squarefree(field.gcd(*nulls))
        ends = [False] * is_zero(common[0]) + [True] * all(is_zero(null[-1]) for null in nulls)
        bits += 2 * levels.lost_bits(levels.floor, range(1, 1 + count)) + 24
        with working_precision(precision := 2 * bits + 4 * len(common)):
            polynomial = acb_poly([field.ball(c, precision) for c in common[is_zero(common[0]) :]])
            try:
                roots = polynomial.roots(tol=power_of_two(-bits), maxprec=4 * precision)
            except ValueError:
                raise GaveUp("the roots are not isolated") from None
            points = [Point(True, 1 / z) if abs(z) > 1 else Point(False, z) for z in roots]
            points += [Point.at(is_reversed, Gaussian.of(0)) for is_reversed in ends]
            if self._is_real:
                points = [p for p in self._symmetries.sharpened(points) if p.z.imag.contains(0)]
                if not all(point.z.imag.is_zero() for point in points):
                    raise GaveUp("the roots are not isolated")
            return self._on_floor(points, spaces.pencil.floor.ball(precision), count, bits)

    def _on_floor(self, candidates: list[Point], level: arb, count: int, bits: int) -> Optimum | None:
        """Each box holds one z that avoids the eigenspaces, and they hold all that may reach the floor."""
        skipped = range(1, 1 + count)
        rough = forms_at(self.spectra, candidates, level, 24, self._is_real, skipped)
        points = [
            p for p, forms in zip(candidates, rough, strict=True) if not any(f < 0 for f in forms.margins)
        ]
        matches, is_settled = [], True
        for point, forms in zip(
            points, forms_at(self.spectra, points, level, bits, self._is_real, skipped), strict=True
        ):
            if any(f < 0 for f in forms.margins):
                continue
            margin = 1 if all(f > 0 for f in forms.margins) else None
            if (guess := point.rational or short_rational(point)) is not None:
                if not self.is_last_resort:
                    raise GaveUp("z may be rational")
                with suppress(GaveUp):
                    exact = self._eigenspaces.floor_margin(point.is_reversed, guess)
                    if exact >= 0:
                        point, margin = Point.at(point.is_reversed, guess), exact
            is_settled &= margin is not None
            matches.append((point, forms.disc(level) if margin else forms.single(), margin is not None))
        if not matches:
            return None
        if not any(is_proved for *_, is_proved in matches):
            raise GaveUp("a z is on the edge of the floor")
        points = [point for point, *_ in matches]
        points = self._symmetries.sharpened(points) if is_settled else points
        listed = [(point, amplitudes) for point, (_, amplitudes, _) in zip(points, matches, strict=True)]
        return Optimum("floor", level, listed, "finite" if is_settled else "unresolved")

    def floor(self) -> Algebraic:
        return self._eigenspaces.pencil.floor

    def _above(self, levels: Levels, bits: int) -> Optimum:
        self._effort.report("descending to the least level")
        scan = Scan(levels, None, self._effort)
        self._best = levels, scan

        def settle(is_reversed: bool, z: acb, height: float, bits: int = bits) -> Basin:
            descent, start = (
                Descent(levels, is_reversed, self._effort),
                levels.level(max(height, 32 * levels.least_height)),
            )
            return descent.prove(
                *descent.polish(z, start, bits, lambda z: scan.is_known(is_reversed, z)), bits
            )

        basins = scan.run(settle)
        if not any(levels.height(basin.level) <= scan.height for basin in basins):
            raise GaveUp("the cells were closed at too low a level")
        basins = [basin for basin in basins if not any(other.level < basin.level for other in basins)]
        lost = levels.lost_bits(basins[0].level)
        with working_precision(2 * bits + 7 * lost + 96):
            found = self._compared(basins)
            if found is None:
                raise GaveUp("z may be rational")
            points, solution_set, exact_level = found
            level = reduce(arb.union, (basin.level for basin in basins))
            forms = forms_at(self.spectra, points, level, bits + lost, self._is_real)
            matches = [(point, each.single()) for point, each in zip(points, forms, strict=True)]
        return Optimum("above", level, matches, solution_set, exact_level, scan=scan)

    def _compared(self, basins: list[Basin]) -> tuple[list[Point], SolutionSet, Algebraic | None] | None:
        """Tell which of the basins, whose levels overlap, hold an optimum."""
        points, known = [Point(basin.is_reversed, basin.z) for basin in basins], []
        for point, basin in zip(points, basins, strict=True):
            if (guess := short_rational(point)) is not None:
                if not self.is_last_resort:
                    return None
                with suppress(GaveUp):
                    level = self._eigenspaces.stationary_level(point.is_reversed, guess)
                    exact = Point.at(point.is_reversed, guess)
                    # Then it is the one stationary point of the box, among the levels that were examined.
                    if (
                        level
                        and basin.z.contains(exact.z)
                        and basin.level.contains(level.ball(basin.level.bits() + 256))
                    ):
                        known.append((exact, level))
        if len(known) == len(points):
            best = greatest(known, lambda pair: pair[1].affine(Fraction(-1)), 256)
            return [point for point, _ in best], "finite", best[0][1]
        if self._symmetries.are_one_orbit(points):
            return self._symmetries.sharpened(points), "finite", None
        return points, "unresolved", None

    def _bounds_only(self, bits: int) -> Optimum:
        """Return what can be proved of the best centre; if nothing, zero's error is the bound."""
        self.spectra = self.spectra if self._best is None else self._best[0].spectra
        spectrum = self.spectra[0]
        with working_precision(bits + spectrum.values[0].bits() + 64):
            least, level = spectrum.values[1] - 4 * spectrum.error, spectrum.eigenvalue(0)
            matches, proved = list[tuple[Point, Amplitudes]](), None
            if self._best is not None:
                levels, scan = self._best
                height, is_reversed, z = scan.best
                point = Point.at(bool(is_reversed), Gaussian(Fraction(z.real), Fraction(z.imag)))
                with suppress(GaveUp):
                    above = levels.level(min(height, 1) * (1 + 2.0**-16) + 32 * levels.least_height)
                    [forms] = forms_at(levels.spectra, [point], above, bits + 64, self._is_real)
                    if all(f > 0 for f in forms.margins):
                        level, matches = above, [(point, Amplitudes(forms.single().listed.mid()))]
                with suppress(GaveUp):
                    for shortfall in (
                        (2.0**-3, 2.0**-6, 2.0**-9) if 2**12 * levels.least_height < height < 1 else ()
                    ):
                        (trial := Scan(levels, height * (1 - shortfall), self._effort)).run()
                        proved = trial
                        least = levels.level(height * (1 - 2 * shortfall))  # Room for the checker's covering.
        return Optimum("incomplete", level, matches, "unresolved", least=least, scan=proved)
