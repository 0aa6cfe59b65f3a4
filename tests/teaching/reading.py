"""Reads numbers and formulas back from a worked solution, as a student would."""

import re

import sympy
from sympy.parsing import sympy_parser

from hankel_exact.teaching.writing.document import Equation, Matrix, Table
from hankel_exact.teaching.writing.plain import plain

z = sympy.Symbol("z")
_RULES = (
    *sympy_parser.standard_transformations,
    sympy_parser.implicit_multiplication,
    sympy_parser.convert_xor,
)


def value(tex):
    text = plain(tex.strip("$"), is_ascii=True).lstrip("=~ ")
    return sympy_parser.parse_expr(text, {"i": sympy.I, "inf": sympy.oo}, _RULES)


def blocks(worked, kind):
    return [block for step in worked._document.steps for block in step.blocks if isinstance(block, kind)]


def polynomials(worked):
    """Return each named polynomial by its name."""
    named = [block for block in blocks(worked, Equation) if block.left and block.left != "p(z)"]
    return {
        re.sub(r"[{}]|\(.*\)", "", block.left): sympy.nsimplify(value(" ".join(block.lines)), rational=True)
        for block in named
    }


def table(worked, heading):
    """Return the rows, as dictionaries, of the table that has this heading."""
    [found] = [block for block in blocks(worked, Table) if heading in block.rows[0]]
    return [dict(zip(found.rows[0], row, strict=True)) for row in found.rows[1:]]


def last_matrix(worked):
    return sympy.Matrix([[value(cell) for cell in row] for row in blocks(worked, Matrix)[-1].cells])


def prose(worked):
    return " ".join(str(worked).split())
