"""The objects of other libraries lose no unit, date or digit, or are refused with what to pass."""

import datetime as dt
import importlib
import warnings
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import hankel_exact as he

HALVES = [8, 4, 1]
DAYS = pd.to_datetime(["2021-03-26", "2021-03-27", "2021-03-29"])
NANOSECONDS = np.datetime64("2021-03-26T10:00", "ns") + np.array([0, 5, 15])
LARGE = [2**60 + 1, None, 3]


def library(name):
    """Import it only when a test needs it, since some take a second."""
    return importlib.import_module(name)


@pytest.fixture(scope="module")
def units():
    return library("pint").get_application_registry()


def half_life(*arguments, **keywords):
    result = he.fit_exponential(*arguments, digits=10, **keywords)
    assert result.error == 0
    return result.modes[0].half_life, result.time_unit


def test_pint_quantities_in_a_list_are_converted(units):
    volt, second, minute = units.V, units.s, units.min
    assert he.fit_exponential([2 * volt, 1 * volt, 500 * units.mV]).z == 0.5
    assert half_life([4, 2, 1], times=[0 * second, 30 * second, 1 * minute]) == (30, "second")
    assert half_life([4, 2, 1], times=[0 * minute, 20 * second, 40 * second]) == (Fraction(1, 3), "minute")
    times, window = np.arange(5) * 60 * second, (2 * minute, None)
    assert half_life([0, 0, 4, 2, 1], times=times, window=window) == (60, "second")
    assert half_life([0, 0, 4, 2, 1], step=60 * second, window=window) == (60, "second")
    assert he.approximate([[4 * volt, 2 * volt], [2000 * units.mV, 1 * volt]]).error == 0
    assert half_life(pd.Series([2 * volt, 1 * volt, 500 * units.mV]))[0] == 1


def test_quantities_without_a_common_unit_are_refused(units):
    for samples, cause in (
        ([2 * units.V, 1, 3 * units.V], "only some entries"),
        ([2 * units.V, 1 * units.s], "convert them to one"),
        ([units.Quantity(20, "degC"), 300 * units.K], "convert them to one"),
        ([1 * units.rad, 1 * units.deg], "convert them to one"),
    ):
        with pytest.raises(he.InputError, match=cause):
            he.fit_exponential(samples)
    with pytest.raises(he.InputError, match="have no unit"):
        he.fit_exponential(HALVES, times=[0, 1, 3], window=(1 * units.min, None))


def test_astropy():
    unit, time = library("astropy.units"), library("astropy.time")
    assert he.fit_exponential([2 * unit.V, 1 * unit.V, 500 * unit.mV]).z == 0.5
    assert half_life([4, 2, 1], times=[0 * unit.s, 30 * unit.s, 1 * unit.min]) == (30, "second")
    assert half_life([4, 2, 1] * unit.V, step=2 * unit.ms) == (2, "millisecond")
    assert half_life([0, 4, 2], times=[0, 60, 120] * unit.s, window=(1 * unit.min, None)) == (60, "second")
    assert half_life(HALVES, times=time.Time(DAYS.to_numpy())) == (1, "day")
    assert half_life(HALVES, times=time.TimeDelta([0, 1, 3] * unit.day)) == (86400, "second")


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_polars_and_arrow_keep_nanoseconds_and_local_days(zone):
    polars, arrow = library("polars"), library("pyarrow")
    for index, expected in ((NANOSECONDS, (Fraction(5, 10**9), "second")), (DAYS, (1, "day"))):
        column = arrow.array(pd.DatetimeIndex(index).tz_localize(zone))
        for times in (column, arrow.chunked_array([column]), polars.from_arrow(column)):
            assert half_life(HALVES, times=times) == expected


def test_polars_and_arrow_keep_durations_and_times_of_day():
    polars, arrow = library("polars"), library("pyarrow")
    for kind in (arrow.duration("ns"), arrow.time64("ns")):
        column = arrow.array([0, 5, 15], kind)
        for times in (column, polars.from_arrow(column)):
            assert half_life(HALVES, times=times) == (Fraction(5, 10**9), "second")


