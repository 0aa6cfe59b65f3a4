"""The public surface as lines of text. Run this file on a release to pin what it offers."""

import contextlib
import dataclasses
import importlib
import inspect
import io
import re
from unittest import mock

import typer

from hankel_exact import cli
from hankel_exact.cli import process

MODULES = [
    "hankel_exact",
    *(f"hankel_exact.{name}" for name in ("symbolic", "textbook", "plots", "benchmarks", "lessons")),
    *(f"proofs_checks.{name}" for name in ("certificate", "paper", "coq")),
]
COMMANDS = {
    "hankel_exact.cli": ["solve", "fit", "cadzow", "explain", "lessons", "benchmark"],
    "proofs_checks.cli": ["certificate", "paper", "coq"],
}
BENCHMARK_COMMANDS = ["list", "generate", "export", "score"]


def _parameters(name, function):
    """A required parameter has a line of its own, so that a new one shows."""
    for place, one in enumerate(inspect.signature(function).parameters.values()):
        if not one.name.startswith("_") and one.name != "self":
            position = "keyword" if one.kind == one.KEYWORD_ONLY else place
            default = "required" if one.default is one.empty else repr(one.default)
            yield f"{name}({one.name}): {position}, {default}"


def _members(name, value):
    yield name
    if inspect.isfunction(value):
        yield from _parameters(name, value)
    elif inspect.isclass(value) and issubclass(value, Exception):
        yield from (f"{name} is {base.__name__}" for base in value.__mro__[1:-2])
    elif inspect.isclass(value):
        fields = (
            [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        )
        for member in sorted({*dir(value), *fields}):
            if not member.startswith("_"):
                yield from _members(f"{name}.{member}", getattr(value, member, None))


def _flags(module, words):
    text, argv = io.StringIO(), mock.patch("sys.argv", ["command", *words, "--help"])
    with (
        contextlib.redirect_stdout(text),
        argv,
        mock.patch("gc.freeze"),
        mock.patch("gc.set_threshold"),
        contextlib.suppress(SystemExit),
    ):
        importlib.import_module(module).main()
    flags = sorted(set(re.findall(r"--[a-z][a-z-]+", text.getvalue())))
    return [f"{module} {' '.join(words)} {flag}" for flag in flags]


def _defaults(command, words):
    """Each flag with its default, and each argument."""
    for one in command.params:
        default = "required" if one.required else repr(one.default)
        for flag in (*one.opts, *one.secondary_opts):
            yield f"{words}({flag}): {one.param_type_name}, {default}"
    for name, inner in getattr(command, "commands", {}).items():
        yield f"{words} {name}"
        yield from _defaults(inner, f"{words} {name}")


def surface():
    yield from _defaults(typer.main.get_command(process._application(cli._COMMANDS)), "hankel-exact")
    for name in MODULES:
        module = importlib.import_module(name)
        for member in module.__all__:
            yield from _members(f"{name}.{member}", getattr(module, member))
    for module, commands in COMMANDS.items():
        for command in commands:
            yield from _flags(module, [command])
    for command in BENCHMARK_COMMANDS:
        yield from _flags("hankel_exact.cli", ["benchmark", command])


if __name__ == "__main__":
    print("\n".join(surface()))
