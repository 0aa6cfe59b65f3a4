"""Solvers that give wrong answers."""

from dataclasses import replace
from fractions import Fraction

import sympy

import hankel_exact
from hankel_exact import textbook
from hankel_exact.numbers.enclosure import ComplexNumber, RealNumber
from tests.paper.faults import attribute


def solver(name, wrong, checks):
    attribute(name, hankel_exact, "approximate", wrong, checks)


def answer(name, spoil, checks):
    solver(name, lambda solve, a, **options: spoil(solve(a, **options)), checks)


def solutions(name, key, change, checks):
    def spoil(result):
        spoiled = (replace(one, **{key: change(getattr(one, key))}) for one in result.solutions)
        return replace(result, solutions=tuple(spoiled))

    answer(name, spoil, checks)


def iteration(name, spoil, checks):
    attribute(name, hankel_exact, "cadzow", lambda run, a, **options: spoil(run(a, **options)), checks)


def off_the_axis(result):
    first, *others = result.solutions
    moved = replace(first, z=ComplexNumber(first.z.real, affine(first.z.real, "1/1000")))
    return replace(result, solutions=(moved, *others))


def affine(number, factor, offset=0):
    """Return factor·number + offset as a solver would report it; ∞ becomes the offset."""
    if isinstance(number, ComplexNumber):
        return ComplexNumber(affine(number.real, factor, offset), affine(number.imag, factor))
    value = Fraction(offset) + (0 if number.is_infinite else Fraction(factor) * number.midpoint)
    return RealNumber(value, value, 40)


solutions(
    "z is slightly off",
    "z",
    lambda z: affine(z, 1, "1/1000"),
    """3.1/maximiser-is-optimal 3.1/larger-last-corner 3.3/svd-error-needs-structure 3.3/svd-in-last-corner
    3.4/larger-disc-wins 3.5/one-disc 3.6/optimum-is-stationary 3.6/no-finite-optimum 3.7/nonnegative-sums
    3.7/alternating-sums 3.7/last-sum-is-largest 3.8/one-positive-zero 3.8/newton-from-one
    3.9/real-parameters 3.9/complex-parameters 3.10/nonnegative-optimum
    3.10/nonnegative-with-larger-last-corner 4.5/condition-is-necessary 4.5/f-touches-zero
    4.10/frobenius-optimum 4.10/spectral-optimum 4.11/zeros-decide-the-floor
    4.11/zeros-are-close-but-not-optimal 4.11/zeros-approach-the-optimum
    5.7/frobenius-optimum 5.7/spectral-optimum 5.8/a-is-zero
    5.8/a-is-two abstract/solvers-agree conjecture/runs-agree""",
)
solutions(
    "z is always 1/2",
    "z",
    lambda z: affine(z, 0, "1/2"),
    """3.2/shape-matters 3.7/mixed-signs 3.8/weakly-decreasing 3.8/sums-that-fall-below-zero
    4.9/optima-usually-differ""",
)
solutions("c is doubled", "c", lambda c: affine(c, 2), "3.2/f-is-bounded 3.5/search-of-two-discs")
solutions("c has the wrong sign", "c", lambda c: affine(c, -1), "4.5/negative-top-eigenvalue")
answer("ties are lost", lambda result: replace(result, solutions=result.solutions[:1]), "4.6/several-z")
answer(
    "the error is slightly too large",
    lambda result: replace(result, error=affine(result.error, 1, "1/1000")),
    """2.1/distance-zero 3.3/structure-gives-svd-error 4.4/multiple-top-eigenvalue 4.5/condition-is-sufficient
    4.5/no-gap 4.5/complex-z-is-better 4.6/structured-eigenvector 4.7/same-sign 4.8/bisection-finds-optimum
    4.10/second-eigenvalue-is-missed 5.4/distance-is-linear abstract/trivial-case conjecture/trivial-case""",
)
answer(
    "the error is halved",
    lambda result: replace(result, error=affine(result.error, "1/2")),
    "4.4/error-is-between 5.4/ratio-has-a-limit",
)
answer(
    "the distance falls only like δ^0.99, far below the proof's bound",
    lambda result: replace(result, error=affine(result.error, float(result.error) ** -0.01)),
    "5.4/ratio-has-a-limit",
)
solver(
    "only real z are tried",
    lambda solve, a, **options: solve(a, **options | {"field": "real"}),
    "3.6/complex-optimum-is-no-zero 3.9/complex-is-better 3.10/negative-entry",
)
solver(
    "a complex z is found beside the real one",
    lambda solve, a, **options: (off_the_axis if options["field"] == "complex" else replace)(
        solve(a, **options)
    ),
    "4.10/complex-z-gains-nothing 5.7/complex-z-gains-nothing",
)
solver(
    "another matrix is solved, with a sound certificate",
    lambda solve, a, **options: solve((2 * sympy.Matrix(a)).tolist(), **options),
    "3.2/shape-matters 3.5/one-disc 4.6/several-z",
)
solver(
    "the norm is ignored",
    lambda solve, a, **options: solve(a, **options | {"norm": "frobenius"}),
    "4.5/f-touches-zero 4.9/optima-usually-differ 4.10/spectral-optimum",
)
attribute(
    "the bisection stops early",
    textbook,
    "approximate",
    lambda solve, a, **options: replace(run := solve(a, **options), error=run.error * (1 + 1e-12)),
    "4.8/bisection-finds-optimum",
)


def stopped_early(cadzow, a, digits, max_iterations):
    run = cadzow(a, digits=digits, max_iterations=2)
    return run if run.z is None else replace(run, status="converged")


attribute(
    "Cadzow stops after two steps",
    hankel_exact,
    "cadzow",
    stopped_early,
    """4.10/cadzow-after-15-iterations 5.1/limit-of-iterates 5.3/subsequence-with-factor
    5.5/sequence-with-factor 5.8/a-is-two conjecture/runs-agree""",
)
iteration(
    "the trace is reversed",
    lambda run: replace(run, trace=run.trace[::-1]),
    "5.3/sigma-decreases 5.7/run-ends-at-zero",
)
iteration("every run ends at zero", lambda run: replace(run, status="zero"), "5.5/zero-limit")
iteration(
    "Cadzow reports the error of the SVD",
    lambda run: replace(run, frobenius_error=run.trace[0].error),
    "5.8/far-and-close",
)
