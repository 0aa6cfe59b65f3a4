"""The entries or the weights of a problem, in Hankel order and over one common denominator."""

from typing import Any

from proofs_checks.certificate.core.budget import charge
from proofs_checks.certificate.core.numbers import lcm
from proofs_checks.certificate.core.reading import integers, ratio, record, require, require_room, sequence
from proofs_checks.certificate.core.vectors import Matrix

MAX_ENTRIES = 9_000_000


class Table:
    """Entry = (real + i·imag) / denominator. `parts` hold them row by row, or one for each antidiagonal."""

    def __init__(self, shape: tuple[int, int], parts: Matrix, denominator: int) -> None:
        self.shape, self.parts, self.denominator = shape, parts, denominator
        self.is_by_antidiagonals = len(parts[0]) == sum(shape) - 1  # A series is stored both ways at once.
        self._matrices: dict[int, Matrix] = {}

    @property
    def real(self) -> Matrix:
        return self._matrix(0)

    @property
    def imag(self) -> Matrix:
        return self._matrix(1)

    def row(self, part: int, j: int) -> list[int]:
        start = j if self.is_by_antidiagonals else j * self.shape[1]
        return self.parts[part][start : start + self.shape[1]]

    def _matrix(self, part: int) -> Matrix:
        if part not in self._matrices:
            self._matrices[part] = [self.row(part, j) for j in range(self.shape[0])]
        return self._matrices[part]


def read_table(data: Any, name: str, version: int, *, is_toeplitz: bool, has_pairs: bool) -> Table:
    if version > 1 and isinstance(data, dict):
        sides, listed = record(data, name, "shape", "antidiagonals")
        rows, columns = integers(sides, f"the shape of {name}", 2)
        _require_shape(name, rows, columns)
        items = sequence(listed, f"the antidiagonals of {name}", rows + columns - 1)
    else:
        lines = sequence(data, name)
        rows, columns = len(lines), len(sequence(lines[0], f"a row of {name}")) if lines else 0
        _require_shape(name, rows, columns)
        step, row_name = -1 if is_toeplitz else 1, f"a row of {name}"
        items = [item for line in lines for item in sequence(line, row_name, columns)[::step]]
    if not (has_pairs and list in map(type, items)):
        real, denominator = common_denominator(items, name)
        return Table((rows, columns), [real, [0] * len(real)], denominator)
    pairs = (sequence(item, name, 2) if type(item) is list else (item, "0") for item in items)
    both, denominator = common_denominator([part for pair in pairs for part in pair], name)
    return Table((rows, columns), [both[::2], both[1::2]], denominator)


def _require_shape(name: str, rows: int, columns: int) -> None:
    require(min(rows, columns) > 0, f"{name} is empty")
    require(rows * columns <= MAX_ENTRIES, f"{name} has more than {MAX_ENTRIES} entries")


def common_denominator(texts: list[Any], name: str) -> tuple[list[int], int]:
    """Read rationals; return their numerators over a common denominator, and that."""
    require(set(map(type, texts)) <= {str}, f"{name}: a number must be written as a string")
    ratios = {text: ratio(text, name) for text in dict.fromkeys(texts)}
    common, non_zero = 1, len(texts) - texts.count("0")
    denominators = {denominator for _, denominator in ratios.values()}
    for denominator in denominators:
        common = lcm(common, denominator)
        require_room(name, non_zero, common)
    factors = {denominator: int(common // denominator) for denominator in denominators}
    charge(len(ratios), common.bit_length(), sum(map(len, ratios)) // len(ratios))
    values = {text: numerator * factors[denominator] for text, (numerator, denominator) in ratios.items()}
    return list(map(values.__getitem__, texts)), common
