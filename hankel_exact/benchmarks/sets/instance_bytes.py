"""From a recipe and a number to the bytes of one instance. This is all that a worker does."""

import json
import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

from hankel_exact.api import approximate
from hankel_exact.benchmarks.families import catalogue
from hankel_exact.benchmarks.families.random_draws import Draw, Sampler
from hankel_exact.benchmarks.landscape import Array
from hankel_exact.benchmarks.local_search import measured_difficulty
from hankel_exact.benchmarks.recipe import Recipe, format_of, name_of, recipe_data, version_of
from hankel_exact.numbers.decimals import decimal_text
from hankel_exact.results.result import Result

MOST_DRAWS = 1000
_ANSWER_KEYS = ("format", "norm", "field", "structure", "shape", "digits", "status", "solution_set", "error")
_SOLUTION_KEYS = ("z", "c", "amplitude", "c_range", "c_disc")
_MODE_KEYS = ("z", "amplitude", "power")


class NotMade(Exception):
    """An instance could not be made. The message says why."""


def _table(part: Array, matrix: Array) -> list[list[str | None]]:
    """Write each double in full, so that the text means the same as a decimal and as a double."""
    return [
        [
            None if math.isnan(abs(entry)) else str(Decimal(value + 0.0)).lower()
            for value, entry in zip(*rows, strict=True)
        ]
        for rows in zip(part.tolist(), matrix.tolist(), strict=True)
    ]


def stored_answer(result: Result) -> dict[str, Any]:
    """Return those keys of a result that the format of an instance names. Its checker refuses any other."""
    data = result.to_dict()
    solutions = [{key: each[key] for key in _SOLUTION_KEYS if key in each} for each in data["solutions"]]
    if result.rank > 1:
        listed = (each["modes"] for each in data["solutions"])
        solutions = [
            {"modes": [{key: mode[key] for key in _MODE_KEYS} for mode in modes]} for modes in listed
        ]
    return {key: data[key] for key in _ANSWER_KEYS} | {"solutions": solutions}


def _certified(recipe: Recipe, draw: Draw) -> dict[str, Any] | None:
    matrix = draw.matrix
    # No time limit: the bytes must not depend on the machine's load.
    result = approximate(
        matrix,
        rank=recipe.rank,
        norm=recipe.norm,
        field=recipe.field,
        digits=recipe.digits,
        allow_missing=True,
    )
    if result.status not in ("optimal", "zero"):
        # Drawing again would quietly keep the hardest problems out of the set.
        raise NotMade(f"the optimum could not be certified: the status is {result.status}")
    if not draw.has_property(result):
        return None
    certificate = result.certificate()
    lower, upper = (Fraction(certificate["claim"][end]) for end in ("lower", "upper"))
    if (upper - lower) * 10**recipe.digits > upper:
        if result.error.upper:
            raise NotMade(f"the certificate does not pin the error to {recipe.digits} digits")
        return None  # An exact fit at an irrational z, which no certificate pins to zero.
    error = {"value": decimal_text((lower + upper) / 2, recipe.digits), **certificate["claim"]}
    return {
        "difficulty": measured_difficulty(matrix, recipe.rank, recipe.norm, float(result.error)),
        "answer": stored_answer(result)
        | {"format": f"hankel-exact/result/{version_of(recipe)}", "error": error},
        "closed_form": draw.closed_form,
        "problem": {
            "real": _table(matrix.real, matrix),
            "imag": _table(matrix.imag, matrix) if recipe.field == "complex" else None,
        },
        "certificate": certificate,
    }


def make_instance(recipe: Recipe, number: int) -> bytes:
    if recipe.revision != catalogue.REVISION:
        raise NotMade("the worker has a version of hankel-exact that draws other matrices")
    sampler = Sampler(recipe, number)
    for _ in range(MOST_DRAWS):
        draw = catalogue.draw(sampler)
        if draw is not None and draw.matrix.any() and (parts := _certified(recipe, draw)) is not None:
            heading = {
                "format": format_of("instance", recipe),
                "name": name_of(recipe, number),
                "number": number,
            }
            data = heading | {"recipe": recipe_data(recipe)} | parts
            lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in data.items())
            return ("{\n" + ",\n".join(lines) + "\n}\n").encode()
    raise NotMade(f"none of {MOST_DRAWS} draws had the family's property at this size")
