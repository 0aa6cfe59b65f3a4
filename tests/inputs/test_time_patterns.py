"""Random times, written as several countries and programs write them, come back the same or are refused."""

import datetime as dt
import random
from fractions import Fraction

import pytest

import hankel_exact as he
from hankel_exact.inputs.times import patterns
from tests.support import scaled

# Each habit: its dates, its clocks, and what joins them.
HABITS = {
    "ISO": ("%Y-%m-%d|%Y%m%d|%G-W%V-%u", "%H:%M|%H:%M:%S.%f|%H%M%S|%H:%M:%S%z|%H:%M%z", "T"),
    "US": ("%m/%d/%Y|%m/%d/%y|%m-%d-%Y|%B %d, %Y|%a %b %d %Y", "%I:%M %p|%I:%M:%S%p|%H:%M UTC%z", " "),
    "British": ("%d/%m/%Y|%d/%m/%y|%d %b %Y|%d-%b-%y|%A, %d %B %Y", "%H:%M|%H:%M:%S %z", " "),
    "German": ("%d.%m.%Y|%d.%m.%y|%d. %m. %Y|%d. %B %Y", "%H:%M|%H:%M:%S,%f", ", "),
    "Finnish": ("%d.%m.%Y", "%H.%M|%H.%M.%S", " "),
    "French": ("%d/%m/%Y|%d-%m-%Y", "%Hh%M", " "),
    "East Asian": ("%Y/%m/%d|%Y. %m. %d.|%y/%m/%d", "%H:%M|%H:%M:%S", " "),
    "loggers": ("%Y%m%d", "%H|%H%M|%H%M%S", ""),
    "SAS": ("%d%b%Y", "%H:%M:%S", ":"),
}
WITHOUT_A_DAY = "%Y-%m|%Y/%m|%m/%Y|%m.%Y|%Y%m|%YM%m|%b %Y|%b-%y|%Y %B|%b"
WITHOUT_A_YEAR = "%d %b|%b %d|%d.%m.|%d/%m|%m/%d|%b %d %H:%M|%H:%M|%H:%M:%S.%f|%I:%M %p|%H.%M.%S|%M:%S.%f"
SECONDS_IN = {"second": 1, "day": 86400}


def read(texts, header="t", **options):
    table = f"{header};y\n" + "".join(f"{text};{row}\n" for row, text in enumerate(texts, 1))
    return he.read_series(table, time=1, column="y", header=True, index_column=False, **options)


def unit_of(series):
    return series._metadata_.axis.unit


def random_times(rng, pattern):
    """Return times that the pattern spells in full, with steps across its next larger field."""
    steps = {"%f": 0.001001, "%S": 1, "%M": 60, "%H": 3600}
    step = next((size for field, size in steps.items() if field in pattern), 86400)
    start = dt.datetime(rng.randint(1975, 2040), rng.randint(3, 11), rng.randint(1, 28), tzinfo=dt.UTC)
    start = start.astimezone(dt.timezone(dt.timedelta(minutes=rng.choice([0, 60, -300, 330]))))
    start = start.replace(hour=0, minute=0) + dt.timedelta(seconds=step * rng.randrange(60))
    steps = sorted(rng.sample(range(rng.choice([6, 25, 70])), 5))
    return [start + count * dt.timedelta(seconds=step) for count in steps]


def check(rng, pattern, tally):
    times = random_times(rng, pattern)[:: rng.choice([1, 1, -1])]
    texts = [f"{time:{pattern}}" for time in times]
    seconds = [Fraction((time - min(times)) // dt.timedelta(microseconds=1), 10**6) for time in times]
    for options in ({"time_format": pattern}, {}):
        try:
            series = read(texts, **options)
        except he.InputError as refusal:
            assert "their years" in str(refusal) or (not options and "--" in str(refusal)), (texts, pattern)
            tally.append(pattern)
            continue
        # Dates that are run together stay numbers while only their last field runs.
        last = {"d": 86400, "H": 3600, "M": 60, "S": 1}.get(pattern[-1])
        size = SECONDS_IN.get(unit_of(series), last)
        assert [size * (time - min(series.times)) for time in series.times] == seconds, (texts, pattern)


@pytest.mark.parametrize("habit", HABITS)
def test_dates_and_timestamps(habit):
    rng, refused, count = random.Random(habit), [], scaled(40)
    dates, clocks, join = HABITS[habit]
    for _ in range(count):
        check(
            rng,
            rng.choice(dates.split("|")) + rng.choice(["", *(join + c for c in clocks.split("|"))]),
            refused,
        )
    assert len(refused) < 0.7 * count and all(pattern[:2] in ("%d", "%m", "%y") for pattern in refused)


@pytest.mark.parametrize("pattern", WITHOUT_A_YEAR.split("|"))
def test_times_without_a_year(pattern):
    rng = random.Random(pattern)
    for _ in range(scaled(10)):
        check(rng, pattern, [])


@pytest.mark.parametrize("pattern", WITHOUT_A_DAY.split("|"))
def test_months(pattern):
    rng = random.Random(pattern)
    for _ in range(scaled(10)):
        first, counts = rng.randrange(12 * 1975, 12 * 2040), [0, *sorted(rng.sample(range(1, 6), 3))]
        texts = [f"{dt.date((first + k) // 12, (first + k) % 12 + 1, 1):{pattern}}" for k in counts]
        for series in (read(texts), read(texts, time_format=pattern)):
            assert [time - series.times[0] for time in series.times] == counts, texts


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("Date (dd.mm.yy)", "%d.%m.%y"),
        ("Date [MM/DD/YYYY hh:mm AM/PM]", "%m/%d/%Y %H:%M %p"),
        ("yyyy-MM-ddTHH:mm:ss.fff", "%Y-%m-%dT%H:%M:%S.%f"),
        ("day (DD-MMM-YY)", "%d-%b-%y"),
        ("time_hhmmss", "%H%M%S"),
        ("t (m:ss)", "%M:%S"),
        *((name, None) for name in ("t (ms)", "v (m/s)", "depth (mm)", "mass", "Time (s)", "summed", "hms")),
    ],
)
def test_what_a_header_states(header, pattern):
    assert patterns.format_in(header) == pattern


