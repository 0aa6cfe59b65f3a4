import hashlib
import json
import math

import mpmath
import numpy as np
import pytest
from scipy import linalg, optimize

import hankel_exact as he
from hankel_exact import InputError
from hankel_exact.benchmarks import BASELINES, load, plot_profile, score, score_answers
from hankel_exact.benchmarks.scoring.profile import save_profile
from hankel_exact.cli import main
from tests.benchmarks.runs import error_of
from tests.support import holds, scaled

SETS = ["planted", "degenerate", "spectral", "complex"]


@pytest.fixture
def planted(samples):
    return load(samples / "set-1/planted")


def matrix_of(z, amplitude, shape):
    powers = np.add.outer(*map(np.arange, shape))
    return amplitude * (powers == powers.max() if z == math.inf else (z or 0) ** powers)


def best(instance):
    return matrix_of(instance.z, instance.amplitude, instance.matrix.shape)


def first_outcome(instances, answer):
    return score_answers(instances, {instances[0].name: answer}).outcomes[0]


@pytest.mark.parametrize("name", SETS)
def test_the_optimum_scores_in_full_in_every_form(samples, name):
    instances = load(samples / "set-1" / name)

    def solver(matrix):
        return he.approximate(matrix, norm=instances.recipe.norm, allow_missing=True)

    for marks in (
        score(instances, solver),
        score(instances, lambda matrix: solver(matrix).matrix()),
        score(instances, lambda matrix: solver(matrix).mp_matrix()),
        score(instances, lambda matrix: solver(matrix).to_dict()),
        score_answers(instances, [(each.z, each.amplitude) for each in instances]),
        score_answers(instances, [each.z or 0 for each in instances]),
        score_answers(instances, [[*best(each)[0], *best(each)[1:, -1]] for each in instances]),
    ):
        assert marks.share_solved == 1 and marks.worst() == ()
        assert min(outcome.digits for outcome in marks.outcomes) > 14.5


def test_the_complex_spectral_optimum_scores_in_full_and_the_frobenius_one_does_not(samples):
    instances = he.benchmarks.load(samples / "set-2/spectral")
    for answers in ([(each.z, each.amplitude) for each in instances], [each.z or 0 for each in instances]):
        assert score_answers(instances, answers).share_solved == 1
    assert score(instances, he.approximate).outcomes[0].verdict == "suboptimal"


def test_the_error_agrees_with_high_precision_even_when_it_is_tiny():
    rng = np.random.default_rng(0)
    for _ in range(scaled(15)):
        z, amplitude = rng.normal(size=2) + 1j * rng.normal(size=2)
        matrix = matrix_of(z, amplitude, (3, 4)) + rng.normal(size=(3, 4)) * 10.0 ** rng.integers(-14, 1)
        with mpmath.workdps(50):
            true = mpmath.norm(
                [x - amplitude * mpmath.mpc(z) ** (j + k) for (j, k), x in np.ndenumerate(matrix)]
            )
        assert error_of((z, amplitude), matrix, "frobenius") == pytest.approx(float(true), rel=1e-14, abs=0)


@pytest.mark.parametrize("norm", ["frobenius", "spectral"])
@pytest.mark.parametrize("unit", [0, 1j])
def test_z_alone_gets_the_amplitude_that_a_search_finds(norm, unit):
    rng = np.random.default_rng(1)
    for _ in range(scaled(4)):
        z, matrix = (rng.normal(size=size) + unit * rng.normal(size=size) for size in (None, (3, 4)))
        shape = matrix_of(z, 1, (3, 4)) / np.linalg.norm(matrix_of(z, 1, (3, 4)))

        def error(c, matrix=matrix, shape=shape):
            return np.linalg.norm(matrix - (c[0] + unit * c[1]) * shape, 2 if norm == "spectral" else None)

        found = optimize.minimize(error, [0.1, 0.1], method="Nelder-Mead", tol=1e-12).fun
        assert error_of(z, matrix, norm) == pytest.approx(found, rel=1e-10)


def test_digits_and_worst_cases(planted):
    def off(instance, excess):
        """The amplitude is off by a matrix that is orthogonal to the residual."""
        length = float(instance.error) * math.sqrt((1 + excess) ** 2 - 1)
        return best(instance) * (1 + length / np.linalg.norm(best(instance)))

    answers = [off(instance, excess) for instance, excess in zip(planted, (1e-9, 10, 1e-4), strict=True)]
    marks = score_answers(planted, answers)
    assert [outcome.digits for outcome in marks.outcomes] == pytest.approx([9, 0, 4], abs=1e-4)
    assert (marks.share_solved, marks.median_digits) == (1 / 3, pytest.approx(4))
    assert [outcome.name for outcome in marks.worst()] == ["planted-0002", "planted-0003"]
    assert score_answers(planted, answers, tolerance=1e-3).share_solved == 2 / 3


