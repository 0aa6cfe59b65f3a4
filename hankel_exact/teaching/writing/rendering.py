"""Steps as terminal text, as Markdown and as a LaTeX document."""

import os
import re
import textwrap
from collections.abc import Callable
from functools import partial
from urllib.parse import quote

from hankel_exact.errors import InputError
from hankel_exact.teaching.writing.document import Block, Cells, Document, Equation, Matrix, Table
from hankel_exact.teaching.writing.plain import plain, plain_prose

_INDENT = "    "
_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage[margin=2.2cm]{geometry}
\usepackage{amsmath,graphicx}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6em}
\renewcommand{\arraystretch}{1.3}
\sloppy
% Centres a display, and shrinks it if it is wider than the text.
\newcommand{\fitted}[1]{\par\nopagebreak{\centering\sbox0{#1}%
  \ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi\par}}
\begin{document}"""


def _joined(
    opening: str, document: Document, heading: Callable[[str], str], write: Callable[[Block], str], page: str
) -> str:
    pieces = [opening, write(document.lead)]
    for number, step in enumerate(document.steps, 1):
        title = f"{number}. " * (not document.is_sheet) + step.title + f" ({step.source})" * bool(step.source)
        pieces += [*[page] * (document.is_sheet and number == 3), heading(title), *map(write, step.blocks)]
    return "\n\n".join(pieces) + "\n"


def as_text(
    document: Document,
    *,
    width: int = 100,
    is_ascii: bool = False,
    emphasis: Callable[[str], str] = str,
) -> str:
    def heading(text: str, rule: str = "-") -> str:
        text = plain_prose(text, is_ascii=is_ascii)
        return f"{emphasis(text)}\n{rule * min(len(text), width)}"

    write = partial(_text_block, width=width, is_ascii=is_ascii)
    return _joined(heading(document.title, "="), document, heading, write, "=" * width).replace("\xa0", " ")


def _text_block(block: Block, *, width: int, is_ascii: bool) -> str:
    formula, prose = partial(plain, is_ascii=is_ascii), partial(plain_prose, is_ascii=is_ascii)
    if isinstance(block, str):
        return textwrap.fill(prose(block), width, break_on_hyphens=False, break_long_words=False)
    if isinstance(block, Table):
        lines = _aligned([list(map(prose, row)) for row in block.rows])
        lines.insert(1, "-" * max(map(len, lines)))
    elif isinstance(block, Matrix):
        name, rows = formula(block.left), _aligned([list(map(formula, row)) for row in block.cells])
        lines = [
            f"{name if j == (len(rows) - 1) // 2 else '':{len(name)}} [ {row} ]" for j, row in enumerate(rows)
        ]
    else:
        left = formula(block.left) + " " * bool(block.left)
        # A line that continues a sum keeps the space after its sign.
        first, *rest = (formula("{}" + line) for line in block.lines)
        lines = [left + first, *(" " * (len(left) + 2) + re.sub("^-", "- ", line) for line in rest)]
    return "\n".join((_INDENT + line).rstrip() for line in lines)


def _aligned(cells: Cells) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)) for row in cells]


def _display(block: Equation | Matrix) -> str:
    if isinstance(block, Matrix):
        rows = " \\\\\n".join(" & ".join(row) for row in block.cells)
        return f"{block.left} \\begin{{pmatrix}}\n{rows}\n\\end{{pmatrix}}"
    if len(block.lines) == 1:
        return f"{block.left} {block.lines[0]}".strip()
    lines = " \\\\\n& \\qquad ".join(block.lines)
    return f"\\begin{{aligned}}\n{block.left} &{lines}\n\\end{{aligned}}"


def as_markdown(document: Document, *, level: int = 1) -> str:
    return _joined(
        f"{'#' * level} {document.title}",
        document,
        lambda text: f"#{'#' * level} {text}",
        _markdown_block,
        "---",
    )


def markdown_picture(path: str) -> str:
    """A PDF is linked, as Markdown cannot show one."""
    target = quote(os.fsencode(path.replace(os.sep, "/")))
    return f"\n{'' if path.lower().endswith('.pdf') else '!'}[A picture of the result]({target})\n"


def latex_picture(path: str) -> str:
    path = path.replace(os.sep, "/")
    if not path.endswith((".png", ".pdf", ".PNG", ".PDF")):
        raise InputError("LaTeX can include a .png or .pdf picture only")
    if not re.fullmatch(r"([\w./:+,=()-] ?)+", path):
        raise InputError("LaTeX would misread the picture's name; keep to letters, digits, . - _ and spaces")
    size = r"width=\linewidth,height=0.7\textheight,keepaspectratio"
    return f"\n\\begin{{center}}\\includegraphics[{size}]{{{path}}}\\end{{center}}\n"


def _markdown_block(block: Block) -> str:
    if isinstance(block, str):
        return block
    if isinstance(block, Table):
        heading, *rows = block.rows
        return "\n".join(f"| {' | '.join(row)} |" for row in (heading, ["--:"] * len(heading), *rows))
    # On one line, as Markdown would take a line that starts with a minus sign for a list.
    return "$$\n" + _display(block).replace("\n", " ") + "\n$$"


def as_latex(document: Document, picture: str = "") -> str:
    opening = f"{_PREAMBLE}\n\\section*{{{document.title}}}"
    body = _joined(opening, document, lambda text: rf"\subsection*{{{text}}}", _latex_block, r"\newpage")
    return f"{body}{picture}\n\\end{{document}}\n"


def _latex_block(block: Block) -> str:
    if isinstance(block, str):
        return block
    if isinstance(block, Table):
        heading, *rows = (" & ".join(row) + r" \\" for row in block.rows)
        body = "\n".join([heading + r" \hline", *rows])
        return f"\\fitted{{\\begin{{tabular}}{{{'r' * len(block.rows[0])}}}\n{body}\n\\end{{tabular}}}}"
    return f"\\fitted{{$\\displaystyle {_display(block)}$}}"
