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
from hankel_exact.benchmarks.recipe import format_of, version_of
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
    if rank > 1:
        return {"z": z, "amplitude": amplitude}
    part: Any = np.asarray if instances.recipe.field == "complex" else np.real
    return {"z": part(z[:, 0]), "amplitude": part(amplitude[:, 0])}


def _columns(instances: BenchmarkSet) -> dict[str, Array]:
    return {
        "names": np.array([each.name for each in instances]),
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


def _npz(instances: BenchmarkSet) -> bytes:
    if instances.recipe.size is None:
        problems = {f"problem_{each.name}": each.matrix for each in instances}
    else:
        problems = {"problems": np.array([each.matrix for each in instances])}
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
    problems = np.fromiter((each.matrix for each in instances), dtype=object)
    stream = io.BytesIO()
    savemat(
        stream, _heading(instances) | columns | {"problems": problems}, oned_as="column", do_compression=True
    )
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
    for index, each in enumerate(instances):
        sides = dict(zip(("rows", "columns"), each.matrix.shape, strict=True))
        row = {"name": each.name, **_heading(instances), **sides, "error": str(each.error)}
        for name in ("z", "amplitude"):
            for mode, value in np.ndenumerate(columns[name][index]):
                row |= _cells(f"{name}_{mode[0] + 1}" if mode else name, value, np.iscomplexobj(value))
        row |= asdict(each.difficulty) | {"gap": each.difficulty.gap or "NaN"}
        for j, k in np.ndindex(*shape):
            is_inside = j < sides["rows"] and k < sides["columns"]
            cells = _cells(f"a_{j + 1}_{k + 1}", each.matrix[j, k] if is_inside else 0, is_complex, Decimal)
            row |= cells if is_inside else dict.fromkeys(cells)
        rows.append(row)
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows([rows[0], *(row.values() for row in rows)])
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
