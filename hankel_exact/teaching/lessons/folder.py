"""Copying the notebooks out of the package, without losing a student's work."""

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Literal

from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import quoted
from hankel_exact.results.atomic_files import write_atomically

Outcome = Literal["written", "unchanged", "kept"]


def write(
    folder: str | os.PathLike[str], *, overwrite: bool | Callable[[Path], bool] = False, student: bool = False
) -> dict[Path, Outcome]:
    """Write the notebooks into a folder, made if need be, and return what became of each.

    A file that differs from its lesson is kept, unless `overwrite` is True or a function that says so of it.
    `student` leaves out the answers, and the closing checks, which would give some away.
    """
    if not isinstance(overwrite, bool) and not callable(overwrite):
        raise InputError(f"overwrite must be True, False or a function of the path, not {overwrite!r:.40}")
    if not isinstance(folder, str | os.PathLike) or not os.fspath(folder):
        raise InputError("the lessons need the name of a folder")
    try:
        os.makedirs(folder, exist_ok=True)
    except (OSError, ValueError) as error:
        cause = "it is a file" if os.path.isfile(folder) else getattr(error, "strerror", str(error)).lower()
        raise InputError(f"cannot make the folder {quoted(os.fspath(folder), 200)}: {cause}") from None
    outcomes: dict[Path, Outcome] = {}
    for source in _notebooks():
        path, editions = Path(folder, source.name), (source.read_bytes(), _without_answers(source))
        content, other = editions[::-1] if student else editions
        # The other edition holds no work of the student's.
        is_changed = os.path.lexists(path) and not _holds(path, other)
        if _holds(path, content):
            outcomes[path] = "unchanged"
        elif is_changed and not (overwrite(path) if callable(overwrite) else overwrite):
            outcomes[path] = "kept"
        else:
            write_atomically(path, content)
            outcomes[path] = "written"
    return outcomes


def _notebooks() -> list[Path]:
    """A wheel has them inside the package, and a checkout beside it."""
    package = Path(__file__).parents[2]
    found = [*package.glob("notebooks/*.ipynb")] or package.parent.glob("notebooks/*.ipynb")
    return sorted(found, key=lambda path: (path.name.find("-"), path.name))


def _without_answers(source: Path) -> bytes:
    notebook = json.loads(source.read_bytes())
    notebook["cells"] = [
        cell for cell in notebook["cells"] if not {"answer", "checks"} & set(cell["metadata"].get("tags", ()))
    ]
    return f"{json.dumps(notebook, indent=1, ensure_ascii=False)}\n".encode()


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.is_file() and path.read_bytes() == content
    except OSError:
        return False
