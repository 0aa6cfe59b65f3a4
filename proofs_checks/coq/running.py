"""Compile an exported folder, and accept nothing but the library's theorem about plain data."""

import errno
import os
import re
import shutil
import subprocess
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from proofs_checks.certificate.core.reading import Rejected, require
from proofs_checks.coq import sources
from proofs_checks.coq.errors import CoqMissing

INSTALL = "install Coq 8.16 and Bignums, on Debian with: apt-get install coq libcoq-bignums"

# The axioms of the real numbers and of machine integers, in Coq's standard library. Rocq 9 moved the
# latter to Uint63Axioms.
_STANDARD = re.compile(
    r"ClassicalDedekindReals\.sig_(forall|not)_dec|FunctionalExtensionality\.functional_extensionality_dep"
    r"|(PrimInt63|Uint63|Uint63Axioms)\.\w+"
)


@dataclass(frozen=True)
class Accepted:
    """Coq's own printing of the theorem and its bounds, and the names that `Print Assumptions` lists."""

    theorem: str
    assumptions: tuple[str, ...]

    def __str__(self) -> str:
        names = textwrap.fill(" ".join(self.assumptions), 100, initial_indent="  ", subsequent_indent="  ")
        return f"{self.theorem}\n\nPrint Assumptions lists these, all from Coq's standard library:\n{names}"


def read_sources(folder: Path) -> dict[str, str]:
    if not (folder / sources.PROJECT).is_file():
        raise FileNotFoundError(errno.ENOENT, "this is not an exported folder", str(folder))
    # Bytes, since a lone carriage return can hide text on a terminal.
    project, *listed = (
        (folder / name).read_bytes().replace(b"\r\n", b"\n").decode("ascii", "replace")
        for name in (sources.PROJECT, *sources.ORDER)
    )
    require(
        project == sources.fixed_files()[sources.PROJECT],
        f"{sources.PROJECT} differs from this version's; export again",
    )
    texts = dict(zip(sources.ORDER, listed, strict=True))
    for name, text in texts.items():
        if name in sources.HEADERS:
            sources.require_data(name, text)
        else:
            require(text == sources.shipped(name), f"{name} differs from this version's; export again")
    return texts


def compile_source(workshop: Path, name: str, text: str) -> str:
    """Return what coqc prints."""
    coqc = shutil.which("coqc")
    if coqc is None:
        raise CoqMissing(f"coqc was not found; {INSTALL}")
    (workshop / name).write_text(text, encoding="ascii")
    command = [os.path.abspath(coqc), "-q", "-noglob", "-Q", ".", sources.LOGICAL_NAME, name]
    done = subprocess.run(
        command, cwd=workshop, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace"
    )
    if done.returncode == 0:
        return done.stdout
    message = " ".join(done.stderr.split()) or f"coqc ended with the status {done.returncode}"
    if re.search("Cannot find .*Bignums", message):
        raise CoqMissing(f"Coq's library Bignums was not found; {INSTALL}")
    if failed := re.search(r'expected to have type "\w+\.check_(lower|upper) ', message):
        raise Rejected(f"Coq does not accept the {failed[1]} bound: its check does not compute to true")
    raise Rejected(f"Coq does not accept {name}: {message:.500}")


def read_verdict(output: str) -> Accepted:
    theorem, _, listed = output.partition("\nAxioms:\n")
    require(theorem.startswith("certified") and listed, "coqc did not print the theorem and its assumptions")
    names = sorted(re.findall(r"^[^\s:]+", listed, re.MULTILINE))
    foreign = [name for name in names if not _STANDARD.fullmatch(name)]
    require(not foreign, f"the proof assumes more than Coq's standard library does: {', '.join(foreign)}")
    return Accepted(theorem.strip(), tuple(names))


def run(folder: str | os.PathLike[str], *, progress: Callable[[str], None] | None = None) -> Accepted:
    """Have Coq check an exported folder as it now is, or raise `Rejected` or `CoqMissing`.

    A copy of the sources is compiled, so no compiled file is believed. `progress` is told each file's name.
    """
    output = ""
    with TemporaryDirectory(prefix="hankel-coq-") as workshop:
        for name, text in read_sources(Path(folder)).items():
            if progress:
                progress(name)
            output = compile_source(Path(workshop), name, text)
    return read_verdict(output)
