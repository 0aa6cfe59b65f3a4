"""One benchmark instance: its problem and its answer must be those that its certificate proves.

docs/mathematics/benchmark-format.md specifies the format and argues each step.
"""

from dataclasses import replace
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from math import inf
from sys import float_info
from typing import Any

from proofs_checks.certificate.core.reading import (
    choice,
    complex_number,
    decimal,
    rational,
    record,
    require,
    sequence,
)
from proofs_checks.certificate.problem import Problem, read_problem, read_version
from proofs_checks.certificate.rules.one_mode import Witness
from proofs_checks.certificate.rules.signs.statement import read_model
from proofs_checks.certificate.verifying import Proved, verify
from proofs_checks.sets.modes import check_modes
from proofs_checks.sets.recipe import Recipe, bounded, read_recipe, read_shape, version_among
from proofs_checks.sets.solutions import Optimum

INSTANCE_FORMATS = tuple(f"hankel-exact/benchmark-instance/{version}" for version in (1, 2, 3))
NOT_COVERED = (
    "not covered: that a matrix was drawn from the stated family and seed, or read from the named file; the "
    "difficulty; the step of a series; solution_set, the status unattained, and that a list of solutions is "
    "complete; the last digits of z, rate, amplitude and c; in the spectral norm, whatever of them and of "
    "the status changes the error by less than their rounding could"
)
_OTHER_MODEL = "the certificate's rank or model is not the recipe's"


def verify_instance(data: Any) -> tuple[Recipe, str, Proved]:
    """Return the recipe and the name that an instance states, and what it proves; or raise `Rejected`."""
    keys = "format name number recipe problem answer closed_form difficulty certificate"
    version = version_among(INSTANCE_FORMATS, data)
    _, name, number, listed, stored, answer, closed_form, difficulty, certificate = record(
        data, "an instance", *keys.split()
    )
    recipe = read_recipe(listed, version)
    numbered = recipe.name(bounded(number, "number", 1, recipe.count))
    require(
        name == numbered if recipe.source is None else isinstance(name, str), "name and number do not agree"
    )
    grade, basin, gap = record(difficulty, "difficulty", "grade", "basin", "gap")
    choice(grade, "grade", ("lower", "average", "higher"))
    require(0 <= decimal(basin, "basin") <= 1, "basin must be a fraction")
    require(gap is None or decimal(gap, "gap") > 0, "gap must be positive")

    proved = verify(certificate)
    problem, rates = _certified_problem(certificate)
    is_as_made = (problem.norm, problem.field, problem.structure) == (recipe.norm, recipe.field, "hankel")
    require(is_as_made, "the certificate's norm, field or structure is not the recipe's")
    real, imag, *axis = record(
        stored, "problem", *["real", "imag", "times", "step"][: 4 if version > 2 else 2]
    )
    times, step = axis or (None, None)
    _check_model(problem, recipe, rates, times, step)
    read_shape(list(problem.shape), "the matrix", (times, step) != (None, None))
    require(
        recipe.size in (None, list(problem.shape)), "the certificate's matrix is not of the recipe's size"
    )
    _check_entries(real, imag, problem)
    optimum = Optimum(problem, proved.upper, recipe.digits)
    _check_answer(answer, proved, optimum, version, rates)
    if closed_form is not None:
        require(recipe.rank == 1 and version < 3, "a closed form is for rank 1 only, in versions 1 and 2")
        _check_closed_form(closed_form, proved, optimum)
    return recipe, name, proved


def _double(text: Any, name: str) -> Fraction:
    value = decimal(text, name)
    require(abs(value) <= float_info.max and float(value) == value, f"{name} is not a double")
    return value


def _certified_problem(certificate: Any) -> tuple[Problem, str | None]:
    """Return it with the kind of its real rates. An option that no recipe can state is rejected."""
    if (version := read_version(certificate)) < 3:
        problem = read_problem(certificate["problem"], version)
        require(not (problem.offset or problem.positive), _OTHER_MODEL)
        return problem, None if problem.times is None else "real"
    model = read_model(certificate["problem"])
    kinds = [kind for kind, upper in (("real", inf), ("decaying", 0)) if set(model.bounds) == {(-inf, upper)}]
    require(kinds and not (model.sign or model.points or model.is_poisson or model.data.offset), _OTHER_MODEL)
    return replace(model.data, rank=len(model.bounds)), kinds[0]


