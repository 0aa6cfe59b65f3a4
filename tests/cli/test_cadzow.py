import pytest

import hankel_exact as he
from tests.cli.text import inline
from tests.support import EXAMPLE_4_10, EXAMPLE_5_7

EXAMPLE = inline(EXAMPLE_4_10)
both = pytest.mark.parametrize("flags", [[], ["--doubles"]])


@both
def test_the_limit_its_errors_and_its_gaps(command, flags):
    outcome = command("cadzow", EXAMPLE, "--digits", 7, *flags)
    labels = ("status", "z", "Frobenius error", "spectral error", "Frobenius gap", "spectral gap")
    expected = ("converged", "1.252213", "4.574811", "3.239721", "0.006301", "0.08024")
    assert tuple(outcome.values(label)[0] for label in labels) == expected
    assert "not certified" in outcome.out


@both
def test_example_5_7_ends_as_zero(command, flags):
    data = command("cadzow", inline(EXAMPLE_5_7), "--json", *flags).json
    assert (data["status"], data["z"], data["c"]) == ("zero", None, {"re": "0", "im": "0"})
    sigmas = [float(step["sigma"]) for step in data["trace"]]
    assert sigmas == pytest.approx([1.5 * (5 / 6) ** j for j in range(data["iterations"] + 1)], 1e-11, 0)


@both
def test_example_5_8_ends_at_infinity(command, flags):
    data = command("cadzow", "0 1; 1 0; 0 1; 1 0; 0 1", "--json", *flags).json
    assert (data["status"], data["z"]) == ("converged", "inf")
    assert float(data["gap"]["frobenius"]["optimum"]["value"]) == pytest.approx(1.577592)


@pytest.mark.parametrize("arguments", [["example:5.8"], ["example:5.7"], ["1 0; 0 1"], [EXAMPLE, "--rank=2"]])
def test_lines_fit_a_terminal(command, arguments):
    outcome = command("cadzow", *arguments, *["--doubles"] * (arguments != ["example:5.8"]))
    assert max(map(len, outcome.out.splitlines())) <= 80
    assert (outcome.values("spectral gap") == ["0"]) == (arguments[0] in ("example:5.8", "1 0; 0 1"))


def test_a_run_cut_short_lists_each_step_and_exits_with_1(command):
    outcome = command("cadzow", EXAMPLE, "--max-iterations", 6, "--trace", "--no-gap", status=1)
    assert outcome.values("status") == ["not-converged"]
    steps = outcome.out.split("distance from Hankel")[1].split()[::3]
    assert steps == list("0123456")


def test_a_tie_is_reported(command):
    assert "tied at j = 0" in command("cadzow", "1 0; 0 1", "--no-gap").out
    assert command("cadzow", "1 0; 0 1", "--no-gap", "--json").json["tied"] is True


def test_a_complex_matrix_has_both_gaps(command):
    outcome = command("cadzow", "1 2i; 2 3", "--digits", 5)
    assert outcome.values("Frobenius gap") == ["0.0033"]
    assert outcome.values("spectral gap") == ["0.2495"]


def test_a_run_of_rank_2_shows_its_modes_its_gap_and_a_plot(command, tmp_path):
    outcome = command("cadzow", EXAMPLE, "--rank", "2", "--digits", "7", "--plot", str(tmp_path / "run.png"))
    assert outcome.values("z") == ["-3.301038", "1.404883"]
    assert (outcome.values("Frobenius gap"), outcome.values("spectral gap")) == (["0.017716"], ["unknown"])
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "options", [{"digits": 8}, {"doubles": True, "structure": "toeplitz"}, {"doubles": True, "rank": 2}]
)
def test_the_command_and_python_give_the_same_run(command, options):
    flags = [f"--{name}" if value is True else f"--{name}={value}" for name, value in options.items()]
    run = he.cadzow(EXAMPLE_4_10, **options)
    assert command("cadzow", EXAMPLE, "--json", "--no-gap", *flags).json == run.to_dict()
    assert command("cadzow", EXAMPLE, "--json", *flags).json == run.to_dict(gap=True)
