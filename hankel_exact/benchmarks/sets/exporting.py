"""A set as one .npz, .mat or .csv file, for programs that do not read the JSON."""

import csv
import io
import math
import os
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


def _csv(instances: BenchmarkSet) -> bytes:
    parts = {"_re": np.real, "_im": np.imag} if instances.recipe.field == "complex" else {"": np.real}
    columns = _columns(instances)
    columns["error"] = columns.pop("error_text")
    rows = []
    for index, each in enumerate(instances):
        row = {
            "name": each.name,
            **_heading(instances),
            "rows": len(each.matrix),
            "columns": len(each.matrix.T),
        }
        row["error"] = columns["error"][index]
        for name in ("z", "amplitude"):
            values = columns[name][index]
            if not values.ndim:
                row |= {name + suffix: float(part(values)) for suffix, part in parts.items()}
            for mode, value in enumerate(values.tolist() if values.ndim else [], 1):
                row |= {f"{name}_{mode}_re": value.real, f"{name}_{mode}_im": value.imag}
        row |= {name: columns[name][index] for name in ("grade", "basin")}
        row["gap"] = each.difficulty.gap or "NaN"
        for (j, k), entry in np.ndenumerate(each.matrix):
            for suffix, part in parts.items():
                row[f"a_{j + 1}_{k + 1}{suffix}"] = "NaN" if np.isnan(entry) else Decimal(float(part(entry)))
        rows.append(row)
    height, width = np.max([each.matrix.shape for each in instances], axis=0)
    entries = [f"a_{j + 1}_{k + 1}{suffix}" for j, k in np.ndindex(height, width) for suffix in parts]
    stream = io.StringIO()
    writer = csv.DictWriter(
        stream, [name for name in rows[0] if not name.startswith("a_")] + entries, lineterminator="\n"
    )
    writer.writeheader()
    writer.writerows(rows)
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
