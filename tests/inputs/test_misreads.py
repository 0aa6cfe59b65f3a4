"""Text that could be taken for another table than the one meant, and the advice that refusals give."""

import re
from fractions import Fraction
from pathlib import Path

import pytest

from hankel_exact import InputError
from hankel_exact.inputs.reading import read_matrix, read_series
from tests.inputs.test_grid import grid_of

LABVIEW = (Path(__file__).parent / "samples" / "two-channels.lvm").read_text()
REPORT = """Reference data
Data:          1 Response  (y)
               24 Observations
Model:         y = b1*exp(-b2*x)  +  e

          Starting values                  Certified Values

        Start 1     Start 2           Parameter     Standard Deviation
  b1 =   1.2         0.5           8.68E-02  1.71E-02
  b2 =   0.3         0.7           9.54E-01  9.70E-02

Degrees of Freedom:                                18

Data:   y           x
       8.0E+00  0.0E+00
       4.0E+00  5.0E-02
       2.0E+00  1.0E-01
"""


@pytest.mark.parametrize(
    "top",
    [
        *("Region,2001,2002,2003", "Land,2001,2002,2003", "Land,2020,2010,1995", "Subject,7,3,5"),
        *("nm,400,450,500", "Dye,405,488,561", "Trial,1,2,3", "Wavelength (nm),1.5,2.5,4"),
    ],
)
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_numbers_that_name_the_columns_are_not_taken_as_data(top, delimiter):
    text = f"{top}\nNorth,10.5,11,12.1\nSouth,5,6.5,7.25\n".replace(",", delimiter)
    for read in (read_matrix, lambda source: read_series(source, column="#2")):
        with pytest.raises(InputError, match="--header or --no-header"):
            read(text)
    assert read_matrix(text, header=True) == [["10.5", 11, "12.1"], [5, 6.5, 7.25]]
    assert read_matrix(text, header=False, index_column=True).shape == (3, 3)


@pytest.mark.parametrize(
    "text",
    [
        "North,100,110,121\nSouth,50,60,72\n",
        "a,1,2,3\nb,2,3,4\nc,3,4,9\n",
        "first,1,2,3\nsecond,4,5,7\n",
        "top,1,2,3,4\nlow,2,3,4,6\n",
        "r1,2001,2002,2003\nr2,1,5,2\n",
        "Ann,1990,1995,2001\nBob,1985,1999,2004\n",
        "time,1,2,3\ndose,8,4,2\n",
    ],
)
def test_a_labelled_first_row_of_data_is_kept(text):
    assert read_matrix(text) == [line.split(",")[1:] for line in text.splitlines()]


@pytest.mark.parametrize("times", [["0", "1", "2"], ["2020-01", "2020-02", "2020-03"]])
@pytest.mark.parametrize("top", ["t,400,500", "time,400,500", "t,400,mean"])
def test_a_word_in_a_column_that_is_not_read_is_noticed(top, times):
    text = top + "".join(f"\n{time},{2**-k},1" for k, time in enumerate(times))
    with pytest.raises(InputError, match="--header"):
        read_series(text, column=2)
    assert read_series(text, column=2, header=True) == [1, 0.5, 0.25]


def test_dates_and_wanted_years_name_the_columns():
    assert read_series("Region,2001,2002\nNorth,8,9\nSouth,4,5\n", column="2002") == [9, 5]
    for top in ("Region,2020Q1,2020Q2", "Region,2020-01,2020-02", "Region,all,3 Mar"):
        assert read_matrix(f"{top}\nNorth,8,9\nSouth,4,5\n") == [[8, 9], [4, 5]]


@pytest.mark.parametrize(
    "text",
    [
        "3 3 4\n1 1 2\n2 2 3\n3 3 4\n1 3 1\n",
        "3 3 3\n1 1\n2 2\n3 1\n",
        "3 3 3\n1 1 2 0\n2 2 3 1\n3 1 4 0\n",
        "1,1,2.5\n1,2,3\n2,1,4\n2,2,1\n",
    ],
)
def test_a_coordinate_list_without_its_banner_is_named(text):
    with pytest.raises(InputError, match=r"Matrix Market.*--no-header"):
        read_matrix(text)


@pytest.mark.parametrize("top", ["My matrix", "i j x"])
def test_a_title_does_not_hide_a_coordinate_list(top):
    text = f"{top}\n3 3 4\n1 1 2\n2 2 3\n3 3 4\n1 3 1\n"
    with pytest.raises(InputError, match=r"Matrix Market.*--no-index-column"):
        read_matrix(text)
    assert read_matrix(text, index_column=False).shape == (5, 3)


