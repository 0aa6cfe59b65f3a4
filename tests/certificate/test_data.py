"""`hankel-check certificate FILE --data DATA` accepts the problem that was solved, and no other."""

import gzip
import json
from pathlib import Path

import pytest

from hankel_exact.cli import main as hankel_exact
from proofs_checks.cli import run
from tests.signs.building import hint, rising

FILES = {
    "m.csv": "3,2,1\n2,1,0.5\n",
    "gap.csv": "3,2,1\n2,NA,0.5\n",
    "even.csv": "t;y;w;site\n0;8,5;1;a\n2;4;2;a\n6;1;1;a\n8;0,7;1;a\n0;9;1;b\n2;3;1;b\n4;2;1;b\n",
    "uneven.csv": "t,y,s\n0,8,0\n1.37,4,1.37\n2.9,2.5,2.91\n7.113,1,7.113\n",
}
EVEN = "even.csv --column y --time t --where site=a"
THROUGH = rising(problem={"through": [[9, 3]]}, proof={"hints": [hint(-2, 0, 0, -2, 4, 0)]})
UNEVEN = "uneven.csv --column y --time t"


@pytest.fixture
def check(capsys, tmp_path, monkeypatch):
    """Solve with the first words, and check against the second. An underscore stands for a space."""
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)

    def words(text):
        return [word.replace("_", " ") for word in text.split()]

    def solved_and_checked(solving, data, name="c.json"):
        assert solving is None or hankel_exact([*words(solving), "--digits", "6", "--certificate", name]) == 0
        capsys.readouterr()
        return run(["certificate", name, "--data", *words(data)]), *capsys.readouterr()

    return solved_and_checked


@pytest.mark.parametrize(
    "command",
    [
        "solve m.csv",
        "solve m.csv --norm 2",
        "solve m.csv --structure toeplitz --weights 1_2_3;4_5_6",
        "solve gap.csv --allow-missing",
        "solve 1_2i_3_4 --rows 2 --structure toeplitz",
        "fit 8_4_NA_1.5",
        f"fit {EVEN} --weights-column w",
        f"fit {EVEN} --from 2",
        f"fit {UNEVEN} --offset",
        "fit 1_3_2_-1_-2_0_2 --rank 2",
        "fit 8_4_1 --sigma 1_0.3_7 --loss squares",
        f"fit {EVEN} --sigma-column w",
    ],
)
def test_the_flags_that_solved_it_confirm_it(check, command):
    status, out, err = check(command, command.partition(" ")[2])
    assert (status, err[:4]) == (0, "Read")
    is_attained = not any(word in command for word in ("gap", "NA", "even"))
    assert out.startswith("c.json: proved: the " + ("least" if is_attained else "infimum of the"))
    assert out.endswith("; the problem is exactly that of the data\n")


@pytest.mark.parametrize(
    ("solving", "data", "difference"),
    [
        ("solve 3_2_1;2_1_0.6", "m.csv", "the entry in row 2, column 3 is 3/5, but 1/2 in the data"),
        ("solve 3_2_2;2_1_0.6 --structure toeplitz", "m.csv", "row 1, column 3 is 2, but 1 in"),
        ("solve 3_2_1;2_1-i_0.5", "m.csv", "row 2, column 2 is 1-1i, but 1 in"),
        ("solve 3_2;2_1;1_0.5", "m.csv", "it holds a 3x2 matrix, but the data give a 2x3 matrix"),
        ("solve m.csv", "gap.csv --allow-missing", "column 2 is 1, but missing in the data"),
        ("solve 3_2_1;2_0_0.5", "gap.csv --allow-missing", "the weight in row 2, column 2 is 1, but 0"),
        ("solve m.csv --weights 1_1_0;1_1_1", "m.csv", "column 3 is 0, but 1 in the data; --weights gives"),
        ("solve m.csv", "m.csv --weights 1_1_1;2_1_1", "the weight in row 2, column 1 is 1, but 2"),
        ("solve m.csv", "m.csv --norm spectral", "its norm is frobenius, not spectral"),
        ("solve m.csv", "m.csv --field complex", "its field is real, not complex"),
        ("solve m.csv", "m.csv --structure toeplitz", "its structure is hankel, not toeplitz"),
        ("solve m.csv", "m.csv --rank 2", "its rank is 1, not 2"),
        ("fit 8_4_1", "8_4_1 --rates decaying", "it is without --rates"),
        ("fit 8_4_1", "8_4_1 --amplitudes positive", "it is without --amplitudes"),
        ("fit 8_4_1", "8_4_1 --through 0,8", "it is without --through"),
        ("fit 8_4_1", "8_4_1 --loss poisson", "its loss is squares, not poisson"),
        ("fit 8_4_1 --weights 1_2_1", "8_4_1 --sigma 1_2_1", "sample 2 is 2, but 1/4 in the data"),
        ("fit 8_4_1", "8_4_1 --offset", "it is without --offset"),
        ("fit 8_4_1 --positive", "8_4_1 --no-positive", "it is with --positive"),
        ("fit 8_4_1", "8_4_1.00000000000000000001", "sample 3 is 1, but 1.00000000000000000001"),
        ("fit 8_4_1", f"8_4_1.{'0' * 70}1", "in later digits"),
        ("fit 8.5_4_1_0.7", EVEN, "it holds 4 samples, but the data give 5 samples"),
        ("fit 8_4_2.5_1", UNEVEN, "the data's times lie on no grid"),
        (f"fit {UNEVEN}", "8_4_2.5_1", "the data are evenly spaced"),
        (f"fit {UNEVEN}", "uneven.csv --column y --time s", "sample 3 is 29/10, but 291/100 in the data"),
    ],
)
def test_the_first_difference_is_named(check, solving, data, difference):
    status, out, _ = check(solving, data)
    assert status == 1
    assert out.startswith("c.json: REJECTED: the certificate is for another problem: ")
    assert difference in out


