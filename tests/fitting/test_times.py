"""Times as people write them, through `fit_exponential`."""

import datetime as dt
import math
import random
import warnings
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import hankel_exact as he
from tests.support import scaled


def read(times, **options):
    text = "t;y\n" + "\n".join(f"{time};{k + 1}" for k, time in enumerate(times.split("|")))
    return he.read_series(text, time="t", column="y", **options)


@pytest.mark.parametrize(
    ("times", "counts", "unit"),
    [
        ("2021-02-27|2021-02-28|2021-03-02", [0, 1, 3], "day"),
        ("2021/2/27|2021/2/28|2021/3/2", [0, 1, 3], "day"),
        ("27.02.2021|28.02.2021|02.03.2021", [0, 1, 3], "day"),
        ("2/27/21|2/28/21|3/2/21", [0, 1, 3], "day"),
        ("27 Feb 2021|28 Feb 2021|2 Mar 2021", [0, 1, 3], "day"),
        ("February 27, 2021|February 28, 2021|March 2, 2021", [0, 1, 3], "day"),
        ("27-Feb-21|28-Feb-21|02-Mar-21", [0, 1, 3], "day"),
        ("20210227|20210228|20210302", [0, 1, 3], "day"),
        ("2020-W52|2020-W53|2021-W01", [0, 7, 14], "day"),
        ("30 Dec|31 Dec|2 Jan", [0, 1, 3], "day"),
        ("Mar 05|Mar 06|Mar 08", [0, 1, 3], "day"),
        ("2020-11|2020-12|2021-02", [0, 1, 3], "month"),
        ("2020/11|2020/12|2021/02", [0, 1, 3], "month"),
        ("11.2020|12.2020|02.2021", [0, 1, 3], "month"),
        ("202011|202012|202102", [0, 1, 3], "month"),
        ("2020M11|2020M12|2021M02", [0, 1, 3], "month"),
        ("Nov-20|Dec-20|Feb-21", [0, 1, 3], "month"),
        ("November 2020|December 2020|February 2021", [0, 1, 3], "month"),
        ("Nov|Dec|Feb", [0, 1, 3], "month"),
        ("2020-01-31|2020-02-29|2020-04-30", [0, 1, 3], "month"),
        ("2020Q3|2020Q4|2021Q2", [0, 3, 9], "month"),
        ("Q3 2020|Q4 2020|Q2 2021", [0, 3, 9], "month"),
        ("1999-07-01|2000-07-01|2002-07-01", [0, 1, 3], "year"),
        ("2021-03-28T00:30+01:00|2021-03-28T03:30+02:00|2021-03-28T02:30Z", [0, 7200, 10800], "second"),
        ("2021-03-28T00:00+01:00|2021-03-29T00:00+02:00|2021-03-31T00:00+02:00", [0, 1, 3], "day"),
        ("Mar 28 2021 01:00:00 GMT+0100|Mar 28 2021 03:00:00 GMT+0200", [0, 3600], "second"),
        ("2021-01-01 10:00:00.000000001|2021-01-01 10:00:00.000000004", [0, Fraction(3, 10**9)], "second"),
        ("1/13/2021 11:59 PM|1/14/2021 12:01 AM", [0, 120], "second"),
        ("23:58|23:59|00:01", [0, 60, 180], "second"),
        ("00:01:00|23:59:00|23:58:00", [180, 60, 0], "second"),
        ("11:30 AM|12:30 PM|2:30 PM", [0, 3600, 10800], "second"),
        ("08:00:00|21:00:00|23:00:00", [0, 46800, 54000], "second"),
        ("23:00:00|25:00:00|49:00:00", [0, 7200, 93600], "second"),
        ("0 h|2h|4.5 h", [0, 2, 4.5], "hour"),
        ("30 min|1 h|2 hours", [30, 60, 120], "minute"),
        ("Day 1|Day 3|Day 14", [1, 3, 14], "day"),
        ("6 months|1 year", [6, 12], "month"),
        ("0:59.5|1:00.0|1:00.25", [0, Fraction(1, 2), Fraction(3, 4)], "second"),
    ],
)
def test_spellings(times, counts, unit):
    series = read(times)
    assert (list(series.times), series._metadata_.axis.unit) == (counts, unit)


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        ("01/02/2021|01/03/2021|01/04/2021", "--day-first or --month-first"),
        ("13/02/2021|02/14/2021", "some dates have the day first"),
        ("21-03-04|21-03-05|21-03-06", "year first or last"),
        ("2021-02-28|2021-02-30", r"'2021-02-30' in row 2 \(line 3\)"),
        ("2021-02-28|NA|2021-03-02", "row 2 .* is missing"),
        ("2021-03-01 10:00|2021-03-01 11:00+01:00", "some times have a time zone"),
        ("2021-03-14 01:00 EST|2021-03-14 03:00 EDT", "EDT and EST"),
        ("27 Feb|28 Feb|2 Mar", "need their years"),
        ("08:00|20:00|08:00|20:00", "midnight may lie between"),
        ("00:00|20:00|45:10", "hours:minutes or minutes:seconds"),
        ("10 days|1 month", "no fixed number of days"),
        ("1 h|2 kg", "no time like the first"),
        ("s1|s2", "no number, date or clock time"),
        ("Monday|Tuesday", "no number, date or clock time"),
        ("10:00|2021-03-01", "no time like the first"),
    ],
)
def test_doubt_is_a_question(times, cause):
    with pytest.raises(he.InputError, match=cause):
        read(times)


