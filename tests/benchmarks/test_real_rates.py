"""Series with real rates at their own times: the family `decays`, its checker, its files and its scores."""

import csv
import json
import math
import sys

import numpy as np
import pytest
from scipy import optimize
from scipy.io import loadmat

import hankel_exact as he
from hankel_exact import InputError
from hankel_exact.benchmarks import RATE_BASELINES, compare, export, load, score_answers
from hankel_exact.benchmarks.sets.instance_bytes import stored_answer
from proofs_checks.certificate import Rejected
from proofs_checks.check_files import main as check
from proofs_checks.sets.instance import verify_instance
from tests.benchmarks.test_set_checker import off_by, put
from tests.support import holds

MODE = "answer.solutions.0.modes.0"


@pytest.fixture(scope="module")
def decays(samples):
    return load(samples / "set-3/decays")


def least_error_on_a_grid(samples, times):
    """Over all pairs of decays, by the normal equations; the best is polished."""

    def errors(logarithms):
        basis = np.exp(-np.exp(logarithms)[..., None, :] * times[:, None])
        return np.linalg.norm(samples - (basis @ np.linalg.pinv(basis) @ samples), axis=-1)

    grid = np.mgrid[-6:6:40j, -6.1:5.9:40j].reshape(2, -1).T
    return optimize.minimize(errors, grid[errors(grid).argmin()], method="Nelder-Mead", tol=1e-10).fun


def first_outcome(instances, answer):
    return score_answers(instances, {instances[0].name: answer}).outcomes[0]


def test_the_samples_of_version_3_open_whole(samples, decays, tmp_path):
    assert check([str(samples / "set-3")]) == 0
    assert [each.name for each in load(samples / "set-3/files")] == ["even", "uneven é"]
    for name in ("decays", "files", "mixed"):
        instances = load(samples / "set-3" / name)
        for suffix, read in {"npz": lambda p: dict(np.load(p)), "mat": loadmat, "csv": open}.items():
            old, new = samples / f"export-3/{name}.{suffix}", tmp_path / f"{name}.{suffix}"
            export(instances, new)
            assert old.read_text() == new.read_text() if read is open else repr(read(old)) == repr(read(new))
            assert score_answers(instances, old).share_solved == 1
    now = score_answers(decays, [{"rate": [-0.5, -4]}] * 4, name="guess").to_dict()
    assert holds(now, json.loads((samples / "score-3.json").read_text()))


def test_a_seed_still_gives_the_stored_decays_and_a_grid_agrees(decays, make):
    again = make("decays", size=12, count=4, seed=decays.recipe.seed, digits=17)
    for old, new in zip(decays, again, strict=True):
        np.testing.assert_array_equal([old.matrix[:, 0], old.times], [new.matrix[:, 0], new.times])
        verify_instance(new.to_dict())
        assert least_error_on_a_grid(new.matrix[:, 0], new.times) == pytest.approx(float(new.error), rel=1e-7)
    assert len({tuple(each.times) for each in again}) == 4
    assert math.prod(amplitude for _, amplitude, _ in again[2].modes) < 0


def test_local_methods_solve_the_plain_case_and_fall_into_the_trap(decays):
    pytest.importorskip("lmfit")
    scores = compare(decays, baseline="all")
    assert [each.name for each in scores] == list(RATE_BASELINES)
    for each in scores[:3]:
        assert each.outcomes[0].verdict == "solved" and each.outcomes[0].z_error < 1e-5
    trapped = scores[2].outcomes[3]
    assert trapped.excess >= 0.02 and trapped.z_error > 0.1


def test_lmfit_is_optional(decays, monkeypatch):
    monkeypatch.setitem(sys.modules, "lmfit", None)
    assert "lmfit" not in [each.name for each in compare(decays, baseline="all")]
    with pytest.raises(InputError, match="pip install lmfit"):
        compare(decays, baseline="lmfit")