@pytest.mark.parametrize("name", SETS)
def test_what_is_not_rank_1_hankel_never_beats_the_optimum(samples, name):
    instances = load(samples / "set-1" / name)
    matrix, optimal = np.nan_to_num(instances[0].matrix), best(instances[0])
    left, values, right = np.linalg.svd(matrix)
    rank_two = linalg.hankel(optimal[:, 0] + 0.01, optimal[-1] + 0.01)
    for cheat in (matrix, values[0] * np.outer(left[:, 0], right[0]), rank_two, 1e-9 * matrix):
        outcome = first_outcome(instances, cheat)
        assert (outcome.verdict, outcome.error, outcome.digits) == ("not-rank-1-hankel", None, 0)
    for share in (1e-8, 1e-12):  # Within the tolerance, leaning toward the data gains nothing.
        outcome = first_outcome(instances, optimal + share * (matrix - optimal))
        assert outcome.error >= outcome.optimum * (1 - 1e-15)


def test_a_near_miss_is_charged_the_larger_of_its_two_errors(planted):
    optimal, residual = best(planted[0]), planted[0].matrix - best(planted[0])
    assert first_outcome(planted, optimal - 1e-7 * residual).excess == pytest.approx(1e-7, rel=1e-3)
    assert first_outcome(planted, optimal.astype(np.float32)).digits > 6


def test_a_complex_answer_does_not_count_in_a_real_set(make):
    instances = make("paper", count=1)
    better = he.approximate(instances[0].matrix, field="complex")
    assert better.error.upper < instances[0].error.lower
    for answer in (better, better.matrix(), better.matrix().real):
        assert first_outcome(instances, answer).verdict == "not-rank-1-hankel"
    assert first_outcome(instances, best(instances[0]) + 1e-17j).verdict == "solved"


@pytest.mark.parametrize(
    "answer",
    [
        "text",
        math.nan,
        [],
        [1, 2, 3],
        [[1, 2], [3]],
        [True, False],
        {"z": 1, "amplitudes": 2},
        {"z": 1, "amplitude": None},
        {"modes": [3]},
        {"modes": [{"z": 1, "amplitude": 1, "power": -1}]},
        {"re": 1},
        {"solutions": 3},
        {"z": [1, 2], "amplitude": [1]},
        {"z": [], "amplitude": []},
        {"solutions": [], "status": "unattained"},
        object(),
        (math.nan, 1),
        (None, 1),
        (1, math.inf),
        (1e300, 1),
        (10**400, 1),
        ("1e400", "1"),
        np.ones((4, 3)),
        np.full((3, 4), np.nan),
        np.full((3, 4), 1e308),
        np.ma.masked_all((3, 4)),
    ],
    ids=lambda answer: type(answer).__name__,
)
def test_an_unusable_answer_fails_its_instance_alone(planted, answer):
    marks = score_answers(planted, [answer, best(planted[1]), None])
    assert [outcome.verdict for outcome in marks.outcomes] == ["failed", "solved", "missing"]
    json.dumps(marks.to_dict(), allow_nan=False)


def test_a_solver_may_raise_or_change_its_input(planted):
    def careless(matrix):
        matrix[:] = 0
        raise RuntimeError("no luck")

    assert score(planted, careless).outcomes[2].reason == "the solver raised RuntimeError: no luck"
    assert planted[0].matrix.any()


def test_beating_a_false_optimum_is_an_error_and_not_a_score(copy_of):
    folder = copy_of("planted")
    path, manifest = folder / "planted-0001.json", folder / "manifest.json"
    old = path.read_bytes()
    path.write_bytes(old.replace(b'"lower": "', b'"lower": "1').replace(b'"upper": "', b'"upper": "1'))
    with pytest.raises(InputError, match="not the file that the manifest lists"):
        load(folder)
    hashes = (hashlib.sha256(content).hexdigest() for content in (old, path.read_bytes()))
    manifest.write_text(manifest.read_text().replace(*hashes))
    with pytest.raises(InputError, match="the set is false"):
        score(folder, he.approximate)


