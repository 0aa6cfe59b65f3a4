"""Sets above rank 1: their families, their checker, their files and their scores."""

import copy
import csv
import json
import math

import numpy as np
import pytest
from scipy import linalg, optimize
from scipy.io import loadmat, savemat

import hankel_exact as he
from hankel_exact.benchmarks import BASELINES, export, load, score, score_answers
from hankel_exact.benchmarks.scoring.answer_error import NotLowRankHankel
from hankel_exact.benchmarks.sets.instance_bytes import stored_answer
from hankel_exact.cli import main
from proofs_checks import check_files
from proofs_checks.certificate import Rejected
from proofs_checks.certificate.problem import read_problem, read_version
from proofs_checks.sets.instance import verify_instance
from proofs_checks.sets.modes import check_modes
from tests.benchmarks.runs import error_of
from tests.benchmarks.test_families import samples_of
from tests.benchmarks.test_set_checker import off_by, put

MODES = "answer.solutions.0.modes"


@pytest.fixture(scope="module")
def cosines(samples):
    return load(samples / "set-2/cosines")


def hankel(series, rows):
    return linalg.hankel(series[:rows], series[rows - 1 :])


def best_series(instance):
    k = np.arange(sum(instance.matrix.shape) - 1)
    return sum(amplitude * k**power * z**k for z, amplitude, power in instance.modes)


def least_error_on_a_grid(matrix):
    """Over real recurrences of order 2, by projection onto each one's solutions; the best is polished."""
    series, index = samples_of(matrix), np.add.outer(*map(np.arange, matrix.shape))
    scales, length = np.sqrt(np.bincount(index.ravel())), len(series)

    def errors(angles):
        a, b = angles[..., None, None]
        p = np.sin(a) * np.cos(b), np.cos(a), np.sin(a) * np.sin(b)
        equations = sum(p[i] * np.eye(length, length - 2, -i) for i in range(3)) / scales[:, None]
        return np.linalg.norm((scales * series) @ np.linalg.qr(equations)[0], axis=-1)

    grid = np.mgrid[0 : np.pi : 70j, 0 : np.pi : 70j].reshape(2, -1)
    return optimize.minimize(errors, grid[:, errors(grid).argmin()], method="Nelder-Mead", tol=1e-9).fun


@pytest.mark.parametrize("family", ["noisy-cosines", "close-decays", "local-trap", "narrow-peaks"])
def test_a_family_is_proved_and_a_grid_of_recurrences_agrees(generate, tmp_path, family):
    [instance] = instances = load(generate(family, tmp_path, rank=2, size=(4, 6), count=1, digits=17))
    assert check_files.main([str(tmp_path)]) == 0
    optimum = float(instance.error)
    assert np.linalg.norm(instance.matrix - hankel(best_series(instance), 4)) == pytest.approx(optimum)
    assert least_error_on_a_grid(instance.matrix) == pytest.approx(optimum, rel=1e-10)
    if family == "local-trap":
        assert score(instances, BASELINES["least-squares"]).outcomes[0].excess >= 0.02


@pytest.mark.parametrize(("family", "field"), [("noisy-cosines", "complex"), ("close-decays", "real")])
def test_with_little_noise_the_optimum_has_the_modes_that_were_drawn(make, family, field):
    instances = make(family, size=(3, 6), count=1, digits=17, noise=1e-5, field=field)
    verify_instance(instances[0].to_dict())
    rates = sorted(-7 * math.log(abs(z)) for z, _, _ in instances[0].modes)
    assert 0 < rates[0] < rates[1] < 4 if field == "complex" else 1.29 < rates[1] / rates[0] < 2.01
    excess = {name: score(instances, solver).outcomes[0].excess for name, solver in BASELINES.items()}
    assert excess["least-squares"] < 1e-8 < excess["hsvd"] < 1 and excess["cadzow"] < excess["hsvd"]


def test_narrow_peaks_escape_differential_evolution(make):
    instances = make("narrow-peaks", count=5)
    assert all(abs(abs(instance.z) - 1) < 0.02 for instance in instances)
    assert score(instances, BASELINES["differential-evolution"]).share_solved < 0.5


def test_the_samples_of_version_2_open_whole(samples, cosines, make, tmp_path, capsys):
    assert check_files.main([str(samples / "set-2")]) == 0
    [again] = make("noisy-cosines", size=(3, 5), count=1, digits=17)
    np.testing.assert_array_equal(again.matrix, cosines[0].matrix)
    assert again.modes == cosines[0].modes and again.z is None
    for suffix, read in {"npz": np.load, "mat": loadmat}.items():
        export(cosines, tmp_path / f"set.{suffix}")
        old, new = read(samples / f"export-2/cosines.{suffix}"), read(tmp_path / f"set.{suffix}")
        assert old.keys() == new.keys() and old["rank"] == 2 and old["z"].shape == (3, 2)
        np.testing.assert_array_equal(old["amplitude"], new["amplitude"])
    export(cosines, tmp_path / "set.csv")
    assert (tmp_path / "set.csv").read_text() == (samples / "export-2/cosines.csv").read_text()
    for path in (samples / "export-2").iterdir():
        assert score_answers(cosines, path).share_solved == 1

    capsys.readouterr()
    arguments = [str(samples / "set-2/cosines"), "--baseline", "hsvd", "--json"]
    assert main(["benchmark", "score", *arguments]) == 0
    [new], [old] = json.loads(capsys.readouterr().out), json.loads((samples / "score-2.json").read_text())
    assert new.keys() >= old.keys() and all(new[key] == old[key] for key in ("format", "recipe", "counts"))
    assert new["median_digits"] == pytest.approx(old["median_digits"])