def test_a_flag_or_another_row_decides_the_order():
    times = "01/02/2021|01/03/2021|01/05/2021"
    assert read(times, day_first=True).times == (0, 1, 3)
    assert he.fit_exponential(read(times, day_first=True)).time_unit == "month"
    assert he.fit_exponential(read(times, day_first=False)).time_unit == "day"
    text = "who,t,y\nA,01/02/2021,4\nA,02/02/2021,2\nB,13/02/2021,1"
    assert he.read_series(text, time="t", where={"who": "A"}).times == (0, 1)
    assert he.read_series("t,y\n2021-03-04,2\n2021-03-05,1", time="t", day_first=True).times == (0, 1)


@pytest.mark.parametrize("seed", range(scaled(12)))
def test_every_spelling_and_order_of_rows_gives_one_answer(seed):
    rng = random.Random(seed)
    start = dt.date(rng.randint(1975, 2040), rng.randint(1, 12), 13)
    days = [0, 1, 2, *sorted(rng.sample(range(3, 14), 8))]
    rows = [(start + dt.timedelta(day), round(90 * 0.8**day + rng.random(), 2)) for day in days]
    expected = he.fit_exponential([str(y) for _, y in rows], times=days, step=1, digits=12)
    rng.shuffle(rows)
    for form in ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d %b %Y", "%A, %B %d, %Y", "%Y-%m-%dT12:00:00Z"):
        text = "when;y\n" + "\n".join(f"{date:{form}};{y}" for date, y in rows)
        found = he.fit_exponential(he.read_series(text, time="when"), digits=12)
        assert (found.error, found.modes[0].rate) == (expected.error, expected.modes[0].rate)
        assert found.to_dict()["time"]["start"].startswith(start.isoformat())


DAYS = pd.to_datetime(["2021-03-26", "2021-03-27", "2021-03-29"])


@pytest.mark.parametrize(
    ("times", "unit", "half_life"),
    [
        (DAYS, "day", 1),
        (DAYS.tz_localize("Europe/Berlin"), "day", 1),
        (DAYS.to_period("D"), "day", 1),
        (pd.Index(DAYS.date), "day", 1),
        (DAYS - DAYS[0], "day", 1),
        (pd.to_timedelta([0, 2, 6], unit="h"), "second", 7200),
        (pd.to_datetime([0, 5, 15], unit="ns"), "second", Fraction(5, 10**9)),
        (pd.PeriodIndex(["2020Q1", "2020Q2", "2020Q4"], freq="Q"), "month", 3),
    ],
)
def test_an_index_of_times_is_used(times, unit, half_life):
    series = pd.Series([8, 4, 1], index=times, name="level")
    for result in (
        he.fit_exponential(series),
        he.fit_exponential(series.to_frame()[::-1]),
        he.fit_exponential([8, 4, 1], times=times),
    ):
        assert (result.error, result.time_unit, result.modes[0].half_life) == (0, unit, half_life)
    assert he.fit_exponential(series).formula().startswith("level = 8*exp(")


@pytest.mark.parametrize(
    ("code", "unit"),
    [
        ("M8[Y]", "year"),
        ("M8[M]", "month"),
        ("M8[D]", "day"),
        ("M8[s]", "second"),
        ("m8[M]", "month"),
        ("m8[s]", "second"),
    ],
)
def test_numpy_times(code, unit):
    result = he.fit_exponential([8, 4, 1], times=np.array([0, 1, 3]).astype(code))
    assert (result.time_unit, result.modes[0].half_life) == (unit, 1)


@pytest.mark.parametrize("index", [[0, 1, 3], [2, 1, 0], ["2021-03-01", "2021-03-02", "2021-03-04"]])
def test_another_index_that_is_uneven_warns(index):
    series = pd.Series([8, 4, 1], index=index)
    with pytest.warns(UserWarning, match="times="):
        assert he.fit_exponential(series).error == he.fit_exponential([8, 4, 1]).error
    with warnings.catch_warnings(action="error"):
        he.fit_exponential(series, times=series.index)
        for even in ([0, 1, 2], [0.1, 0.2, 0.3], list("abc")):
            he.fit_exponential(pd.Series([8, 4, 1], index=even))


def test_weights_with_labels_in_another_order_warn():
    frame = pd.DataFrame([[1, 2], [3, 5]], columns=["a", "b"])
    with pytest.warns(UserWarning, match="by position"):
        he.approximate(frame, weights=frame[["b", "a"]])
    with pytest.warns(UserWarning, match="by position"):
        he.fit_exponential(frame["a"], weights=frame["b"][::-1])


