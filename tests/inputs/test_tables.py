"""Tables as people save them give the clean file's values, or a message that names the cause."""

import io
from fractions import Fraction

import pytest

from hankel_exact import InputError
from hankel_exact.inputs.reading import read_matrix, read_series

MATRIX = [["3", "2.5", "-1"], ["2", "1/4", "7"]]
SERIES = ["8", "4.5", "-2", "1"]


def matrix(text, **options):
    return read_matrix(io.BytesIO(text.encode()), **options)


def series(text, **options):
    return read_series(io.BytesIO(text.encode()), **options)


@pytest.mark.parametrize(
    "text",
    [
        "3,2.5,-1\n2,0.25,7",
        "3\t2.5\t-1\r\n2\t.25\t7\r\n",
        "  3   2.5  −1\r  2  1/4   +7\r",
        "3 2.5\t-1\n2\t1 / 4 7\n",
        "3\u00a02.5\u00a0-1\n2\u00a00.25\u00a07\n",
        "3;2,5;-1\n2;0,25;7\n",
        "3\t2,5\t-1\n2\t0,25\t7\n",
        "3 2,5 -1\n2 0,25 7\n",
        '3,"2,5",-1\n2,"0,25",7\n',
        '"3","2.5","-1"\n"2","0.25","7"\n',
        "3, 2.5, -1,\n2, 0.25, 7\n,,,\n",
        "3,2.5,-1\r\r\n\n  \n,,\n2,0.25,7\n\x1a",
        '3,2.5,-1\n"","",""\n""\n2,0.25,7\n',
        "3 2.5 -1;\n2 0.25 7;\n",
        "3, 2.5, -1;\n2, 0.25, 7\n",
        "3 2.5 -1; 2 0.25 7\n",
        "3,2.5,-1;2,0.25,7;",
        "# a comment\n% 1 2 3\n3 2.5 -1  # first\n// more\n2 0.25 7 % second\n",
        "```\n3,2.5,-1\n2,0.25,7\n```\n",
        "sep=;\n3;2,5;-1\n2;0,25;7\n",
        "Example 4\n\n3,2.5,-1\n2,0.25,7\n",
        "Measured on 3 May, by hand\n3 2.5 -1\n2 0.25 7\n",
        "2 by 3 test matrix\n3 2.5 -1\n2 0.25 7\n",
        "2024-05-03 10:15\n3 2.5 -1\n2 0.25 7\n",
        "Results,,\n,,\n3,2.5,-1\n2,0.25,7\n",
        "Rows: 2\nGain = 1.5\n3 2.5 -1\n2 0.25 7\nEnd of the data file\n",
        "[Header]\nPoints,6\n1024\n[Data]\na,b,c\n(V),(V),(V)\n3,2.5,-1\n2,0.25,7\n",
        '"first\nname",b,c\n3,2.5,-1\n2,0.25,7\n',
        "a   b   c\n--- --- ---\n3 2.5 -1\n2 0.25 7\n",
        "| a | b | c |\n|---|---|---|\n| 3 | 2.5 | -1 |\n| 2 | 0.25 | 7 |\n",
        ",a,b,c\n0,3,2.5,-1\n1,2,0.25,7\n",
        ",a,b,c\n17,3,2.5,-1\n4,2,0.25,7\n",
        ",0,1,2\n0,3,2.5,-1\n1,2,0.25,7\n",
        "\t0\t1\t2\n0\t3\t2.5\t-1\n1\t2\t0.25\t7\n",
        " 0 1 2\n0 3 2.5 -1\n1 2 0.25 7\n",
        "Title\n,0,1,2\n0,3,2.5,-1\n1,2,0.25,7\n",
        "0,1,2\n3.0,2.5,-1.0\n2.0,0.25,7.0\n",
        ",2020,2021,2022\nx,3,2.5,-1\ny,2,0.25,7\n",
        "Unnamed: 0,a,b,c\n0,3,2.5,-1\n1,2,0.25,7\n",
        "id,a,b,c\n1,3,2.5,-1\n2,2,0.25,7\n",
        "date,a,b,c\n2024-01-01,3,2.5,-1\n2024-01-02,2,0.25,7\n",
        "name,a,b,c\nRun 1,3,2.5,-1\nRun 2,2,0.25,7\n",
        "   a     b  c\n0  3  2.50 -1\n1  2  0.25  7\n",
        '"","V1","V2","V3"\n"1",3,2.5,-1\n"2",2,0.25,7\n',
        '"";"V1";"V2";"V3"\n"1";3;2,5;-1\n"2";2;0,25;7\n',
        '"","1","2","3"\n"1",3,2.5,-1\n"2",2,0.25,7\n',
        '"1","2","3"\n3,2.5,-1\n2,0.25,7\n',
        '"V1" "V2" "V3"\n"1" 3 2.5 -1\n"2" 2 0.25 7\n',
        '"V1" "V2" "V3"\n"1" 3 2,5 -1\n"2" 2 0,25 7\n',
        '"1" 3 2.5 -1\n"2" 2 0.25 7\n',
        "V1,V2,V3\n1,3,2.5,-1\n2,2,0.25,7\n",
        ",Unnamed: 0,a,b,c\n0,0,3,2.5,-1\n1,1,2,0.25,7\n",
        ",index,a,b,c\n0,0,3,2.5,-1\n1,1,2,0.25,7\n",
        ",,a,b,c\nx,5,3,2.5,-1\nx,6,2,0.25,7\n",
        '"","X","V1","V2","V3"\n"1",1,3,2.5,-1\n"2",2,2,0.25,7\n',
        "a,b,c\n-,-,-\n3,2.5,-1\n2,0.25,7\n",
        "a,b,c,Remarks\n3,2.5,-1,checked\n2,0.25,7,ok\n",
        "Range: 0 5 10\n3 2.5 -1\n2 0.25 7\n",
        "   a     b  c\n0  3  2.50 -1\n1  2  0.25  7\n\n[2 rows x 3 columns]",
        "３,２．５,－１\n2,0.25,7\n",
        "Test matrix A\nRun 7\n3 2.5 -1\n2 0.25 7\n",
        'Voltage, ChA, Run B, raw\n"","a","b","c"\n"1",3,2.5,-1\n"2",2,0.25,7\n',
        "\tTime (s)\tSignal (V)\tx 1\n0\t3\t2.5\t-1\n1\t2\t0.25\t7\n",
        "Points 1024\nHankel matrix\n3.000, 2.500, -1.000\n2.000, 0.250, 7.000\n",
        "a,b,c\n3×10^0,25*10^-1,-1\n2,0.25,7\n",
        "Unnamed: 0,0,1,2\n0,3,2.5,-1\n1,2,0.25,7\n",
        "3.0D+00 2.5d0 -1E0\n2e0 25e-2 0.7D+01\n",
    ],
)
def test_matrix_is_read_as_the_clean_one(text):
    assert matrix(text) == MATRIX


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("8\n4.5\n-2\n1\n", {}),
        ("8 4.5 -2 1", {}),
        ("8, 4.5, -2, 1,\n", {}),
        ("8;4.5;-2;1", {}),
        ("8;4,5;-2;1", {"decimal": "comma"}),
        ("8\n4,5\n-2\n1\n", {"decimal": ","}),
        ('"x"\n8\n4,5\n-2\n1\n', {}),
        ("Wert\n8\n4,5\n-2\n1\n", {"column": "Wert"}),
        ("Peak voltage (V)\n8\n4.5\n\n-2\n1\n", {"column": "peak voltage"}),
        ("Sample 1\n8\n4.5\n-2\n1\n", {}),
        ("Decay of run 7\nvalue\n8\n4.5\n-2\n1\nend of file\n", {}),
        ("value\n(mV)\n8\n4.5\n-2\n1\n", {"column": "value"}),
        ("I\n8\n4.5\n-2\n1\n", {"column": "I"}),
        ("a,b,c,d\n8,4.5,-2,1\n", {}),
        (",0\n0,8\n1,4.5\n2,-2\n3,1\n", {}),
        ('"","x"\n"1",8\n"2",4.5\n"3",-2\n"4",1\n', {"column": 1}),
        ('"x"\n"1" 8\n"2" 4.5\n"3" -2\n"4" 1\n', {}),
        ("day,y\n2024-01-01,8\n2024-01-02,4.5\n2024-01-03,-2\n2024-01-04,1\n", {}),
        ("t,y\n0,8\n1,4.5\n2,-2\n3,1\n", {"time": "t"}),
        ("t,I\n0,8\n1,4.5\n2,-2\n3,1\n", {"column": "2"}),
        ("t,y,note\n0,8,ok\n1,4.5,\n2,-2,a b\n3,1,5\n", {"column": "Y"}),
        ("# t y\n0 8\n1 4.5\n2 -2\n3 1\n", {"column": "y"}),
        ("#t,y\n0,8\n1,4.5\n2,-2\n3,1\n", {"column": "y"}),
        ("Time (s) Signal (V)\n0 8\n1 4.5\n2 -2\n3 1\n", {"column": "Signal (V)"}),
        ("Time step  Peak height\n0 8\n1 4.5\n2 -2\n3 1\n", {"column": "Peak height"}),
        ("t,y\ns,V\n0,8\n1,4.5\n2,-2\n3,1\n", {"column": "y"}),
        ("t,400\n0,8\n1,4.5\n2,-2\n3,1\n", {"time": "t"}),
        ("t,400\n0,8\n1,4.5\n2,-2\n3,1\n", {"column": "400", "header": True}),
        ("Points\t4\nGain:\t2\nt\ty\n0\t8\n1\t4.5\n2\t-2\n3\t1\n", {"column": 2}),
        ("Gain: 2\n0 8\n1 4.5\n2 -2\n3 1\n", {"column": 2}),
        ("4 2\nt y\n0 8\n1 4.5\n2 -2\n3 1\nsum 11.5\n", {"column": 2, "skip_rows": 1, "skip_footer": 1}),
        ("t,1,2\n0,8,0\n1,4.5,0\n2,-2,0\n3,1,0\n", {"column": "=1", "header": True}),
        ("t,1,2\n0,8,0\n1,4.5,0\n2,-2,0\n3,1,0\n", {"column": "#2", "header": True}),
        ("Wert\n8\n4,5\n-2\n1\n", {}),
        ("Na\n8\n4.5\n-2\n1\n", {}),
        ("T1\n8\n4.5\n-2\n1\n", {}),
        ("value\nmV\n8\n4.5\n-2\n1\n", {"column": "value"}),
        ('Decay report\n""\nvalue\n8\n4.5\n-2\n1\n', {}),
        ("y,note\n8,ok\n4.5,\n-2,late\n1,ok\n", {}),
        ("t,y\n0,8\n1,4.5\n2,-2\n3,1\nTotal,11.5\nMean,2.875\n", {"column": "y"}),
        ("Points\n4\nData\n8\n4.5\n-2\n1\n", {"column": "Data"}),
        ("Samples,4\nRate,1000\n0,8\n1,4.5\n2,-2\n3,1\n", {"column": 2}),
        ("Rate,1000\n\n0,8\n1,4.5\n2,-2\n3,1\n", {"column": 2}),
        ("X,CH1,Start,Step,\nSequence,Volt,-6e-3,1e-5\n0,8,\n1,4.5,\n2,-2,\n3,1,\n", {"column": "CH1"}),
        ("FIRSTX,0\nNPOINTS,4\nXYDATA\n0,8\n1,4.5\n2,-2\n3,1\n\nSample,abc\nWidth,2\n", {"column": 2}),
        ("#bins\n4\n#ns/bin\n0.016\n#counts\n8\n4.5\n-2\n1\n", {"skip_rows": 5}),
        ("Measured 2024-05-03\n0 8\n1 4.5\n2 -2\n3 1\n", {"column": 2}),
        ("Points\t4\nDecay of A\n\n0 8\n1 4.5\n2 -2\n3 1\n", {"column": 2}),
        ("Run 7\nData\n\n0\t8\n1\t4.5\n2\t-2\n3\t1\n", {"column": 2}),
        ("Instrument: X-200, serial A\n8,\n4.5,\n-2,\n1,\n", {}),
        ("Results\nvalue\n8\n4.5\n-2\n1\n", {}),
        ("Temperature,25.0\nMy experiment\n0,8\n1,4.5\n2,-2\n3,1\n", {"column": 2}),
        ("0:8\n1:4.5\n2:-2\n3:1\n", {"column": 2, "delimiter": ":"}),
    ],
)
def test_series_is_read_as_the_clean_one(text, options):
    assert series(text, **options) == SERIES


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("1 2 3\n2 3 4\n3 4 5\n", None),
        ("0 1 2\n1 2 3\n2 3 4\n", None),
        ("0,1\n1,0\n", [[0, 1], [1, 0]]),
        ("Hankel matrix\n1 2 3\n2 3 4\n3 4 5\n", [[1, 2, 3], [2, 3, 4], [3, 4, 5]]),
        ("a,b,c\n1,2,3\n2,3,4\n", [[1, 2, 3], [2, 3, 4]]),
        ("x,y,z\n0,1,2\n1,2,3\n2,3,4\n", [[0, 1, 2], [1, 2, 3], [2, 3, 4]]),
        ('"1","2"\n"2","3"\n', [[1, 2], [2, 3]]),
        ("1,234\n2,345\n", [[1, 234], [2, 345]]),
        ("1;2,345\n2;3\n", [[1, "2.345"], [2, 3]]),
        ("1 -2i\n3 +4i\n", [[1, -2j], [3, 4j]]),
        ("1 - 2i  2 - 3*I\n(3+4j) 2+-3i\n", [[1 - 2j, 2 - 3j], [3 + 4j, 2 - 3j]]),
        ("i 1\n1 -i\n", [[1j, 1], [1, -1j]]),
        ("i i\n1 -i\n", [[1j, 1j], [1, -1j]]),
        ("2*1i,3×10^2\n1,2\n", [[2j, 300], [1, 2]]),
        ("1,i\n2,i\n", [[1, 1j], [2, 1j]]),
        ("i,1\ni,2\n", [[1j, 1], [1j, 2]]),
    ],
)
def test_data_that_resembles_labels_is_kept(text, rows):
    assert matrix(text) == (rows or [line.split() for line in text.splitlines()])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0\n1\n2\n", [0, 1, 2]),
        ("NA\n1\n2\n", [None, 1, 2]),
        ('y\n8\n""\nNaN\n#N/A\n1\n', [8, None, None, None, 1]),
        ("8,,2,n/a,1", [8, None, 2, None, 1]),
        ("8;;2", [8, None, 2]),
        ("1 + 2i\n3 - 4i\n", [1 + 2j, 3 - 4j]),
    ],
)
def test_gaps_and_first_samples_are_kept(text, expected):
    assert series(text) == expected


