"""The files in samples/, through both doors. The rates and errors are from a separate program."""

import csv
import datetime as dt
import io
import itertools
from decimal import Decimal
from pathlib import Path

import pytest

import hankel_exact as he

SAMPLES = Path(__file__).parent / "samples"

# The file and its flags: the rate, the error, the unit, and what the output must say.
FITS = {
    "cooling --column temperature --time minute --offset":
        ("-0.69314718055995", "0", "minute", "= 20 + 64*"),
    "newest-first --column Close --time Date":
        ("0.095815715651234", "1.0443682835139", "day", "since 2021-03-03"),
    "past-midnight --column Level --time Time":
        ("-0.0048000607606041", "0.94488440890692", "second", "midnight was passed"),
    "monthly-dot --column users --time month":
        ("0.19128998544784", "1.2716319732955", "month", "1 missing"),
    "sparse-times --column y --time t":
        ("-0.10047761780603", "0.756068436", None, "as written"),
    "video-frames --column y --time t":
        ("-6.6142176485712", None, None, "--step 1/30"),
    "video-frames --column y --time t --step 1/30":
        ("-6.6706685828718", None, None, "were rounded"),
    "groups --column level --time hour":
        ("-0.52051641699031", None, "hour", "('subject') groups the rows"),
    "groups --column level --time hour --where subject=B":
        ("-0.40718394044659", None, "hour", "rows with 'B'"),
    "rise-then-decay --column counts --time ns --from 3":
        ("-0.49990809088854", "5.0265993707546", "nanosecond", "since 3"),
    "years-across --row South":
        ("0.18297780717622", None, None, "since 2001"),
    "scope-increment --column CH1 --time X":
        ("-1386.2943611199", "0", None, "0.0005 from 'Increment'"),
    "scope-increment --column CH1":
        ("-1386.2943611199", "0", None, "0.0005 from 'Increment'"),
}  # fmt: skip


def arguments(line):
    name, *flags = line.split()
    return "fit", SAMPLES / f"{name}.csv", *flags


def in_python(line):
    _, path, *flags = arguments(line.replace("--offset", "--offset yes"))
    given = {flag[2:]: value for flag, value in zip(flags[::2], flags[1::2], strict=True)}
    model = {"offset": bool(given.pop("offset", None)), "step": given.pop("step", None)}
    window = (given.pop("from"), None) if "from" in given else None
    if "where" in given:
        given["where"] = dict([given["where"].split("=")])
    return he.fit_exponential(he.read_series(path, **given), window=window, **model)


def rounds_to(number, text):
    return Decimal(str(number)).quantize(Decimal(text)) == Decimal(text)


@pytest.mark.parametrize("line", FITS)
def test_both_doors_give_the_known_fit(command, line):
    rate, error, unit, words = FITS[line]
    result = in_python(line)
    assert (result.status, result.time_unit) == ("optimal", unit)
    assert rounds_to(result.modes[0].rate, rate)
    assert error is None or (result.error == 0 if error == "0" else rounds_to(result.error, error))
    assert command(*arguments(line), "--json").json == result.to_dict()
    printed = command(*arguments(line), "--digits", 30)
    assert words in printed.out
    assert printed.values("formula") == [result.formula()]
    assert printed.values("rate") == [str(result.modes[0].rate)]
    assert "Try " not in printed.out and not printed.err


@pytest.mark.parametrize(
    ("line", "flag"),
    [
        ("cooling --column temperature --time minute", "--offset"),
        ("sparse-times --column y --time t --step 1", "--positive"),
    ],
)
def test_a_misleading_fit_names_the_flag_that_mends_it(command, line, flag):
    [hint] = in_python(line).hints
    assert flag in hint
    assert hint in command(*arguments(line)).out
    assert flag not in command(*arguments(line), flag).out


def test_dates_that_are_left_unused_and_run_backward_warn(command):
    line = "newest-first --column Close --step 1"
    assert "runs backward" in command(*arguments(line)).err
    with pytest.warns(UserWarning, match="--time 'Date'"):
        in_python(line)


def test_a_stated_step_does_not_silence_uneven_times():
    with pytest.warns(UserWarning, match="'time'.* is uneven"):
        he.fit_exponential(he.read_series("Sample rate: 10 Hz\ntime,y\n0,8\n0,4\n1,2\n", column="y"))
    series = he.read_series("Sample rate: 10 Hz\ntime,y\n0,8\n0.1,4\n0.3,1\n", column="y")
    with pytest.warns(UserWarning, match="'Sample rate'.* is not used"):
        assert he.fit_exponential(series).error == 0


def elapsed(series):
    return series.times and [time - min(series.times) for time in series.times]


def rewritten(path, delimiter, encoding, date_form):
    """The same table, as another program would save it."""

    def respelt(cell):
        if cell.count("-") == 2 and cell[4] == "-":
            return f"{dt.date.fromisoformat(cell):{date_form}}"
        return cell.replace(".", ",") if delimiter == ";" and cell != "." else cell

    text = io.StringIO()
    rows = csv.reader(path.read_text().splitlines())
    csv.writer(text, delimiter=delimiter).writerows([*map(respelt, row)] for row in rows)
    return io.BytesIO(f"# Größe\r\n{text.getvalue()}".encode(encoding))


@pytest.mark.parametrize("line", FITS)
def test_other_separators_encodings_and_dates_give_the_same_series(line):
    _, path, *flags = arguments(line)
    pairs = itertools.pairwise(flags)
    chosen = {flag[2:]: value for flag, value in pairs if flag in ("--column", "--time", "--row")}
    expected = he.read_series(path, **chosen)
    forms = itertools.cycle(
        ["%Y/%m/%d", "%d.%m.%Y", "%m/%d/%Y", "%d %b %Y", "%B %d, %Y", "%Y%m%d", "%d-%b-%y"]
    )
    for delimiter, encoding in itertools.product(",;\t|", ["utf-8-sig", "utf-16", "cp1252"]):
        form = next(forms)
        try:
            found = he.read_series(rewritten(path, delimiter, encoding, form), **chosen)
        except he.InputError as refusal:
            assert "--day-first or --month-first" in str(refusal) and form in ("%d.%m.%Y", "%m/%d/%Y")
            source = rewritten(path, delimiter, encoding, form)
            found = he.read_series(source, day_first=form[1] == "d", **chosen)
        assert (found.tolist(), found._metadata_.step) == (expected.tolist(), expected._metadata_.step)
        assert elapsed(found) == elapsed(expected), (delimiter, form)
