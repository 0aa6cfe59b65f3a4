"""Files that were once misread, through both doors. The rates are from a separate program."""

import math
import shlex
import warnings
from pathlib import Path

import pytest

import hankel_exact as he

SAMPLES = Path(__file__).parent / "samples"
HALVING = -math.log(2)

# The file and its flags: the rate, its unit, what the import log says, and what a warning says.
FITS = {
    "clock-mixed.tsv --time 1": (2.890878e-4, "second", "'%H:%M:%S' or '%M:%S'", None),
    "clock-minutes.csv --time 1": (-0.01155344, "second", "'%M:%S'", None),
    "order-in-header.csv --time 1 --offset": (-5.940797e-4, "second", "'%d/%m/%Y %H:%M:%S'", None),
    "date-and-clock.csv --time Date --time Time": (-3.042183e-6, "second", "'%Y-%m-%d %H:%M'", None),
    "date-and-clock.csv --time Time --time Date": (-3.042183e-6, "second", "'%H:%M %Y-%m-%d'", None),
    "date-and-clock.csv --time Time": (None, "second", "'%H:%M'", "add --time 'Date'"),
    "date-and-clock.csv --time Date": (None, "day", "'%Y-%m-%d'", "add --time 'Time'"),
    "dot-clock.csv --time t": (HALVING / 1800, "second", "'%d.%m.%Y %H.%M'", None),
    "stamp12.csv --time t": (HALVING / 1800, "second", "'%Y%m%d%H%M'", None),
    "hour-ranges.csv --time t --time-format '%F %R-%R'": (HALVING / 3600, "second", "%H:%M-%H:%M", None),
    "zone-name-offset.csv --time t": (HALVING / 3600, "second", "%Z%z", None),
    "fiscal.csv --time t": (HALVING, "year", "'%Y/%y'", None),
    "submillisecond.xlsx --time t": (HALVING / 0.0025, "second", "%S.%f", None),
    "durations.xlsx --time t": (HALVING / (6 * 3600), "second", "'%H:%M:%S'", None),
    "midnight.xlsx --time t": (HALVING / 3600, "second", "'%H:%M:%S'", None),
    "long-durations.xlsx --time t": (HALVING / (5 * 86400), "second", "'%H:%M:%S'", None),
    "blank-corner.csv --time 1 --column second": (-0.1999516, None, "times from column 1;", None),
    "converter-period.csv --header --column =0": (-1.733628, None, "column of labels", "'Sample period'"),
    "placeholder-step.lvm --column y": (HALVING / 0.25, None, "from column 1 ('X_Value')", "'Delta_X'"),
    "number-corner.csv --time 1 --column 2": (None, None, "6 samples", "use --header"),
    "number-corner.csv --time 1 --column 2 --header": (-0.2498745, None, "5 samples", None),
    "three-channels.lvm --column a": (HALVING / 0.25, None, "0.25 from 'Delta_X'", None),
    "stacked-blocks.csv --time 1 --block 1": (-1.733518, None, "(later blocks)", None),
    "remarks-with-numbers.csv --time 1": (-1.733518, None, "lines 8-12, 14 (closing text)", None),
    "two-histograms.dat --column 1": (-0.4999937, "nanosecond", "0.5 from 'ns/channel'", None),
    "stopped-early.tsv --time 1 --column A1": (9.55482e-5, "second", "(20 missing)", None),
    "blank-header-tab-rows.txt --time t": (-1.000083, None, "('stress')", None),
    "below-limit.csv --time hour --from 1 --to 8": (-0.3004078, "hour", "(2 missing)", None),
    "below-limit.csv --time hour --missing BLQ": (-0.3004078, "hour", "(2 missing)", None),
}  # fmt: skip
REFUSALS = {
    "hour-ranges.csv --time t": r"-02:00 by '.* %H:%M%z', or .* by '.* %H:%M-%H:%M'.*--time-format",
    "zone-parens.csv --time t": "the zones EDT and EST",
    "stacked-blocks.csv --time 1": r"2 blocks .*1: lines 3-6 under 'time,shot'; 2: lines 10-13.*--block",
    "stacked-blocks.csv --time 1 --block 3": "2 blocks",
    "below-limit.csv --time hour": r"line 2\): 'BLQ' is not a number.*--missing 'BLQ'",
    "below-limit.csv --time hour --from 1": r"line 7\): 'BLQ'",
    "dot-clock.csv --time t --time-format %d.%m.%Y": "does not fit --time-format",
    "dot-clock.csv --time t --time-format %Q": "'%Q', which is none of",
    "dot-clock.csv --time-format %d": "needs --time",
}


def in_python(line):
    name, *words = shlex.split(line.replace("--offset", "").replace("--header", "--header yes"))
    keywords = {}
    for flag, value in zip(words[::2], words[1::2], strict=True):
        key = flag[2:].replace("-", "_")
        keywords[key] = [keywords[key], value] if key in keywords else value
    for key, convert in (("block", int), ("header", bool)):
        keywords[key] = convert(keywords[key]) if key in keywords else None
    if "from" in keywords:
        keywords["window"] = keywords.pop("from"), keywords.pop("to", None)
    series = he.read_series(SAMPLES / name, **keywords)
    return series, he.fit_exponential(series, offset="--offset" in line, digits=12)


def arguments(line):
    name, *flags = shlex.split(line)
    return "fit", SAMPLES / name, *flags


@pytest.mark.parametrize("line", FITS)
def test_both_doors_give_the_known_fit(command, line):
    rate, unit, logged, warned = FITS[line]
    with warnings.catch_warnings(record=True, action="always") as caught:
        series, result = in_python(line)
    assert (result.status, result.time_unit) == ("optimal", unit)
    assert rate is None or float(result.modes[0].rate) == pytest.approx(rate, rel=1e-6)
    assert logged in series.account
    assert [warned in str(warning.message) for warning in caught] == [True] * bool(warned)
    printed = command(*arguments(line), "--json", "--digits", 12)
    assert printed.json == result.to_dict()
    assert logged in printed.err and (warned or "") in printed.err


@pytest.mark.parametrize("line", REFUSALS)
def test_both_doors_refuse_with_the_cause(command, line):
    with pytest.raises(he.InputError, match=REFUSALS[line]) as refusal:
        in_python(line)
    assert str(refusal.value) in command(*arguments(line), status=2).err


def test_replicates_of_durations_pass_no_midnight():
    assert in_python("durations.xlsx --time t")[1].error == 0
