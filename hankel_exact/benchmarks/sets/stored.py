"""A stored set, read back. Reading checks the manifest's hashes; only `hankel-check` checks the proofs."""

import json
import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal, get_args, overload

import numpy as np

from hankel_exact.benchmarks.data import Data, read_problem
from hankel_exact.benchmarks.landscape import Array
from hankel_exact.benchmarks.recipe import MANIFEST, Member, Rates, Recipe, one_of
from hankel_exact.benchmarks.sets.folder import (
    MALFORMED,
    as_folder,
    content_of,
    digest,
    is_instance,
    named,
    read_manifest,
)
from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import parse_number
from hankel_exact.numbers.enclosure import RealNumber

Grade = Literal["lower", "average", "higher"]


@dataclass(frozen=True)
class Difficulty:
    """Measured in doubles on a grid of z, and not certified."""

    grade: Grade
    basin: float
    """The fraction of starting points from which descent reaches a global optimum."""
    gap: float | None
    """By what fraction the error of the next best local optimum is larger; None if there is no other."""


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """One problem and its certified answer."""

    name: str
    matrix: Array
    """Exactly the certified entries: complex if the set's field is, and NaN where missing. Read-only.
    A series is one column."""
    error: RealNumber
    z: float | complex | None
    """Of the first solution, rounded to a double; it may be `math.inf`. None if only zero is optimal."""
    amplitude: Any
    """A float or a complex number. Above rank 1 it is None, as z is."""
    difficulty: Difficulty
    _path: Path
    modes: tuple[tuple[float | complex, float | complex, int], ...] = ()
    """The z, or exp(rate), the amplitude and the power of each mode of the first solution."""
    times: Array | None = None
    """Of a series, counted from its start."""
    rate_bounds: Rates | None = None
    """Set if the modes are amplitude·t^power·exp(rate·t) with real rates."""
    rates: tuple[float, ...] = ()
    """The real rate of each of the `modes`."""
    optima: tuple[tuple[float | complex, ...], ...] = ()
    """The z, or the real rates, of each optimal solution. Empty if they form a continuum."""

    def to_dict(self) -> dict[str, Any]:
        """Return all that is stored: every solution at full length, any closed form, and the certificate."""
        return dict(json.loads(content_of(self._path)))

    def __repr__(self) -> str:
        return f"Instance({self.name}, error {self.error}, {self.difficulty.grade} difficulty)"


@dataclass(frozen=True, eq=False, repr=False)
class BenchmarkSet(Sequence[Instance]):
    """A sequence of instances."""

    recipe: Recipe
    fingerprint: str | None
    """The SHA-256 of the manifest, which pins every byte of the set. None if the set is unfinished."""
    _instances: tuple[Instance, ...]

    def __len__(self) -> int:
        return len(self._instances)

    @overload
    def __getitem__(self, index: int) -> Instance: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Instance]: ...
    def __getitem__(self, index: int | slice) -> Instance | Sequence[Instance]:
        return self._instances[index]

    def __repr__(self) -> str:
        return f"BenchmarkSet({self.recipe}{'' if self.fingerprint else f'; only {len(self)} finished'})"


def data_of(instance: Instance) -> Data:
    return Data(instance.matrix, instance.times, instance.rate_bounds)


def _number(data: Any, is_real: bool) -> float | complex:
    if data == "inf":
        return math.inf
    value = complex(float(data["re"]), float(data["im"]))
    return value.real if is_real and not value.imag else value


def _modes(solution: Any, recipe: Recipe, data: Data) -> list[tuple[Any, float | complex, int]]:
    """Return the z or the real rate, the amplitude and the power of each."""
    listed, is_real = solution.get("modes", [solution | {"power": 0}]), recipe.field == "real"
    if not 0 < len(listed) <= recipe.rank or any(mode["power"] not in range(recipe.rank) for mode in listed):
        raise ValueError
    points = [float(mode["rate"]) if data.rates else _number(mode["z"], is_real) for mode in listed]
    return [
        (z, _number(m["amplitude"], is_real), int(m["power"])) for z, m in zip(points, listed, strict=True)
    ]


def _bound(text: str) -> Fraction:
    if not 0 <= Decimal(text) < Decimal("1e308"):
        raise ValueError
    return parse_number(text).real


def _instance(path: Path, content: bytes, member: Member) -> Instance:
    try:
        stored, recipe = json.loads(content), member.recipe
        if not is_instance(stored, member):
            raise ValueError
        data, answer, measured = (
            read_problem(stored["problem"], recipe),
            stored["answer"],
            stored["difficulty"],
        )
        error, solutions = answer["error"], [_modes(each, recipe, data) for each in answer["solutions"]]
        modes = solutions[0] if solutions else []
        rates = tuple(mode[0] for mode in modes if data.rates)
        with np.errstate(over="ignore"):
            modes = [(float(np.exp(z)) if data.rates else z, *rest) for z, *rest in modes]  # type: ignore[misc]
        z, amplitude, _ = (None, None, 0) if recipe.rank > 1 else modes[0] if modes else (None, 0.0, 0)
        is_isolated = answer["status"] == "optimal" and answer["solution_set"] != "continuum"
        return Instance(
            member.name,
            data.matrix,
            RealNumber(_bound(error["lower"]), _bound(error["upper"]), recipe.digits),
            z,
            amplitude,
            Difficulty(
                one_of(measured["grade"], "the grade", get_args(Grade)),
                float(measured["basin"]),
                None if measured["gap"] is None else float(measured["gap"]),
            ),
            path.absolute(),
            tuple(modes),
            data.times,
            data.rates,
            rates,
            tuple(tuple(mode[0] for mode in each) for each in solutions if is_isolated),
        )
    except MALFORMED:
        raise InputError(f"{named(path)} is damaged, or belongs to another set") from None


def load(path: str | os.PathLike[str], *, allow_unfinished: bool = False) -> BenchmarkSet:
    """Read a set's folder. With `allow_unfinished`, the instances that an unfinished set has so far."""
    folder = as_folder(path)
    if not os.path.exists(folder / MANIFEST):
        cause = f"it has no {MANIFEST}" if os.path.isdir(folder) else "there is no such folder"
        raise InputError(f"{named(folder)} is not a benchmark set: {cause}")
    recipe, members, hashes = read_manifest(folder)
    if hashes is None and not allow_unfinished:
        raise InputError(
            f"the set in {named(folder)} is unfinished; generate it again to resume, or take what "
            "is there with --allow-unfinished (allow_unfinished=True in Python)"
        )
    instances = []
    for member in members:
        name = member.file
        if hashes is not None or (folder / name).exists():
            content = content_of(folder / name)
            if hashes is not None and hashes[name] != digest(content):
                raise InputError(
                    f"{named(folder / name)} is not the file that the manifest lists; "
                    "generating the set again repairs it"
                )
            instances.append(_instance(folder / name, content, member))
    if not instances:
        raise InputError(f"the set in {named(folder)} has no instance yet")
    fingerprint = None if hashes is None else digest(content_of(folder / MANIFEST))
    return BenchmarkSet(recipe, fingerprint, tuple(instances))


SetOrFolder = BenchmarkSet | str | os.PathLike[str]


def as_set(benchmark: SetOrFolder) -> BenchmarkSet:
    return benchmark if isinstance(benchmark, BenchmarkSet) else load(benchmark)
