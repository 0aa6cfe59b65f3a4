from fractions import Fraction

import numpy as np
import pytest

from hankel_exact import InputError
from hankel_exact.problems.time_grid import time_grid
from tests.support import scaled


def grid_of(times, step=None):
    times = times.split() if isinstance(times, str) else times
    return time_grid([Fraction(time) for time in times], lambda k: f"row {k + 1}", step and Fraction(step))


@pytest.mark.parametrize(
    ("times", "step", "places"),
    [
        ("0 1", "1", [0, 1]),
        ("1790 1800 1830 1840", "10", [0, 1, 4, 5]),
        ("0 0.5 1.5 2.5", "1/2", [0, 1, 3, 5]),
        ("0 0.2 0.3 0.5 0.6", "1/10", [0, 2, 3, 5, 6]),
        ("0 20 30 50", "10", [0, 2, 3, 5]),
        ("9 7 5 1", "-2", [0, 1, 2, 4]),
    ],
)
def test_gaps(times, step, places):
    grid = grid_of(times)
    assert (grid.step, grid.places, grid.is_exact) == (Fraction(step), places, True)


@pytest.mark.parametrize("seed", range(scaled(10)))
def test_rows_dropped_at_random_come_back_as_gaps(seed):
    places = [0, *np.flatnonzero(np.random.default_rng(seed).random(80) < 0.7) + 1]
    assert grid_of([3 + 0.1 * place for place in places]).places == places


@pytest.mark.parametrize(
    ("times", "step"),
    [
        (np.linspace(0, 1, 31), "1/30"),
        (np.cumsum(np.full(3000, 0.1)), "1/10"),
        ((np.arange(500, dtype=np.float32) * np.float32(0.1)).tolist(), "1/10"),
        (1.7e9 + np.arange(50) * 0.001, "1/1000"),
        ([f"{k / 44100:.8g}" for k in range(300)], "1/44100"),
    ],
)
def test_rounded_times_give_the_step_that_was_meant(times, step):
    grid = grid_of(times)
    assert (grid.step, grid.length, grid.is_exact) == (Fraction(step), len(times), False)


def test_a_given_step_settles_coarse_rounding_and_a_finer_grid():
    assert grid_of("0 0.33 0.67 1 1.67", "1/3").places == [0, 1, 2, 3, 5]
    assert grid_of("0 10 20 25 30", "5").places == [0, 2, 4, 5, 6]


@pytest.mark.parametrize(
    ("times", "step", "cause"),
    [
        ("0 1 2 3.001 4", None, "uneven.* row 4"),
        ("0 1 2.5 3", None, "uneven.* row 3"),
        ("0 10 20 25 30 40", None, "uneven.* row 4"),
        ("0 10 20 25 35 45", None, "uneven.* row 4"),
        ("1790 1800 1815 1820 1830 1840 1850 1860", None, "uneven.* row 3"),
        ("0 1 1 2", None, "row 3 repeats"),
        ("0 1 3 2 4", None, "row 4 is out of order"),
        ("0 1.04 2.08 3.12 4.16", "1", "uneven.* row 4"),
        ([*range(2000), *(2000 + Fraction(k * 10004, 10000) for k in range(2000))], None, "uneven.* row"),
        ("0 1 2 3", "2", "uneven.* row 2"),
        ("0 1 2 1e15", None, "past the limit of 1,000,000 samples.* row 4"),
    ],
)
def test_refusals(times, step, cause):
    with pytest.raises(InputError, match=cause):
        grid_of(times, step)
