"""The former name of `problems.reduction`."""

from fractions import Fraction

from hankel_exact.problems.reduction import Reduction


class Means(Reduction):
    whole_windows = Reduction.full_windows

    @property
    def floor(self) -> Fraction:
        return self.hankel_distance
