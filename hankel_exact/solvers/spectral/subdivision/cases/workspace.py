"""What all cases share."""

from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.spectral.subdivision.exact.closed_forms import short_rational
from hankel_exact.solvers.spectral.subdivision.exact.eigenspaces import Eigenspaces
from hankel_exact.solvers.spectral.subdivision.exact.symmetry import Symmetries
from hankel_exact.solvers.spectral.subdivision.linear.grams import Grams
from hankel_exact.solvers.spectral.subdivision.optimum import Point


class Workspace:
    def __init__(self, problem: Problem, budget: Budget, is_last_resort: bool) -> None:
        """Unless it is the last resort, it leaves to the exact pencil whatever doubles do not settle."""
        self._problem, self.budget, self.is_last_resort = problem, budget, is_last_resort
        self.grams = Grams(problem, budget.tick)
        self.symmetries, self.is_real = Symmetries(self.grams), self.grams.is_real

    @cached_property
    def eigenspaces(self) -> Eigenspaces:
        """Raises `Inconclusive` for a large matrix."""
        self.budget.tick()
        if not self.is_last_resort:
            raise Inconclusive("exact algebra is left to the pencil")
        return Eigenspaces(self._problem, self.grams)

    def guess(self, point: Point) -> Gaussian | None:
        """Return a short rational that the point may be."""
        found = short_rational(point) if point.rational is None else point.rational
        if found is not None and not self.is_last_resort:
            raise Inconclusive("a rational z is left to the pencil")
        return found
