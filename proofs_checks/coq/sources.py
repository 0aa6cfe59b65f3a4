"""The text of the Coq files. Nothing of a certificate reaches it but numbers and fixed words."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cache
from importlib.resources import files

from proofs_checks.certificate.core.reading import require
from proofs_checks.certificate.core.tables import Table
from proofs_checks.certificate.problem import Problem
from proofs_checks.coq.decimals import context, integer_text
from proofs_checks.coq.hints.samples import Samples
from proofs_checks.coq.hints.trees import Covering, Split
from proofs_checks.coq.hints.witness import Witness

LOGICAL_NAME = "HankelExact"
LIBRARY = (
    *("Statement.v", "Sums.v", "Exponentials.v", "Ranks.v", "Numbers.v"),
    *("Covering.v", "Cones.v", "Quadratics.v", "Lower.v", "Upper.v"),
)
ORDER = (*LIBRARY, "Problem.v", "Hints.v", "Main.v")
PROJECT = "_CoqProject"
PROJECT_HEADER = f"# Written by hankel-check coq.\n-Q . {LOGICAL_NAME}\n"
HEADERS = {
    "Problem.v": f"""\
(* Compare these numbers with your own: Coq cannot. *)
From Coq Require Import List QArith.
From {LOGICAL_NAME} Require Import Statement.
Import ListNotations.
Local Open Scope Q_scope.
""",
    "Hints.v": f"""\
(* Nothing here is trusted: a wrong number can only make the check fail. *)
From Coq Require Import List.
From Bignums Require Import BigZ BigQ.
From {LOGICAL_NAME} Require Import Covering Cones Lower Upper.
Import ListNotations.
Local Open Scope bigZ_scope.
Local Open Scope list_scope.
""",
}
_NUMBER = r"(?:-?[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?|\(-?[0-9]+ # [1-9][0-9]*\))"
_ROW = rf"\[{_NUMBER}(?:; {_NUMBER})*+\]"
_TABLE = rf"\[[ \n]*{_ROW}(?:;[ \n]*{_ROW})*+\]"
_PROBLEM = re.compile(
    rf"\nDefinition lower : Q := {_NUMBER}\.\nDefinition upper : Q := {_NUMBER}\.\n\n"
    r"Definition this : problem := \{\|\n  structure := (?:Hankel|Toeplitz);\n  rank := [0-9]+;\n"
    rf"  offset := (?:true|false);\n  entries := ({_TABLE});\n"
    rf"  weights := (?:None|Some ({_TABLE}))\n\|\}}\.\n"
)
_HINT_WORDS = (
    "Definition for_upper recurrence opening closing constant denominator Cell Split for_lower "
    "zoom share samples Sample floors level basis trees bigQ"
)
_NUMERAL = re.compile(r"-?\b(?:[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?|t[0-9]+)\b")
_PUNCTUATION = re.compile(r"[][ \n(){|};#%]+|:=?|\.\s")


def shipped(name: str) -> str:
    return (files("proofs_checks.coq") / "library" / name).read_text(encoding="ascii")


def fixed_files() -> dict[str, str]:
    library = {name: shipped(name) for name in ORDER if name not in HEADERS}
    return {PROJECT: PROJECT_HEADER + "\n".join(ORDER) + "\n", **library}


def require_data(name: str, text: str) -> None:
    """Allow definitions of numerals, lists and records, but no other command, comment or operation."""
    require(text.startswith(HEADERS[name]), f"{name} does not begin as an export of this version does")
    body = text.removeprefix(HEADERS[name])
    if name == "Problem.v":
        _require_problem(body)
        return
    others = set(_PUNCTUATION.sub(" ", _NUMERAL.sub(" ", body + "\n")).split()) - set(_HINT_WORDS.split())
    require(not others, f"{name} holds more than data: {min(others, default='')!a:.40}")


def _require_problem(body: str) -> None:
    """People read this file, so only its numbers may vary: no word gets another meaning."""
    found = _PROBLEM.fullmatch(body)
    require(found, "Problem.v holds more than data, or is not laid out as an export is")
    shapes = [
        [row.count(";") for row in re.findall(_ROW, table)]
        for table in (found.groups() if found else ())
        if table
    ]
    require(len(set(shapes[0])) == 1 and shapes[-1] == shapes[0], "the rows of Problem.v differ in length")


def _list(items: Iterable[str], separator: str = "; ") -> str:
    return f"[{separator.join(items)}]"


def _integer(value: int) -> str:
    return f"({integer_text(value)})" if value < 0 else integer_text(value)


def _vector(values: list[int]) -> str:
    return _list(map(integer_text, values))


def _fraction(value: Fraction) -> str:
    return f"({integer_text(value.numerator)} # {integer_text(value.denominator)})"


def _readable(value: Fraction) -> str:
    """Write a decimal where there is one, as the user's data most likely has it."""
    if 10 ** value.denominator.bit_length() % value.denominator:
        return _fraction(value)
    digits = value.numerator.bit_length() + value.denominator.bit_length()
    return str(context(digits).divide(value.numerator, value.denominator)).lower()


def _table(table: Table, structure: str) -> str:
    text = cache(lambda numerator: _readable(Fraction(numerator, table.denominator)))
    step = -1 if structure == "toeplitz" else 1  # The checker's tables are in Hankel order.
    rows = (_list(map(text, table.row(0, j)[::step])) for j in range(table.shape[0]))
    return "[\n    " + ";\n    ".join(rows) + "]"


def problem_source(problem: Problem, lower: Decimal, upper: Decimal) -> str:
    weights = f"Some {_table(problem.weights, problem.structure)}" if problem.weights else "None"
    return f"""{HEADERS["Problem.v"]}
Definition lower : Q := {str(lower).lower()}.
Definition upper : Q := {str(upper).lower()}.

Definition this : problem := {{|
  structure := {"Toeplitz" if problem.structure == "toeplitz" else "Hankel"};
  rank := {problem.rank};
  offset := {"true" if problem.offset else "false"};
  entries := {_table(problem.entries, problem.structure)};
  weights := {weights}
|}}.
"""


def _node(node: list[int] | Split) -> str:
    if isinstance(node, Split):  # Moving corner j to the front shifts corner i.
        return (
            f"Split {node.i + 1} {node.j} {_integer(node.a)} {_integer(node.b)} t{node.first} t{node.second}"
        )
    return f"Cell {_vector(node)}"


def hints_source(witness: Witness, samples: Samples, covering: Covering) -> str:
    nodes = (f"Definition t{k} := {_node(covering.nodes[k])}." for k in sorted(covering.nodes, reverse=True))
    pairs = zip(samples.targets, samples.slacks, strict=True)
    listed, tree_text = _list(f"Sample {_integer(y)} {_integer(s)}" for y, s in pairs), "\n".join(nodes)
    return f"""{HEADERS["Hints.v"]}
Definition for_upper := {{|
  recurrence := {_vector(witness.recurrence)};
  opening := {_vector(witness.opening)};
  closing := {_vector(witness.closing)};
  constant := {integer_text(witness.constant)};
  denominator := {integer_text(witness.denominator)}
|}}.

{tree_text}

Definition for_lower := {{|
  zoom := {integer_text(samples.zoom)};
  share := {_fraction(samples.share)}%bigQ;
  samples := {listed};
  floors := {_list(_fraction(value) + "%bigQ" for value in samples.floors)};
  level := {_fraction(samples.threshold)}%bigQ;
  basis := {_list(map(_vector, covering.basis))};
  trees := {_list(f"t{k}" for k in range(covering.roots))}
|}}.
"""
