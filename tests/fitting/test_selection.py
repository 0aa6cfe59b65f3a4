"""Choosing samples with --from, --to, --where, --by and --row gives the fit of those samples alone."""

import datetime as dt
import json
import random
from pathlib import Path

import pytest

import hankel_exact as he
from proofs_checks.certificate import verify
from tests.support import holds, scaled

SAMPLES = Path(__file__).parent / "samples"
LONG = "who,arm,t,y,w\nA,x,0,8,1\nB,x,0,9,2\nA,x,1,4.1,3\nB,x,1,3,1\nA,x,2,2,2\nB,x,2,1.1,1\nC,z,1,5,1\n"
WIDE = """Province,Country,Lat,1/22/20,1/23/20,1/24/20
,Italy,41.8,1,2,4
Hubei,China,30.9,9,3,1
Anhui,China,31,1,5,25
"""


def saved(text):
    Path("s.csv").write_text(text)
    return "s.csv"


@pytest.mark.parametrize("seed", range(scaled(6)))
def test_a_choice_is_the_fit_of_the_chosen_rows_through_both_doors(command, seed):
    rng = random.Random(seed)
    spell = (lambda day: str(dt.date(2021, 2, 20) + dt.timedelta(day))) if seed % 2 else str
    rows = [
        (who, arm, day, f"{50 * z**day + rng.random():.2f}", rng.randint(1, 4))
        for who, arm, z in (("A", "x", 0.8), ("B", "x", 1.1), ("B", "z", 0.5))
        for day in rng.sample(range(14), 11)
    ]
    rng.shuffle(rows)
    source = saved("who,arm,t,y,w\n" + "".join(f"{a},{b},{spell(t)},{y},{w}\n" for a, b, t, y, w in rows))
    first, last = rng.randint(0, 3), rng.randint(10, 13)
    flags = ["fit", source, "--column", "y", "--time", "t", "--weights-column", "w", "--where", "arm=x"]
    flags += ["--from", spell(first), "--to", spell(last), "--positive", "--json"]
    groups = command(*flags, "--by", "who").json["groups"]
    series = he.read_groups(source, "who", column="y", time="t", where={"arm": "x"})
    assert list(groups) == list(series) == list(dict.fromkeys(row[0] for row in rows if row[1] == "x"))
    for who, data in groups.items():
        assert command(*flags, "--where", f"who={who}").json == data
        window, weights = (spell(first), spell(last)), he.read_series(source, column="w")
        result = he.fit_exponential(series[who], window=window, weights=weights, positive=True)
        assert result.to_dict() == data
        kept = sorted(row[2:] for row in rows if row[:2] == (who, "x") and first <= row[2] <= last)
        days, values, factors = zip(*kept, strict=True)
        alone = he.fit_exponential(values, times=days, weights=factors, positive=True)
        found, expected = ([fit.error, fit.modes[0].rate, fit.amplitude] for fit in (result, alone))
        assert list(map(float, found)) == pytest.approx(list(map(float, expected)), rel=1e-14)


def test_groups_come_in_one_table(command):
    out = command("fit", SAMPLES / "groups.csv", "--time", "hour", "--by", "subject", "--digits", 10).out
    head, *rows = (line.split() for line in out.splitlines()[2:5])
    assert [row[0] for row in rows] == ["A", "B"]
    assert rows[1][head.index("rate")] == "-0.4071839404" and "hour" in rows[1]


def test_the_stored_sample_of_groups_keeps_its_meaning(command):
    flags = "--time", "hour", "--by", "subject", "--digits", 6, "--json"
    stored = json.loads((SAMPLES / "groups-1.json").read_text())
    assert holds(command("fit", SAMPLES / "groups.csv", *flags).json, stored)


