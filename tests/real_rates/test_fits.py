"""The best sum of real decays: by a second route, at the model's limits, and at the checker."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy.optimize import minimize, nnls

import hankel_exact as he
from proofs_checks.certificate import verify
from tests.real_rates.problems import HOURS, PLASMA, SPACED, decays, drawn, least_loss
from tests.support import scaled

UNEVEN = ["0", "0.31", "1", "1.77", "4.2", "5"]
TWO = decays([(3, -3), (1, -0.3)])


def proved(samples, status="optimal", locate=False, **options):
    result = he.fit_exponential(samples, **options)
    assert result.status == status, result.notes
    claim = verify(result.certificate(locate=locate))
    assert claim.lower <= result.error.upper and result.error.lower <= claim.upper
    if status != "incomplete":
        for bounds in (result.error, claim) if result.error.upper else ():
            assert bounds.upper - bounds.lower <= bounds.upper / 10**result.digits
    return result


def rates(result):
    return sorted(float(mode.rate) for mode in result.modes)


def curve(result, time):
    def real(number):
        return mpmath.mpf(number.midpoint.numerator) / number.midpoint.denominator

    terms = (real(m.amplitude) * time**m.power * mpmath.exp(real(m.rate) * time) for m in result.modes)
    return mpmath.fsum(terms) + (0 if result.offset is None else real(result.offset))


@pytest.mark.parametrize("seed", range(scaled(12)))
def test_no_local_search_does_better_and_the_checker_agrees(seed):
    samples, options = drawn(seed)
    result = he.fit_exponential(samples, digits=16, **options)
    assert result.status != "incomplete"
    found = least_loss(samples, options)
    assert found * 0.9 <= float(verify(result.certificate()).lower) ** 2 <= found * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(scaled(4)))
def test_the_cone_rule_agrees_where_its_z_are_positive(seed):
    rng, rank, offset = np.random.default_rng(seed), 2 - seed % 4 // 3, seed % 2 == 1
    terms = [(3, -rng.uniform(0.6, 1)), (2, -rng.uniform(0.1, 0.2))][:rank]
    samples = decays(terms, 0.005, np.arange(24), seed) + offset
    recurrence = he.fit_exponential(samples, rank=rank, offset=offset)
    assert all(float(mode.z.real) > 0 and not float(mode.z.imag) for mode in recurrence.modes)
    real = he.fit_exponential(samples, rank=rank, offset=offset, rates="real")
    assert str(real.error) == str(recurrence.error)
    for ours, theirs in zip(real.modes, recurrence.modes, strict=True):
        assert (str(ours.rate), str(ours.amplitude)) == (str(theirs.rate), str(theirs.amplitude))


def test_the_modes_have_the_error_and_are_stationary_to_all_digits():
    result = proved(PLASMA, times=HOURS, rank=2, origin=0, digits=120, locate=True)
    with mpmath.workdps(130):
        times = list(map(mpmath.mpf, HOURS))
        residuals = [mpmath.mpf(y) - curve(result, t) for t, y in zip(times, PLASMA, strict=True)]
        assert abs(mpmath.norm(residuals) - mpmath.mpf(str(result.error))) < 1e-118
        for mode in result.modes:
            slopes = [t * mpmath.exp(mpmath.mpf(str(mode.rate)) * t) for t in times]
            assert abs(mpmath.fdot(residuals, slopes)) < 1e-116


def test_a_located_certificate_holds_each_rate_to_the_digits_asked_for():
    result = he.fit_exponential(PLASMA, times=HOURS, rank=2, digits=20)
    [box] = result.certificate(locate=True)["claim"]["located"]
    for mode, interval in zip(reversed(result.modes), box, strict=True):
        lower, upper = Fraction(interval["lower"]), Fraction(interval["upper"])
        assert lower <= mode.rate.lower <= mode.rate.upper <= upper < lower + abs(lower) / 10**20


def test_order_repeats_and_scale_change_nothing():
    base = he.fit_exponential(TWO, times=SPACED, rank=2)
    order = np.random.default_rng(0).permutation(2 * len(TWO))
    twice = proved(np.tile(TWO, 2)[order] * 2.0**900, times=np.tile(SPACED, 2)[order] * 2.0**-300, rank=2)
    assert rates(twice) == pytest.approx([rate * 2.0**300 for rate in rates(base)], rel=1e-15)
    assert float(twice.error) == pytest.approx(float(base.error) * 2.0**900 * math.sqrt(2), rel=1e-15)


def test_three_decays():
    result = proved(decays([(3, -9), (2, -1.3), (1, -0.12)], 0.002), times=SPACED, rank=3, rates="decaying")
    assert rates(result) == pytest.approx([-9, -1.3, -0.12], rel=0.05)


def test_a_rate_on_its_bound_is_exact_and_marked():
    result = proved(TWO, times=SPACED, rank=2, rates=("-2.1", 0), locate=True)
    assert [mode.on_bound for mode in result.modes] == [False, True]
    assert result.modes[1].rate.lower == result.modes[1].rate.upper == Fraction("-2.1")


def test_fixed_rates_leave_linear_least_squares():
    result = proved(TWO, times=SPACED, rank=2, rates=[(-3, -3), ("-0.3", "-0.3")], origin=0)
    amplitudes = np.linalg.lstsq(np.exp(np.outer(SPACED, [-0.3, -3])), TWO)[0]
    assert [float(mode.amplitude) for mode in result.modes] == pytest.approx(amplitudes, rel=1e-12)


@pytest.mark.parametrize("rank", [2, 3])
def test_an_oscillation_makes_the_rates_merge(rank):
    times = np.linspace(0, 3, 9).round(2) ** 1.1
    result = proved(np.exp(-times) * np.cos(1.5 * times - 0.4), times=times, rank=rank, rates=(-4, 0))
    assert {0, 1} <= {mode.power for mode in result.modes}
    assert len(set(rates(result))) < rank


def test_a_rate_that_runs_away_leaves_the_others():
    options = {"times": np.array([0, 0.4, 0.9, 1.5, 2.2, 3, 4.1]), "rates": "decaying", "origin": 0}
    samples = decays([(2, -0.5)], 0.001, options["times"])
    samples[:2] += 1, -0.01
    result = proved(samples, "unattained", rank=2, locate=True, **options)
    rest = he.fit_exponential([None, *samples[1:]], **options)
    assert (str(result.error), str(result.modes[0].rate)) == (str(rest.error), str(rest.modes[0].rate))
    assert "-infinity" in result.notes[-1]


def test_positive_modes_approach_a_line_through_concave_samples():
    samples = 5 - SPACED**2 / 100
    result = proved(samples, "unattained", times=SPACED, rank=2, offset=True, amplitudes="positive")
    line = np.polyval(np.polyfit(SPACED, samples, 1), SPACED)
    assert float(result.error) == pytest.approx(np.linalg.norm(samples - line), rel=1e-12)
    assert not result.solutions


def test_any_rank_is_no_worse_than_many_fixed_rates_and_spare_modes_stay_unused():
    options = {"times": SPACED, "rates": (-40, 0), "amplitudes": "positive"}
    best = proved(TWO, rank="any", **options)
    on_grid = nnls(np.exp(np.outer(SPACED, [0, *-np.geomspace(0.01, 40, 2000)])), TWO)[1]
    assert on_grid * (1 - 1e-3) < float(best.error) <= on_grid
    spare = proved(TWO, rank=len(best.modes) + 1, **options)
    assert (str(spare.error), rates(spare)) == (str(best.error), rates(best))
    with pytest.raises(he.NotLocated, match="any rate"):
        spare.certificate(locate=True)


def test_no_positive_decay_helps_negative_samples():
    result = proved(
        [-1, -2, -2, 0, -4, 0], "zero", times=UNEVEN, rank=2, rates="decaying", amplitudes="positive"
    )
    assert result.error.lower <= 5 <= result.error.upper


def test_mirrored_optima_are_both_listed():
    result = proved([5, 1, "0.2", "0.2", 1, 5], times=[0, 1, "2.3", "3.7", 5, 6], rates="real", locate=True)
    first, second = (float(solution.modes[0].rate) for solution in result.solutions)
    assert (result.solution_set, first) == ("finite", -second)


@pytest.mark.parametrize(
    ("samples", "options", "expected"),
    [
        ([128, 64, 16, 1], {"times": [0, 1, 3, 7]}, [-math.log(2)]),
        (
            [Fraction(1, 2) ** k + Fraction(1, 3) ** k for k in range(7)],
            {"rank": 3},
            [-math.log(3), -math.log(2)],
        ),
        ([1, 2, 5, 13, 34, 89], {"rank": 2}, [-math.acosh(1.5), math.acosh(1.5)]),
        ([Fraction(1 + k, 2**k) for k in range(7)], {"rank": 2}, [-math.log(2)] * 2),
        ([1 + 2 * Fraction(t) for t in UNEVEN], {"times": UNEVEN, "rank": 2}, [0, 0]),
        ([1 + 2 * Fraction(t) for t in UNEVEN], {"times": UNEVEN, "rank": 2, "offset": True}, [0]),
        ([2] * 6, {"times": UNEVEN, "rank": 2, "offset": True}, []),
    ],
)
def test_exact_fits_have_the_error_zero(samples, options, expected):
    result = proved(samples, rates="real", **options)
    assert (result.error.upper, result.solution_set) == (0, "finite")
    assert rates(result) == pytest.approx(expected, rel=1e-15)
    assert result.matrix() == pytest.approx(np.array(samples, dtype=float), rel=1e-14)


def test_a_trifle_spoils_an_exact_fit():
    result = proved([8, 4, 2, 1, Fraction(1, 2) + Fraction(1, 10**40)], rates="real")
    assert Fraction(1, 10**41) < result.error.lower < Fraction(1, 10**40)


@pytest.mark.parametrize(("count", "solution_set"), [(3, "continuum"), (4, "finite")])
def test_few_samples_are_interpolated(count, solution_set):
    result = proved([5, 3, "1.5", "1.1"][:count], times=UNEVEN[:count], rank=2, rates="real")
    assert (result.error.upper, result.solution_set) == (0, solution_set)


def test_a_limit_that_no_passing_curve_approaches_is_not_the_answer():
    """One mode could fit the last sample alone, but no sum of positive modes is lower at a later point."""
    options = {"rank": 2, "amplitudes": "positive", "offset": True, "through": [(-1, 0), (-2, 0), (-3, 0)]}
    with pytest.raises(he.InputError, match="no curve"):
        he.fit_exponential([0, 0, 0, 0, 5], **options)


@pytest.mark.parametrize("rank", [1, 2])
def test_the_curve_passes_the_points(rank):
    result = proved(TWO, times=SPACED, rank=rank, through=[(0, 4), (5, "0.2")], origin=0)
    with mpmath.workdps(40):
        assert abs(curve(result, 0) - 4) + abs(curve(result, 5) - mpmath.mpf("0.2")) < 1e-30


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"through": [(0, 4), (5, -1)]}, "no curve of this model passes"),
        ({"through": [(0, 4), (1, 1), (2, 0.9)]}, "no curve of this model passes"),
        ({"through": [(0, 1), (5, 2)], "rank": 2, "rates": "decaying", "amplitudes": "positive"}, "passes"),
        ({"through": [(0, 0)]}, "only the zero curve"),
        ({"rates": (0, 0), "offset": True}, "the offset again"),
        ({"rates": (-1e200, 0)}, "out of all proportion"),
    ],
)
def test_a_model_without_a_fit_is_refused(options, cause):
    with pytest.raises(he.InputError, match=cause):
        he.fit_exponential(TWO, times=SPACED, **options)


@pytest.mark.parametrize("options", [{}, {"offset": True}, {"rank": 2, "amplitudes": "positive"}])
def test_counts_have_the_least_deviance(options):
    times, counts = np.arange(12) / 2, np.array([95, 36, 18, 9, 8, 3, 4, 1, 0, 1, 0, 0])
    result = proved(counts, times=times, loss="poisson", rates="decaying", **options)

    def deviance(parameters):
        x = parameters[-1] * ("offset" in options)
        x = x + sum(a * np.exp(s * times) for a, s in parameters[:-1].reshape(-1, 2))
        terms = x - counts + counts * np.log(np.maximum(counts, 1) / np.maximum(x, 1e-300))
        return 2 * terms.sum() if x.min() > -1e-12 else 1e9

    best = [float(number) for mode in result.modes for number in (mode.amplitude, mode.rate)]
    best = np.array([*best, float(result.offset or 0)])
    assert deviance(best) == pytest.approx(float(result.error) ** 2, rel=1e-9)
    assert (
        minimize(deviance, best * 1.05 + 0.01 * (best == best[-1]), method="Nelder-Mead").fun
        > deviance(best) - 1e-9
    )


def test_a_search_that_is_cut_short_keeps_true_bounds_and_says_why():
    whole = he.fit_exponential(TWO, times=SPACED, rank=2)
    short = proved(TWO, "incomplete", times=SPACED, rank=2, time_limit=1e-9)
    assert short.error.lower <= whole.error.lower <= short.error.upper
    assert "time limit" in short.notes[-1]


@pytest.mark.parametrize("rank", [3, "any"])
def test_an_offset_lets_more_positive_modes_meet_the_same_samples(rank):
    """8/2^t + 1 is also 16/7/4^t + 48/5·(3/4)^t + 4/35·2^t - 3 at these times."""
    result = proved([9, 5, 3, 2], rank=rank, amplitudes="positive", offset=True)
    assert result.error.upper == 0 and result.solution_set != "finite"


def test_a_line_beside_the_offset_passes_two_points():
    options = {"times": [4, 5, 7, 8], "offset": True, "rates": "decaying", "through": [(-1, 0), (0, 3)]}
    result = proved([16, 25, 49, 64], "unattained", **options)
    assert float(result.error) == pytest.approx(math.hypot(16 - 15, 25 - 18, 49 - 24, 64 - 27), rel=1e-14)


@pytest.mark.parametrize(
    ("counts", "options"),
    [
        ([7, 3, 1, 0], {"rates": "decaying"}),
        ([3, 0], {"times": [1, 9], "rank": 2, "amplitudes": "positive", "rates": (-1, 1), "digits": 8}),
        ([0, 0], {"rates": (-1, -1), "through": [(-1, 0)]}),
    ],
)
def test_an_exact_fit_may_touch_a_zero_count(counts, options):
    assert proved(counts, loss="poisson", offset=True, **options).error.upper == 0


def test_the_verdict_names_counts_that_are_left_out():
    result = he.fit_exponential([52, 33, 24, 13, None, 4], loss="poisson")
    assert "1 of them with the weight 0" in str(verify(result.certificate()))


def test_the_best_curve_may_touch_a_zero_count():
    options = {"offset": True, "amplitudes": "positive", "rates": "decaying", "loss": "poisson", "digits": 8}
    result = proved([12, 12, 7, 2, 0], times=[0, 4, 8, 11, 15], **options)
    assert result.matrix()[-1] == pytest.approx(0, abs=1e-9)


def test_an_exact_fit_with_an_offset_and_gaps():
    times = [k for k in range(20) if k % 3 != 1]
    result = proved([3 * Fraction(3, 4) ** k + 1 for k in times], times=times, offset=True, rates="real")
    assert result.error.upper == 0
