"""Which answer belongs to which instance. A layout that leaves this in doubt is refused."""

import contextlib
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from hankel_exact.benchmarks.scoring.answer_error import Unusable, as_numbers
from hankel_exact.benchmarks.scoring.answer_files import MatFile, variables_of
from hankel_exact.benchmarks.sets.stored import BenchmarkSet
from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.sources import open_source


def _items(value: Any, name: str, count: int) -> list[Any]:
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
    if len(items) != count:
        raise InputError(f"{name} has {len(items)} item(s), but there are {count} instance(s) to answer")
    return items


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
    """Return the instances' own names. A name of MATLAB's has _ for -."""
    own, names = {instance.name for instance in instances}, []
    for name in given:
        if not isinstance(name, str) or (plain := name.strip().replace("_", "-")) not in own:
            raise InputError(
                f"{quoted(str(name))} is not an instance of this set; name answers as {instances[0].name}, "
                "or give the lists z and amplitude, or matrices"
            )
        names.append(plain)
    if len(set(names)) < len(names):
        raise InputError("an instance is answered twice")
    return names


def answers_by_name(answers: Any, instances: BenchmarkSet) -> dict[str, Any]:
    names = [instance.name for instance in instances]
    if not isinstance(answers, Mapping):
        items = _items(answers, "the list of answers", len(names))
        labels = [item.get("name") if isinstance(item, Mapping) else None for item in items]
        if any(label is not None for label in labels):
            names = _known(labels, instances)
        return dict(zip(names, items, strict=True))
    if not answers:
        raise InputError("there are no answers")
    has_parameters = "z" in answers or "amplitude" in answers
    if not has_parameters and "matrices" not in answers:
        return dict(zip(_known(answers, instances), answers.values(), strict=True))
    if "names" in answers:
        names = _known(np.array(answers["names"], dtype=object).ravel(), instances)
    if not has_parameters:
        items = _matrices(answers["matrices"], instances, len(names), is_matlab=isinstance(answers, MatFile))
    elif "matrices" in answers:
        raise InputError("there are both matrices and z or amplitude; keep the ones to be scored")
    elif "z" not in answers or "amplitude" not in answers:
        raise InputError("z and amplitude are both needed")
    else:
        z, amplitude = (_items(answers[key], key, len(names)) for key in ("z", "amplitude"))
        items = [{"z": point, "amplitude": factor} for point, factor in zip(z, amplitude, strict=True)]
    return dict(zip(names, items, strict=True))


def read_answers(path: str | os.PathLike[str], instances: BenchmarkSet) -> dict[str, Any]:
    given = open_source("-" if path == "-" else Path(path))
    try:
        found = variables_of(given.content)
        if isinstance(found, str):
            raise InputError("answers must be JSON, .npz or .mat")
        return answers_by_name(found, instances)
    except InputError as error:
        raise InputError(f"{given.name}: {error}") from None
