"""From a draw, or the data of a file, to the bytes of one instance. This is all that a worker does."""

import json
from collections.abc import Callable
from fractions import Fraction
from typing import Any, cast

import numpy as np

from hankel_exact.api import approximate, fit_exponential
from hankel_exact.benchmarks.data import Data, stored_problem
from hankel_exact.benchmarks.families import catalogue
from hankel_exact.benchmarks.families.random_draws import Sampler
from hankel_exact.benchmarks.local_search import measured_difficulty
from hankel_exact.benchmarks.recipe import Member, Recipe, version_of
from hankel_exact.numbers.decimals import decimal_text
from hankel_exact.results.internal import problem_of, timeline_of
from hankel_exact.results.modes import Mode
from hankel_exact.results.result import Result

MOST_DRAWS = 1000
_ANSWER_KEYS = ("format", "norm", "field", "structure", "shape", "digits", "status", "solution_set", "error")
_SOLUTION_KEYS = ("z", "c", "amplitude", "c_range", "c_disc")


class NotMade(Exception):
    """An instance could not be made. The message says why."""


def _stored_mode(mode: Mode, result: Result) -> dict[str, Any]:
    if problem_of(result).times is None:
        return {"z": mode.z.to_dict(), "amplitude": mode.amplitude.to_dict(), "power": mode.power}
    # A result's power counts steps where the times are even; a stored one always counts time.
    amplitude = mode.amplitude / (timeline_of(result).step or 1) ** mode.power
    return {"rate": mode.to_dict()["rate"], "amplitude": amplitude.to_dict(), "power": mode.power}


def stored_answer(result: Result) -> dict[str, Any]:
    """Return those keys of a result that the format of an instance names. Its checker refuses any other."""
    data = result.to_dict()
    solutions = [{key: each[key] for key in _SOLUTION_KEYS if key in each} for each in data["solutions"]]
    if result.rank > 1 or result.shape[1] == 1:
        solutions = [
            {"modes": [_stored_mode(mode, result) for mode in each.modes]} for each in result.solutions
        ]
    is_listed = result.status == "optimal" or (result.status == "zero" and result.shape[1] > 1)
    return {key: data[key] for key in _ANSWER_KEYS} | {"solutions": solutions if is_listed else []}


def _solved(data: Data, recipe: Recipe) -> Result:
    # No time limit: the bytes must not depend on the machine's load.
    options: dict[str, Any] = {"rank": recipe.rank, "field": recipe.field, "digits": recipe.digits}
    if data.times is None:
        return approximate(data.matrix, norm=recipe.norm, allow_missing=True, **options)
    return fit_exponential(
        data.matrix[:, 0], times=data.times if data.rates else None, rates=data.rates, **options
    )


def _content(
    member: Member, data: Data, has_property: Callable[[Result], bool], closed_form: Any = None
) -> bytes | None:
    """Return None where a family should draw again."""
    recipe, version = member.recipe, version_of(member.recipe)
    result = _solved(data, recipe)
    if result.status == "incomplete" or (result.status == "unattained" and version < 3):
        # Drawing again would quietly keep the hardest problems out of the set.
        raise NotMade(f"the optimum could not be certified: the status is {result.status}")
    if not has_property(result):
        return None
    certificate = result.certificate()
    lower, upper = (Fraction(certificate["claim"][end]) for end in ("lower", "upper"))
    # No certificate pins an exact fit at an irrational z to zero. Version 3 holds it against the data.
    scale = (
        Fraction(np.nanmax(abs(np.array([data.matrix.real, data.matrix.imag]))))
        if version > 2 and not lower
        else upper
    )
    if (upper - lower) * 10**recipe.digits > scale:
        if result.error.upper or version > 2:
            raise NotMade(f"the certificate does not pin the error to {recipe.digits} digits")
        return None
    error = {"value": decimal_text((lower + upper) / 2, recipe.digits), **certificate["claim"]}
    parts = member.heading() | {
        "difficulty": measured_difficulty(data, recipe.rank, recipe.norm, float(result.error)),
        "answer": stored_answer(result) | {"format": f"hankel-exact/result/{version}", "error": error},
        "closed_form": closed_form,
        "problem": stored_problem(data, recipe),
        "certificate": certificate,
    }
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in parts.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def certify(member: Member, data: Data) -> bytes:
    """Make the instance of one of the user's files."""
    return cast(bytes, _content(member, data, lambda _: True))


def make_instance(member: Member) -> bytes:
    if member.recipe.revision != catalogue.REVISION:
        raise NotMade("the worker has a version of hankel-exact that draws other matrices")
    sampler = Sampler(member.recipe, member.number)
    for _ in range(MOST_DRAWS):
        if (draw := catalogue.draw(sampler)) is not None and draw.matrix.any():
            data = Data(draw.matrix, draw.times, member.recipe.rates)
            if content := _content(member, data, draw.has_property, draw.closed_form):
                return content
    raise NotMade(f"none of {MOST_DRAWS} draws had the family's property at this size")
