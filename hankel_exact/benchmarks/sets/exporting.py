"""A set as one .npz, .mat or .csv file, for programs that do not read the JSON."""

import csv
import io
import math
import os
from dataclasses import asdict
from decimal import Decimal
from typing import Any

import numpy as np

from hankel_exact.benchmarks.landscape import Array
from hankel_exact.benchmarks.recipe import exported_name, format_of, spreadsheet_text, version_of
from hankel_exact.benchmarks.sets.stored import BenchmarkSet, SetOrFolder, as_set
from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import quoted
from hankel_exact.results.atomic_files import write_atomically


def _solutions(instances: BenchmarkSet) -> dict[str, Array]:
    """Modes that a solution lacks have z and the amplitude 0. Above rank 1 each mode has a column."""
    rank = instances.recipe.rank
    # In this order a repeated z takes the next power, as it does in an answer.
    listed = [sorted(each.modes, key=lambda mode: mode[2]) for each in instances]
    table = np.array([modes + [(0, 0, 0)] * (rank - len(modes)) for modes in listed], complex)
    z, amplitude, _ = np.moveaxis(table, 2, 0)
    found = {"z": z, "amplitude": amplitude}
    if any(each.rate_bounds for each in instances):
        rates = [
            sorted(zip((mode[2] for mode in each.modes), each.rates, strict=False), key=lambda pair: pair[0])
            for each in instances
        ]
        found["rate"] = np.array(
            [[rate for _, rate in own] + [math.nan] * (rank - len(own)) for own in rates]
        )
    if rank > 1:
        return found
    part: Any = np.asarray if instances.recipe.field == "complex" else np.real
    return {name: part(column[:, 0]) for name, column in found.items()}


def _columns(instances: BenchmarkSet) -> dict[str, Array]:
    bounds = {"rate_bounds": np.array([each.rate_bounds or "none" for each in instances])}
    return (bounds if version_of(instances.recipe) > 2 else {}) | {
        "names": np.array([exported_name(each.name) for each in instances]),
        "error": np.array([float(each.error) for each in instances]),
        "error_text": np.array([str(each.error) for each in instances]),
        **_solutions(instances),
        "grade": np.array([each.difficulty.grade for each in instances]),
        "basin": np.array([each.difficulty.basin for each in instances]),
        "gap": np.array([each.difficulty.gap or math.nan for each in instances]),
    }


def _heading(instances: BenchmarkSet) -> dict[str, Any]:
    recipe = instances.recipe
    heading = {"format": format_of("export", recipe), "norm": recipe.norm, "field": recipe.field}
    return heading | ({"rank": recipe.rank} if version_of(recipe) > 1 else {})


def _arrays(instances: BenchmarkSet) -> dict[str, list[Array]]:
    """Among series, a matrix has no times."""
    found = {"problems": [each.matrix for each in instances]}
    if any(each.times is not None for each in instances):
        found["times"] = [np.zeros(0) if each.times is None else each.times for each in instances]
    return found


def _npz(instances: BenchmarkSet) -> bytes:
    problems, is_own = {}, instances.recipe.source is not None
    # The user's names might not do for a member of an archive.
    keys = range(1, len(instances) + 1) if is_own else [each.name for each in instances]
    for name, values in _arrays(instances).items():
        if instances.recipe.size or (is_own and len({each.matrix.shape for each in instances}) == 1):
            problems[name] = np.array(values)
        else:
            stem = "problem" if name == "problems" else name
            problems |= {f"{stem}_{key}": value for key, value in zip(keys, values, strict=True)}
    stream = io.BytesIO()
    arrays: dict[str, Any] = _heading(instances) | _columns(instances) | problems
    np.savez_compressed(stream, **arrays)
    return stream.getvalue()


def _mat(instances: BenchmarkSet) -> bytes:
    from scipy.io import savemat

    columns = {
        name: column.astype(object) if column.dtype.kind == "U" else column  # Text goes into cell arrays.
        for name, column in _columns(instances).items()
    }
    problems = {name: np.fromiter(values, dtype=object) for name, values in _arrays(instances).items()}
    stream = io.BytesIO()
    savemat(stream, _heading(instances) | columns | problems, oned_as="column", do_compression=True)
    # SciPy puts the time of day into the header's free text.
    return (
        f"MATLAB 5.0 MAT-file, {format_of('export', instances.recipe)}".encode().ljust(116)
        + stream.getvalue()[116:]
    )


def _cells(name: str, value: Any, is_complex: bool, written: Any = float) -> dict[str, Any]:
    parts = {"_re": value.real, "_im": value.imag} if is_complex else {"": value.real}
    return {name + end: "NaN" if np.isnan(value) else written(float(part)) for end, part in parts.items()}


def _csv(instances: BenchmarkSet) -> bytes:
    columns, is_complex, rows = _columns(instances), instances.recipe.field == "complex", []
    shape = np.max([each.matrix.shape for each in instances], axis=0)
    longest = max(map(len, _arrays(instances).get("times", [()])))
    # A long series beside a wide matrix would leave most of their bounding box empty.
    is_own = instances.recipe.source is not None
    entries = sorted(
        {index for each in instances for index in np.ndindex(*each.matrix.shape if is_own else shape)}
    )
    for index, each in enumerate(instances):
        sides = dict(zip(("rows", "columns"), each.matrix.shape, strict=True))
        row = {
            "name": spreadsheet_text(columns["names"][index]),
            **_heading(instances),
            **sides,
            "error": str(each.error),
        }
        row |= {"rate_bounds": each.rate_bounds or "none"} if "rate_bounds" in columns else {}
        for name in filter(columns.__contains__, ("z", "amplitude", "rate")):
            for mode, value in np.ndenumerate(columns[name][index]):
                row |= _cells(f"{name}_{mode[0] + 1}" if mode else name, value, np.iscomplexobj(value))
        row |= asdict(each.difficulty) | {"gap": each.difficulty.gap or "NaN"}
        times = {} if each.times is None else dict(enumerate(map(Decimal, each.times.tolist())))
        row |= {f"t_{k + 1}": times.get(k) for k in range(longest)}
        for j, k in entries:
            is_inside = j < sides["rows"] and k < sides["columns"]
            cells = _cells(f"a_{j + 1}_{k + 1}", each.matrix[j, k] if is_inside else 0, is_complex, Decimal)
            row |= cells if is_inside else dict.fromkeys(cells)
        rows.append(row)
    stream = io.StringIO()
    quoting: Any = csv.QUOTE_ALL if is_own else csv.QUOTE_MINIMAL
    csv.writer(stream, lineterminator="\n", quoting=quoting).writerows(
        [rows[0], *(row.values() for row in rows)]
    )
    return stream.getvalue().encode()


_WRITERS = {".npz": _npz, ".mat": _mat, ".csv": _csv}


def export(benchmark: SetOrFolder, path: str | os.PathLike[str]) -> None:
    """Write a set's problems and answers, without the certificates, to a .npz, .mat or .csv file."""
    write = _WRITERS.get(os.path.splitext(path)[1].lower())
    if write is None:
        raise InputError(
            f"cannot export to {quoted(os.fspath(path), 200)}: the name must end in .npz, .mat or .csv"
        )
    write_atomically(path, write(as_set(benchmark)))
