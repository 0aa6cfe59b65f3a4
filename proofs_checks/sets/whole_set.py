"""A whole benchmark set: exactly the instances that its manifest lists, each in its place and proved."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path
from typing import Any

from proofs_checks.certificate.core.loading import parse, read_bytes
from proofs_checks.certificate.core.reading import Rejected, record, require
from proofs_checks.certificate.verifying import Proved
from proofs_checks.sets.instance import verify_instance
from proofs_checks.sets.recipe import Recipe, read_recipe, version_among

SET_FORMATS = tuple(f"hankel-exact/benchmark-set/{version}" for version in (1, 2, 3))
MANIFEST = "manifest.json"


@dataclass(frozen=True)
class Whole:
    """The verdict on a set in which everything is proved."""

    count: int
    fingerprint: str

    def __str__(self) -> str:
        return (
            f"the set is whole: it holds the {self.count} listed instance(s), with the problems and answers "
            f"that are certified; the manifest's SHA-256 is {self.fingerprint}"
        )


def json_files(folder: Path) -> list[Path]:
    return sorted(
        path for path in folder.iterdir() if path.name.lower().endswith(".json") and not path.is_dir()
    )


def _content(path: Path) -> bytes:
    require(path.is_file(), "the file is missing, or is not an ordinary file")
    return read_bytes(path)


def _read_manifest(data: Any) -> tuple[Recipe, dict[str, str], dict[str, Any] | None]:
    """Return the recipe, the name that belongs to each file, and the hashes (None if unfinished)."""
    version = version_among(SET_FORMATS, data)
    recipe = read_recipe(data.get("recipe"), version)
    _, _, hashes, *own = record(
        data, "a manifest", "format", "recipe", "sha256", *["names"] * (recipe.source is not None)
    )
    names = own[0] if own else {f"{recipe.name(k)}.json": recipe.name(k) for k in range(1, recipe.count + 1)}
    is_named = isinstance(names, dict) and all(isinstance(name, str) for name in names.values())
    require(
        is_named and len(set(names.values())) == len(names) == recipe.count,
        "the manifest needs count different names",
    )
    is_listed = hashes is None or (isinstance(hashes, dict) and list(hashes) == list(names))
    require(is_listed, "the manifest must list the instances from 1 to count, in order")
    return recipe, names, hashes


def _check_member(path: Path, recipe: Recipe, name: str | None, hashes: dict[str, Any] | None) -> Proved:
    require(name is not None, "the manifest does not list this file")
    content = _content(path)
    is_listed = hashes is None or hashes[path.name] == sha256(content).hexdigest()
    require(is_listed, "the file's SHA-256 is not the manifest's")
    own_recipe, own_name, proved = verify_instance(parse(content))
    # Each of the user's files is stored as if it were alone.
    require(
        own_recipe == (recipe if recipe.source is None else replace(recipe, count=1)),
        "the instance belongs to another set",
    )
    require(own_name == name, "the instance is stored under another's name")
    return proved


def check_set(folder: Path) -> Iterator[tuple[Path, Proved | Whole | Rejected]]:
    """Yield the outcome of each file, and last that of the set."""
    try:
        content = _content(folder / MANIFEST)
        recipe, names, hashes = _read_manifest(parse(content))
        present = {path.name for path in json_files(folder)} - {MANIFEST}
        faults = 0
        for name in sorted(present):
            try:
                yield folder / name, _check_member(folder / name, recipe, names.get(name), hashes)
            except Rejected as rejection:
                faults += 1
                yield folder / name, rejection
        absent = [name for name in names if name not in present]
        require(
            hashes is not None,
            f"the set is unfinished: {len(absent)} of {recipe.count} instances are missing",
        )
        require(not absent, f"the set lacks {len(absent)} instance(s): {', '.join(absent[:5])}")
        require(not faults, f"the set is not whole: {faults} file(s) are rejected")
        yield folder / MANIFEST, Whole(recipe.count, sha256(content).hexdigest())
    except Rejected as rejection:
        yield folder / MANIFEST, rejection
