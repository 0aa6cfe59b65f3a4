"""The versioned state of each stored class: its fields, with values in place of what a solver would compute.

FLINT's objects do not pickle. So exact forms and locations come from solving the stored problem again.
"""

import dataclasses
import functools
import operator
import pickle
from collections.abc import Callable
from copy import deepcopy
from functools import partial
from typing import Any

from hankel_exact import api
from hankel_exact.errors import ExactUnavailable, NotLocated
from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.enclosure import RealNumber
from hankel_exact.numbers.enclosure.comparing import Provenance
from hankel_exact.pickles import stored_class
from hankel_exact.problems.problem import Problem
from hankel_exact.results.provenance import adopt_numbers, numbers_of
from hankel_exact.results.result import Result
from hankel_exact.solvers.core.budget import Budget

VERSION = 1
State = dict[str, Any]

_LARGEST_SOURCE = 10**4
"""Entries of a problem that a number alone takes along, for the sake of its exact form."""
_PATIENCE = 3600
"""Seconds for solving again what was first solved beyond the default limit on work."""
_CALLS = ("_certificate", "_standard_errors")
"""Fields that hold a function without arguments. Its value is stored."""


def reduce(value: Any) -> tuple[Any, ...]:
    name = "ExactArray" if isinstance(value, stored_class("ExactArray")) else type(value).__name__
    if isinstance(value, tuple):
        state = value._asdict()  # type: ignore[attr-defined]
    elif name == "CadzowRun" or not dataclasses.is_dataclass(value):
        state = value.__getstate__() or {}
    else:
        state = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    state = {key: one() if key in _CALLS else one for key, one in state.items()}
    if isinstance(value, RealNumber):
        state |= {"_exact": None, "provenance": _provenance(value)}
    elif isinstance(value, Result):
        state |= dict.fromkeys(("_minimal_polynomial", "_located", "_prove_intervals"))
    elif name == "Family":
        state["_draw"] = None
    return restore, (name, VERSION, state)


def restore(name: str, version: int, state: State) -> Any:
    """Rebuild an object from a pickle, which names this function. Programs have no need to call it."""
    if version > VERSION:
        raise pickle.UnpicklingError("this pickle is of a later release of hankel-exact; upgrade to read it")
    if name == "Float":
        from hankel_exact.textbook.floating import _unpickled

        return _unpickled(*state["parts"])
    kind, state = stored_class(name), dict(state)
    if issubclass(kind, tuple):
        return kind(**state)
    value, provenance = object.__new__(kind), state.pop("provenance", None)
    if name == "Family":
        from hankel_exact.benchmarks import FAMILIES

        state["_draw"] = FAMILIES[state["name"]]._draw
    for key, one in state.items():
        object.__setattr__(value, key, partial(deepcopy, one) if key in _CALLS else one)
    if provenance:
        _reconnect_number(value, *provenance)
    if isinstance(value, Result):
        reconnect(value)
    return value


restore.__module__ = "hankel_exact"


def _provenance(number: RealNumber) -> tuple[Any, ...] | None:
    known = number._comparable.provenance
    if known is None:
        return None
    source = number._exact and known.source
    is_large = source and isinstance(source[0], Problem) and source[0].entries.real.size > _LARGEST_SOURCE
    return known.identify(), known.is_cheap, None if is_large else source


def _reconnect_number(number: RealNumber, identity: Any, is_cheap: bool, source: Any) -> None:
    if source:
        vars(number)["_exact"] = functools.cache(partial(_exact_form, number, source))
    number._adopt(Provenance(lambda: identity, is_cheap, source))


def _exact_form(number: RealNumber, source: Any) -> Algebraic:
    if isinstance(source[0], Problem):
        again = _solved_again(source[0], number.digits)
        fresh = dict(numbers_of(again.error, again.solutions)).get(source[1])
    else:
        operand, (operation, is_left, fraction) = source
        fresh = getattr(operator, operation)(*(operand, fraction)[:: 1 if is_left else -1])
    if fresh is None or fresh._exact is None or fresh.lower > number.upper or fresh.upper < number.lower:
        raise ExactUnavailable("no exact form is known for this number; use its bounds")
    return fresh._exact()


@functools.lru_cache(4)
def _solved_again(problem: Problem, digits: int) -> Result:
    result = api.solved(problem, digits, Budget())
    return api.solved(problem, digits, Budget(_PATIENCE)) if result.status == "incomplete" else result


def reconnect(result: Result) -> None:
    """Give a stored result its locations, exact forms and intervals back."""
    problem, is_settled = result._problem, result.status != "incomplete"
    again: Callable[[], Result] = partial(_solved_again, problem, result.digits)

    def located() -> dict[str, Any]:
        if not is_settled:
            raise NotLocated("the result is incomplete")
        return again().certificate(locate=True)

    def polynomial() -> list[int]:
        if (compute := again()._minimal_polynomial) is None:
            raise ExactUnavailable("no exact form is known for this result; use its bounds")
        return compute()

    vars(result).update(
        _located=located,
        _minimal_polynomial=polynomial if is_settled else None,
        _prove_intervals=api.prove_intervals if problem.has_real_rates else None,
    )
    for role, number in numbers_of(result.error, result.solutions):
        vars(number).pop("_comparable", None)
        if is_settled and number.lower != number.upper:
            vars(number)["_exact"] = functools.cache(partial(_exact_form, number, (problem, role)))
    adopt_numbers(problem, result.error, result.solutions)
