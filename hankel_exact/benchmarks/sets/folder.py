"""A set's folder: its manifest, and whether a run may write to it."""

import contextlib
import dataclasses
import hashlib
import json
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from hankel_exact.benchmarks.recipe import MANIFEST, Member, Recipe, format_of, members_of, recipe_data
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


def _manifest_data(recipe: Recipe, members: list[Member], hashes: Hashes | None) -> dict[str, Any]:
    data: dict[str, Any] = {"format": format_of("set", recipe), "recipe": recipe_data(recipe)}
    if recipe.source is not None:
        data["names"] = {member.file: member.name for member in members}
    return data | {"sha256": hashes and {member.file: hashes[member.file] for member in members}}


def read_manifest(folder: Path) -> tuple[Recipe, list[Member], Hashes | None]:
    """Return the recipe, the instances, and their hashes unless the set is unfinished."""
    path = folder / MANIFEST
    content = content_of(path)
    with contextlib.suppress(*MALFORMED):
        data = json.loads(content)
        recipe, hashes = Recipe(**data["recipe"]), data["sha256"]
        members = members_of(recipe, list(data.get("names", {}).values()))
        is_listed = hashes is None or list(hashes.keys()) == [member.file for member in members]
        is_counted = len({member.file for member in members}) == recipe.count
        if data["format"] == format_of("set", recipe) and is_listed and is_counted:
            return recipe, members, hashes
    raise InputError(f"{named(path)} is damaged, or is not in the format hankel-exact/benchmark-set/1 to /3")


def write_manifest(folder: Path, recipe: Recipe, members: list[Member], hashes: Hashes | None) -> None:
    write_atomically(folder / MANIFEST, json.dumps(_manifest_data(recipe, members, hashes), indent=1) + "\n")


def is_instance(data: Any, member: Member) -> bool:
    with contextlib.suppress(*MALFORMED):
        stated = Member(data["name"], Recipe(**data["recipe"]), data["number"])
        return stated == member and data["format"] == format_of("instance", member.recipe)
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
    found = [f"{key} {theirs[key]}, not {ours[key]}" for key in ours if ours[key] != theirs[key]]
    return "; ".join(found) or "of files with other names"


def _finished(
    folder: Path, members: list[Member], listed: Hashes | None, problems: Mapping[str, Any]
) -> Hashes:
    """Return the instances that need not be made again. A damaged one is left out, a foreign one refused."""
    found = {}
    for member in members:
        path, problem = folder / member.file, problems.get(member.name)
        if not path.exists():
            continue
        content = content_of(path)
        is_listed = listed is not None and listed[member.file] == digest(content)
        if problem is not None or not is_listed:
            try:
                data = json.loads(content)
            except MALFORMED:
                continue
            if not is_instance(data, member):
                raise InputError(f"{named(path)} does not belong to this set; move it away first")
            if problem not in (None, data.get("problem")) and (listed is None or is_listed):
                advice = "move it away first" if listed is None else "choose another folder"
                raise InputError(f"{named(path)} holds other data than {quoted(member.name)} does; {advice}")
        if listed is None or is_listed:
            found[member.file] = digest(content)
    return found


@contextlib.contextmanager
def claimed(
    folder: Path, recipe: Recipe, members: list[Member], problems: Mapping[str, Any]
) -> Iterator[tuple[Hashes, Hashes | None]]:
    """Hold a folder for this set. Yield its finished instances, and those its manifest lists.

    `problems` are those of the user's files, by name. Until their set is finished, files may come and go.
    """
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
        stored, before, listed = read_manifest(folder) if MANIFEST in names else (recipe, members, None)
        if listed is None and recipe.source is not None:
            stored = dataclasses.replace(stored, count=recipe.count)
        if stored != recipe or (listed is not None and before != members):
            raise InputError(
                f"{named(folder)} holds a different set ({_differences(stored, recipe)}); "
                "choose another folder"
            )
        finished = _finished(folder, members, listed, problems)
        for member in sorted(set(before) - set(members)):
            if member.file in names:
                path, name = named(folder / member.file), quoted(member.name)
                raise InputError(f"{path} was made from {name}, which is gone; move it away first")
        if MANIFEST not in names and any(name not in finished and not name.startswith(".") for name in names):
            raise InputError(f"{named(folder)} holds other files; choose an empty or a new folder")
        if MANIFEST not in names or before != members:
            write_manifest(folder, recipe, members, None)
        for name in names:
            if re.fullmatch(r"\.[0-9a-f]{16}\.part", name):  # A killed run was writing it.
                with contextlib.suppress(OSError):
                    (folder / name).unlink()
        yield finished, listed


def as_folder(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike) or not (text := os.fsdecode(path)) or "\0" in text:
        raise InputError("the name of a folder is needed")
    return Path(text)
