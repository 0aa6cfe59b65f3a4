"""A set as one .npz, .mat or .csv file, for programs that do not read the JSON."""

import csv
import io
import math
import os
from decimal import Decimal
from typing import Any

import numpy as np

from hankel_exact.benchmarks.landscape import Array
from hankel_exact.benchmarks.sets.stored import BenchmarkSet, SetOrFolder, as_set
from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import quoted
from hankel_exact.results.atomic_files import write_atomically

EXPORT_FORMAT = "hankel-exact/benchmark-export/1"


def _columns(instances: BenchmarkSet) -> dict[str, Array]:
    """One value for each instance. Where only the zero matrix is optimal, z and the amplitude are 0."""
    kind = complex if instances.recipe.field == "complex" else float
    return {
        "names": np.array([each.name for each in instances]),
        "error": np.array([float(each.error) for each in instances]),
        "error_text": np.array([str(each.error) for each in instances]),
        "z": np.array([each.z or 0 for each in instances], dtype=kind),
        "amplitude": np.array([each.amplitude for each in instances], dtype=kind),
        "grade": np.array([each.difficulty.grade for each in instances]),
        "basin": np.array([each.difficulty.basin for each in instances]),
        "gap": np.array([each.difficulty.gap or math.nan for each in instances]),
    }


def _heading(instances: BenchmarkSet) -> dict[str, Any]:
    return {"format": EXPORT_FORMAT, "norm": instances.recipe.norm, "field": instances.recipe.field}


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
    return f"MATLAB 5.0 MAT-file, {EXPORT_FORMAT}".encode().ljust(116) + stream.getvalue()[116:]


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
            row |= {name + suffix: float(part(columns[name][index])) for suffix, part in parts.items()}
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
