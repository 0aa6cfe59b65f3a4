"""Random tables in random layouts are read rightly or refused, and a slip in one is always refused."""

import contextlib
import random
from fractions import Fraction

from hankel_exact import InputError
from hankel_exact.inputs.reading import read_matrix
from tests.support import scaled

TITLES = ["Results", "Run 7", "Gain = 2.5", "Voltage, ChA, Run #2", "Table 1: decay data", "[Data]", "# 1 2"]
NAMES = [[*"abcd"], ["V1", "V2", "V3", "V4"], ["time", "value", "T", "I"]]


def random_cells(rng):
    form, width = rng.choice(["{:.0f}", "{:.2f}", "{:.3g}", "{:.2e}", "{:.0f}/7"]), rng.randint(2, 4)
    return [[form.format(rng.gauss(0, 30)) for _ in range(width)] for _ in range(rng.randint(2, 5))]


def laid_out(cells, rng):
    delimiter, names = rng.choice([",", ", ", ";", "\t", " "]), rng.choice(NAMES)[: len(cells[0])]
    if "," not in delimiter and rng.random() < 0.3:
        cells = [[cell.replace(".", ",") for cell in row] for row in cells]
    from_r = [[f'"{name}"' for name in ["", *names]], *([f'"{k}"', *row] for k, row in enumerate(cells, 1))]
    from_pandas = [["", *names], *([str(k), *row] for k, row in enumerate(cells))]
    rows = rng.choice([cells, [names, *cells], from_r, from_pandas])
    return rng.choice(["\n", "\r\n"]).join(
        [*rng.sample(TITLES, rng.randint(0, 2)), *map(delimiter.join, rows)]
    )


def test_a_table_is_read_rightly_and_seldom_refused():
    rng, read, count = random.Random(1), 0, scaled(600)
    for _ in range(count):
        cells = random_cells(rng)
        text = laid_out(cells, rng)
        with contextlib.suppress(InputError):
            assert read_matrix(text).tolist() == [list(map(Fraction, row)) for row in cells], text
            read += 1
    assert read > 0.97 * count


def test_a_stray_key_in_a_number_is_refused():
    rng = random.Random(2)
    for _ in range(scaled(600)):
        cells = random_cells(rng)
        row = cells[rng.choice([0, -1])]
        column = rng.randrange(len(row))
        position = rng.randint(0, len(row[column]))
        row[column] = row[column][:position] + rng.choice("lOxq?'_$=") + row[column][position:]
        text = laid_out(cells, rng)
        with contextlib.suppress(InputError):
            raise AssertionError((text, read_matrix(text).account))