def test_gaps_at_the_ends_of_a_column_are_kept():
    assert series("t,y\n0,\n1,4\n2,\n", column="y") == [None, 4, None]
    assert series("0\t\n1\t4\n2\t\n", column=2) == [None, 4, None]
    assert series("0,1\n1,0.5\n2,0.25\n", column=2) == [1, 0.5, 0.25]


def test_blank_rows_are_skipped_and_named_or_become_gaps():
    assert "skipped line 2 (blank; --blank-rows missing" in series("8\n\n2\n\n").account
    gapped = series("8\n\n2\n\n", blank_rows="missing")
    assert gapped == [8, None, 2] and gapped.lines == (1, 2, 3)


@pytest.mark.parametrize(
    "slip", ["1x", "l.5", "1.2.3", "abc", "oops", "--1", "1O", "?", "-", "(4)", "4-", "#DIV/0!"]
)
@pytest.mark.parametrize("delimiter", [",", " ", "\t", ";"])
@pytest.mark.parametrize("header", [False, True])
def test_a_slip_in_any_cell_is_refused(slip, delimiter, header):
    for width in (2, 3):
        for position in range(3 * width):
            cells = [str(5 + k * k) for k in range(3 * width)]
            cells[position] = slip
            rows = [["a", "b", "c"][:width]] * header + [cells[k * width :][:width] for k in range(3)]
            with pytest.raises(InputError):
                matrix("\n".join(map(delimiter.join, rows)))