def test_masks_are_gaps_also_in_rows_of_a_list():
    masked = np.ma.array([8, 99, 2, 1], mask=[0, 1, 0, 0])
    assert he.fit_exponential(masked).error == he.fit_exponential(list(masked)).error == 0
    assert he.approximate([masked[:3], masked[1:]], allow_missing=True).error == 0


def test_a_step_may_be_a_timedelta():
    assert he.fit_exponential([8, 4, 2], step=dt.timedelta(minutes=2)).modes[0].half_life == 120
    result = he.fit_exponential([8, 2, 1], times=DAYS[[0, 1, 2]], step=np.timedelta64(12, "h"))
    assert result.to_dict()["time"] == {"start": "2021-03-26", "step": "0.5", "missing": "4"}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"times": [0, 1]}, "2 times for 3 samples"),
        ({"times": 3}, "one time for each sample"),
        ({"times": [0, None, 2]}, "position 2 is missing"),
        ({"times": np.ma.array([0, 1, 2], mask=[0, 1, 0])}, "position 2 is missing"),
        ({"times": pd.to_datetime(["2021-01-01", None, "2021-01-03"])}, "position 2 is missing"),
        ({"times": np.array(["2021", "NaT", "2023"], "M8[Y]")}, "position 2 is missing"),
        ({"times": [0, 1j, 2]}, "not real"),
        ({"times": [1, 1, 1]}, "all the times are the same"),
        ({"times": [0, 1, math.pi], "field": "complex"}, "real rate"),
        ({"times": [0, 1, math.pi], "step": 1}, "row 3.*without --step"),
        ({"times": ["2020-01", "2020-02", "2020-03"], "step": dt.timedelta(1)}, "the month"),
        ({"step": 0}, "other than zero"),
        ({"positive": True, "field": "complex"}, "real rate"),
        ({"offset": 20}, "True or False"),
        ({"window": ("2021-03-01", None)}, "unless --time"),
        ({"window": 1}, "a pair"),
        ({"window": (2, None)}, "one sample; the times run from 0 to 2"),
        ({"times": DAYS, "window": ("soon", None)}, "--from must be written as the times are"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(he.InputError, match=cause):
        he.fit_exponential([8, 4, 1], **options)


@pytest.mark.parametrize(
    ("times", "window", "kept"),
    [
        ("0|0.1|0.2|0.3", ("0.1", "0.2"), [2, 3]),
        ("2020-02-28|2020-03-01|2020-03-31|2020-04-01", ("2020-03", "2020-03"), [2, 3]),
        ("2020-03-30|2020-03-31|2020-04-01|2020-04-02", (None, "2020Q1"), [1, 2]),
        ("2020-03-01 06:00|2020-03-01 18:00|2020-03-02 06:00", (None, "2020-03-01"), [1, 2]),
        ("13/03/2020|01/04/2020|02/04/2020|03/04/2020", ("02/04/2020", None), [3, 4]),
        (
            "2020-03-01T06:00+02:00|2020-03-01T07:00+02:00|2020-03-01T08:00+02:00",
            ("2020-03-01T05:00Z", None),
            [2, 3],
        ),
        ("0|0,5|1|1,5", ("0,5", "1.0"), [2, 3]),
        ("0 min|30 min|1 h|90 min", ("0.5 h", 60), [2, 3]),
        ("Nov-20|Dec-20|Jan-21|Feb-21", ("Dec-20", "Jan-21"), [2, 3]),
        ("23:58|23:59|00:00|00:01", ("23:59", "00:00"), [2, 3]),
        ("23:58|23:59|00:00|00:01", ("00:00", "06:00"), [3, 4]),
    ],
)
def test_a_window_is_inclusive_and_spelt_as_the_times_are(times, window, kept):
    result = he.fit_exponential(read(times), window=window)
    assert result.matrix()[[0, -1]].tolist() == pytest.approx(kept)


def test_falling_numbers_run_from_the_first_row_only_where_they_always_did():
    plain = he.fit_exponential([1, 2, 4, 8], times=[3, 2, 1, 0])
    assert (plain.z, plain.to_dict()["time"]["step"], plain.modes[0].half_life) == (2, "-1", 1)
    window = he.fit_exponential([1, 2, 4, 8], times=[3, 2, 1, 0], window=(0, None))
    assert (window.z, window.amplitude, window.modes[0].half_life) == (0.5, 8, 1)


def test_no_time_is_moved_in_silence():
    with warnings.catch_warnings(action="error"):
        result = he.fit_exponential(0.5 ** np.arange(31), times=np.linspace(0, 1, 31))
    assert "step 1/30, to which the times were rounded" in result.notes[0]
    with pytest.warns(UserWarning, match="moved by up to"):
        he.fit_exponential([8, 4, 2, 1], times=["1000", "1001.0001", "1002", "1003"])
