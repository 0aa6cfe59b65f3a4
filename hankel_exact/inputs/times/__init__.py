"""The times of a series: how they are read, and which of their sources is used."""

from hankel_exact.inputs.times.axis import TimeAxis, TimeScale
from hankel_exact.inputs.times.metadata import Metadata, Source
from hankel_exact.inputs.times.timestamps import Moment

__all__ = ["Metadata", "Moment", "Source", "TimeAxis", "TimeScale"]