def test_the_optimum_scores_in_full_in_every_form(decays, tmp_path):
    first = decays[0]
    z, amplitude, _ = zip(*first.modes, strict=True)
    result = he.fit_exponential(first.matrix[:, 0], times=first.times, rank=2, rates="decaying", digits=17)
    for answer in (result, result.to_dict(), z, (z, amplitude), {"rate": first.rates[::-1]}):
        outcome = first_outcome(decays, answer)
        assert outcome.digits > 13 and outcome.z_error < 1e-13
    with open(tmp_path / "mine.csv", "w") as stream:
        csv.writer(stream).writerows([["name", "rate_1", "rate_2"], [first.name, *first.rates]])
    assert score_answers(decays, tmp_path / "mine.csv").outcomes[0].verdict == "solved"
    worse = first_outcome(decays, {"rate": first.rates, "amplitude": [1, 2]})
    assert worse.error == pytest.approx(
        np.linalg.norm(first.matrix[:, 0] - np.exp(np.outer(first.times, first.rates)) @ [1, 2])
    )
    assert first_outcome(decays, {"rate": np.multiply(first.rates, [1.1, 1])}).z_error == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("answer", "verdict", "cause"),
    [
        ({"rate": [-1, 0.1]}, "not-rank-r-hankel", "a rate is positive"),
        ({"rate": [-1 + 1j, -1 - 1j]}, "not-rank-r-hankel", "not real"),
        ({"rate": [-1, -2, -3]}, "not-rank-r-hankel", "the rank 3"),
        ([-1, -2], "not-rank-r-hankel", "rates must be named"),
        ({"rate": [-1, -math.inf]}, "failed", "infinite"),
        (np.ones(12), "failed", "a curve cannot be told"),
    ],
)
def test_an_answer_outside_the_model_has_no_error(decays, answer, verdict, cause):
    outcome = first_outcome(decays, answer)
    assert (outcome.verdict, outcome.error) == (verdict, None) and cause in outcome.reason


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [
        ("recipe.rates", "real", "model is not the recipe's"),
        ("recipe.rank", 3, "model is not the recipe's"),
        ("recipe.rates", "any", "rates must be one of"),
        ("problem.times", None, "real rates need times"),
        ("problem.times.3", "0.5", "times are not those certified"),
        ("problem.times.3", "0.1", "is not a double"),
        ("problem.step", "1", "has no times"),
        ("answer.status", "unattained", "has no solution"),
        ("answer.status", "zero", "zero exactly if"),
        (f"{MODE}.rate", off_by("1e-3"), "does not attain"),
        (f"{MODE}.rate", off_by("1e-11"), "wrong digits"),
        (f"{MODE}.rate", "1e99", "too large"),
        (f"{MODE}.amplitude.re", off_by("1e-11"), "wrong digits"),
        (f"{MODE}.amplitude.im", "1e-30", "must be real"),
    ],
)
def test_a_forged_instance_is_rejected(decays, path, value, reason):
    data = decays[0].to_dict()
    put(data, path, value)
    with pytest.raises(Rejected, match=reason):
        verify_instance(data)


@pytest.mark.parametrize(
    "options",
    [{"rates": (-50, 0)}, {"amplitudes": "positive"}, {"offset": True}, {"through": [(0, 1)]}],
    ids=lambda options: next(iter(options)),
)
def test_a_true_certificate_of_another_model_is_rejected(samples, options):
    instance = load(samples / "set-3/files")[1]
    data, options = instance.to_dict(), {"rates": "real"} | options
    result = he.fit_exponential(instance.matrix[:, 0], times=instance.times, digits=17, **options)
    data.update(certificate=result.certificate(), answer=stored_answer(result))
    with pytest.raises(Rejected, match="model is not the recipe's"):
        verify_instance(data)


@pytest.mark.parametrize(
    ("rows", "options", "status", "rates"),
    [
        ("3,1;0,8;1,4", {}, "optimal", [-math.log(2)]),
        ("0,1;1,2;1,3;2.5,NA;4,5", {"rates": "decaying"}, "optimal", [0]),
        ("0,1;1,-1;2.71,0", {"rates": "real"}, "unattained", []),
        ("0,1;0,-1;1,0", {"rates": "real"}, "zero", []),
        ("0,0;2,3;4,2;6,1.25;8,0.25;10,0", {"rates": "real", "rank": 2}, "optimal", None),
    ],
    ids=["exact", "on-bound", "runaway", "zero", "merged"],
)
def test_edge_cases_are_stored_checked_and_scored(generate_from, tmp_path, rows, options, status, rates):
    (tmp_path / "a.csv").write_text("t,y\n" + rows.replace(";", "\n"))
    options = {"rates": "real"} | options
    [instance] = instances = load(generate_from(tmp_path, tmp_path / "set", time="t", digits=17, **options))
    assert instance.to_dict()["answer"]["status"] == status and check([str(tmp_path / "set")]) == 0
    if rates is None:
        assert [power for _, _, power in instance.modes] == [0, 1]
    else:
        assert instance.rates == pytest.approx(rates)
    if status == "optimal":
        answer = {"rate": instance.rates, "amplitude": [amplitude for _, amplitude, _ in instance.modes]}
        assert first_outcome(instances, answer).verdict == "solved"
        result = he.fit_exponential(instance.matrix[:, 0], times=instance.times, digits=17, **options)
        assert first_outcome(instances, result).verdict == "solved"
        assert first_outcome(instances, result.to_dict()).verdict == "solved"