def test_a_group_that_is_refused_loses_no_other_and_each_has_its_certificate(command):
    flags = ["fit", saved(LONG), "--column", "y", "--time", "t", "--by", "who", "--certificate", "c.json"]
    outcome = command(*flags, "--json", status=2)
    assert "Group 'C' is not fitted" in outcome.err
    assert [outcome.json[key] for key in ("format", "by")] == ["hankel-exact/groups/1", "who"]
    assert outcome.json["groups"]["C"] == {"refused": "a series needs two samples at least"}
    assert sorted(path.name for path in Path().glob("c*")) == ["c-1.json", "c-2.json"]
    for number, who in enumerate("AB", 1):
        proved = verify(json.loads(Path(f"c-{number}.json").read_text()))
        assert float(proved.upper) == pytest.approx(float(outcome.json["groups"][who]["error"]["value"]))


def test_rows_without_a_group_do_not_pass_for_a_term_of_the_group_above(command):
    assert "(empty)" in command("fit", saved("who,y\nA,8\nA,4\n,9\n,3\n"), "--by", "who").out


@pytest.mark.parametrize(
    ("value", "kept"), [("b", [4]), ("B", [8]), ("north  pole", [2]), (1.5, [1]), ("", [7])]
)
def test_a_value_is_matched_as_written_and_else_loosely(value, kept):
    assert he.read_series("k,y\nB,8\nb,4\nNorth Pole,2\n1.50,1\n,7\n", column="y", where={"k": value}) == kept


@pytest.mark.parametrize(
    ("text", "row", "where", "z", "unit"),
    [
        (WIDE, "Italy", {}, 2, "day"),
        (WIDE, "China", {"Province": "Anhui"}, 5, "day"),
        ("Name,Code,2020-01,2020-02,2020-04\nFrance,FR,8,..,1\nPeru,PE,1,3,27\n", "FR", {}, 0.5, "month"),
        ("Name,X2001,X2002,X2004\nA,8,4,1\nB,1,2,3\n", "A", {}, 0.5, None),
        ("who,0 h,1 h,2 h\nA,8,4,2\nB,3,2,1\n", "A", {}, 0.5, "hour"),
    ],
)
def test_a_row_takes_its_times_from_the_header(command, text, row, where, z, unit):
    result = he.fit_exponential(he.read_series(text, row=row, where=where))
    assert (result.error, result.z, result.time_unit) == (0, z, unit)
    flags = [f"--where={column}={value}" for column, value in where.items()]
    assert command("fit", saved(text), "--row", row, *flags, "--json").json == result.to_dict()


@pytest.mark.parametrize(
    ("step", "first", "last"), [(None, 1, 3), ("0.1", "0.1", "0.3"), ("1/3", "1/3", "1.2")]
)
def test_without_times_a_window_counts_steps_from_the_first_sample(command, step, first, last):
    result = he.fit_exponential([0, 8, 4, 2, 9], step=step, window=(first, last))
    assert (result.error, result.amplitude, len(result.matrix())) == (0, 8, 3)
    flags = ["--from", first, "--to", last, *(["--step", step] if step else [])]
    assert command("fit", "0 8 4 2 9", *flags, "--json").json == result.to_dict()


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        (LONG, "--column y --where who", "COLUMN=VALUE"),
        (LONG, "--column y --where who=A --where who=B", "once for each column"),
        (LONG, "--column y --where who=D", "--where can ask for 'A', 'B', 'C'"),
        (LONG, "--column y --where site=A", "no column 'site'"),
        (LONG, "--column y --by y", "the same column"),
        (LONG, "--column y --time t --by t", "all the times are the same"),
        (LONG, "--column y --time t --from 2 --to 1", "no samples; the times run from 0 to 2"),
        (LONG, "--column y --time t --to noon", "--to must be written as the times are"),
        (LONG, "--column y --time t --where who=A --weights 1,1", "weights have shape 2"),
        (WIDE, "--row China", "2 rows are called 'China'; choose one with --where"),
        (WIDE, "--row Spain", "no row 'Spain'"),
        (WIDE, "--row Italy --time Lat", "leave out --column, --time and --by"),
        ("who,t0,t1\nA,8,4\nB,3,2\n", "--row A", "'t0' in the header is no number"),
    ],
)
def test_a_bad_choice_names_its_cause(command, text, flags, cause):
    outcome = command("fit", saved(text), *flags.split(), status=2)
    assert cause in outcome.err and not outcome.out