@pytest.mark.parametrize("start", ["% made by hand\n%%", "Title\n%%", "", "# "])
@pytest.mark.parametrize(
    "rest", ["coordinate real symmetric\n3 3 2\n1 1 2\n3 1 4", "array real general\n1 2\n3\n4"]
)
def test_a_banner_that_is_damaged_or_out_of_place_is_named(start, rest):
    with pytest.raises(InputError, match="banner of Matrix Market"):
        read_matrix(f"{start}MatrixMarket matrix {rest}")


def test_colours_of_a_terminal_and_comments_hide_no_format():
    assert read_matrix("\x1b[1;32m%%MatrixMarket matrix array real general\x1b[0m\n1 2\n3\n4") == [[3, 4]]
    assert read_series('// exported\n[{"t": 0, "y": 8},\n{"t": 1, "y": 4}]', column="y") == [8, 4]


def test_tables_that_resemble_coordinates_are_read(tmp_path):
    assert read_matrix("3 3 4\n1 1 2\n2 2 3\n3 3 4\n1 3 1\n", header=False).shape == (5, 3)
    for text in ("3 2 1\n2 1 1\n", "1 2 3\n2 3 4\n3 4 5\n4 5 6\n", "3 2 2\n2 2 1\n2 1 1\n"):
        assert read_matrix(text) == [line.split() for line in text.splitlines()]
    (tmp_path / "A.mtx").write_text(text)
    with pytest.raises(InputError, match="Matrix Market"):
        read_matrix(tmp_path / "A.mtx")


@pytest.mark.parametrize("gap", [".", ".."])
def test_dots_are_missing_values(gap):
    assert read_series(f"{gap}\n8\n{gap}\n2\n") == [None, 8, None, 2]
    assert read_series(f"t y\n0 {gap}\n1 4\n2 {gap}\n", column="y") == [None, 4, None]
    for options in ({}, {"decimal": "comma"}):
        assert read_series(f"t;y\n0;8,5\n1;{gap}\n", column="y", **options) == [8.5, None]
    with pytest.raises(InputError, match="decimals or thousands"):
        read_matrix(f"1.234;987\n{gap};3\n", allow_missing=True)


def test_dots_that_are_not_gaps():
    with pytest.raises(InputError, match="not a number"):
        read_series("8\n...\n2\n")
    with pytest.raises(InputError, match="sparse"):
        read_matrix('2 x 2 sparse Matrix of class "dgCMatrix"\n\n[1,] 2 .\n[2,] . 3\n', allow_missing=True)


def test_the_names_are_those_just_above_the_data():
    assert read_series(REPORT, column="y") == [8, 4, 2]
    assert read_series(REPORT, column=2).column == "x"
    assert read_matrix(REPORT).shape == (3, 2)
    with pytest.raises(InputError, match=r"'Force', 3 'Strain'"):
        read_series(LABVIEW)
    with pytest.raises(InputError, match="no column 'Time'"):
        read_series(LABVIEW, column="Time")
    assert grid_of(LABVIEW).stated_step.value == Fraction(1, 4)


@pytest.mark.parametrize("row", ["1.000000\n", "9.000000\n", "27.000000\n"])
@pytest.mark.parametrize("mark", [".", ","])
def test_a_remark_on_one_row_loses_no_sample(row, mark):
    text = LABVIEW.replace(row, f"{row[:-1]}\tdoor opened\n").replace(".", mark)
    assert read_series(text, column="Force") == read_series(text, column=2) == [8, 4, 2, 1]


@pytest.mark.parametrize(
    "preamble",
    [
        "Spectrometer export\nCalibration points\n0.5 1.5\nOperator: Ann\n\nt y\n",
        "Start 0.5\nTable 1: decay data\nRange: 0 5 10\n",
        "Spectrometer export\nPixels in all\n1024\n>>>Begin<<<\n",
        "Spectrometer export\nCoefficients follow here\n1 2 3 4\n5 6 7 8\nt y\n",
    ],
)
def test_numbers_in_a_preamble_are_passed_over(preamble):
    assert read_matrix(f"{preamble}0 8\n1 4\n2 2\n") == [[0, 8], [1, 4], [2, 2]]


