"""Reading matrices and series as people save them, exactly."""

from hankel_exact.inputs.reading.readers import read_matrix, read_series
from hankel_exact.inputs.reading.returned import MatrixData, SeriesData

__all__ = ["MatrixData", "SeriesData", "read_matrix", "read_series"]
