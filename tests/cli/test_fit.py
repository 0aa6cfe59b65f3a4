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
    assert "7 samples, 3 missing (2 in gaps of the times)" in command("fit", source, *flags).out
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
    real, pair = command("fit", "s.npy"), command("fit", "s.npy", "--field", "complex", "--step", 1)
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
