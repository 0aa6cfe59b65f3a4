"""A figure as a .png, .pdf or .svg file. No display is needed, and pyplot is left alone."""

import io
import os
import warnings

import matplotlib
from matplotlib.figure import Figure

from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import quoted
from hankel_exact.results.atomic_files import write_atomically

Path = str | os.PathLike[str]

# Without dates, the same result gives the same file.
_METADATA: dict[str, dict[str, None]] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}


def picture_format(path: Path) -> str:
    kind = os.path.splitext(path)[1].lower().removeprefix(".")
    if kind not in _METADATA:
        raise InputError(
            f"cannot draw to {quoted(os.fspath(path), 200)}: the name must end in .png, .pdf or .svg"
        )
    return kind


def save_figure(figure: Figure, path: Path) -> None:
    kind, picture = picture_format(path), io.BytesIO()
    with warnings.catch_warnings(), matplotlib.rc_context({"svg.hashsalt": "hankel-exact"}):
        # A letter of a column's name that the font lacks is drawn as a box.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        figure.savefig(picture, format=kind, dpi=130, metadata=_METADATA[kind])
    write_atomically(path, picture.getvalue())
