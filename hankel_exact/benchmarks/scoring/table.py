"""Scores as a table of families by solvers, in LaTeX, CSV or Markdown. Names stay text in all three."""

import csv
import io
import os
import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import Any

from hankel_exact.benchmarks.recipe import Recipe, details_of, exported_name, spreadsheet_text, title_of
from hankel_exact.benchmarks.scoring.scores import Score
from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import quoted
from hankel_exact.results.atomic_files import write_atomically

Rows = list[list[str]]
_FIGURES = ("solved (%)", "digits", "time (ms)")
_LATEX = {letter: f"\\{letter}" for letter in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\texttt{\char18}",
    "×": r"$\times$",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def by_set(scores: Score | Iterable[Score]) -> dict[str, list[Score]]:
    """Group scores under their family's name, with whatever else tells the sets apart."""
    groups: dict[tuple[Recipe, str | None], list[Score]] = {}
    listed = list(scores) if isinstance(scores, Iterable) else [scores]
    if not listed or not all(isinstance(each, Score) for each in listed):
        raise InputError("one or more scores are needed")
    for each in listed:
        groups.setdefault((each.recipe, each.fingerprint), []).append(each)
    labelled: dict[str, list[Score]] = {}
    for (recipe, _), group in groups.items():
        others = [details_of(other) for other, _ in groups if title_of(other) == title_of(recipe)]
        details = [
            text
            for key, text in details_of(recipe).items()
            if key == "rank" or any(other.get(key) != text for other in others)
        ]
        label = ", ".join([title_of(recipe), *details])
        labelled[f"{label} ({len(labelled) + 1})" if label in labelled else label] = group
    return labelled


def percent_solved(score: Score) -> str:
    """Round down, so that 100 means every instance."""
    return f"{1000 * score.count('solved') // len(score.outcomes) / 10:g}"


def _figures(score: Score | None) -> list[str]:
    if score is None:
        return [""] * len(_FIGURES)
    time = "" if score.median_seconds is None else f"{1000 * score.median_seconds:.1f}"
    return [percent_solved(score), f"{score.median_digits:.1f}", time]


def _latex_letter(letter: str) -> str:
    """pdfLaTeX stops at a letter that its fonts lack, so such a one is given by its code point."""
    base, *accents = list(unicodedata.normalize("NFD", letter))
    if letter.isascii() or letter in _LATEX:
        return _LATEX.get(letter, letter)
    if base.isascii() and base.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{base}}}"
    return f"[U+{ord(letter):04X}]"


def _latex(solvers: list[str], rows: Rows) -> str:
    def text(name: str) -> str:
        # In braces, since \\ would take a [ or a * after it for its own.
        letters = "".join(map(_latex_letter, unicodedata.normalize("NFC", name)))
        return "{" + re.sub("-(?=-)", "-{}", letters) + "}"  # Two hyphens would join to a dash.

    names = [f"\\multicolumn{{{len(_FIGURES)}}}{{c}}{text(name)}" for name in solvers]
    head = [["", *names], ["family", *map(text, _FIGURES * len(solvers))]]
    body = [[text(label), *(cell or "--" for cell in cells)] for label, *cells in rows]
    parts = ("".join(" & ".join(row) + " \\\\\n" for row in part) for part in (head, body))
    opening = f"\\begin{{tabular}}{{l{'r' * (len(rows[0]) - 1)}}}\n"
    return "\\hline\n".join([opening, *parts, "\\end{tabular}\n"])


def _header(solvers: list[str]) -> list[str]:
    return ["family", *(f"{name}: {figure}" for name in solvers for figure in _FIGURES)]


def _csv(solvers: list[str], rows: Rows) -> str:
    stream = io.StringIO()
    # Quoted, so that a spreadsheet that splits at semicolons cannot start a cell within a name.
    writer = csv.writer(stream, lineterminator="\n", quoting=csv.QUOTE_ALL)
    writer.writerows(map(spreadsheet_text, row) for row in (_header(solvers), *rows))
    return stream.getvalue()


def _markdown(solvers: list[str], rows: Rows) -> str:
    def text(name: str) -> str:
        return re.sub(r"[\\`*_\[\]<>|&~$@]|:(?=\S)|(?<=www)\.", r"\\\g<0>", name)

    header, *body = ([text(cell) for cell in row] for row in (_header(solvers), *rows))
    rule = [":--", *["--:"] * (len(header) - 1)]
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *body))


def table_writer(path: Any) -> Callable[[list[str], Rows], str]:
    write = {".tex": _latex, ".csv": _csv, ".md": _markdown}.get(os.path.splitext(path)[1].lower())
    if write is None:
        name = quoted(os.fspath(path), 200)
        raise InputError(f"cannot write a table to {name}: the name must end in .tex, .csv or .md")
    return write


def save_table(scores: Score | Iterable[Score], path: str | os.PathLike[str]) -> None:
    """Write a row for each set to a .tex, .csv or .md file. The LaTeX is a `tabular`, and needs no package.

    Each solver has three columns: the share solved, the median correct digits and the median time.
    """
    write, groups = table_writer(path), by_set(scores)
    solvers, rows = list(dict.fromkeys(each.name for group in groups.values() for each in group)), []
    for label, group in groups.items():
        named = {each.name: each for each in group}
        if len(named) < len(group):
            raise InputError(f"two scores on {quoted(label)} have one name; a table needs a name for each")
        rows.append([exported_name(label), *(cell for name in solvers for cell in _figures(named.get(name)))])
    write_atomically(path, write(list(map(exported_name, solvers)), rows))
