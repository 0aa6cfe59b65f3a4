"""The exercises' tests and hints. The library works out each answer; the notebooks derive it by hand."""

import functools
import tempfile
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import sympy
from sympy import Matrix, Rational

from hankel_exact import benchmarks, symbolic
from hankel_exact.api import approximate, fit_exponential
from hankel_exact.errors import InputError
from hankel_exact.examples import examples
from hankel_exact.plots.secular import Secular
from hankel_exact.teaching.lessons.answers import are_equal, expression, matrix, number
from hankel_exact.textbook import cadzow


class Exercise(NamedTuple):
    is_right: Callable[[Any], object]
    hint: str


def check(exercise: str, answer: object) -> None:
    """Mark the answer to an exercise of the notebooks, and give a hint if it is wrong.

    >>> check("3.3", -1 / 4)
    Right.
    """
    if not isinstance(exercise, str) or exercise not in EXERCISES:
        raise InputError(f'there is no exercise {exercise!r:.40}; they have names such as "3.1"')
    if answer is ...:
        print("Replace the dots with your answer.")
        return
    is_right, hint = EXERCISES[exercise]
    try:
        print("Right." if is_right(answer) else f"Not right yet. Hint: {hint}")
    except InputError as error:
        print(f"Not right yet: {error}. Hint: {hint}")


def _equals(solve: Callable[[], Any]) -> Callable[[Any], bool]:
    def is_right(answer: Any) -> bool:
        given, right = expression(answer), expression(solve())
        if not are_equal(given, right) and are_equal(given, right, 3):
            raise InputError("this is close, so give it exactly or to six digits")
        return are_equal(given, right)

    return is_right


def _shaped(answer: Any, shape: tuple[int, int]) -> Any:
    given = matrix(answer)
    if given.shape != shape and not (shape[1] == 1 and given.T.shape == shape):
        wanted = f"a list of {shape[0]} numbers" if shape[1] == 1 else f"a {shape[0]}×{shape[1]} matrix"
        raise InputError(f"{wanted} is wanted")
    return given.reshape(*shape)


def _least_square(rows: Any, **options: Any) -> Any:
    return approximate(rows, **options).error ** 2


def _optimum(rows: Any, **options: Any) -> Any:
    return approximate(rows, **options).solutions[0]


def _spectral(rows: Any) -> Any:
    return approximate(rows, norm="spectral")


def _completes_rank_1(answer: Any) -> bool:
    x, y = _shaped(answer, (2, 1))
    return are_equal(8 * x, Rational(144)) and are_equal(12 * y, x * x)


def _is_no_better_than_zero(answer: Any) -> bool:
    given = _shaped(answer, (2, 2))
    return not given.is_zero_matrix and sympy.expand(symbolic.F(given, field="complex")) == 0


def _is_complex_optimum(answer: Any) -> bool:
    z = number(answer)
    height = abs(symbolic.F([[1, 0], [0, -1]], field="complex").subs(symbolic.z, z))
    # A peak is flat, so its height needs twice the digits.
    return not z.is_real and are_equal(height, Rational(1), 11)


def _squared_error_at_0() -> Any:
    [threshold] = sympy.solve(symbolic.f(examples["5.7"]).subs(symbolic.z, 0), symbolic.lam**2)
    return threshold


def _squared_error_at_infinity() -> Any:
    return Secular.of(_spectral([[2, 2], [0, 1]])).least_errors(np.array([np.inf]))[0] ** 2


def _shrinking_factor() -> Any:
    first, second = cadzow(10 * Matrix(examples["5.7"]), doubles=True).trace[:2]
    return second.sigma / first.sigma


def _is_done_at_once(answer: Any) -> bool:
    given = _shaped(answer, (3, 3))
    return given.is_symmetric() and given.rank() == 3 and cadzow(given.evalf(60), digits=12).iterations == 0


_CERTIFIED = [[3, 2, 1], [2, 1, 1], [1, 1, 2]]


def _passes_the_grid(answer: Any) -> bool:
    bound, F, total = number(answer), symbolic.F(_CERTIFIED), Matrix(_CERTIFIED).norm() ** 2
    if not bound.is_real or bound <= approximate(_CERTIFIED).error.upper:
        return False
    return all(total - F.subs(symbolic.z, Rational(k, 100)) ** 2 >= bound**2 for k in range(101))


def _score(family: str, count: int, solver: Any) -> Any:
    if not callable(solver):
        raise InputError("a function of the matrix is wanted")
    with tempfile.TemporaryDirectory() as folder:
        benchmarks.generate(family, folder, size=(6, 6), count=count, seed=1, jobs=1)
        return benchmarks.score(benchmarks.load(folder), solver)


@functools.cache
def _solved_by_the_svd() -> Any:
    return _score("random", 30, lambda A: A @ np.outer(*[np.linalg.svd(A).Vh[0]] * 2)).count("solved")


def _is_recurrence_of_the_line(answer: Any) -> bool:
    first, second, third = _shaped(answer, (3, 1))
    return first != 0 and are_equal(second / first, Rational(-2)) and are_equal(third / first, Rational(1))


def _distance_from_lines() -> Any:
    return np.polyfit(range(3), [1, 0, 2], 1, full=True)[1][0]