def _check_model(problem: Problem, recipe: Recipe, rates: str | None, times: Any, step: Any) -> None:
    require(times is not None or not recipe.rates, "real rates need times")
    require(step is None or (times is None and _double(step, "step")), "a step is not zero, and has no times")
    stated_rates = None if times is None else recipe.rates or "real"
    require((problem.rank, rates) == (recipe.rank, stated_rates), _OTHER_MODEL)
    if problem.times is not None:
        stated = [_double(text, "a time") * problem.times.denominator for text in sequence(times, "times")]
        require(stated == problem.times.values, "the stored times are not those certified")


def _check_entries(real: Any, imag: Any, problem: Problem) -> None:
    """The stored entries are doubles, and the certificate's; null stands where its weight is 0, not 1."""
    (rows, columns), entries, weights = problem.shape, problem.entries, problem.weights
    require((imag is None) == (problem.field == "real"), "imag must be null exactly if the field is real")
    require(imag is not None or not any(map(any, entries.imag)), "the certified matrix is not real")
    for table, certified in [(real, entries.real)] + [(imag, entries.imag)] * (imag is not None):
        for j, row in enumerate(sequence(table, "the stored matrix", rows)):
            for k, text in enumerate(sequence(row, "a row of the stored matrix", columns)):
                entry = f"the stored entry in row {j + 1}, column {k + 1}"
                weight = Fraction(weights.real[j][k], weights.denominator) if weights else 1
                require(weight == (text is not None), f"{entry} has another weight in the certificate")
                value = Fraction(0) if text is None else decimal(text, entry)
                require(value * entries.denominator == certified[j][k], f"{entry} is not the one certified")
                _double(text or "0", entry)


def _check_answer(data: Any, proved: Proved, optimum: Optimum, version: int, rates: str | None) -> None:
    keys = "format norm field structure shape digits status solution_set error solutions"
    *heading, shape, digits, status, solution_set, error, solutions = record(data, "answer", *keys.split())
    is_alike = heading == [f"hankel-exact/result/{version}", proved.norm, proved.field, proved.structure]
    require(
        is_alike and read_shape(shape, "shape", proved.shape[1] == 1) == list(proved.shape),
        "the answer is to another kind of problem",
    )
    require(type(digits) is int and digits == optimum.digits, "the answer's digits are not the recipe's")
    choice(solution_set, "solution_set", ("finite", "continuum", "unresolved"))

    value, lower, upper = (
        decimal(text, "error") for text in record(error, "error", "value", "lower", "upper")
    )
    require((lower, upper) == (proved.lower, proved.upper), "the stored error bounds are not those certified")
    entries = optimum.problem.entries
    largest = Fraction(max(abs(x) for part in entries.parts for x in part), entries.denominator)
    scale = largest if version > 2 and not lower else upper  # An exact fit may have no rational witness.
    require((upper - lower) * 10**digits <= scale, "the error is not certified to the stated digits")
    middle = (lower + upper) / 2
    rounded = Context(digits, ROUND_HALF_UP).divide(Decimal(middle.numerator), Decimal(middle.denominator))
    require(value == Fraction(rounded), "the stored error is not the rounded middle of its bounds")

    may_be_unattained = version > 2 and (rates or optimum.problem.weights)
    is_zero = (
        choice(status, "status", ("optimal", "zero", "unattained")[: 3 if may_be_unattained else 2]) == "zero"
    )
    require(
        is_zero == optimum.is_zero_optimal(), "the status must be zero exactly if the zero matrix is optimal"
    )
    require(status != "optimal" or solutions, "no solution is listed")
    require(status != "unattained" or not solutions, "an error that is not attained has no solution")
    if proved.rank == 1 and proved.shape[1] > 1:
        optimum.check_solutions(solutions)
    else:
        check_modes(solutions, optimum.problem, proved.upper, digits, rates)


def _check_closed_form(data: Any, proved: Proved, optimum: Optimum) -> None:
    *numbers, text = record(data, "closed_form", "z", "amplitude", "squared_error")
    z, amplitude = (complex_number(number, "closed_form") for number in numbers)
    matrix, squared_error = Witness(z, amplitude, False), rational(text, "closed_form")
    is_within = proved.lower**2 <= squared_error <= proved.upper**2
    require(is_within, "the closed form's error lies outside the certified bounds")
    optimum.check_matrix(matrix)
    exact = optimum.check_stationary(matrix, Fraction(0))
    require(squared_error == exact, "the closed form's error is not exactly that of its matrix")
