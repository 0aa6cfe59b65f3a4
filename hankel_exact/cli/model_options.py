"""The flags that state the model of a series."""

import dataclasses
from typing import Annotated, Any, Literal

from typer import Option

from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import quoted
from hankel_exact.problems.model import NAMED_BOUNDS, Field
from hankel_exact.problems.noise import Loss


def _flag(text: str, *names: str, **more: Any) -> Any:
    return Option(*names, help=text, rich_help_panel="The model", show_default=False, **more)


def rank_of(text: object) -> Any:
    """What is no integer is left for `fit_exponential` to take or refuse."""
    try:
        return int(str(text))
    except ValueError:
        return text


@dataclasses.dataclass(frozen=True, kw_only=True)
class ModelFlags:
    rank: Annotated[
        int, _flag("The most exponentials; a damped cosine is two.", parser=rank_of, metavar="R|any")
    ] = 1
    offset: Annotated[bool, _flag("Add a constant to the exponentials.", "--offset")] = False
    rates: Annotated[
        str | None,
        _flag(
            "Real rates: any, none above 0, or between bounds; one pair for all or for each, by rising rate. "
            "A bound may be left out.",
            metavar="real|decaying|LOW:HIGH[,...]",
        ),
    ] = None
    positive: Annotated[bool, _flag("Allow only z >= 0, so real rates.", "--positive")] = False
    amplitudes: Annotated[Literal["positive", "negative"] | None, _flag("The sign of every amplitude.")] = (
        None
    )
    through: Annotated[
        list[str] | None, _flag("A point that the curve must pass; may be repeated.", metavar="T,Y")
    ] = None
    origin: Annotated[
        str | None, _flag("The time at which amplitudes are given; by default the earliest.", metavar="TIME")
    ] = None
    loss: Annotated[Loss, _flag("poisson is the maximum-likelihood fit of counts.")] = "squares"
    field: Annotated[Field | None, _flag("Where z may lie; by default, where the samples do.")] = None

    def keywords(self) -> dict[str, Any]:
        """Return the arguments of `fit_exponential`."""
        points = [_split(point, ",", "--through takes T,Y") for point in self.through or ()]
        return dataclasses.asdict(self) | {"rates": _rates(self.rates), "through": points or None}


def _rates(text: str | None) -> object:
    if text is None or text in NAMED_BOUNDS:
        return text
    form = "--rates takes real, decaying or LOW:HIGH, with points as decimal marks"
    return [[end or None for end in _split(pair, ":", form)] for pair in text.split(",")]


def _split(text: str, mark: str, form: str) -> list[str]:
    if text.count(mark) != 1:
        raise InputError(f"{form}, not {quoted(text)}")
    return [part.strip() for part in text.split(mark)]