@pytest.mark.parametrize(
    "text",
    [
        "Rate,1000\nDate,2021-03-04\nwho,y\nNorth,8\nSouth,4\nEast,2\n",
        "who;y\nNorth;8\nSouth;4\nEast;2\nNotes:\nChecksum 1234\nOperator: night 2\n",
        "t,y\n0,8\n1,4\n2,2\n# done\nWidth,2\nSaved by Lab 3.1\n",
        "t,y\n0,8\n1,4\n2,2\n\n,Saved: 10:15\n",
        "2024-05-03 10:15\n2021-03-13 8 1\n2021-03-14 4 1\n2021-03-15 2 1\n",
        "Voltage, raw\nEast 8 1\nNorth 4 1\nSouth 2 1\n",
        "Points;3\n\n0;8;1\n1;4;1\n2;2;1\n# done\nWidth;2\nSaved : 10:15\n",
        "0 8 1\n1 4 1\n2 2 1\nEnd of the data file\nChecksum 1234\nWidth 2\nHeight 3\n",
        "0,8\n1,4\n2,2\n# done\nSample,abc\n~End\n",
        "who\ty\tz\nA\t8\t1\nB\t4\t1\n\nC\t2\t\n\nChecksum 1234\nSaved by Lab 3.1 on 3 May 2019\n",
        "Rate,1000\nGain,2\n0,8\n1,4\n2,2\n",
    ],
)
def test_remarks_around_the_only_block_are_skipped(text):
    assert read_series(text, column=2) == [8, 4, 2]


@pytest.mark.parametrize(
    "between", ["oops,oops", "\noops,oops", "\npaused for a while\n", "a remark\nanother"]
)
@pytest.mark.parametrize("row", [1, 2, 5])
@pytest.mark.parametrize("header", ["", "t,y\n"])
def test_text_among_the_samples_drops_none_unasked(between, row, header):
    lines = [f"{k},{64 >> k}" for k in range(6)]
    lines.insert(row, between)
    with pytest.raises(InputError, match=r"blocks|not a number|ragged"):
        read_series(header + "\n".join(lines), column="y" if header else 2)


def test_one_of_two_tables_is_not_chosen_unasked():
    first = "".join(f"{k},{k * k}\n" for k in range(6))
    text = f"t,y\n{first}\nt,z\n0,8\n1,4\n"
    with pytest.raises(InputError, match=r"1: lines 2-7 under 't,y'; 2: lines 10-11 under 't,z'.*--block"):
        read_matrix(text)
    assert read_matrix(text, block=2) == read_matrix(text, block=2, header=False) == [[0, 8], [1, 4]]
    assert read_series(text, block=1, column="y") == [0, 1, 4, 9, 16, 25]
    assert read_matrix(text, skip_rows=8) == [[0, 8], [1, 4]]
    assert read_matrix(text, skip_footer=3).shape == (6, 2)
    assert read_series(text, column="z") == [8, 4]
    for text in (
        "Run\nNotes\nMore\nt,y\n0,8\nno,data\n2,2\n3,1\n",
        "Run\nNotes\nt,y\n0,8\n\nt,y\n2,2\n3,1\n",
    ):
        with pytest.raises(InputError, match="not a number" if "no,data" in text else "2 blocks"):
            read_series(text, column="y")


@pytest.mark.parametrize("slip", ["7..1", "7.1x", "l.5", "--1", "#DIV/0!", "19:08"])
@pytest.mark.parametrize("row", range(6))
@pytest.mark.parametrize("label", ["", "{},"])
def test_no_flag_is_advised_that_drops_a_mistyped_sample(slip, row, label):
    cells = ["9.5", "7.1", "5.3", "4.0", "3.0", "2.2"]
    cells[row] = slip
    text = label.format("t") + "level" + "".join(f"\n{label.format(k)}{c}" for k, c in enumerate(cells))
    with pytest.raises(InputError, match=rf"line {row + 2}\): '{re.escape(slip)}'.*correct it") as refusal:
        read_series(text, column="level")
    assert not re.search("--[a-z]", str(refusal.value))


@pytest.mark.parametrize("slip", ["about 3.5", "approx3.5", "3..5", "#DIV/0!", "NA"])
@pytest.mark.parametrize("top", ["", "a,b,c\n"])
@pytest.mark.parametrize("rows", ["{},2,1\n2,5,7\n4,4,2", "2,5,7\n4,4,2\n3,1,{}"])
def test_no_flag_is_advised_that_drops_a_row_of_a_matrix(slip, top, rows):
    with pytest.raises(InputError, match=r"row [13], column [13]") as refusal:
        read_matrix(top + rows.format(slip))
    assert not re.search("--(skip|header|index)", str(refusal.value))