def test_the_optimum_scores_in_full_in_every_form(cosines, tmp_path):
    z, amplitude, _ = np.moveaxis([each.modes for each in cosines], 2, 0)
    series = np.array([best_series(each).real for each in cosines])
    results = [he.approximate(each.matrix, rank=2, digits=17) for each in cosines]
    savemat(tmp_path / "answers.mat", {"z": z.T, "amplitude": amplitude.T})
    with open(tmp_path / "answers.csv", "w") as stream:
        csv.writer(stream).writerows([["z_1", "z_2"], *z])
    for answers in (
        results,
        [result.to_dict() for result in results],
        [hankel(each, 3) for each in series],
        list(zip(z, amplitude, strict=True)),
        {"z": z},
        {"series": series},
        tmp_path / "answers.mat",
        tmp_path / "answers.csv",
    ):
        assert min(outcome.digits for outcome in score_answers(cosines, answers).outcomes) > 13


def test_a_solver_is_told_the_rank_and_gains_nothing_by_exceeding_it(cosines):
    def truncated(matrix, rank):
        left, values, right = np.linalg.svd(matrix, full_matrices=False)
        return left[:, :rank] * values[:rank] @ right[:rank]

    for solver in (
        truncated,
        lambda matrix: matrix,
        lambda _: {"z": [1, 2, 3]},
        lambda _: {"modes": [{"z": 0.5, "amplitude": 1, "power": 2}]},
        lambda _: [0.5j, 0.7],
    ):
        assert score(cosines, solver).count("not-rank-r-hankel") == 3
    assert score(cosines, lambda matrix, rank: he.cadzow(matrix, rank=rank, doubles=True)).median_digits > 2
    assert score(cosines, lambda _: 0.5).count("suboptimal") == 3


EDGES = [
    ([(1 + 3 * k) * 0.5**k for k in range(7)], [0.5, 0.5]),
    ([3, 4, 0, 0, 0, 0, 0], [0, 0]),
    ([0, 0, 0, 0, 0, 2, 7], [math.inf, math.inf]),
    ([3, 0, 0, 0, 0, 0, 7], [0, math.inf]),
    ([2.0**k for k in range(7)], [2]),
]


@pytest.mark.parametrize(("series", "z"), EDGES)
def test_multiple_and_extreme_z_are_scored_and_checked(series, z):
    matrix = hankel(np.array(series, float), 3)
    problem = matrix + np.outer([1, 0, 0], [0, 1, 0, 0, 0]) - np.outer([0, 1, 0], [1, 0, 0, 0, 0])
    for answer in (z, series, matrix):
        assert error_of(answer, problem, "frobenius", 2) == pytest.approx(2**0.5, rel=1e-14)
    with pytest.raises(NotLowRankHankel):
        error_of(matrix + np.fliplr(np.eye(3, 5)) / 10, problem, "frobenius", 2)

    result = he.approximate(problem, rank=2, digits=17)
    certificate, solutions = result.certificate(), stored_answer(result)["solutions"]
    stated = read_problem(certificate["problem"], read_version(certificate))
    check_modes(solutions, stated, result.error.upper, 17)
    put(solutions, "0.modes.0.amplitude.re", off_by("1e-9"))
    with pytest.raises(Rejected, match="wrong digits"):
        check_modes(solutions, stated, result.error.upper, 17)


def on_both(part, change):
    return lambda modes: [put(mode, part, change) or mode for mode in modes]


def cancelling(modes):
    pair = [("0.5", "1e12"), ("0.5000000000001", "-1e12")]
    return [{"z": {"re": z, "im": "0"}, "amplitude": {"re": a, "im": "0"}, "power": 0} for z, a in pair]


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [
        ("recipe.rank", 3, "rank or model is not the recipe's"),
        ("recipe.rank", 1, "version 2 is for"),
        ("format", "hankel-exact/benchmark-instance/1", "recipe must hold"),
        ("answer.format", "hankel-exact/result/1", "another kind"),
        ("answer.solutions", [], "no solution"),
        ("answer.solutions", lambda listed: listed * 2, "listed twice"),
        ("answer.status", "zero", "zero exactly if"),
        ("closed_form", {}, "rank 1 only"),
        (MODES, lambda modes: modes + modes[:1], "no more than the rank"),
        (MODES, lambda modes: modes[:1], "conjugate pairs"),
        (MODES, lambda modes: modes[:1] * 2, "the powers 0, 1"),
        (MODES, cancelling, "cancel"),
        (MODES, on_both("power", 1), "the powers 0, 1"),
        (MODES, on_both("power", False), "an integer"),
        (MODES, on_both("z.re", off_by("1e-3")), "does not attain"),
        (MODES, on_both("z.re", off_by("1e-11")), "wrong digits"),
        (MODES, on_both("amplitude.im", off_by("1e-11")), "wrong digits"),
        (MODES, on_both("z.re", "1e999"), "cancel"),
        (f"{MODES}.0", lambda mode: mode | {"rate": "1"}, "a mode must hold"),
    ],
)
def test_a_forged_instance_is_rejected(cosines, path, value, reason):
    data = copy.deepcopy(cosines[0].to_dict())
    put(data, path, value)
    with pytest.raises(Rejected, match=reason):
        verify_instance(data)