def test_polars_and_arrow_keep_large_integers_beside_a_null():
    polars, arrow = library("polars"), library("pyarrow")
    expected, table = he.read_series(f"{LARGE[0]} NA 3"), {"a": LARGE, "b": [0.5, 1.0, 2.0]}
    for column in (polars.Series(LARGE), arrow.array(LARGE), arrow.chunked_array([LARGE])):
        assert expected == column
    for frame in (polars.DataFrame(table), arrow.table(table)):
        assert he.read_matrix(f"{LARGE[0]} 0.5; NA 1; 3 2", allow_missing=True) == frame
    with pytest.raises(he.InputError, match="collect it"):
        he.fit_exponential(polars.DataFrame(table).lazy())


def test_xarray(units):
    xarray, cftime = library("xarray"), library("cftime")
    column = xarray.DataArray(np.c_[HALVES], coords={"time": DAYS}, dims=("time", "site"))
    assert half_life(column) == half_life(column.T) == (1, "day")
    assert half_life([4, 2, 1], step=xarray.DataArray(2, attrs={"units": "ms"})) == (2, "millisecond")
    assert half_life(HALVES, times=DAYS, step=column.time[1] - column.time[0]) == (1, "day")
    assert half_life(column, window=(column.time[1], None)) == (1, "day")
    dates = [cftime.Datetime360Day(2000, 2, 29) + dt.timedelta(day) for day in (0, 1, 3)]
    assert half_life(xarray.DataArray(HALVES, coords={"time": xarray.CFTimeIndex(dates)})) == (1, "day")
    with pytest.raises(he.InputError, match="pass one of them"):
        he.fit_exponential(column.to_dataset(name="y"))

    library("pint_xarray")
    series = xarray.DataArray(HALVES, coords={"t": ("t", [0, 1, 3], {"units": "ms"})}, attrs={"units": "V"})
    for given in (series, series.pint.quantify()):
        assert half_life(given, times=given["t"]) == (1, "millisecond")
        with pytest.warns(UserWarning, match=r"is uneven.*times=series\['t'\]"):
            he.fit_exponential(given)


@pytest.mark.parametrize("orient", ["split", "index", "columns", "table"])
@pytest.mark.parametrize("dates", ["epoch", "iso"])
@pytest.mark.parametrize("is_frame", [False, True])
def test_the_dates_of_pandas_json_are_named(orient, dates, is_frame):
    series = pd.Series(HALVES, index=DAYS, name="y")
    if (orient, dates) == ("table", "epoch") or (orient == "columns" and not is_frame):
        orient, dates = "split", "iso"
    with warnings.catch_warnings(action="ignore"):
        text = (series.to_frame() if is_frame else series).to_json(orient=orient, date_format=dates)
    options = {"variable": "data"} if orient == "table" else {}
    with pytest.warns(UserWarning, match="is uneven.*--time") as caught:
        he.fit_exponential(he.read_series(text, **options))
    time = str(caught[0].message).split("--time ")[1].split()[0].strip("'")
    expected = (1, "day") if dates == "iso" else (86_400_000, None)
    assert half_life(he.read_series(text, time=time, **options)) == expected


def test_a_period_bounds_a_window_by_its_own_dates():
    index = pd.period_range("2020Q1", periods=6, freq="Q-MAR")
    series = pd.Series([0, 0, 8, 4, 2, 0], index=index)
    result = he.fit_exponential(series, window=(index[2], index[4]))
    assert (result.error, result.amplitude, len(result.matrix())) == (0, 8, 3)
    with pytest.raises(he.InputError, match="as a Period or a date"):
        he.fit_exponential(series, window=("2020Q3", None))


def test_picoseconds():
    assert half_life(HALVES, times=np.array([0, 1, 3], "M8[ps]")) == (Fraction(1, 10**12), "second")
