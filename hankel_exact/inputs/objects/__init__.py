"""From the numbers that users hold to exact arrays. Nothing is rounded."""

from hankel_exact.inputs.objects.containers import exact_array
from hankel_exact.inputs.objects.scalars import Floats

__all__ = ["Floats", "exact_array"]
