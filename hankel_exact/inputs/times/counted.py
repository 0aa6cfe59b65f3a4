"""Former names, until `problems` has moved to `axis` and `units`."""

from hankel_exact.inputs.times.axis import TimeAxis
from hankel_exact.inputs.times.units import UNITS, real_value

__all__ = ["UNITS", "Times", "real_value"]

Times = TimeAxis
