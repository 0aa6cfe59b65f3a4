"""How the command starts and ends: arguments, messages and exit statuses."""

import contextlib
import importlib
import re
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any

import typer

import hankel_exact
from hankel_exact.cli.help_text import SectionedCommand
from hankel_exact.cli.terminal import tell, write
from hankel_exact.errors import ExactUnavailable, InputError

PROGRAM = "hankel-exact"
DONE, NOT_PROVED, BAD_INPUT = 0, 1, 2

# Click's base class of usage errors; newer versions of Typer hold a private copy of Click.
UsageError: Any = next(kind for kind in typer.BadParameter.__mro__ if kind.__name__ == "ClickException")
_INLINE_DATA_WITH_MINUS = re.compile(r"-[^-\s,;][^\s,;]*[\s,;]")


def run(commands: Mapping[str, str], arguments: Sequence[str]) -> int:
    given = list(arguments)
    if given in ([], ["benchmark"]):  # A group of commands, named alone, lists them.
        given.append("--help")
    app = _application({given[0]: commands[given[0]]} if given[0] in commands else commands)
    # "-1 2; 3 4" would be taken for a flag; with a space before it, it is the same matrix.
    given = [f" {word}" if _INLINE_DATA_WITH_MINUS.match(word) else word for word in given]
    try:
        with _long_integers(), _plain_warnings():
            status = app(given, prog_name=PROGRAM, standalone_mode=False)
    except InputError as error:
        return _refuse(str(error), BAD_INPUT)
    except ExactUnavailable as error:
        return _refuse(str(error), NOT_PROVED)
    except MemoryError:
        return _refuse("there is not enough memory for this input", BAD_INPUT)
    except UsageError as error:
        command = getattr(getattr(error, "ctx", None), "command_path", PROGRAM)
        cause = error.format_message().replace("Value error, ", "")
        return _refuse(f"{cause:.300} (see {command} --help)", BAD_INPUT)
    return status if isinstance(status, int) else DONE


def _application(commands: Mapping[str, str]) -> typer.Typer:
    app = typer.Typer(
        callback=_options,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    for name, attribute in commands.items():
        command = getattr(importlib.import_module(f"hankel_exact.cli.{name}"), attribute)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name, cls=SectionedCommand)(command)
    return app


def _show_version(is_asked: bool) -> None:
    if is_asked:
        write(f"{PROGRAM} {hankel_exact.__version__}\n")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Exact, certified best low-rank Hankel and Toeplitz approximations, and exponential fits.

    Exit status: 0 done, 1 not proved, 2 bad input.
    """


def _refuse(message: str, status: int) -> int:
    tell(f"{PROGRAM}: {message}")
    return status


@contextlib.contextmanager
def _plain_warnings() -> Iterator[None]:
    """Show a warning as one line, without its place in the source."""
    with warnings.catch_warnings():
        warnings.simplefilter("default", UserWarning)
        warnings.showwarning = lambda message, *_, **__: tell(f"{PROGRAM}: warning: {message}")
        yield


@contextlib.contextmanager
def _long_integers() -> Iterator[None]:
    """SymPy prints exact forms through `str`, which otherwise stops at 4300 digits."""
    before = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(before)
