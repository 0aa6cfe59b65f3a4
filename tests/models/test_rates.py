"""One real mode with an offset, with z ≥ 0, or at any times."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

import hankel_exact as he
from hankel_exact.problems.timed_series import series_problem
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.core.finish import finish
from hankel_exact.solvers.rates.answer import solve_rates
from hankel_exact.solvers.rates.expansions import DOUBLES, Cell, Expansion
from hankel_exact.solvers.rates.samples import Samples
from hankel_exact.solvers.recurrence.answer import solve_recurrence
from proofs_checks.certificate import verify
from tests.models.oracles import assert_located, assert_proved, least_error_over_rates
from tests.support import scaled

UNEVEN = ["0", "1", "3", "7.001", "8.3"]


@pytest.mark.parametrize("seed", range(scaled(16)))
def test_random_times_agree_with_a_dense_scan(seed):
    rng = np.random.default_rng(seed)
    times = rng.choice(rng.uniform(0, 9, 8), 10)
    y, weights = np.exp(rng.normal(0, 0.3) * times) + rng.normal(size=10), rng.integers(1, 5, 10)
    result = he.fit_exponential(y, times=times, weights=weights, offset=bool(seed % 2), digits=12)
    assert float(result.error) == pytest.approx(least_error_over_rates(times, y, weights, seed % 2), rel=1e-5)
    assert_proved(result, y, weights)
    places = verify(result.certificate(locate=True)).located
    for rate in (mode.rate for mode in result.modes):
        assert any(low <= rate <= high and high - low < abs(rate) / 10**12 for low, high in places)


@pytest.mark.parametrize("seed", range(scaled(16)))
def test_on_a_grid_the_three_solvers_agree(seed):
    y = np.random.default_rng(seed).integers(-9, 10, 7)
    problem = series_problem(y, offset=bool(seed % 2))
    rates = finish(problem, solve_rates(problem, 30, Budget()), 30, Budget())
    other = (
        finish(problem, solve_recurrence(problem, 30, Budget()), 30, Budget())
        if seed % 2
        else he.fit_exponential(y)
    )
    for name in ("status", "solution_set", "error", "z", "amplitude", "offset"):
        assert str(getattr(rates, name)) == str(getattr(other, name))
    assert_proved(rates, y)
    assert_located(rates)


@pytest.mark.parametrize("seed", range(scaled(6)))
def test_sums_in_doubles_hold_the_sums_in_balls(seed):
    rng = np.random.default_rng(seed)
    samples = Samples(series_problem(rng.normal(size=300), weights=rng.uniform(0.1, 9, 300), offset=True))
    centre = Fraction(rng.normal() * 10.0 ** -(seed % 3))
    rough, sharp = (Expansion(samples, Cell(-1, centre, abs(centre) / 4, 8, bits)) for bits in (DOUBLES, 300))
    assert all(
        a.contains(b)
        for a, b in zip(rough.top[:8] + rough.bottom[:8], sharp.top[:8] + sharp.bottom[:8], strict=True)
    )
    assert rough.value.rel_accuracy_bits() > 20


def test_positive_gives_up_a_better_negative_z():
    y = [8, -4, 2, -1]
    result = he.fit_exponential(y, positive=True)
    assert (result.z, result.amplitude, result.error**2) == (0, 8, 21)
    assert_proved(result, y)
    assert_located(result)


@pytest.mark.parametrize(
    ("samples", "options", "z"),
    [
        ([-2, 0, 0, 1, 1, 0, 0, -2], {"offset": True}, ["0", "inf"]),
        ([5, 0, 0, 1], {"positive": True}, ["0"]),
        ([-2, 2, 1, 3], {"offset": True}, ["0"]),
        ([2, 3, 2], {"positive": True}, ["1"]),
        ([3, 1, 0, 1, 3], {"offset": True}, ["-0.065343", "-15.304"]),
    ],
)
def test_ends_and_ties_are_decided_exactly(samples, options, z):
    result = he.fit_exponential(samples, digits=5, **options)
    assert (result.status, result.solution_set) == ("optimal", "finite")
    assert [str(solution.z) for solution in result.solutions] == z
    assert_proved(result, samples, np.array(options.get("weights", 1)))
    assert_located(result)


def test_z_and_its_negative_tie_on_every_other_sample():
    spread, close = (
        he.fit_exponential(y, offset=True) for y in ([8, None, 2, None, 1, None, 1], [8, 2, 1, 1])
    )
    assert spread.solution_set == "finite" and str(spread.error) == str(close.error)
    assert [float(one.z) for one in spread.solutions] == pytest.approx(
        np.sqrt(float(close.z)) * np.array([1, -1])
    )
    assert_located(spread)


def test_exact_fits_are_exact_at_any_times():
    result = he.fit_exponential([84, 52, 28, "20.5"], times=[0, 1, 3, 7], offset=True, positive=True)
    assert (result.error, result.offset, result.modes[0].half_life) == (0, 20, 1)
    root = he.fit_exponential([3, 5, 2, 2], times=[0, 0, 2, 2])
    assert root.error**2 == 2 and root.z.exact() == sympy.sqrt(2) / 2
    three = he.fit_exponential([9, 4, 3], times=UNEVEN[2:], offset=True)
    assert three.error == 0 and three.status == "optimal"
    assert_proved(three, [9, 4, 3])


@pytest.mark.parametrize(
    ("samples", "options", "status", "words"),
    [
        ([1, 2, 3, 4], {"offset": True}, "unattained", "straight line"),
        (UNEVEN, {"offset": True, "times": UNEVEN}, "unattained", "straight line"),
        (
            [-7, -1, 1, 7, 0],
            {"offset": True, "positive": True, "weights": [1, 9, 9, 1, 0]},
            "unattained",
            "straight line",
        ),
        ([5, -1, 0, 0, 0], {"times": UNEVEN}, "unattained", "-infinity"),
        ([4, 4, 4, 4], {"offset": True}, "optimal", "constant"),
        ([4] * 5, {"offset": True, "times": UNEVEN}, "optimal", "constant"),
        ([1, 2, 5], {"offset": True, "times": [0, 0, 1]}, "optimal", "every rate"),
    ],
)
def test_a_series_without_a_best_rate_says_so(samples, options, status, words):
    result = he.fit_exponential(samples, **options)
    assert result.status == status and words in " ".join(result.notes)
    assert bool(result.solutions) == (status == "optimal")
    assert_proved(result, list(map(float, samples)), np.array(options.get("weights", 1)))


def test_a_line_to_the_last_bit_has_a_tiny_rate_and_a_true_fit():
    times = np.sort(np.random.default_rng(0).uniform(0, 5, 12))
    result = he.fit_exponential(3 + times, times=times, offset=True)
    assert result.status == "optimal" and 0 < abs(result.modes[0].rate) < 1e-14
    assert_proved(result, 3 + times)


@pytest.mark.parametrize(
    ("samples", "times", "offset"),
    [
        (UNEVEN, UNEVEN, True),
        ([5, -1, 0, 0, 0], UNEVEN, False),
        ([0, 0, 0, -1, 5], UNEVEN, False),
        ([9, 6, 3, 2, 2], [f"{time}e-9" for time in UNEVEN], False),
    ],
)
def test_both_searches_give_the_same_note_on_a_limit_or_a_far_z(samples, times, offset):
    one, general = (he.fit_exponential(samples, times=times, offset=offset, rates=r) for r in (None, "real"))
    assert one.status == general.status and len(one.notes) == 2 and one.notes == general.notes


def test_the_origin_and_the_unit_of_time_change_only_the_rate():
    y, times = [9, 6, 3, 2, 2], list(map(Fraction, UNEVEN))
    plain = he.fit_exponential(y, times=times, offset=True)
    for start, unit in ((1_700_000_000, 1), (0, Fraction(1, 10**9))):
        moved = he.fit_exponential(y, times=[start + unit * time for time in times], offset=True)
        assert (str(moved.error), str(moved.amplitude)) == (str(plain.error), str(plain.amplitude))
        assert str(moved.modes[0].rate * unit) == str(plain.modes[0].rate)
    assert "Use the rate" in moved.notes[-1]


def test_many_digits_cost_no_more_cells():
    y = [9, 6, 3, 2, 2]
    few, many = (he.fit_exponential(y, times=UNEVEN, digits=digits) for digits in (10, 300))
    assert (
        len(many.certificate()["proof"]["branches"][0]) <= len(few.certificate()["proof"]["branches"][0]) + 2
    )
    assert_proved(many, y)


def test_a_time_limit_that_has_passed_still_gives_true_bounds():
    y = [9, 6, 3, 2, 2]
    result = he.fit_exponential(y, times=UNEVEN, time_limit=1e-9)
    assert result.status == "incomplete"
    assert result.error.lower <= he.fit_exponential(y, times=UNEVEN).error <= result.error.upper
    verify(result.certificate())