@pytest.mark.parametrize("field", ["real", "complex"])
@pytest.mark.parametrize("size", [(5, 3), (3, 5)])
def test_the_baselines_are_exact_without_noise_and_ranked_with_it(make, field, size):
    clean, noisy, gappy = (
        make(family, size=size, count=scaled(1), field=field, noise=noise)
        for family, noise in [("noisy-exponential", 0), ("noisy-exponential", 0.02), ("missing-data", 0.02)]
    )
    for name, solver in BASELINES.items():
        assert max(outcome.error for outcome in score(clean, solver).outcomes) < 1e-12
        marks, with_gaps = score(noisy, solver), score(gappy, solver)
        assert max(outcome.excess for outcome in marks.outcomes) < 0.5
        assert marks.share_solved == (name not in ("cadzow", "hsvd"))
        assert with_gaps.count("failed") == with_gaps.count("not-rank-1-hankel") == 0


def test_the_baselines_reach_both_poles():
    for corner in ((0, 0), (2, 3)):
        matrix = np.zeros((3, 4))
        matrix[corner] = 2
        for solver in BASELINES.values():
            np.testing.assert_allclose(solver(matrix), matrix, atol=1e-14)


def test_the_profile_shows_the_shares_and_keeps_names_as_text(planted, tmp_path):
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    marks = score_answers(planted, [best(planted[0]), 0 * best(planted[1]), None], name="_$\\bad{$\n<b>")
    x, y = plot_profile(marks, ax=Figure().add_subplot()).lines[0].get_data()
    assert y[x <= 1e-8][-1] == 1 / 3 and y[-1] == 2 / 3 and x[y == 2 / 3][0] == marks.outcomes[1].excess
    with rc_context({"svg.fonttype": "none"}):
        save_profile([marks], tmp_path / "profile.svg")
    assert ">_$\\bad{$\\n&lt;b&gt;<" in (tmp_path / "profile.svg").read_text()
    with pytest.raises(InputError, match="scores of the same set"):
        plot_profile([])


def test_the_command_writes_a_table_json_and_a_plot(samples, tmp_path, capsys):
    folder, answers = str(samples / "set-1/planted"), tmp_path / "mine\x1b.json"
    answers.write_text(json.dumps({"planted-0002": np.eye(3, 4).tolist()}))
    arguments = ["benchmark", "score", folder, str(answers), "--baseline", "all"]
    assert main([*arguments, "--plot", str(tmp_path / "profile.png")]) == 0
    table = capsys.readouterr().out
    assert table.splitlines()[2].split()[-9:] == ["0/3", "(0%)", "0.0", "-", "1", "0", "2", "-", "-"]
    assert "Worst cases of hsvd" in table and "off a rank-1 Hankel matrix" in table and "\x1b" not in table
    assert (tmp_path / "profile.png").read_bytes().startswith(b"\x89PNG")

    assert main(["benchmark", "score", folder, "--baseline", "hsvd", "--json"]) == 0
    [new], [old] = json.loads(capsys.readouterr().out), json.loads((samples / "score-1.json").read_text())
    assert new.pop("median_seconds") > 0 and new.pop("first_exception") is None
    assert all(outcome.pop("seconds") > 0 for outcome in new["outcomes"])
    assert holds(new, old)


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ([], "give a file of answers"),
        (["--baseline", "x"], "must be one of cadzow"),
        (["absent.json"], "no such file"),
        (["absent.json", "--time-limit", "1"], "stored answers have no time"),
        (["--solver", "absent.py:solve"], "no file 'absent.py'"),
        (["--solver", "mine.py"], "FILE.py:FUNCTION"),
        (["--solver", "math:pi"], "not a function"),
        (["--solver", "math:solve"], "no attribute 'solve'"),
        (["--baseline", "hsvd", "--time-limit", "0"], "positive number"),
        (["--baseline", "hsvd", "--tolerance", "nan"], "tolerance"),
        (["--baseline", "hsvd", "--plot", "x.gif"], ".png"),
    ],
)
def test_the_command_refuses_in_one_line(samples, capsys, rest, cause):
    assert main(["benchmark", "score", str(samples / "set-1/planted"), *rest]) == 2
    output = capsys.readouterr()
    assert cause in output.err and output.err.count("\n") == 1 and not output.out


def test_the_list_has_a_card_for_each_family(capsys):
    assert main(["benchmark", "list"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert all(
        lines[lines.index(name) + 1].endswith(card.matrices) for name, card in he.benchmarks.FAMILIES.items()
    )