@pytest.mark.parametrize(
    "slip", ["1O.5", "l2", "I2", "S5", "lO", "l.O", "-l", "I.5e3", "l,5", "l2 5", "q2", "q-3", "-w3", "qe-3"]
)
@pytest.mark.parametrize("above", ["", "# run\n", "Run 7\n\n", "signal\n"])
def test_a_mistyped_first_sample_is_not_taken_for_a_name(slip, above):
    with pytest.raises(InputError, match="correct it") as refusal:
        series(f"{above}{slip}\n8.5\n4\n2\n")
    assert repr(slip) in str(refusal.value) and "--skip" not in str(refusal.value)


@pytest.mark.parametrize("top", ["I2,l3", "lO,2O", "t,y\nO,I2"])
def test_a_first_row_of_letters_for_digits_is_not_taken_for_names(top):
    with pytest.raises(InputError, match="--header or --no-header"):
        matrix(f"{top}\n8,5\n4,2\n")


@pytest.mark.parametrize("text", ["t,y\n", "# run\nTime (s)\ty\n\n", '"t";"y"'])
def test_a_header_alone_is_said_to_have_no_numbers(text):
    with pytest.raises(InputError, match="no row of numbers"):
        series(text, column="y")


def test_a_skipped_column_is_told_apart_from_the_row_labels():
    account = series('"","t","y"\n"1",5,8\n"2",6,4\n', column="y").account
    assert "skipped column 1 ('t')" in account and "the first column (row labels)" in account


