"""Telling each number of a result what it encloses, so that two solves of one problem compare equal."""

import hashlib
from collections.abc import Iterator, Sequence
from functools import cache, partial

from hankel_exact.numbers.enclosure import Infinity, RealNumber
from hankel_exact.numbers.enclosure.comparing import Provenance
from hankel_exact.problems.problem import Problem
from hankel_exact.results.solution import Solution

_MOST_ANTIDIAGONALS = {"frobenius": {"real": 15, "complex": 5}, "spectral": {"real": 7, "complex": 3}}
"""Up to these sizes, exact forms take about a second at most."""


def adopt_numbers(problem: Problem, error: RealNumber, solutions: Sequence[Solution]) -> None:
    is_cheap = not error.upper or problem.last_power < _MOST_ANTIDIAGONALS[problem.norm][problem.field]
    fingerprint = cache(partial(_fingerprint, problem))
    for role, number in numbers_of(error, solutions):
        number._adopt(Provenance(lambda role=role: (fingerprint(), role), is_cheap, (problem, role)))  # type: ignore[misc]


def numbers_of(error: RealNumber, solutions: Sequence[Solution]) -> Iterator[tuple[str, RealNumber]]:
    yield "error", error
    for index, solution in enumerate(solutions):
        numbers = [solution.c, solution.offset, *(solution.c_range or ()), *(solution.c_disc or ())]
        numbers += [number for mode in solution.modes for number in (mode.z, mode.amplitude, mode._rate)]
        for place, number in enumerate(numbers):
            if number is not None and not isinstance(number, Infinity):
                yield f"{index}.{place}.re", number.real
                yield f"{index}.{place}.im", number.imag


def _fingerprint(problem: Problem) -> bytes:
    kind = problem.norm, problem.field, problem.structure, problem.shape
    digest = hashlib.sha256(repr((kind, problem.model, problem.loss, problem.origin)).encode())
    for array in (problem.entries, problem.weights, problem.times):
        parts = () if array is None else (array.real, array.imag)
        digest.update(b";" + hex(array.denominator if array else 0).encode())
        for part in parts:
            digest.update(b"|" + ("" if part is None else ",".join(map(hex, part.ravel().tolist()))).encode())
    return digest.digest()
