"""Which source of times is used, and which are named."""

import datetime as dt
import io
import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import hankel_exact as he

STAMPED = "stamp,t (s),y\n2021-03-01 10:00:00,0.2,8\n2021-03-01 10:00:10,10.2,4\n2021-03-01 10:00:{},20.2,2\n"


def warnings_of(samples, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = he.fit_exponential(samples, digits=6, **options)
    return result, " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("text", "time", "step", "half_life", "named"),
    [
        ("dt: 0.5\nt,y\n0,8\n0.5,4\n1,2\n", None, None, 0.5, None),
        ("dt: 500 us\nt,y\n0,8\n0.5,4\n1,2\n", None, None, 500, None),
        ("dt: 2\nt,y\n0,8\n1,4\n2,2\n", None, None, 2, None),
        ("dt: 2\nt,y\n0,8\n0.5,4\n1,2\n", None, None, 0.5, "'dt'"),
        ("dt: 2\nt,y\n0,8\n0.5,4\n1,2\n", "t", None, 0.5, "'dt'"),
        ("dt: 2 s\nt (min),y\n0,8\n2,4\n4,2\n", "t", None, 2, "'dt'"),
        ("dt: 2\ny\n8\n4\n2\n", None, 3, 3, "'dt'"),
        ("t,y\n0,8\n0.5,4\n1,2\n", None, 2, 2, "column 1 ('t')"),
        ("t,y\n0,8\n0.5,4\n1,2\n", None, "0.5", 0.5, None),
        ("t,y\n0,8\n0.5,4\n1,2\n", None, None, 1, None),
        (STAMPED.format(21), "t", None, 10, None),
        (STAMPED.format(50), "t", None, 10, "column 1 ('stamp')"),
        (
            "Date,Time,y\n2021-03-01,23:00,8\n2021-03-02,00:00,4\n2021-03-02,01:00,2\n",
            "Time",
            None,
            3600,
            None,
        ),
        ("Date,Time,y\n2021-03-01,08:00,8\n2021-03-02,08:00,4\n2021-03-03,08:00,2\n", "Date", None, 1, None),
    ],
)
def test_the_own_times_win_and_a_source_that_disagrees_is_named(text, time, step, half_life, named):
    result, warned = warnings_of(he.read_series(text, column="y", time=time), step=step)
    assert (result.error, result.modes[0].half_life) == (0, half_life)
    assert named in warned and "disagrees" in warned if named else not warned


def test_given_times_that_replace_an_index_of_dates():
    series = pd.Series([8, 4, 1], index=pd.to_datetime(["2021-03-26", "2021-03-27", "2021-03-29"]))
    assert not warnings_of(series, times=[0, 24, 72])[1]
    assert "own time axis is not used" in warnings_of(series, times=[0, 1, 2])[1]


@pytest.mark.parametrize(
    ("text", "times"),
    [
        (",x,y\n0,0.5,8\n1,1.5,4\n", ["0.5", "1.5"]),
        (",x,y\n3,0.5,8\n7,1.5,4\n", ["0.5", "1.5"]),
        (",t,y\n0.1,0.5,8\n0.2,1.5,4\n", ["0.5", "1.5"]),
        (",x,y\n0.1,1.5,8\n0.2,0.5,4\n", ["0.1", "0.2"]),
        (",x,y\n2021-03-01,1.5,8\n2021-03-03,0.5,4\n", [0, 2]),
        (",x,y\n0.1,0.5,8\n0.2,1.5,4\n", None),
        (",x,y\n10,1.5,8\n20,0.5,4\n", None),
    ],
)
def test_column_1_under_an_empty_corner(text, times):
    if times is None:
        with pytest.raises(he.InputError, match="row labels or the times"):
            he.read_series(text, time=1, column="y")
    else:
        assert list(he.read_series(text, time=1, column="y").times) == list(map(Fraction, times))


def sheet(number_format, days):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["t", "y"])
    for row, serial in enumerate(days, 2):
        book.active.append([serial, row])
        book.active.cell(row, 1).number_format = number_format
    book.save(stream)
    return io.BytesIO(stream.getvalue())


@pytest.mark.parametrize(
    ("number_format", "start", "step", "drift"),
    [
        ("yyyy-mm-dd hh:mm:ss.000", 45000.5, "0.00025", 0),
        ("yyyy-mm-dd hh:mm", 45000.5, "600", 1e-10),
        ("h:mm", 45000.99, "600", 0),
        ("[mm]:ss", 0, "43200.5", 0),
        ('[$-409]h:mm "days"', 0.99, "600", 0),
        ("mm:ss.000", 0, "0.0000125", 0),
    ],
)
def test_a_sheet_gives_its_numbers(number_format, start, step, drift):
    days = [float(f"{start + k * (float(step) / 86400 + drift):.15g}") for k in range(5)]
    assert he.read_series(sheet(number_format, days), time="t").times == tuple(
        k * Fraction(step) for k in range(5)
    )


def test_a_date_and_a_clock_of_a_sheet_are_joined():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in [["day", "at", "y"], *([dt.date(2021, 3, k), dt.time(k), k] for k in (1, 2))]:
        book.active.append(row)
    book.save(stream)
    assert he.read_series(io.BytesIO(stream.getvalue()), time=["day", "at"]).times == (0, 90000)


@pytest.mark.parametrize(
    ("text", "marker"),
    [
        *((f"{marker}\n8\n{marker}\n2\n", marker) for marker in ("BLQ", "<0.1", "---", "#ERR", "not seen")),
        ("-999.0\n8\n-999\n2\n", -999),
        ('["n.d.", 8, "OVER", 2]', ["n.d.", "OVER"]),
    ],
)
def test_a_declared_marker_is_a_gap(text, marker):
    options = {"delimiter": ","} if marker == "not seen" else {}
    assert he.read_series(text, missing=marker, **options) == [None, 8, None, 2]


def test_a_marker_in_a_matrix_in_a_binary_file_and_beside_times():
    assert he.read_matrix("x 2\n3 -1", missing=["x", -1], allow_missing=True).tolist() == [
        [None, 2],
        [3, None],
    ]
    np.save(stream := io.BytesIO(), [8, -9999.0, 2])
    assert he.read_series(io.BytesIO(stream.getvalue()), missing="-9999") == [8, None, 2]
    series = he.read_series("t,y\n0,8\n1,0\n2,2\n", time="t", missing=0)
    assert (series.tolist(), series.times) == ([8, None, 2], (0, 1, 2))


@pytest.mark.parametrize(
    "flags",
    [
        "--time t --where who=A --from 1 --sigma-column s",
        "--time t --where who=A --from 1 --by who --weights-column s",
        "--where who=A --step 0.5 --from 0.5",
    ],
)
def test_cells_outside_the_choice_cause_no_refusal(command, flags):
    Path("s.csv").write_text("who,t,y,s\nA,0,BLQ,?\nA,1,8,1\nA,2,4,1\nA,3,2,2\nB,late,lost,?\n")
    data = command("fit", "s.csv", "--column", "y", *flags.split(), "--json").json
    assert data.get("groups", {"A": data})["A"]["solutions"][0]["z"]["re"] == "0.5"


def test_a_row_is_read_beside_rows_with_words():
    assert he.read_series("who,0,1,2\nA,8,4,2\nB,3,lost,1\n", row="A") == [8, 4, 2]