@pytest.mark.parametrize(
    ("header", "texts", "options", "counts"),
    [
        ("Date (DD/MM/YYYY)", "01/02/21 10:00|02/02/21 10:00|04/02/21 10:00", {}, [0, 1, 3]),
        ("Date (DD/MM/YYYY)", "2021-02-01|2021-02-02", {}, [0, 1]),
        ("Date (DD/MM/YYYY)", "01/02/2021|01/03/2021", {"day_first": False}, [0, 1]),
        ("t (mm.ss)", "0.30|1.00|1.45", {}, [0, 30, 75]),
        ("t (hh:mm)", "0.25|0.5", {}, [0.25, 0.5]),
        ("t (hh:mm)", "0:00|20:00|45:10", {}, [0, 72000, 162600]),
        ("t", "0:00|20:00|45:10", {"time_format": "%M:%S"}, [0, 1200, 2710]),
        ("t", "930|1000|1130", {"time_format": "%H%M"}, [0, 1800, 7200]),
        ("t", "2020-366|2021-002", {"time_format": "%Y-%j"}, [0, 2]),
        ("t", "1616000000.5|1616000002.0", {"time_format": "%s.%f"}, [0, 1.5]),
        ("t", "2021年3月1日|2021年3月4日", {"time_format": "%Y年%m月%d日"}, [0, 3]),
        ("t", "2021-03-01|2021-03-01 12:00|2 Mar 2021", {}, [0, 43200, 86400]),
        ("t", "2021-03-14 01:00-05:00|2021-03-14 03:00-04:00|2021-03-14 04:00-04:00", {}, [0, 3600, 7200]),
        ("t", "2021-03-28 01:00 UTC +01:00|2021-03-28 03:00 UTC +02:00", {}, [0, 3600]),
        ("t", "-1 days +23:00:00|0 days 01:00:00.5", {}, [-3600, 3600.5]),
        ("t", "1.234,5|2.000", {"decimal": "comma"}, [1234.5, 2000]),
        ("t", "1/4|1/2|3/4", {}, [0.25, 0.5, 0.75]),
        ("date", "3/14|3/15|3/17", {}, [0, 1, 3]),
    ],
)
def test_the_caller_then_the_header_then_the_cells_decide(header, texts, options, counts):
    assert list(read(texts.split("|"), header, **options).times) == counts


@pytest.mark.parametrize(
    ("header", "texts", "cause"),
    [
        ("t", "01/02/2021|01/03/2021", r"is 2021-03-01 by '%d/%m/%Y', or 2021-01-03 by '%m/%d/%Y'"),
        ("t", "0:00|20:00|1:00:00", "hours:minutes or minutes:seconds"),
        ("t (min)", "0:30|1:00", "hours:minutes or minutes:seconds"),
        ("t", "59:58.5|59:59.5|00:00.5", "passed the hour"),
        ("t (mm.ss)", "0.30|1.3|1.45", "'1.3' in row 2"),
        ("t", "2010/11|2011/12", "'%Y/%m', or .* by '%Y/%y'"),
        ("t", "14/03/2021 01:00-02:00|14/03/2021 02:00-03:00", "%H:%M-%H:%M"),
        ("t", "2021-03-14 13:00-14:00|2021-03-14 14:00-15:00", "--time-format"),
        ("t", "3/14|3/15|3/17", "fractions or dates"),
        ("t", "10.30.15|10.30.16|10.30.17", "'%H.%M.%S'"),
        ("t", "2021-03-14 10:00 sharp|2021-03-14 11:00 sharp", "--time-format"),
    ],
)
def test_two_readings_are_a_question(header, texts, cause):
    with pytest.raises(he.InputError, match=cause):
        read(texts.split("|"), header)


@pytest.mark.parametrize(
    ("texts", "time", "value"),
    [
        ("2021-03-01|2021-03-04", "2021-03-02T12:00", 1.5),
        ("13/03/2021|14/03/2021", "01/04/2021", 19),
        ("2021-01|2021-02", dt.date(2021, 2, 15), 1.5),
        ("2021-01-31|2021-02-28", "2021-04-30", 3),
        ("2019-07-01|2020-07-01", "2019-01-01", -0.5),
        ("2021-03-01T10:00+01:00|2021-03-01T11:00+01:00", "2021-03-01T10:00Z", 3600),
        ("2021-03-01|2021-03-04", "12", 12),
        ("23:00|01:00", "00:30", 5400),
        ("30 min|60 min", dt.timedelta(hours=2), 120),
        ("0,5|1,5", "2,5", 2.5),
    ],
)
def test_a_further_time_is_counted_as_the_samples_are(texts, time, value):
    scale = read(texts.split("|"))._metadata_.axis.scale
    assert scale.values_of([time], "--at") == [scale.value_of(time, "--at")] == [value]