def test_names_near_to_numbers_are_still_names():
    for name in ("V1", "x2", "S", "CO2", "O2 (%)", "I (%)"):
        assert series(f"{name}\n8\n4\n").column == name
    assert series("I2\n8\n4\n", header=True) == series("I2\n8\n4\n", column="I2") == [8, 4]
    assert matrix("I1,I2\n8,5\n4,2\n").shape == (2, 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2,3\n4,5\n", "ragged: line 2 has 2 entries, but line 1 has 3"),
        ("1 2\n3 4 5\n6 7 8\n", "ragged: line 1 has 2 entries.*correct it"),
        ("1 2; 3", "ragged: row 2 has 1 entry, but row 1 has 2"),
        ("1 2\n3 4\n5 6 7\n", "ragged: line 3 has 3 entries"),
        ("1 2 3\n4,5,6\n7,8,9\n", "ragged"),
        ("1,2x3\n4,5,6\n7,8,9\n", "ragged"),
        ("x 1 2 3\n4 5 6\n7 8 9\n", "ragged"),
        ("a,b\n1,2\n3,x\n", r"row 2, column 2 \(line 3\): 'x' is not a number; correct it"),
        ("1,2\na,b\n3,4\n", "row 2, column 1: 'a' is not a number"),
        ("x,NA\n1,2\n3,4\n", "row 1, column 1"),
        ("1,2\n3,inf\n", "row 2, column 2: 'inf' is infinite"),
        ("Inf,-Inf\n3,4\n5,6\n", "row 1, column 1: 'Inf' is infinite"),
        ("1,2\n3,1/0\n", "divides by zero"),
        ("a,b\n1,\n3,4\n", r"row 1, column 2 \(line 2\) is missing; --allow-missing"),
        (",2\n3,4\n", "row 1, column 1 is missing"),
        ("1,,2\n3,,4\n", "row 1, column 2 is missing"),
        ("a,b,c\n1,2,\n3,4,\n", "row 1, column 3.* is missing"),
        ("0,1,2\n5,6,7\n8,9,3\n", "--header or --no-header"),
        ("0,1.5,2.5\n1,3.5,4.5\n2,5.5,6.5\n", "--index-column or --no-index-column"),
        ("k,a,b\n0,5,6\n1,7,8\n", "--index-column or --no-index-column"),
        ("1,234\t2\n3\t4,500\n", "--decimal comma or --decimal point"),
        ('"1,234",2\n3,4\n', "--decimal comma or --decimal point"),
        ('"1,234.5",2\n3,4\n', "thousands; --decimal point"),
        ("1.234,5;2\n3;4\n", "thousands; --decimal comma"),
        ("1\u00a0234,5;2\n3;4\n", "thousands; --decimal comma"),
        ("1.234;2,5\n3;4\n", "decimal commas, but '1.234' in row 1, column 1 has a point"),
        ("a 1,5 2,5\nb 3,5 4,5\n", "--delimiter comma or --decimal comma"),
        ("i,0,1,2\n0,3,2,1\n1,2,1,1\n", "--header or --no-header"),
        ("0,1\n0.1,0.9\n0.2,0.8\n0.3,0.7\n", "--header or --no-header"),
        ("pi,e\n1,2\n3,4\n", "--header or --no-header"),
        ("sqrt(2),sqrt(3)\n1,2\n3,4\n", "row 1, column 1"),
        ("A = 1 2 3\n4 5 6\n7 8 9\n", "ragged: line 1"),
        ("1 2 3 first row of it\n4 5 6\n7 8 9\n", "ragged: line 1"),
        ("a,b,c\nx,2\n1,2,3\n3,4,5\n", "ragged: line 2"),
        (",10,20\n10,3,2\n20,2,1\n", "--allow-missing.*--header --index-column"),
        (",x,x\n,1,2\n0,3,2\n1,2,1\n", "line 2 has no row label.*--skip-rows 2"),
        ("r1,1,2\nr2,3,4\nTotal,4,6\n", "'Total'.*--skip-footer 1"),
        ("a,b\n1,3,2\n2,2,1\n3,5,5\n", "--index-column or --no-index-column"),
        ("a,b,c\n1,2,pi\n3,4,pi\n", "'pi' is not a number"),
        ("1,5, 2,5\n3,5, 4,5\n", "every other comma"),
        ("1\t\t2\n300\t4\n", "--delimiter space"),
        ("1.234;987\n512;3\n", "point in '1.234' may mark decimals or thousands"),
        ("", "empty"),
        ("# nothing\n", "empty"),
        ("a,b\n", "not a number|no row of numbers"),
        ("a,b\nc,d\n", "not a number|no row of numbers"),
        ("1 2\n3 __import__('os')\n", "not a number"),
    ],
)
def test_bad_matrix_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=message) as refusal:
        matrix(text)
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("t,y\n0,8\n1,4\n", {}, r"2 columns \(1 't', 2 'y'\); choose one with --column"),
        ("t,y\n0,\n1,\n", {}, "--column"),
        ("1,5\n2,5\n", {}, "--column.*--decimal comma"),
        ("1,5\n2\n3,5\n", {}, "ragged.*--decimal comma"),
        ("t,y\n0,8\n1,4\n", {"column": "z"}, "no column 'z'; --column can be 1 't', 2 'y'"),
        ("t,y\n0,8\n1,4\n", {"column": 0}, "no column '0'"),
        ("t,y\n0,8\n1,4\n", {"column": "y", "time": 2}, "same column"),
        ("y,y\n0,8\n1,4\n", {"column": "y"}, "columns 1, 2 are all called"),
        (",0,1\n0,5,8\n1,6,4\n", {"column": "1"}, "'#1' for the number or '=1' for the name"),
        ("t,y\n0,8\n,4\n", {"time": "t"}, r"time in row 2 \(line 3\) is missing"),
        ("1.5x\n2\n3\n", {}, "'1.5x' is not a number"),
        ("l.5\n2\n3\n", {}, "'l.5' is not a number"),
        ("y\nabout 5\n2\n3\n", {}, "--header or --no-header"),
        ("y\nabc\n2\n3\n", {"column": "y"}, "'abc' is not a number"),
        ("y\n-\n2\n3\n", {}, "'-' is not a number"),
        ("y\n---\n2\n---\n3\n", {}, "'---' is not a number"),
        ("1\n2\nabc\n", {}, "'abc' is not a number"),
        ("1\n#VALUE!\n3\n", {}, "not a number"),
        ("t,y\n0,oops\n1,4\n2,2\n", {"column": "y"}, "'oops' is not a number"),
        ("k,y\na,oops\nb,4\nc,2\n", {"column": "y"}, "'oops' is not a number"),
        ("a,4x\nb,4\nc,2\n", {}, "'4x' is not a number"),
        ("d,y\n2024-01-01,oops\n2024-01-02,4\n2024-01-03,2\n", {}, "'oops' is not a number"),
        ("0\n8.0\n4.0\n", {}, "--header or --no-header"),
        ("y\nabc\n2\n3\n", {}, "--header or --no-header"),
        ("y\n<LOD\n2\n3\n", {}, "--header or --no-header"),
        ("q8\n2\n3\n", {}, "--header or --no-header"),
        ("O\n2\n3\n", {}, "--header or --no-header"),
        ("S/2\n1/3\n1/4\n", {}, "'S/2' is not a number"),
        ("y\n19:08\n4\n2\n", {}, "'19:08' is not a number"),
        ("S.5\n2\n3\n", {}, "'S.5' is not a number"),
        ("t,y\nx 8\n1,4\n2,2\n", {"column": "y"}, "ragged: line 2"),
        ("Rate,1000\n0,8\n1,4\n2,2\n", {"column": 2}, "'Rate'.*--skip-rows 1"),
        ("0,8\n1,4\n2,2\nPeak,8\n", {"column": 2}, "'Peak'.*--skip-footer 1"),
        ("#bins\n3\n#gain\n0.016\n#counts\n8\n4\n2\n", {}, "settings.*--skip-rows 5"),
        ("y\n8,5\n4,25\n", {"column": 1}, "--delimiter comma or --decimal comma"),
        ("8,05\n4,25\n", {"column": 1}, "--delimiter comma or --decimal comma"),
        ("Decay\n0,8\n1,4\n2,2\n", {}, "choose one with --column"),
        ("t;y\n0,5;1.234\n1,5;2.345\n", {"column": "y"}, "may mark decimals or thousands"),
        ("t;y\n0.5;1,234\n1.5;2,345\n", {"column": "y"}, "may mark decimals or thousands"),
        ("[1,5; 2,5]", {"decimal": "comma"}, "within brackets"),
        ("t,y\nsoon,1\nlater,2\n", {"time": "t"}, "soon. in row 1 .* is no number, date or clock time"),
        ("t,y\n2020-01-01,1\n2020-01-02,2\n", {"column": 1}, "holds dates or words; .*--column"),
        ("1\n2\n", {"variable": "A"}, "--variable"),
        ("1\n2\n", {"delimiter": "1"}, "--delimiter"),
        ("1\n2\n", {"skip_rows": -1}, "--skip-rows"),
        ("1\n2\n", {"skip_rows": 5}, "no data is left"),
        ("1\n2\n", {"encoding": "nonsense"}, "--encoding"),
    ],
)
def test_bad_series_is_refused_with_its_cause(text, options, message):
    with pytest.raises(InputError, match=message):
        series(text, **options)


