"""One benchmark instance: its problem and its answer must be those that its certificate proves.

docs/reference/benchmark-format.md specifies the format and argues each step.
"""

import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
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
from proofs_checks.certificate.verifying import Proved, verify
from proofs_checks.sets.modes import check_modes
from proofs_checks.sets.solutions import Optimum

INSTANCE_FORMATS = ("hankel-exact/benchmark-instance/1", "hankel-exact/benchmark-instance/2")
NOT_COVERED = (
    "not covered: that a matrix was drawn from the stated family and seed; the difficulty; solution_set, "
    "and that a list of solutions is complete; the last digits of z, amplitude and c; in the spectral norm, "
    "whatever of them and of the status changes the error by less than their rounding could"
)


@dataclass(frozen=True)
class Recipe:
    """The arguments that a set was made with. Its manifest and all its instances hold the same."""

    family: str
    revision: int
    size: list[int] | None
    count: int
    seed: int
    norm: str
    field: str
    digits: int
    noise: Fraction | None
    rank: int

    def name(self, number: int) -> str:
        return f"{self.family}-{number:04d}"


def _bounded(data: Any, name: str, least: int, most: int) -> int:
    require(type(data) is int and least <= data <= most, f"{name} must be an integer from {least} to {most}")
    return int(data)


def _shape(data: Any, name: str) -> list[int]:
    return [_bounded(side, f"a side of {name}", 2, 1000) for side in sequence(data, name, 2)]


def version_among(formats: tuple[str, ...], data: Any) -> int:
    stated = data.get("format") if isinstance(data, dict) else None
    require(stated in formats, f"the format is not {' or '.join(formats)}")
    return formats.index(stated) + 1


def read_recipe(data: Any, version: int) -> Recipe:
    keys = [key for key in Recipe.__annotations__ if key != "rank" or version > 1]
    family, revision, size, count, seed, norm, field, digits, noise, *stated = record(data, "recipe", *keys)
    rank = _bounded(stated[0], "rank", 1, 16) if stated else 1
    needs_version_2 = rank > 1 or (norm, field) == ("spectral", "complex")
    require(needs_version_2 == (version == 2), "version 2 is for a higher rank or the complex spectral norm")
    is_word = isinstance(family, str) and re.fullmatch("[a-z][a-z0-9-]{0,39}", family)
    require(is_word, "family must be a short name of small letters, digits and hyphens")
    level = None if noise is None else decimal(noise, "noise")
    require(level is None or level >= 0, "noise must not be negative")
    return Recipe(
        family,
        _bounded(revision, "revision", 1, 10**6),
        None if size is None else _shape(size, "size"),
        _bounded(count, "count", 1, 10**6),
        _bounded(seed, "seed", 0, 2**53),
        choice(norm, "norm", ("frobenius", "spectral")),
        choice(field, "field", ("real", "complex")),
        _bounded(digits, "digits", 17, 1000),
        level,
        rank,
    )


def verify_instance(data: Any) -> tuple[Recipe, int, Proved]:
    """Return the recipe and the number that an instance states, and what it proves; or raise `Rejected`."""
    keys = "format name number recipe problem answer closed_form difficulty certificate"
    version = version_among(INSTANCE_FORMATS, data)
    _, name, number, listed, stored, answer, closed_form, difficulty, certificate = record(
        data, "an instance", *keys.split()
    )
    recipe = read_recipe(listed, version)
    require(name == recipe.name(_bounded(number, "number", 1, recipe.count)), "name and number do not agree")
    grade, basin, gap = record(difficulty, "difficulty", "grade", "basin", "gap")
    choice(grade, "grade", ("lower", "average", "higher"))
    require(0 <= decimal(basin, "basin") <= 1, "basin must be a fraction")
    require(gap is None or decimal(gap, "gap") > 0, "gap must be positive")

    proved = verify(certificate)
    problem = read_problem(certificate["problem"], read_version(certificate))
    is_as_made = (problem.norm, problem.field, problem.structure) == (recipe.norm, recipe.field, "hankel")
    require(is_as_made, "the certificate's norm, field or structure is not the recipe's")
    is_plain = not (problem.offset or problem.positive) and problem.times is None
    require(is_plain and problem.rank == recipe.rank, "the certificate's rank or model is not the recipe's")
    require(
        recipe.size in (None, list(problem.shape)), "the certificate's matrix is not of the recipe's size"
    )
    _check_problem(stored, problem)
    optimum = Optimum(problem, proved.upper, recipe.digits)
    _check_answer(answer, proved, optimum, version)
    if closed_form is not None:
        require(recipe.rank == 1, "a closed form is for rank 1 only")
        _check_closed_form(closed_form, proved, optimum)
    return recipe, number, proved


