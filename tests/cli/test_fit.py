import math
from pathlib import Path

import numpy as np
import pytest

import hankel_exact as he


def table(header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    Path("s.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    return "s.csv"


def test_a_column_by_name_or_number(command):
    source = table("t,y,u", [0, 1, 2, 3], [9, 4, "NA", 1], [1, 1, 1, 2])
    expected = he.fit_exponential([9, 4, None, 1]).to_dict()
    assert command("fit", source, "--column", "y", "--json").json == expected
    assert command("fit", source, "--column", 2, "--json").json == expected


@pytest.mark.parametrize(
    ("series", "label", "rate"),
    [("8 4 2 1", "half-life", "-2.772588722"), ("1 2 4", "doubling time", "2.772588722")],
)
def test_a_step_gives_rates(command, series, label, rate):
    outcome = command("fit", series, "--step", "1/4", "--digits", 10)
    assert outcome.values("rate") == [rate]
    assert outcome.values(label) == ["0.25"]
    assert outcome.values("frequency") == outcome.values("phase") == ["0"]
    assert not command("fit", series).values("rate")


def test_gaps_in_the_times_are_missing_samples_and_keep_their_weights(command):
    source = table("t,y,w", [1.0, 1.5, 2.0, 3.5, 4.0], [65, 31, "", 2, 1], [1, 2, 3, 4, 5])
    flags = ["--column", "y", "--time", "t", "--weights-column", "w"]
    assert "4 samples, 1 more missing; the times skip 2 steps" in command("fit", source, *flags).out
    data = command("fit", source, *flags, "--json").json
    expected = he.fit_exponential([65, 31, None, None, None, 2, 1], weights=[1, 2, 3, 0, 0, 4, 5])
    assert data["error"] == expected.to_dict()["error"]
    assert data["time"] == {"start": "1", "step": "0.5", "missing": "3"}
    assert float(data["solutions"][0]["rate"]) == pytest.approx(2 * math.log(expected.z))


def test_times_off_a_given_step_are_refused_with_the_row_named(command):
    source = table("t,y", [0, 1, 2, 3.3, 4], [9, 4, 2, 1, 1])
    assert "row 4 (line 5)" in command("fit", source, "--time", "t", "--step", 1, status=2).err


def test_frequency_and_phase_of_a_complex_signal(command):
    time = np.arange(40) / 100
    np.save("s.npy", 3 * np.exp(-2 * time + 1j * (2 * np.pi * 7 * time + 0.5)))
    outcome = command("fit", "s.npy", "--step", "0.01", "--digits", 8)
    found = [float(*outcome.values(label)) for label in ("rate", "frequency", "phase")]
    assert found == pytest.approx([-2, 7, 0.5])
    assert "damped cosine" not in outcome.out


def test_a_real_oscillation_is_explained(command):
    np.save("s.npy", 0.98 ** np.arange(60) * np.cos(0.7 * np.arange(60)))
    real, pair = (
        command("fit", "s.npy"),
        command("fit", "s.npy", "--field", "complex", "--step", 1, "--digits", 6),
    )
    for outcome in (real, pair):
        assert "cannot model a damped cosine" in outcome.out
        assert "conjugate pair" in outcome.out
    assert "--rank 2" in real.out
    frequency = 0.7 / (2 * np.pi)
    assert sorted(map(float, pair.values("frequency"))) == pytest.approx([-frequency, frequency], rel=0.02)
    assert "damped cosine" in command("fit", "s.npy", "--json").err


@pytest.mark.parametrize("z", [0.9, 1.0, 1.05, -0.9])
def test_one_noisy_exponential_is_not_called_an_oscillation(command, z):
    np.save("s.npy", z ** np.arange(60) + np.random.default_rng(0).normal(0, 0.05, 60))
    assert "cosine" not in command("fit", "s.npy").out


@pytest.mark.parametrize(
    ("series", "words"),
    [
        ("1 0 0", "zero but for its first sample"),
        ("0 0 1", "zero but for its last sample"),
        ("2 2 2", "|z| = 1"),
        ("4 -2 1", "the sign alternates"),
        ("NA 0 1 NA", "only approached"),
        ("0 0 0", "beats the zero matrix"),
    ],
)
def test_fits_without_the_usual_rates(command, series, words):
    assert words in command("fit", series, "--step", 1).out
    assert command("fit", series, "--step", 1, "--json").json["time"]["step"] == "1"


def test_names_stay_text(command):
    source = table("[/bold]t,\x1b[31m$\\frac{$ :smile:", [0, 1, 2], [4, 2, 1])
    outcome = command("fit", source, "--time", "[/bold]t", "--plot", "[red].svg")
    assert "[/bold]t" in outcome.out
    assert ":smile:" in outcome.out
    assert "\x1b" not in outcome.out
    assert "[red].svg" in outcome.err


@pytest.mark.parametrize("weights", ["1\n1\n1\nlost\n", "I2\n1\n1\n", "1\n1\n1\nPeak,5\n"])
def test_flags_advised_for_a_file_of_weights_would_also_cut_the_data(command, weights):
    Path("w.csv").write_text(weights)
    assert "apply to the data too" in command("fit", "8 4 2", "--weights", "w.csv", status=2).err
    assert "the data too" not in command("fit", "8 4 2", "--weights", "1 1 7..1", status=2).err


COUNTS = [2050, 1190, 770, 410, 262, 160, 84, 61]


def test_the_report_fits_a_screen_and_digits_gives_all(command):
    source = table("t (s),n,sd", range(8), COUNTS, np.round(np.sqrt(COUNTS), 1))
    flags = "fit", source, "--time", 1, "--column", "n", "--sigma-column", "sd", "--offset"
    short, full = command(*flags), command(*flags, "--digits", 30)
    result = he.fit_exponential(
        COUNTS, step=1, sigma=np.round(np.sqrt(COUNTS), 1), floats="decimal", offset=True
    )
    rate, error = float(result.modes[0].rate), result.modes[0].standard_errors["rate"]
    assert short.out.startswith("formula") and len(short.out.splitlines()) <= 18
    assert short.values("rate") == [f"{rate:.3f} ± {error:.3f}"] and not short.values("c")
    assert short.values("chi-square") == [f"{result.statistics.loss:.9g}"]
    assert "5 degrees of freedom" in short.out and "root of the chi-square" in short.out
    assert full.values("rate") == [str(result.modes[0].rate)] and "paper's coefficient" in full.out
    assert "--sigma-column" in command(*flags[:6], "--weights-column", "sd").err


def test_a_long_origin_is_shortened_where_that_changes_no_digit(command):
    source = table("t,y", ["20.060995593667", 21.1, 22.3, 24], [9, 4, 2, 1])
    assert command("fit", source, "--time", "t").values("formula")[0].endswith("since 20.061")
    assert he.fit_exponential([9, 4, 2], times=[0.1, 0.7, 2.9]).formula(digits=30).endswith("since 0.1")


def test_predictions_and_comparisons_are_those_of_python(command):
    series = " ".join(map(str, COUNTS))
    data = command("fit", series, "--at", -1, "--json").json
    assert data["predictions"] == [{"time": "-1", "value": str(he.fit_exponential(COUNTS).predict(-1))}]
    comparison = he.compare_models(COUNTS)
    assert command("fit", series, "--compare", "--json").json == comparison.to_dict()
    assert comparison.verdict[0] in command("fit", series, "--compare").out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--rates -1", "LOW:HIGH"),
        ("--rates 0:-1", "contradict"),
        ("--rank 2 --rates -1:0,-5:-2", "mode 1 may not exceed mode 2"),
        ("--through 1", "T,Y"),
        ("--through -1,2 --through -1,3", "two values at one time"),
        ("--rank two", "rank must be"),
        ("--sigma 1 --weights-column 1", "not both"),
        ("--intervals 95", "between 0 and 1"),
        ("--intervals 0.95", "--rates real"),
        ("--compare --plot a.png", "one table"),
    ],
)
def test_bad_flags_of_the_model_are_named(command, flags, cause):
    assert cause in command("fit", "9 4 2 1", *flags.split(), status=2).err
