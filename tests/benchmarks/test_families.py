"""Each family has the property that it is named for, by a route that shares no code with it."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from scipy import optimize

import hankel_exact as he
from hankel_exact.benchmarks import FAMILIES, load
from hankel_exact.benchmarks.data import Data
from hankel_exact.benchmarks.landscape import survey
from hankel_exact.benchmarks.local_search import measured_difficulty
from proofs_checks.check_files import main
from tests.support import EXAMPLE_3_9, EXAMPLE_4_10, EXAMPLE_5_7, scaled

KINDS = [
    {"norm": "frobenius", "field": "real"},
    {"norm": "frobenius", "field": "complex"},
    {"norm": "spectral", "field": "real"},
    {"norm": "spectral", "field": "complex"},
]
each_kind = pytest.mark.parametrize("kind", KINDS, ids=["real", "complex", "spectral", "complex-spectral"])


def few(kind, count):
    """The complex spectral norm is by far the slowest."""
    return scaled(1 if kind == KINDS[-1] else count)


def errors_at(matrix, norm, angle, turn=0.0):
    """The least errors at z = tan(angle)·e^(i·turn), by definition; in the spectral norm, by Parrott."""
    top, bottom = np.sin(angle) * np.exp(1j * turn), np.cos(angle)
    u, v = (top[..., None] ** np.arange(n) * bottom[..., None] ** np.arange(n)[::-1] for n in matrix.shape)
    u, v = (x / np.linalg.norm(x, axis=-1, keepdims=True) for x in (u, v))
    outer = lambda x, y: x[..., :, None] * y[..., None, :]  # noqa: E731
    if norm == "spectral":
        sides = matrix - outer(u, u.conj() @ matrix), matrix - outer(v.conj() @ matrix.T, v)
        return np.maximum(*(np.linalg.norm(side, 2, axis=(-2, -1)) for side in sides))
    c = (outer(u, v).conj() * matrix).sum(axis=(-2, -1), keepdims=True)
    return np.linalg.norm(matrix - c * outer(u, v), axis=(-2, -1))


def local_minima(matrix, norm):
    """The distinct errors at the local optima, in rising order."""
    if np.iscomplexobj(matrix):
        starts = itertools.product((0.35, 0.8, 1.2), np.arange(6) + 0.2)
        how = (
            {"tol": 1e-7} if norm == "frobenius" else {"tol": 1e-8, "method": "Nelder-Mead"}
        )  # It has kinks.
        found = [
            optimize.minimize(lambda x: errors_at(matrix, norm, *x), start, **how).fun for start in starts
        ]
    else:
        step, angles = np.pi / 600, np.pi / 600 * np.arange(600)
        values = errors_at(matrix, norm, angles)
        found = [
            optimize.fminbound(
                lambda t, a=a: errors_at(matrix, norm, a + t), -step, step, xtol=1e-12, full_output=True
            )[1]
            for a in angles[(values <= np.roll(values, 1)) & (values <= np.roll(values, -1))]
        ]
    found = np.sort(found)
    return found[np.diff(found, prepend=-1) > 3e-8 * found]


def samples_of(matrix):
    samples = np.concatenate([matrix[:, 0], matrix[-1, 1:]])
    np.testing.assert_array_equal(matrix, samples[np.add.outer(*map(np.arange, matrix.shape))])
    return samples


@each_kind
def test_every_family_gives_sets_that_the_checker_proves(generate, tmp_path, capsys, kind):
    names = [name for name, card in FAMILIES.items() if kind["norm"] in card.norms and card.least_rank == 1]
    assert len(names) == (7 if kind["norm"] == "spectral" else 9)
    if kind["field"] == "complex" and scaled(1) == 1:  # These proofs are slow, so the two norms take turns.
        names = names[1:7:2] if kind["norm"] == "spectral" else names[:7:2] + names[7:]
    for name in names:
        count = 1 if kind["field"] == "complex" else 3
        generate(name, tmp_path / name, size=(4, 3), count=count, digits=17, seed=5, **kind)
    assert main([str(tmp_path)]) == 0
    assert capsys.readouterr().out.count("is whole") == len(names)


def test_paper_holds_the_examples(make):
    instances = make("paper", size="7x7", count=100, seed=3)
    assert (len(instances), instances.recipe.size, instances.recipe.seed) == (5, None, 0)
    for instance, example in zip(instances, (EXAMPLE_3_9, EXAMPLE_4_10, EXAMPLE_5_7), strict=False):
        assert instance.matrix.tolist() == [list(map(Fraction, row)) for row in example]
    assert [round(float(instances[k].error), 6) for k in (0, 1, 3)] == [2.206570, 4.568510, 1.577592]
    assert float(make("paper", count=1, field="complex")[0].error) == pytest.approx(47**0.5 / 4, rel=1e-15)


@pytest.mark.parametrize("field", ["real", "complex"])
@pytest.mark.parametrize("noise", [1e-9, 0.1])
def test_noisy_exponential_has_the_noise_asked_for(make, field, noise):
    for instance in make("noisy-exponential", size=(3, 60), count=scaled(2), noise=noise, field=field):
        samples = samples_of(instance.matrix)
        fit = instance.amplitude * instance.z ** np.arange(len(samples))
        assert 0.65 * noise < np.linalg.norm(samples - fit) / np.linalg.norm(fit) < 1.35 * noise


def test_without_noise_doubles_can_still_solve_it(make):
    instances = make("noisy-exponential", size=4, count=3, noise=0)
    assert all(float(instance.error) < 1e-14 for instance in instances)
    assert he.benchmarks.score(instances, he.benchmarks.BASELINES["least-squares"]).share_solved == 1


def test_random_is_gaussian_without_structure(make):
    instances = make("random", size=20, count=3)
    entries = np.array([instance.matrix for instance in instances])
    assert abs(entries.mean()) < 0.1 and abs(entries.std() - 1) < 0.1
    assert abs(np.mean(entries[:, 1:, :-1] * entries[:, :-1, 1:])) < 0.1
    assert abs(np.mean(entries[0] * entries[1])) < 0.15
    assert abs(np.mean(entries[0] * make("random", size=20, count=1, seed=1)[0].matrix)) < 0.15


@each_kind
@pytest.mark.parametrize("size", [(2, 2), (10, 10), (3, 45)])
def test_planted_has_its_closed_form(make, kind, size):
    import sympy

    def exact(data):
        real, imag = data if isinstance(data, list) else (data, 0)
        return sympy.Rational(real) + sympy.I * sympy.Rational(imag)

    for instance in make("planted", size=size, count=few(kind, 2), **kind):
        z, amplitude, squared_error = map(exact, instance.to_dict()["closed_form"].values())
        samples = list(
            itertools.accumulate([z] * sum(size), lambda a, b: (a * b).expand(), initial=amplitude)
        )
        residuals = [
            exact([x.real, x.imag]) - samples[j + k] for (j, k), x in np.ndenumerate(instance.matrix)
        ]
        assert sum(part**2 for residual in residuals for part in residual.as_real_imag()) == squared_error
        assert 0 < instance.error.lower**2 <= squared_error <= instance.error.upper**2
        if kind["norm"] == "frobenius":
            assert instance.z == pytest.approx(complex(z), rel=1e-15)


@each_kind
def test_near_tie_has_a_close_rival(make, kind):
    for instance in make("near-tie", size=(4, 5), count=few(kind, 3), **kind):
        best, rival, *_ = local_minima(instance.matrix, kind["norm"])
        assert best == pytest.approx(float(instance.error), rel=1e-8)
        assert 1e-7 < rival / best - 1 < 1e-3
        assert instance.difficulty.gap == pytest.approx(rival / best - 1, rel=0.06)
        assert instance.difficulty.grade == "higher"


@each_kind
def test_cadzow_trap_catches_cadzow_in_high_precision_too(make, kind):
    for instance in make("cadzow-trap", size=(3, 4), count=few(kind, 3), **kind):
        run = he.cadzow(instance.matrix, digits=6)
        assert getattr(run, f"{kind['norm']}_error") > 1.0199 * float(instance.error)


@each_kind
@pytest.mark.parametrize("size", [(4, 4), (3, 5)])
def test_degenerate_has_a_tie_an_optimum_at_infinity_and_a_flat_error(make, kind, size):
    tie, infinite, flat = make("degenerate", size=size, count=3, **kind)

    def error(instance, z):
        return errors_at(instance.matrix, kind["norm"], np.arctan(np.abs(z)), np.angle(z))

    listed = [each["z"] for each in tie.to_dict()["answer"]["solutions"]]
    points = [np.inf if z == "inf" else complex(float(z["re"]), float(z["im"])) for z in listed]
    assert len(set(points)) > 1
    np.testing.assert_allclose(error(tie, np.array(points)), float(tie.error), rtol=1e-12)
    assert infinite.z == np.inf
    np.testing.assert_allclose(error(infinite, np.array([np.inf])), float(infinite.error), rtol=1e-12)
    curve = (flat.z or 2) * np.exp(1j * np.arange(9)) if kind["field"] == "complex" else np.linspace(-3, 5, 9)
    np.testing.assert_allclose(error(flat, curve), float(flat.error), rtol=1e-12)
    assert (flat.difficulty.basin, flat.difficulty.gap) == (1, None)


@pytest.mark.parametrize("field", ["real", "complex"])
def test_missing_data_lacks_samples_and_fits_the_rest(make, field):
    for instance in make("missing-data", size=(5, 6), count=scaled(3), field=field):
        assert np.isnan(samples_of(instance.matrix)).sum() == 3
        fit = instance.amplitude * instance.z ** np.add.outer(range(5), range(6))
        assert np.nansum(abs(instance.matrix - fit) ** 2) ** 0.5 == pytest.approx(float(instance.error))


@each_kind
def test_the_measured_gap_is_that_of_the_second_local_optimum(make, kind):
    for instance in make("random", size=(3, 4), count=few(kind, 4), **kind):
        best, *others = local_minima(instance.matrix, kind["norm"])
        assert instance.difficulty.gap == (pytest.approx(others[0] / best - 1, rel=0.06) if others else None)


def test_the_measured_basin_is_the_share_that_descends_to_the_optimum():
    # The ridges at z² = 1/3, or at z² = 3, part the optimum from a local one at the opposite pole.
    narrow, wide = (survey(np.diag(corners), "frobenius") for corners in ([1.0, -3.0], [3.0, -1.0]))
    assert 0.6 < narrow.basin == wide.basin < 0.8 and narrow.gap == pytest.approx(2)
    assert survey(np.diag([1.0, -1.0001]), "frobenius").basin == pytest.approx(0.5, abs=0.01)
    easy = measured_difficulty(Data(np.diag([1.0, 2.0])), 1, "frobenius", 1)
    assert easy == {"grade": "lower", "basin": "1.00", "gap": None}


@pytest.mark.parametrize("name", ["planted", "degenerate", "spectral", "complex"])
def test_a_seed_still_gives_the_stored_matrices(samples, make, name):
    stored = load(samples / "set-1" / name)
    keys = ("size", "count", "seed", "norm", "field", "digits")
    again = make(stored.recipe.family, **{key: getattr(stored.recipe, key) for key in keys})
    assert again.recipe == stored.recipe
    for old, new in zip(stored, again, strict=True):
        np.testing.assert_array_equal(old.matrix, new.matrix)
        assert float(old.error) == float(new.error)
