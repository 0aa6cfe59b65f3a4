"""Which answer belongs to which instance. A layout that leaves this in doubt is refused."""

import contextlib
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hankel_exact.benchmarks.recipe import exported_name, spreadsheet_text
from hankel_exact.benchmarks.scoring.answer_files import MatFile, variables_of
from hankel_exact.benchmarks.scoring.answer_forms import Unusable, as_numbers, has_misspelt_amplitude
from hankel_exact.benchmarks.scoring.answer_tables import table_answers
from hankel_exact.benchmarks.sets.stored import BenchmarkSet
from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.sources import open_source


def _label(item: Any) -> Any:
    return item.get("name") if isinstance(item, Mapping) else None


def _items(value: Any, name: str, count: int, *, may_be_named: bool = False) -> list[Any]:
    """Return one item for each of `count` instances. MATLAB writes a list of one as the item itself."""
    if isinstance(value, Mapping) and not {"re", "real"} & value.keys():
        value = [value]
    elif isinstance(value, Mapping):
        with contextlib.suppress(Unusable):
            value = as_numbers(value)
    if isinstance(value, np.ndarray) and (not value.ndim or value.size == count):
        value = value.ravel()
    is_list = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    items = list(value) if is_list else [value]
    if len(items) != count and not (may_be_named and any(_label(item) is not None for item in items)):
        raise InputError(f"{name} has {len(items)} item(s), but there are {count} instance(s) to answer")
    return items


def _vectors(value: Any, name: str, count: int, width: int) -> list[Any]:
    """Return a vector for each instance: the rows of a table, or its columns if only they are as many."""
    if width > 1:
        with contextlib.suppress(Unusable):
            table = np.atleast_2d(as_numbers(value))
            if table.ndim == 2 and count in table.shape and (count == 1 or table.size > count):
                return list(table if len(table) == count else table.T)
    return _items(value, name, count)


def _matrices(value: Any, instances: BenchmarkSet, count: int, *, is_matlab: bool) -> list[Any]:
    """NumPy stacks matrices along the first axis, and MATLAB along the last. The shape may say otherwise."""
    size = instances.recipe.size or instances[0].matrix.shape
    lengths = (
        (len(value), len(value[0]))
        if isinstance(value, list) and value and isinstance(value[0], list)
        else None
    )
    if isinstance(value, Mapping) or lengths == size != (count, size[0]):  # As jsonencode writes M×N×K.
        with contextlib.suppress(Unusable):
            value = as_numbers(value)
    if isinstance(value, np.ndarray) and (value.dtype != object or count == 1):
        value = value[..., None] if value.ndim == 2 else value
        if value.shape == (*size, count) and (is_matlab or value.shape != (count, *size)):
            value = np.moveaxis(value, 2, 0)
        if value.shape != (count, *size):
            found = "×".join(map(str, value.shape)) or "one number"
            raise InputError(f"matrices is {found}, but {count} matrices of {size[0]}×{size[1]} are needed")
    return _items(value, "matrices", count)


def _known(given: Iterable[Any], instances: BenchmarkSet) -> list[str]:
    """Return the instances' own names. A name of MATLAB's has _ for -, and one in a table may be escaped."""
    escaped = {exported_name(each.name): each.name for each in instances}
    own = {spreadsheet_text(text).strip(): name for text, name in escaped.items()} | escaped
    own |= {name: name for name in escaped.values()}
    names = []
    for name in given:
        spellings = (name, name.strip(), name.strip().replace("_", "-")) if isinstance(name, str) else ()
        if (plain := next((own[text] for text in spellings if text in own), None)) is None:
            raise InputError(
                f"{quoted(str(name))} is not an instance of this set; name answers as {instances[0].name}, "
                "or give the list z, z and amplitude, series or matrices"
            )
        names.append(plain)
    if len(set(names)) < len(names):
        raise InputError("an instance is answered twice")
    return names


def answers_by_name(answers: Any, instances: BenchmarkSet) -> dict[str, Any]:
    names = [instance.name for instance in instances]
    if not isinstance(answers, Mapping):
        items = _items(answers, "the list of answers", len(names), may_be_named=True)
        if any(_label(item) is not None for item in items):
            names = _known(map(_label, items), instances)
        return dict(zip(names, items, strict=True))
    if not answers:
        raise InputError("there are no answers")
    has_times = any(instance.times is not None for instance in instances)
    keys = [key for key in ("z", *["rate"] * has_times, "amplitude") if key in answers]
    kinds = [key for key in ("matrices", "series") if key in answers] + ["z or amplitude"] * bool(keys)
    if not kinds or answers.keys() == set(names):  # The user's files may be named z or series.
        return dict(zip(_known(answers, instances), answers.values(), strict=True))
    if "z" in answers and "amplitude" in answers and "series" in kinds:
        kinds.remove("series")  # A saved workspace may use that word for anything.
    if len(kinds) > 1:
        raise InputError(f"there are both {kinds[0]} and {kinds[1]}; keep the ones to be scored")
    if "names" in answers:
        names = _known(np.array(answers["names"], dtype=object).ravel(), instances)
    if kinds == ["matrices"]:
        items = _matrices(answers["matrices"], instances, len(names), is_matlab=isinstance(answers, MatFile))
    elif kinds == ["series"]:
        items = _vectors(answers["series"], "series", len(names), sum(instances[0].matrix.shape) - 1)
    elif keys == ["amplitude"]:
        raise InputError("there is an amplitude, but no z")
    elif has_misspelt_amplitude(answers.keys()):
        raise InputError("the amplitudes must be named amplitude")
    else:
        columns = [_vectors(answers[key], key, len(names), instances.recipe.rank) for key in keys]
        items = [dict(zip(keys, values, strict=True)) for values in zip(*columns, strict=True)]
    return dict(zip(names, items, strict=True))


def read_answers(path: str | os.PathLike[str], instances: BenchmarkSet) -> dict[str, Any]:
    given = open_source("-" if path == "-" else Path(path))
    try:
        found = variables_of(given.content)
        if isinstance(found, str):
            found = table_answers(found, sum(instances[0].matrix.shape) - 1)
        return answers_by_name(found, instances)
    except InputError as error:
        raise InputError(f"{given.name}: {error}") from None
