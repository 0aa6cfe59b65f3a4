"""A set's folder: its manifest, and whether a run may write to it."""

import contextlib
import dataclasses
import hashlib
import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hankel_exact.benchmarks.recipe import MANIFEST, Recipe, file_names, format_of, recipe_data
from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import quoted
from hankel_exact.results.atomic_files import write_atomically

Hashes = dict[str, str]
"""The SHA-256 of each instance's file, by its name."""
MALFORMED = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError)
"""What JSON of another layout raises where it is used."""
_MOST_BYTES = 2**29
_LOCK = ".hankel-exact.lock"


def named(path: Path) -> str:
    return quoted(str(path), 200)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def content_of(path: Path) -> bytes:
    try:
        if path.exists() and (not path.is_file() or path.stat().st_size > _MOST_BYTES):
            raise InputError(f"{named(path)} is not a file of a benchmark set")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {named(path)}: {str(error.strerror).lower()}") from None


def read_manifest(folder: Path) -> tuple[Recipe, Hashes | None]:
    """Return the recipe, and the hashes unless the set is unfinished."""
    path = folder / MANIFEST
    content = content_of(path)
    with contextlib.suppress(*MALFORMED):
        data = json.loads(content)
        recipe, hashes = Recipe(**data["recipe"]), data["sha256"]
        is_listed = hashes is None or list(hashes.keys()) == list(file_names(recipe).values())
        if data["format"] == format_of("set", recipe) and is_listed:
            return recipe, hashes
    raise InputError(f"{named(path)} is damaged, or is not in the format hankel-exact/benchmark-set/1 or /2")


def write_manifest(folder: Path, recipe: Recipe, hashes: Hashes | None) -> None:
    data = {"format": format_of("set", recipe), "recipe": recipe_data(recipe), "sha256": hashes}
    write_atomically(folder / MANIFEST, json.dumps(data, indent=1) + "\n")


def is_instance(data: Any, recipe: Recipe, number: int) -> bool:
    with contextlib.suppress(*MALFORMED):
        stated = data["format"], Recipe(**data["recipe"]), data["number"]
        return stated == (format_of("instance", recipe), recipe, number)
    return False


@contextlib.contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Keep a second run out. The system lifts the lock however this one ends."""
    import filelock

    lock = filelock.FileLock(folder / _LOCK)
    try:
        lock.acquire(timeout=0)
    except filelock.Timeout:
        raise InputError(f"another run is writing to {named(folder)}") from None
    except (OSError, NotImplementedError):
        pass  # Some network file systems have no locks, and a folder that is read-only needs none.
    try:
        yield
    finally:
        with contextlib.suppress(OSError):  # Windows deletes no open file; there the release does it.
            (folder / _LOCK).unlink()
        lock.release()


def _differences(stored: Recipe, wanted: Recipe) -> str:
    ours, theirs = dataclasses.asdict(wanted), dataclasses.asdict(stored)
    return "; ".join(f"{key} {theirs[key]}, not {ours[key]}" for key in ours if ours[key] != theirs[key])


def _finished(folder: Path, recipe: Recipe, listed: Hashes | None) -> Hashes:
    """Return the instances that need not be made again. A damaged one is left out, a foreign one refused."""
    found = {}
    for number, name in file_names(recipe).items():
        if not (folder / name).exists():
            continue
        content = content_of(folder / name)
        if listed is not None and listed[name] == digest(content):
            found[name] = listed[name]
            continue
        try:
            data = json.loads(content)
        except MALFORMED:
            continue
        if not is_instance(data, recipe, number):
            raise InputError(f"{named(folder / name)} does not belong to this set; move it away first")
        if listed is None:
            found[name] = digest(content)
    return found


@contextlib.contextmanager
def claimed(folder: Path, recipe: Recipe) -> Iterator[tuple[Hashes, Hashes | None]]:
    """Hold a folder for this recipe. Yield its finished instances, and those its manifest lists."""
    with contextlib.ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(_locked(folder))
            names = os.listdir(folder)
        except OSError as error:
            cause = (
                "it is not a folder" if isinstance(error, FileExistsError) else str(error.strerror).lower()
            )
            raise InputError(f"cannot write to {named(folder)}: {cause}") from None
        stored, listed = read_manifest(folder) if MANIFEST in names else (recipe, None)
        if stored != recipe:
            raise InputError(
                f"{named(folder)} holds a different set ({_differences(stored, recipe)}); "
                "choose another folder"
            )
        finished = _finished(folder, recipe, listed)
        if MANIFEST not in names:
            if any(name not in finished and not name.startswith(".") for name in names):
                raise InputError(f"{named(folder)} holds other files; choose an empty or a new folder")
            write_manifest(folder, recipe, None)
        for name in names:
            if re.fullmatch(r"\.[0-9a-f]{16}\.part", name):  # A killed run was writing it.
                with contextlib.suppress(OSError):
                    (folder / name).unlink()
        yield finished, listed


def as_folder(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike) or not (text := os.fsdecode(path)) or "\0" in text:
        raise InputError("the name of a folder is needed")
    return Path(text)
