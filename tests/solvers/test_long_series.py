"""The shortcuts that long series, and series with tilted weights, need."""

from fractions import Fraction

import numpy as np
import pytest

import hankel_exact as he
from hankel_exact.numbers.algebra.progressions import common_ratio
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.problems.reduction import Reduction
from hankel_exact.problems.timed_series import series_problem
from hankel_exact.solvers.rank_one import search
from hankel_exact.solvers.rank_one.quotient import Quotient
from hankel_exact.solvers.rank_one.subdivision import segments
from hankel_exact.solvers.rank_one.subdivision.doubles import Chart
from tests.solvers.inputs import refuse
from tests.solvers.oracles import check_certificate
from tests.support import scaled


def tones(count, *frequencies, noise=1.0, seed=0):
    signal = sum(np.exp(1j * frequency * np.arange(count)) for frequency in frequencies)
    return signal + noise * np.random.default_rng(seed).normal(size=count)


@pytest.mark.parametrize("seed", range(scaled(12)))
def test_the_bound_by_segments_holds_on_every_disc(seed):
    rng = np.random.default_rng(seed)
    count, radius = rng.integers(20, 300), 2.0 ** -rng.integers(3, 7) * 1.4143
    weights = np.where(np.arange(count) // 15 % 3 == 1, 0, rng.random(count)) if seed % 2 else None
    chart = Chart(Quotient.of(Reduction(series_problem(tones(count, 0.3, noise=seed % 3), weights=weights))))
    centres = (1 + radius * rng.uniform(-3, 1, 200)) * np.exp(1j * rng.normal(0.3, 10 * radius, 200))
    points = centres[:, None] + radius * np.exp(2j * np.pi * np.arange(16) / 16)
    values = abs(np.polyval(chart.coefficients[::-1], points)) ** 2 / np.polyval(
        chart.weights[::-1], abs(points) ** 2
    )
    assert (values.max(axis=1) <= segments.upper_bounds(chart, centres, radius)).all()


@pytest.mark.parametrize("is_real", [False, True])
def test_segments_lose_no_optimum(monkeypatch, is_real):
    samples = tones(1200, 0.3, 2.0)
    samples = samples.real if is_real else samples
    quick = he.fit_exponential(samples, field="complex", digits=12)
    monkeypatch.setattr(segments, "MIN_LENGTH", 10**6)
    assert quick.to_dict() == he.fit_exponential(samples, field="complex", digits=12).to_dict()
    assert (quick.solution_set, len(quick.solutions)) == ("finite", 1 + is_real)


def test_a_long_tone_in_noise_is_settled():
    result = he.fit_exponential(tones(50_000, 0.3), digits=10)
    assert (result.status, result.solution_set) == ("optimal", "finite")
    assert complex(result.z) == pytest.approx(np.exp(0.3j), abs=1e-5)


@pytest.mark.parametrize("seed", range(scaled(16)))
def test_stretching_z_stretches_every_optimum(monkeypatch, seed):
    rng = np.random.default_rng(seed)
    samples = rng.integers(-9, 10, 21).astype(object)
    samples = samples + samples[::-1] if seed % 2 else samples
    stretch = Fraction(7, 3) ** int(rng.choice([-20, -1, 1, 20]))
    powers, plain = np.array([stretch**k for k in range(21)]), he.fit_exponential(samples, field="complex")
    monkeypatch.setattr(
        search, "BranchAndBound", type("Failing", (search.BranchAndBound,), {"discs": refuse})
    )
    result = he.fit_exponential(samples * powers, weights=1 / powers**2, field="complex")
    assert result.status == "optimal" and str(result.error) == str(plain.error)
    for mine, theirs in zip(result.solutions, plain.solutions, strict=True):
        assert complex(mine.z) / stretch == pytest.approx(complex(theirs.z))


@pytest.mark.parametrize("weights", [0.5 ** np.arange(100)[::-1], [10**6] + [1] * 59])
def test_tilted_weights_are_settled_in_the_plane(weights):
    samples = tones(len(weights), 0.3, noise=0.01)
    result = he.fit_exponential(samples, weights=weights)
    assert (result.status, result.solution_set) == ("optimal", "finite")
    assert complex(result.z) == pytest.approx(np.exp(0.3j), abs=0.01)
    assert float(result.error) ** 2 == pytest.approx((weights * abs(samples - result.matrix()) ** 2).sum())
    assert "border" in result.certificate()["proof"]
    check_certificate(result)


def test_a_noisy_identity_is_settled_in_the_plane():
    real, imag = np.random.default_rng(0).normal(size=(2, 10, 10))
    matrix = np.eye(10) + 1e-3 * (real + 1j * imag)
    result = he.approximate(matrix)
    assert (result.status, result.solution_set) == ("optimal", "finite")
    assert float(result.error) == pytest.approx(np.linalg.norm(matrix - result.matrix()))
    check_certificate(result)


def test_a_progression_is_checked_at_every_term():
    indices = [0, 2, 4, 7, 9, 12, 14]
    powers = [Gaussian.of(1, 2) ** k for k in indices]
    terms = [(k, 3 * int(p.real), 3 * int(p.imag), 3) for k, p in zip(indices, powers, strict=True)]
    assert common_ratio(terms) == (1, Gaussian.of(1, 2))
    for point, (k, real, imag, divisor) in enumerate(terms):
        assert common_ratio([*terms[:point], (k, real, imag + 1, divisor), *terms[point + 1 :]]) is None
