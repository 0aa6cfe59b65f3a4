"""The matrices of the paper's examples (arXiv 2004.11099), by their numbers."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from hankel_exact.errors import InputError

Rows = list[list[int | Fraction]]

_HALF = Fraction(1, 2)
# Each is a Hankel matrix: its number of rows, and its antidiagonals.
_HANKEL: dict[str, tuple[int, list[int | Fraction]]] = {
    "3.9": (3, [1, -_HALF, -1, -_HALF, 1]),
    "4.10": (4, [3, 2, 1, 1, 2, 5, 2]),
    "5.7": (3, [1, 0, _HALF, 0, 1]),
    "5.8": (5, [0, 1, 0, 1, 0, 1]),
    "5.8b": (5, [2, 1, 2, 1, 2, 1]),
}


class _NoSuchExample(InputError, KeyError):
    __str__ = InputError.__str__  # That of KeyError would put the message in quotes.


class _Examples(Mapping[str, Rows]):
    """Exact matrices as lists of rows. Example 5.8 has two: "5.8" for a = 0, and "5.8b" for a = 2.

    >>> examples["4.10"]
    [[3, 2, 1, 1], [2, 1, 1, 2], [1, 1, 2, 5], [1, 2, 5, 2]]
    """

    def __getitem__(self, name: str) -> Rows:
        if not isinstance(name, str):
            raise _NoSuchExample('name an example by text, such as "4.10", which as a number would be 4.1')
        if name not in _HANKEL:
            raise _NoSuchExample(f"there is no example {name!r:.40}; choose from {', '.join(_HANKEL)}")
        rows, values = _HANKEL[name]
        return [values[row : len(values) - rows + row + 1] for row in range(rows)]

    def __iter__(self) -> Iterator[str]:
        return iter(_HANKEL)

    def __len__(self) -> int:
        return len(_HANKEL)

    def __repr__(self) -> str:
        return f"<the paper's examples {', '.join(_HANKEL)}>"


examples: Mapping[str, Rows] = _Examples()


def example_text(name: str) -> str:
    """Return an example as the text of a matrix, for the source `example:NAME`."""
    return "; ".join(" ".join(map(str, row)) for row in examples[name])
