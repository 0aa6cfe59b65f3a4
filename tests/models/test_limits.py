"""Wherever a search stops and however the data are scaled, the answer is true and the checker accepts it."""

import ctypes
import ctypes.util
import platform
from contextlib import contextmanager, suppress
from fractions import Fraction
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import least_squares

import hankel_exact as he
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.numbers.doubles import require_no_flushing
from hankel_exact.solvers.core import budget
from hankel_exact.solvers.core.certificates import _table_data
from hankel_exact.solvers.recurrence import covering
from hankel_exact.solvers.recurrence.search import descent
from proofs_checks.certificate import verify
from tests.solvers.inputs import nudged
from tests.solvers.oracles import check_certificate
from tests.support import scaled

LIMITS = Path(__file__).parent / "limits"
MODELS = [
    {},
    {"field": "complex"},
    {"offset": True},
    {"positive": True},
    {"times": True},
    {"times": True, "offset": True},
    {"rank": 2},
    {"rank": 2, "offset": True},
    {"rank": 2, "field": "complex"},
    {"rank": 3},
    {"rank": 11},
    {"rates": "real", "rank": 2},
    {"rates": "decaying", "rank": 2, "offset": True, "times": True},
    {"rates": (-2, 0.5), "through": [(0, 1)]},
    {"amplitudes": "positive", "rank": "any"},
    {"loss": "poisson", "rank": 2},
    {"matrix": True},
    {"matrix": True, "rank": 2, "structure": "toeplitz"},
    {"matrix": True, "norm": "spectral"},
    {"matrix": True, "norm": "spectral", "field": "complex"},
]


@pytest.fixture
def clock(monkeypatch):
    """Each reading takes a hundredth of a second, so a limit stops a search at the same step in every run."""
    readings = count()
    fake = SimpleNamespace(monotonic=lambda: next(readings) / 100)
    monkeypatch.setattr(budget, "time", fake)
    return fake