def test_flags_settle_what_the_messages_say():
    assert matrix("0,1,2\n5,6,7\n8,9,3\n", header=True) == [[5, 6, 7], [8, 9, 3]]
    assert matrix("0,1,2\n5,6,7\n8,9,3\n", header=False)[0] == [0, 1, 2]
    assert matrix("k,a,b\n0,5,6\n1,7,8\n", index_column=True) == [[5, 6], [7, 8]]
    assert matrix("k,a,b\n0,5,6\n1,7,8\n", index_column=False)[1] == [1, 7, 8]
    assert matrix("1,234\t2\n3\t4,500\n", decimal="point") == [[1234, 2], [3, 4500]]
    assert matrix("1,234\t2\n3\t4,500\n", decimal="comma") == [["1.234", 2], [3, 4.5]]
    assert matrix("1.234,5;2\n3;1\u00a0000\n", decimal="comma") == [[1234.5, 2], [3, 1000]]
    assert matrix("a 1,5 2,5\nb 3,5 4,5\n", decimal="comma") == [[1.5, 2.5], [3.5, 4.5]]
    assert matrix("1,\n3,4\n", allow_missing=True).tolist() == [[1, None], [3, 4]]
    with pytest.raises(InputError, match="'1,5' is not a number"):
        matrix("1,5\t2\n3\t4\n", decimal="point")


def test_account_states_shape_and_what_was_skipped():
    assert matrix('Title\n\n"";"a";"b"\n# note\n"1";1,5;2\n\n"2";3;4\n').account == (
        "Read a 2×2 matrix from the stream; skipped lines 1-3 (header); skipped line 4 (comments); "
        "skipped the first column (row labels); skipped line 6 (blank); read decimal commas."
    )
    read = series("t,y,z\n0.5,8,1\n\n1,NA,1\n", column="y", time="t")
    assert read.account.startswith("Read 2 samples (1 missing) from column 2 ('y')")
    assert "skipped column 3" in read.account
    assert (read.column, read.time_column, read.times, read.lines) == ("y", "t", (Fraction(1, 2), 1), (2, 4))


def test_names_cannot_send_control_codes_to_the_terminal():
    read = series("t,\x1b[31m[bold]y\n0,8\n1,4\n", column=2)
    assert "\x1b" not in read.account + read.column and "[bold]y" in read.column
