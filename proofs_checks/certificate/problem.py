"""The problem of a certificate: the data, and the model that is fitted to it."""

from dataclasses import dataclass
from typing import Any

from proofs_checks.certificate.core.reading import boolean, choice, integer, record, require, sequence
from proofs_checks.certificate.core.tables import MAX_ENTRIES, Table, common_denominator, read_table
from proofs_checks.certificate.core.vectors import combine

FORMATS = tuple(f"hankel-exact/certificate/{version}" for version in (1, 2, 3))


@dataclass(frozen=True)
class Times:
    """Sample k is taken values[k] / denominator after the earliest."""

    values: list[int]
    denominator: int


@dataclass(frozen=True)
class Problem:
    norm: str
    field: str
    structure: str
    entries: Table
    weights: Table | None
    rank: int = 1
    offset: bool = False
    positive: bool = False
    times: Times | None = None

    @property
    def shape(self) -> tuple[int, int]:
        return self.entries.shape

    @property
    def is_series(self) -> bool:
        return 1 in self.shape


def read_version(certificate: Any) -> int:
    stated = certificate.get("format") if isinstance(certificate, dict) else None
    require(stated in FORMATS, f"the format is not {' or '.join(FORMATS)}")
    return FORMATS.index(stated) + 1


def read_problem(data: Any, version: int = 1) -> Problem:
    model_keys = ("rank", "offset", "positive", "times") if version > 1 else ()
    norm, field, structure, matrix, listed, *model = record(
        data, "problem", "norm", "field", "structure", "matrix", "weights", *model_keys
    )
    rank, offset, positive, times = model or ("1", False, False, None)
    is_toeplitz = choice(structure, "structure", ("hankel", "toeplitz")) == "toeplitz"
    entries, weights = read_table(matrix, "matrix", version, is_toeplitz=is_toeplitz, has_pairs=True), None
    if listed is not None:
        weights = read_table(listed, "weights", version, is_toeplitz=is_toeplitz, has_pairs=False)
        require(weights.shape == entries.shape, "the weights must have the matrix's shape")
        require(min(weights.parts[0]) >= 0, "a weight is negative")
        require(any(weights.parts[0]), "all weights are zero")
    problem = Problem(
        choice(norm, "norm", ("frobenius", "spectral")),
        choice(field, "field", ("real", "complex")),
        structure,
        entries,
        weights,
        int(integer(rank, "rank")),
        boolean(offset, "offset"),
        boolean(positive, "positive"),
        None if times is None else _read_times(times, entries),
    )
    require(1 <= problem.rank <= MAX_ENTRIES, f"the rank must be from 1 to {MAX_ENTRIES}")
    require(problem.rank == 1 or (times is None and not positive), "times and positive need the rank 1")
    return problem


def _read_times(data: Any, entries: Table) -> Times:
    require(entries.shape[1] == 1, "times need a matrix of one column")
    values, denominator = common_denominator(sequence(data, "times", entries.shape[0]), "times")
    return Times(combine([1, -min(values)], [values, [1] * len(values)]), denominator)
