"""The former name of `problems.reduction`."""

from hankel_exact.numbers.caching import cached_property
from hankel_exact.problems import reduction
from hankel_exact.solvers.rank_one.quotient import Quotient


class Reduction(reduction.Reduction):
    @cached_property
    def quotient(self) -> Quotient:
        return Quotient.of(self)


reduce_problem = Reduction