def awkward_fit(seed):
    rng, options = np.random.default_rng(seed), dict(MODELS[seed % len(MODELS)])
    is_matrix = options.pop("matrix", False)
    rank = 2 if options.get("rank") == "any" else options.get("rank", 1)
    shape = rng.integers(3, 5, 2) if is_matrix else int(rng.integers(4, 11)) + 2 * rank
    y = rng.integers(-99, 100, shape) + (1j * rng.integers(-99, 100, shape) if "field" in options else 0)
    y = y * 10.0 ** rng.choice([-300, 0, 0, 300, rng.integers(-8, 9)])
    if rng.uniform() < 0.15:
        y = rng.normal(size=shape) * 10.0 ** rng.integers(-300, 300, shape)
    if "loss" in options:
        y = rng.poisson(10.0 ** rng.integers(0, 12), shape)
    elif "norm" not in options:
        decades = rng.choice([0, 2, 8, 30, 200])
        options["weights"] = 10.0 ** rng.integers(-decades // 2, decades // 2 + 1, shape)
        options["weights"].flat[rng.integers(0, y.size, rng.integers(3))] = 0
    if "times" in options:
        options["times"] = np.cumsum(rng.uniform(0.1, 2, shape))
    solve = he.approximate if is_matrix else he.fit_exponential
    return lambda: solve(y, digits=8, time_limit=10 ** rng.uniform(-2.5, 0.2), **options)


@pytest.mark.parametrize("seed", range(scaled(2 * len(MODELS))))
def test_the_checker_accepts_every_certificate(seed, clock):
    result = awkward_fit(seed)()
    check_certificate(result)
    with suppress(he.NotLocated):
        assert verify(result.certificate(locate=True)).lower <= result.error.upper


def table(name):
    y, weights = np.genfromtxt(LIMITS / name, delimiter=",", skip_header=1, dtype=complex).T
    return {"samples": y if np.nan_to_num(y).imag.any() else y.real, "weights": weights.real}


def test_windows_that_prove_nothing_are_left_out(clock, monkeypatch):
    monkeypatch.setattr(budget, "GRACE", 1)
    result = he.fit_exponential(**table("wide-weights.csv"), rank=2, time_limit=0.01)
    assert (result.status, result.certificate()["proof"]) == ("incomplete", {"method": "means"})
    check_certificate(result)


def test_locating_has_what_the_search_left_of_the_limit(clock):
    result = he.fit_exponential(**table("slow-location.csv"), time_limit=0.5)
    assert result.status == "optimal"
    with pytest.raises(he.NotLocated, match="time limit"):
        result.certificate(locate=True)
    assert clock.monotonic() < 1.5


@pytest.mark.parametrize("field", ["real", "complex"])
def test_without_time_for_any_fit_the_bound_is_the_norm(monkeypatch, field):
    monkeypatch.setattr(budget, "GRACE", 0)
    result = he.fit_exponential([1, 2, 4, 2, -2, 4, 2], rank=2, field=field, offset=True, time_limit=1e-9)
    assert (result.status, result.error.lower, result.error.upper) == ("incomplete", 0, 7)
    assert "no room" in result.notes[-1]
    check_certificate(result)


def test_digits_that_the_time_limit_does_not_allow_are_left_out(clock):
    hurried, usual = (
        he.fit_exponential([8, 4, 2, 2], digits=5000, time_limit=limit) for limit in (0.25, 100)
    )
    assert (hurried.status, usual.status) == ("incomplete", "optimal") and "digits" in hurried.notes[-1]
    assert (
        hurried.error.lower
        <= usual.error.lower
        <= hurried.error.upper
        < usual.error.lower + Fraction(1, 10**250)
    )
    check_certificate(hurried)


def test_a_common_factor_does_not_put_exact_algebra_out_of_reach():
    matrix = np.array(nudged(np.eye(4, dtype=int), 12))
    near_one, huge = (he.approximate(matrix * size, field="complex", digits=8) for size in (1, 10**400))
    assert (huge.status, str(huge.z)) == ("optimal", str(near_one.z))


def test_a_late_start_with_too_few_times_has_an_answer():
    result = he.fit_exponential([None, 1, 2], times=[0, 10**7, 10**7 + 1], offset=True)
    assert (result.status, result.solution_set, result.error) == ("optimal", "continuum", 0)
    assert result.matrix()[1:] == pytest.approx([1, 2])
    check_certificate(result)


def test_the_windows_bound_scales_with_the_data(monkeypatch):
    monkeypatch.setattr(budget, "GRACE", 100)
    monkeypatch.setattr(descent, "MAX_STEPS", 3)
    y = np.cos(np.arange(50)) + np.random.default_rng(0).normal(0, 0.1, 50)
    near_one, huge = (he.fit_exponential(y * size, rank=10, time_limit=1e-9) for size in (1, 2.0**1000))
    assert float(huge.error.lower / 2**1000) == pytest.approx(float(near_one.error.lower), rel=1e-5)
    assert huge.error.lower > 0


def local_error(y, weights, rank, rng):
    """Descend from a random recurrence, beside an offset."""
    known = np.isfinite(y)
    k, roots = np.flatnonzero(known), np.sqrt(weights[known])

    def residuals(coefficients):
        z = np.roots([1, *coefficients]).astype(complex)
        basis = np.c_[np.ones(len(k)), z ** (k[:, None] - k[-1] * (abs(z) > 1))] * roots[:, None]
        return (basis @ np.linalg.lstsq(basis, y[known] * roots)[0]).real - y[known] * roots

    return np.linalg.norm(least_squares(residuals, rng.normal(size=rank), method="lm", max_nfev=150).fun)


def test_an_incomplete_fit_is_no_worse_than_twenty_local_starts(monkeypatch):
    monkeypatch.setattr(covering, "MAX_WORK", 100_000)
    data, rng = table("poor-fit.csv"), np.random.default_rng(0)
    result = he.fit_exponential(**data, rank=4, offset=True, digits=8)
    assert result.status == "incomplete" and len(result.modes) == 4
    assert result.error.upper <= min(3.08, *(local_error(*data.values(), 4, rng) for _ in range(20))) + 1e-6


def test_a_run_of_gaps_stops_the_search_early_and_says_why(monkeypatch):
    monkeypatch.setattr(covering, "EASY_WORK", 100_000)
    monkeypatch.setattr(covering, "MAX_WORK", np.inf)
    y = np.cos(np.arange(30)) + np.random.default_rng(1).normal(0, 0.1, 30)
    y[10:14] = np.nan
    result = he.fit_exponential(y, rank=2, digits=8)
    assert result.status == "incomplete" and result.error.lower > 0.9 * result.error.upper
    assert "too close together" in result.notes[-1] and "--rates real" in result.notes[-1]


@pytest.mark.parametrize(
    ("options", "gap"),
    [({}, []), ({}, [5]), ({"rank": 1, "field": "complex", "offset": True}, slice(9, None))],
)
def test_weights_over_eight_decades_close_in_few_cells(monkeypatch, options, gap):
    monkeypatch.setattr(covering, "EASY_WORK", 0)
    again = covering.Covering.without_forms

    def with_little_work(self):
        monkeypatch.setattr(covering, "MAX_WORK", 10_000)
        return again(self)

    monkeypatch.setattr(covering.Covering, "without_forms", with_little_work)
    rng = np.random.default_rng(6)
    y, weights = np.round(np.cos(np.arange(16)) + rng.normal(0, 0.05, 16), 3), 10 ** rng.uniform(-4, 4, 16)
    y[gap] = np.nan
    result = he.fit_exponential(y, weights=weights, digits=8, **{"rank": 2} | options)
    words = result.certificate()["proof"]["tree"].split()
    assert result.status == "optimal" and "p3" in words and len(words) < 5000
    check_certificate(result)


def test_a_proof_that_needs_no_forms_has_none_so_that_released_checkers_read_it(monkeypatch):
    rng, k = np.random.default_rng(3), np.arange(14)
    y, weights = np.round(np.cos(k) + rng.normal(0, 0.3, 14), 3), 10 ** rng.uniform(0, 4, 14)
    monkeypatch.setattr(covering, "EASY_WORK", 0)
    result = he.fit_exponential(y, weights=weights, rank=2, digits=8)
    assert result.status == "optimal" and "p" not in result.certificate()["proof"]["tree"]
    check_certificate(result)
    monkeypatch.setattr(covering.Covering, "without_forms", lambda self: self)
    assert "p" in he.fit_exponential(y, weights=weights, rank=2, digits=8).certificate()["proof"]["tree"]


@pytest.mark.parametrize("denominator", [1, 2**20, 2**70, 10**3, 10**30, 2**1100], ids=int.bit_length)
@pytest.mark.parametrize("largest", [7, 2**53 + 1, 2**62, 3**90, 3**700], ids=int.bit_length)
def test_a_table_is_written_in_lowest_terms(denominator, largest):
    values = [[0, -1, 2**11], [-largest, 1000, largest]]
    real = np.array(values, dtype=object if largest >> 63 else np.int64)
    texts = [[str(Fraction(x, denominator)) for x in row] for row in values]
    assert _table_data(ExactArray(real, None, denominator)) == texts
    assert _table_data(ExactArray(real, real, denominator))[0] == ["0", *([x, x] for x in texts[0][1:])]


@pytest.mark.parametrize(
    ("samples", "offset", "limit"),
    [
        ([None, 50, 20, 0, 0, 1, -1, 0, 1, -1], True, "0."),
        ([-1, 1, 0, -1, 1, 0, 0, 20, 50, None], True, "infinity."),
        ([None, 1, 4, 9, 16, 25, 36, 49], True, "1."),
        ([None, None, 9, 4, 2, 1, Fraction(1, 2)], False, "0."),
    ],
)
def test_a_note_names_the_limit_that_is_approached(samples, offset, limit):
    result = he.fit_exponential(samples, rank=2, offset=offset, digits=8)
    assert result.status == "unattained" and f"a z tends to {limit}" in result.notes[-1]


@contextmanager
def processor_mode(bits):
    """Set bits of MXCSR, which ends glibc's floating-point environment."""
    if (platform.machine(), platform.libc_ver()[0]) != ("x86_64", "glibc"):
        pytest.skip("the mode is set through glibc on x86-64")
    libm, before = ctypes.CDLL(ctypes.util.find_library("m")), (ctypes.c_uint32 * 8)()
    libm.fegetenv(before)
    libm.fesetenv((ctypes.c_uint32 * 8)(*before[:7], before[7] | bits))
    try:
        yield
    finally:
        libm.fesetenv(before)


@pytest.mark.parametrize("direction", [1, 2, 3])
def test_directed_rounding_is_refused(direction):
    with processor_mode(direction << 13), pytest.raises(he.InputError, match="nearest"):
        he.fit_exponential([8, 4, 2, 2])


@pytest.mark.parametrize("dtype", [np.float32, float, complex])
def test_denormals_are_zero_refuses_only_what_it_would_lose(dtype):
    normal, subnormal = (np.array([1, 0, -np.finfo(dtype).tiny / k], dtype) for k in (1, 2))
    usual = he.fit_exponential([8, 4, 2, 2]).to_dict()
    require_no_flushing(subnormal)
    with processor_mode(1 << 6 | 1 << 15):
        require_no_flushing(normal)
        assert he.fit_exponential([8, 4, 2, 2]).to_dict() == usual
        with pytest.raises(he.InputError, match="subnormal"):
            require_no_flushing(subnormal)
