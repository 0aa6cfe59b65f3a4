"""What a grid offers beside its numbers: cells as written, row labels and a stated step."""

import datetime
import io
from fractions import Fraction

import numpy as np
import openpyxl
import pytest

from hankel_exact.inputs.formats.detection import contents_of
from hankel_exact.inputs.grid import StatedStep
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.sources import Input


def grid_of(content, **options):
    return contents_of(Input(content, ""), Options(series=True, **options), [])


@pytest.mark.parametrize(
    "spelling",
    [
        *("2021-03-0{}", "2021-03-05T10:0{}:00+01:00", "2021-03-05 10:0{}", "0{}.03.2021", "3/{}/21"),
        *("0{}-03-21", "{} Mar 2021", "0{}-Mar-2021", "{}-Mar", "0{}MAR2021", "March {} 2021", "Mar-2{}"),
        *("2020-0{}", "2020Q{}", "2020-Q{}", "Q{} 2020", "2020M0{}", "23:5{}", "1:0{}:00 PM", "{}pm"),
        "20210305T10000{}Z",
    ],
)
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize("place", [0, 1, 2])
def test_dates_in_any_column_are_text_beside_the_numbers(spelling, delimiter, place):
    dates = [spelling.format(k) for k in (1, 2, 3)]
    rows = [["y", "z"], ["8", "1"], ["4", "3"], ["2", "9"]]
    for row, date in zip(rows, ["when", *dates], strict=True):
        row.insert(place, date)
    grid = grid_of("\n".join(map(delimiter.join, rows)))
    assert (grid.names[0], [*grid.texts(place)], set(grid.text_columns)) == (rows[0], dates, {place})
    y = rows[0].index("y")
    assert grid.take(range(y, y + 1)).real.ravel().tolist() == [8, 4, 2]


def test_row_labels_stay_at_hand():
    grid = grid_of(",y\n2020-01-01,8\n2020-01-02,4\n")
    assert (grid.shape, [*grid.texts(-1)], *grid.label_names) == ((2, 1), ["2020-01-01", "2020-01-02"], "")
    assert not grid_of("y\n8\n4\n").label_names
    assert grid_of('{"y": {"2020-01": 8, "2020-02": 4}}').texts(-1) == ["2020-01", "2020-02"]


@pytest.mark.parametrize("times", [["2001", "2002"], ["2020Q1", "2020Q2"], ["2020-01-01", "2020-02-01"]])
def test_a_wanted_row_makes_the_first_row_a_header(times):
    grid = grid_of(f"Region,{','.join(times)}\nNorth,100,110\nSouth,50,60\n", wanted_row="South")
    assert (grid.names[0], [*grid.texts(-1)], *grid.label_names) == (times, ["North", "South"], "Region")
    assert grid.take(range(2)).real.tolist() == [[100, 110], [50, 60]]


def test_other_formats_give_their_dates_as_text():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in [["day", "at", "y"], *([datetime.date(2021, 3, k), datetime.time(k), k] for k in (1, 2))]:
        book.active.append(row)
    book.save(stream)
    sheet = grid_of(stream.getvalue())["Sheet"].load()
    assert (sheet.texts(0)[1], sheet.texts(1)[1]) == ("2021-03-02T00:00:00", "02:00:00")
    records = grid_of('[{"day": "2021-03-01", "y": 8}, {"day": "2021-03-02", "y": 4}]')
    assert (records.texts(0), set(records.text_columns)) == (["2021-03-01", "2021-03-02"], {0})
    np.save(stream := io.BytesIO(), np.array([("2021-03-01", 8)], dtype=[("day", "M8[D]"), ("y", "f8")]))
    assert [grid_of(stream.getvalue()).texts(k) for k in (0, 1)] == [["2021-03-01"], None]


@pytest.mark.parametrize(
    ("above", "step"),
    [
        ("X,CH1,Start,Increment,\nSequence,Volt,-2e-03,5.0e-04", ("Increment", Fraction(1, 2000), "")),
        ("Delta_X,0.25,0.250\nX,CH1", ("Delta_X", Fraction(1, 4), "")),
        ("Delta_X,0.25,0.5\nX,CH1", ("Delta_X", None, "")),
        ("Sample Interval,4e-7,s\nX,CH1", ("Sample Interval", Fraction(4, 10**7), "s")),
        ("# dt = 0.5 ms\nX,CH1", ("dt", Fraction(1, 2), "ms")),
        ("Time step (min): 2\nX,CH1", ("Time step (min)", 2, "min")),
        ("Sampling rate: 2 kHz\nX,CH1", ("Sampling rate", Fraction(1, 2000), "s")),
        ("Gain: 2\nX,CH1", None),
        ("X,dt", None),
    ],
)
def test_a_stated_step_is_found(above, step):
    assert grid_of(f"{above}\n0,8\n1,4\n2,2\n").stated_step == (step and StatedStep(*step))