@pytest.mark.parametrize("rows", ["0\n1,4\n2,2", "0,8,5\n1,4\n2,2", "0,8\n1,4\n2,2,5"])
def test_no_flag_is_advised_that_drops_a_ragged_sample(rows):
    with pytest.raises(InputError, match=r"ragged.*correct it") as refusal:
        read_series(f"t,y\n{rows}\n", column="y")
    assert "--" not in str(refusal.value)


@pytest.mark.parametrize(
    "text", ["3,2,1\n2,5,7\n4,4,lost", "3,lost,1\n2,5,7\n4,4,2", "1,2,3\n4,5,6\n7,8", "1,2\n4,5,6\n7,8,9"]
)
def test_no_flag_is_advised_that_drops_the_rest_of_a_row(text):
    with pytest.raises(InputError, match="correct it") as refusal:
        read_matrix(text)
    assert "--skip" not in str(refusal.value)


def test_a_line_of_sizes_may_be_skipped():
    with pytest.raises(InputError, match="if it is not data, use --skip-rows 1"):
        read_matrix("2 3\n4 5 6\n7 8 9")


def test_a_dash_for_no_unit_under_one_name():
    assert read_series("date,level\n,-\n2024-01-11,8\n2024-01-12,4\n", column="level") == [8, 4]


def test_a_control_character_is_placed():
    with pytest.raises(InputError, match=r"line 2 has the control character '\\x00'"):
        read_series("site,level\nNord\0,8\nNord,4\n", column="level")


@pytest.mark.parametrize("last", ["3", "all,lost", "Peak,8"])
def test_the_advised_footer_counts_the_rows_that_were_skipped_anyway(last):
    text = f"t,y\n0,8\n1,4\n2,2\n{last}\nend of the file\n"
    with pytest.raises(InputError, match="--skip-footer 2"):
        read_series(text, column="y")
    assert read_series(text, column="y", skip_footer=2) == [8, 4, 2]


def test_groups_between_blanks_do_not_choose_the_decimal_mark():
    with pytest.raises(InputError, match="--decimal point or --decimal comma"):
        read_matrix("1 234;2,500\n3;4\n")


@pytest.mark.parametrize("gap", ["", ".", "NA"])
@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("label", ["{} Nov 2019", "Nov {} 2019", "plot {} east"])
def test_a_gap_does_not_turn_the_blanks_of_a_label_into_delimiters(label, delimiter, gap):
    rows = (f"{label.format(k)}{delimiter}{cell}" for k, cell in enumerate([8, 4, gap, 1], 1))
    assert read_series("\n".join([f"t{delimiter}y", *rows]), column=2) == [8, 4, None, 1]


def test_a_gap_before_a_clock_time_is_no_setting():
    assert read_series("a,t,y\nNA,10:00,8\n3,10:01,4\n5,10:02,2\n", column="y") == [8, 4, 2]


@pytest.mark.parametrize("delimiter", ";\t|")
@pytest.mark.parametrize(
    "date", ["1{}. 4. 2021", "March 1{}, 2021", "Mon Mar 1{} 2021", "1{} Mar 2021 09:05 +0100"]
)
@pytest.mark.parametrize("order", [1, -1])
def test_dates_with_blanks_stay_whole_and_keep_a_first_gap(delimiter, date, order):
    rows = [["t", "y"], *([date.format(k), cell] for k, cell in enumerate(["", "8,5", "4,25", "2"], 3))]
    read = read_series("\n".join(delimiter.join(row[::order]) for row in rows), column="y", time="t")
    assert (read.tolist(), read.times) == ([None, 8.5, 4.25, 2], (0, 1, 2, 3))


def test_a_number_after_a_date_and_a_blank_is_not_taken_for_its_hour():
    with pytest.raises(InputError, match="--delimiter comma or --decimal comma"):
        read_series("2021-03-01 8,5\n2021-03-02 4,25\n", column=2)


def test_a_spreadsheet_that_pads_the_rows_loses_no_stated_step():
    text = "X,CH1,Start,Increment\nSequence,Volt,-2e-3,5e-4\n0,8,,\n1,4,,\n2,2,,\n"
    read = read_series(text, column="CH1", time="X")
    assert (read.tolist(), read.times[1]) == ([8, 4, 2], Fraction(1, 2000))
