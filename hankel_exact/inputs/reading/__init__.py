"""Reading matrices and series as people save them, exactly."""

from hankel_exact.inputs.reading.matrix import read_matrix
from hankel_exact.inputs.reading.returned import MatrixData, SeriesData
from hankel_exact.inputs.reading.series import read_groups, read_series

__all__ = ["MatrixData", "SeriesData", "read_groups", "read_matrix", "read_series"]
