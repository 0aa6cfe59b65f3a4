"""Remarks that touch the data: they are skipped if they cannot be data, and else named in a warning."""

import re
import warnings

import pytest

import hankel_exact as he

LABELLED = "North,8.00\nSouth,4.00\nEast,2.00\n"


@pytest.mark.parametrize(
    "text",
    [
        "Results\n1024\n2 by 3 test matrix\n0,8,1\n1,4,1\n2,2,1\nEnd of the file\n",
        "Results\n1024\n3 runs of sample B;;\n0;8;1\n1;4;1\n2;2;1\n",
        "0,8,1\n1,4,1\n2,2,\nSample,abc\n",
        "t;y;z;w\n0;8;1;1\n1;4;;\n2;2;;\nOperator;Ann\n",
        "24 Observations\n-----\nNorth\t8\t\t1\t1\nSouth\t4\t1\t1\t1\nEast\t2\t1\t1\t1\n",
        "Version 2.1\nTable 1: data\nStart 0.5\n24 Observations\nname y\nNorth 8\nSouth 4\nEast 2\n",
        "2 by 3 test matrix\n2024-05-03 10:15\nRate 1000\nRun 7\n0 8\n1 4\n2 2\n",
        "24 Observations\nname y\nNorth 8\nSouth 4\nEast 2\n",
        "Voltage, ChA, Run #2\nRate,1000\nPoints,4\nTable 1: data\nname,y\n" + LABELLED,
        LABELLED,
        "North,8\nSouth,4.0\nEast,2\n",
        "Run1,8.00\nRun2,4.00\nRun3,2\n",
        "name,y\nNorth,8\nSouth,4.0\nEast,2.0\n",
        "0 8 BLQ\n1 4 1\n2 2 1\n",
    ],
)
def test_read_without_a_warning(text):
    series = he.read_series(text, column=2)
    assert series.tolist() == [8, 4, 2]
    with warnings.catch_warnings(action="error"):
        assert he.fit_exponential(series).error == 0


@pytest.mark.parametrize(
    ("text", "column", "line"),
    [
        ("Points,3\n" + LABELLED, 2, 1),
        ("Start,0.5\n" + LABELLED, 2, 1),
        ("name,y\n" + LABELLED + "Width,2\nNotes:\n", "y", 5),
        ("North\t8\nSouth\t4\nEast\t2\n\nChecksum 1234\n", 2, 5),
        ("Version 2\nNorth\t8\nSouth\t4\nEast\t2\n", 2, 1),
        ("1024\n8.0\n4.0\n2.0\n", 1, 1),
        ("24 Observations\n8 1\n4 1\n2 1\n", 1, 1),
        ("2024-05-03 10:15\n24 Observations\n8\t1\n4\t1\n2\t1\n", 1, 2),
        ("2 by 3 test matrix\n0 1 8 1 1\n1 1 4 1 1\n2 1 2 1 1\n", 3, 1),
        ("Voltage, Run B\n2021-03-13,8,1\n2021-03-14,4,1\n2021-03-15,2,1\n", 2, 1),
    ],
)
def test_a_doubtful_row_is_named_with_the_flag_that_skips_it(text, column, line):
    with pytest.warns(UserWarning, match=f"line {line} .*skip it with") as caught:
        he.fit_exponential(he.read_series(text, column=column))
    flag, count = re.search(r"--(skip-\w+) ([0-9]+)", str(caught[0].message)).groups()
    series = he.read_series(text, column=column, **{flag.replace("-", "_"): int(count)})
    assert series.tolist() == [8, 4, 2]


def test_the_log_names_the_first_and_last_label():
    series = he.read_series("name,y\nNorth,8\nSouth,4\nWidth,2\n", column="y")
    assert "took the rows from 'North' to 'Width'" in series.account


def test_labels_that_are_times_are_no_settings():
    series = he.read_series("month,y\nSep,8.0\nOct,4.0\nNov,2\n", time="month")
    with warnings.catch_warnings(action="error"):
        assert he.fit_exponential(series).error == 0


def test_a_closing_remark_like_a_mistyped_number_is_refused_with_a_way_out():
    text = 't,y\n0,8\n1,4\n2,2\n\n"23 ℃, 16 µm"\n'
    with pytest.raises(he.InputError, match="--skip-footer 1"):
        he.read_series(text, time="t")
    assert he.read_series(text, time="t", skip_footer=1).tolist() == [8, 4, 2]