def test_the_right_data_do_not_save_a_false_claim(check):
    check("solve m.csv", "m.csv")
    content = json.loads(Path("c.json").read_text())
    content["claim"]["lower"] = content["claim"]["upper"]
    Path("c.json").write_text(json.dumps(content))
    status, out, _ = check(None, "m.csv")
    assert (status, "REJECTED: the proof of the lower bound" in out) == (1, True)


def test_a_moved_time_is_named_in_the_verdict(check):
    Path("moved.csv").write_text("t,y\n0,8\n1,4\n2.00001,2.1\n3,1\n4,0.5\n")
    status, out, _ = check("fit moved.csv --time t", "moved.csv --time t")
    assert (status, "exactly" in out) == (0, False)
    assert "after moving times by up to 0.00001 onto a grid (the claim may be false without that)" in out


def test_rounded_weights_are_named_in_the_verdict(check):
    sigma = "_".join(f"1.{'0' * 500}{k}" for k in (1, 3, 7))
    status, out, _ = check(f"fit 8_4_1 --sigma {sigma}", f"8_4_1 --sigma {sigma}")
    assert (status, out.endswith("after rounding the weights 1/sigma^2 to 100 digits\n")) == (0, True)


@pytest.mark.parametrize(
    ("flags", "ending"),
    [
        ("", "the problem is exactly that of the data"),
        (
            "--rank 1 --rates decaying --amplitudes positive --loss squares --origin 2",
            "exactly that of the data",
        ),
        ("--rates :0 --through 9,3", "exactly that of the data"),
        ("--time t --through 19,3", "that of the data after subtracting 10 from every time"),
        ("--time t --through 9,3", "its curve must pass other points than --through gives"),
        ("--through 9,3.1", "its curve must pass other points than --through gives"),
        ("--rates real", "its rates have other bounds than --rates gives"),
        ("--amplitudes negative", "its amplitudes are positive, not negative"),
        ("--rank any", "its rank is 1, not any"),
        ("--loss poisson", "its loss is squares, not poisson"),
        ("--sigma 2", "the weight of sample 1 is 1, but 1/4 in the data"),
        ("--step 2", "the time since the earliest of sample 2 is 1, but 2 in the data"),
    ],
)
def test_the_model_of_real_rates_is_compared(check, flags, ending):
    Path("rising.csv").write_text("t,y\n10,1\n11,3\n12,3\n13,1\n14,7\n")
    Path("c.json").write_text(json.dumps(THROUGH))
    status, out, _ = check(None, ("rising.csv " if "--time" in flags else "1_3_3_1_7 ") + flags)
    assert out.endswith(ending + "\n") and status == ("that of" not in ending)


def test_compressed_certificate_names_its_disc(check):
    status, out, _ = check("fit 8_4_2.5_1 --positive --locate", "8_4_2.5_1", "c.json.gz")
    [disc] = json.loads(gzip.decompress(Path("c.json.gz").read_bytes()))["claim"]["located"]
    assert status == 0
    assert f"has z within {disc['radius']} of {disc['centre']}" in out


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("absent.csv", "absent.csv"),
        ("gap.csv", "--allow-missing"),
        ("m.csv --colour", "--colour"),
        ("m.csv --budget 0", "positive"),
        ("m.csv --rows 2 --time t", "--rows"),
        ("", "--data"),
    ],
)
def test_bad_input_is_one_line_and_status_2(check, data, cause):
    status, out, err = check("solve m.csv", data)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
