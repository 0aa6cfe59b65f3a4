"""What the XML of .xlsx may spell in several ways, and the older .xls."""

import datetime
import io
import sys
import zipfile

import pytest
import xlwt

from hankel_exact import InputError
from hankel_exact.inputs.reading import read_matrix, read_series
from tests.inputs.test_binary import edited, saved, workbook

FORMULA = [[1, "=A1+1"], [3, 4]]


def with_zero(setting):
    stream = edited(workbook(S=FORMULA), b"</f><v />", b"</f><v>0</v>")
    return edited(stream, b'fullCalcOnLoad="1"', setting)


@pytest.mark.parametrize("spelling", [b'="true"', b"='1'", b' = " true "', b'="&#49;"'])
def test_every_spelling_of_an_uncomputed_workbook(spelling):
    with pytest.raises(InputError, match="cell B1 has a formula"):
        read_matrix(with_zero(b"fullCalcOnLoad" + spelling))


@pytest.mark.parametrize("setting", [b"", b'fullCalcOnLoad="0"', b'fullCalcOnLoad=" false "'])
def test_a_computed_zero_is_read(setting):
    assert read_matrix(with_zero(setting)) == [[1, 0], [3, 4]]


def test_an_unfinished_calculation_is_noted():
    assert "brought up to date" in read_matrix(with_zero(b'calcCompleted="false"')).account


@pytest.mark.parametrize(
    ("old", "new"), [(b"<f>", b"<f\n>"), (b"<f>A1+1</f>", b"<f/>"), (b'<c r="B1">', b'<c r="B1" t="str">')]
)
def test_every_spelling_of_a_formula_without_a_value(old, new):
    with pytest.raises(InputError, match="cell B1 has a formula"):
        read_matrix(edited(workbook(S=FORMULA), old, new), allow_missing=True)


@pytest.mark.parametrize(("value", "year"), [("true", 2028), ("1", 2028), ("false", 2024), (" 0 ", 2024)])
def test_every_spelling_of_the_epoch(value, year):
    days = [["day", "y"], *([datetime.date(2024, 1, 10 + k), k] for k in range(2))]
    stream = edited(workbook(S=days), b"<workbookPr ", f'<workbookPr date1904="{value}" '.encode())
    with pytest.raises(InputError, match=f"'{year}-01-1"):
        read_matrix(stream, index_column=False)


@pytest.mark.parametrize("new", [b'r="C1"', b'r="B1"'])
def test_cells_out_of_order_are_not_dropped(new):
    with pytest.raises(InputError, match="cell B1 is repeated or out of order"):
        read_series(edited(workbook(S=[[8, 4]]), b'r="A1"', new))


def test_durations_may_pass_a_day():
    rows = [["t", "y"], *([datetime.timedelta(hours=13 * k), 8 - k] for k in range(4))]
    assert read_series(workbook(S=rows), column="y", time="t").times == tuple(46_800 * k for k in range(4))


def test_relatives_of_xlsx_are_named():
    strict = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
    with pytest.raises(InputError, match=r"Strict.*save it as"):
        read_matrix(
            edited(workbook(S=[[1]]), b"http://schemas.openxmlformats.org/spreadsheetml/2006/main", strict)
        )
    for member in ("content.xml", "xl/workbook.bin"):
        with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
            archive.writestr(member, "")
        with pytest.raises(InputError, match=r"\.xlsb or OpenDocument"):
            read_matrix(io.BytesIO(stream.getvalue()))


def xls(**sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                form = {datetime.date: "yyyy-mm-dd", datetime.time: "hh:mm"}.get(type(value), "General")
                if value is not None:
                    sheet.write(r, c, value, xlwt.easyxf(num_format_str=form))
    return saved(book.save)


@pytest.mark.parametrize("write", [xls, workbook])
def test_both_formats_give_one_table(write):
    rows = [["Run 2"], [], [None, "a", "b"], [None, 0.1, "1/3"], [None, 1e-7, 4]]
    assert read_matrix(write(Notes=[["see Data"]], Data=rows)) == [["0.1", "1/3"], ["1e-7", 4]]
    for times, last in (
        ([datetime.date(2024, 2, 27 + k) for k in range(3)], 2),
        ([datetime.time(9, 10 * k) for k in range(3)], 1200),
    ):
        read = read_series(
            write(S=[["t", "y"], *zip(times, [8, None, 2], strict=True)]), column="y", time="t"
        )
        assert read == [8, None, 2] and read.times[-1] - read.times[0] == last
    with pytest.raises(InputError, match="row 1, column 2"):
        read_matrix(write(S=[[1, True], [3, 4]]))


def test_formulas_of_xls_need_their_value():
    content = xls(S=[[1, xlwt.Formula("A1+1")], [3, 4]]).read()
    empty_text, zero, two = b"\x03\0\0\0\0\0\xff\xff", bytes(8), bytes(7) + b"\x40"

    def storing(value, flags):
        assert content.count(empty_text + b"\0") == 1
        return io.BytesIO(content.replace(empty_text + b"\0", value + bytes([flags])))

    for stream in (storing(empty_text, 0), storing(zero, 2)):
        with pytest.raises(InputError, match="cell B1 has a formula"):
            read_matrix(stream, allow_missing=True)
    assert read_matrix(storing(zero, 0)) == [[1, 0], [3, 4]]
    assert read_matrix(storing(two, 2)) == [[1, 2], [3, 4]]


def test_an_xls_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("hankel_exact.inputs.formats.workbooks.sheet.MOST_CELLS", 25_000)
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for row in range(100):
        sheet.write(row, 255, 1)
    with pytest.raises(InputError, match="limit"):
        read_matrix(saved(book.save))


def test_without_xlrd_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "xlrd", None)
    with pytest.raises(InputError, match=r"hankel-exact\[formats\].*\.xlsx"):
        read_matrix(xls(S=[[1, 2], [3, 4]]))
