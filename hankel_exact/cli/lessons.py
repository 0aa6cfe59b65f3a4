"""`hankel-exact lessons`."""

import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

from hankel_exact.cli.terminal import say, tell


def lessons(
    folder: Annotated[str, typer.Argument(metavar="FOLDER", help="Where to put them; made if need be.")],
    *,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace notebooks that you have changed, without asking.")
    ] = False,
    student: Annotated[bool, typer.Option("--student", help="Leave out the answers.")] = False,
) -> None:
    """Write the teaching notebooks into a folder.

    A notebook that you have changed is replaced only if you say so.
    """
    from hankel_exact.lessons import write

    can_ask = sys.stdin is not None and sys.stdin.isatty()
    outcomes = write(folder, overwrite=overwrite or (can_ask and _is_to_be_replaced), student=student)
    for path, outcome in outcomes.items():
        say(f"{outcome:<10} {path}")
    if "kept" in outcomes.values():
        tell("A file that was kept differs from its lesson; --overwrite replaces it.")
    tell(f'Open them with: jupyter lab {shlex.quote(folder)}  (from the extra "hankel-exact[notebooks]")')


def _is_to_be_replaced(path: Path) -> bool:
    tell(f"{path} differs from its lesson. Replace it, and lose your changes? [y/N]")
    return sys.stdin.readline().strip().lower() in ("y", "yes")