def _check_problem(data: Any, problem: Problem) -> None:
    """The stored entries are doubles, and the certificate's; null stands where its weight is 0, not 1."""
    real, imag = record(data, "problem", "real", "imag")
    (rows, columns), entries, weights = problem.shape, problem.entries, problem.weights
    require((imag is None) == (problem.field == "real"), "imag must be null exactly if the field is real")
    require(imag is not None or not any(map(any, entries.imag)), "the certified matrix is not real")
    for table, certified in [(real, entries.real)] + [(imag, entries.imag)] * (imag is not None):
        for j, row in enumerate(sequence(table, "the stored matrix", rows)):
            for k, text in enumerate(sequence(row, "a row of the stored matrix", columns)):
                place = f"the stored entry in row {j + 1}, column {k + 1}"
                weight = Fraction(weights.real[j][k], weights.denominator) if weights else 1
                require(weight == (text is not None), f"{place} has another weight in the certificate")
                value = Fraction(0) if text is None else decimal(text, place)
                require(value * entries.denominator == certified[j][k], f"{place} is not the one certified")
                require(abs(value) <= float_info.max and float(value) == value, f"{place} is not a double")


def _check_answer(data: Any, proved: Proved, optimum: Optimum, version: int) -> None:
    keys = "format norm field structure shape digits status solution_set error solutions"
    *heading, shape, digits, status, solution_set, error, solutions = record(data, "answer", *keys.split())
    is_alike = heading == [f"hankel-exact/result/{version}", proved.norm, proved.field, proved.structure]
    require(
        is_alike and _shape(shape, "shape") == list(proved.shape), "the answer is to another kind of problem"
    )
    require(type(digits) is int and digits == optimum.digits, "the answer's digits are not the recipe's")
    choice(solution_set, "solution_set", ("finite", "continuum", "unresolved"))

    value, lower, upper = (
        decimal(text, "error") for text in record(error, "error", "value", "lower", "upper")
    )
    require((lower, upper) == (proved.lower, proved.upper), "the stored error bounds are not those certified")
    require((upper - lower) * 10**digits <= upper, "the error is not certified to the stated digits")
    middle = (lower + upper) / 2
    rounded = Context(digits, ROUND_HALF_UP).divide(Decimal(middle.numerator), Decimal(middle.denominator))
    require(value == Fraction(rounded), "the stored error is not the rounded middle of its bounds")

    is_zero = choice(status, "status", ("optimal", "zero")) == "zero"
    require(
        is_zero == optimum.is_zero_optimal(), "the status must be zero exactly if the zero matrix is optimal"
    )
    require(is_zero or solutions, "no solution is listed")
    if proved.rank == 1:
        optimum.check_solutions(solutions)
    else:
        check_modes(solutions, optimum.problem, proved.upper, digits)


def _check_closed_form(data: Any, proved: Proved, optimum: Optimum) -> None:
    *numbers, text = record(data, "closed_form", "z", "amplitude", "squared_error")
    z, amplitude = (complex_number(number, "closed_form") for number in numbers)
    matrix, squared_error = Witness(z, amplitude, False), rational(text, "closed_form")
    is_within = proved.lower**2 <= squared_error <= proved.upper**2
    require(is_within, "the closed form's error lies outside the certified bounds")
    optimum.check_matrix(matrix)
    exact = optimum.check_stationary(matrix, Fraction(0))
    require(squared_error == exact, "the closed form's error is not exactly that of its matrix")