def _greedy_square() -> Any:
    wave = np.array([[1, 0, -1], [0, -1, 0], [-1, 0, 1]])
    return _least_square(wave - approximate(wave).matrix())


def _decays(samples: list[int]) -> Any:
    return fit_exponential(samples, rank="any", rates="decaying", amplitudes="positive", digits=10)


EXERCISES = {
    "1.1": Exercise(_completes_rank_1, "Each antidiagonal is z times the one before, and 8 and 12 give z."),
    "1.2": Exercise(
        _equals(lambda: approximate(np.ones((2, 8))).c), "c is not an entry. Scale both vectors to length 1."
    ),
    "1.3": Exercise(
        _equals(lambda: fit_exponential([1, 2, 4, 8, 16]).z),
        "Read the antidiagonals 16, 8, ... backward.",
    ),
    "2.1": Exercise(
        _equals(lambda: symbolic.Q([[3, 1], [3, 0]])),
        "The antidiagonal sums give a, and p = 1 + z². Keep the sign and the factor of a'p - ap'.",
    ),
    "2.2": Exercise(
        _equals(lambda: _least_square([[3, 1], [3, 0]])),
        "Take the larger F² at the two roots of Q from the sum of the squared entries.",
    ),
    "2.3": Exercise(_is_no_better_than_zero, "F must vanish for every z. What are the coefficients of a?"),
    "3.1": Exercise(_is_complex_optimum, "When is |1 - z²| as large as 1 + |z|²?"),
    "3.2": Exercise(
        _equals(lambda: abs(_optimum(np.eye(3)[::-1], field="complex").z)),
        "Here a(z) = 3z², so |F| depends on r = |z| alone. Make it largest.",
    ),
    "3.3": Exercise(
        _equals(lambda: -_optimum(examples["3.9"], field="complex").z.real),
        "The odd antidiagonal sums change sign. Which change of z undoes that?",
    ),
    "4.1": Exercise(
        _equals(lambda: _spectral([[5, 2], [2, 2]]).error),
        "Is the truncated SVD of a symmetric 2×2 matrix Hankel?",
    ),
    "4.2": Exercise(
        _equals(lambda: _spectral(np.eye(3)).solutions[0].c_range[1]),
        "c moves one eigenvalue of the residual. How far may that one go?",
    ),
    "4.3": Exercise(_equals(_squared_error_at_0), "Put z = 0 into f, and find the λ² at which it vanishes."),
    "5.1": Exercise(
        _equals(_squared_error_at_infinity),
        "Only the last corner of A can change. Which row and which column stay as they are?",
    ),
    "5.2": Exercise(
        _equals(lambda: _spectral([[2, 0], [2, 1]]).z), "What does transposing do to the two curves?"
    ),
    "5.3": Exercise(
        _equals(lambda: _least_square([[0, 1], [0, 0]], norm="spectral")),
        "Work out `row` and `column` for this matrix, and find where they cross.",
    ),
    "6.1": Exercise(_equals(_shrinking_factor), "What does each of the two steps do with a factor of 10?"),
    "6.2": Exercise(_is_done_at_once, "The top eigenvector must be geometric, such as (1, 1, 1)."),
    "6.3": Exercise(
        _equals(lambda: _optimum(examples["5.7"]).c ** 2),
        "The limit is the zero matrix. By how much does the optimum lower the squared error?",
    ),
    "7.1": Exercise(
        lambda answer: number(answer) == Rational(int(1000 * approximate(_CERTIFIED).error.lower), 1000),
        "Start from `lower`. In which direction may you round it?",
    ),
    "7.2": Exercise(
        _equals(lambda: np.mean(_CERTIFIED)),
        "All entries of the witness are equal. Which constant fits best?",
    ),
    "7.3": Exercise(_passes_the_grid, "Go a little above `upper`: G then dips only between two grid points."),
    "8.1": Exercise(_equals(_solved_by_the_svd), "What does the score check before it measures an error?"),
    "8.2": Exercise(
        lambda solver: _score("near-tie", 20, solver).share_solved == 1,
        "A coarse scan cannot tell two peaks apart. Climb them all, and then compare.",
    ),
    "9.1": Exercise(_is_recurrence_of_the_line, "What are the second differences of a straight line?"),
    "9.2": Exercise(
        _equals(_distance_from_lines), "With one equation λ is a single number, so n is p itself."
    ),
    "9.3": Exercise(
        _equals(lambda: fit_exponential([1, 1, 2, 3, 5, 8], rank=2).error),
        "Does the series obey a recurrence of three terms already?",
    ),
    "10.1": Exercise(_equals(_greedy_square), "Compare F at 0, ±1 and ∞. Then subtract, and compare again."),
    "10.2": Exercise(
        _equals(lambda: sympy.real_roots(sympy.numer(symbolic.F(np.outer([1, 2, 4, 8], [1, 2, 4, 8]))))[0]),
        "The inner product is the square of a geometric sum.",
    ),
    "11.1": Exercise(_equals(lambda: _decays([1, 3]).error ** 2), "Is g ≤ 0? Which fit attains the bound?"),
    "11.2": Exercise(_equals(lambda: _decays([7, 8, -2]).modes[0].z), "Write g as a polynomial in z."),
}
