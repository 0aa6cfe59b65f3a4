"""A statement of the paper and the checks that are registered on it."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from proofs_checks.paper.toolkit.exact import Matrix
from proofs_checks.paper.toolkit.findings import Finding, instances
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.printed import PrintedNumber

Role = Literal["printed", "correction", "hypothesis", "support"]
Trial = tuple[object, str]
"""Whether a claim holds on one matrix, and the figures that show it."""
Family = Callable[[Lab], Iterable[Matrix]]
Test = Callable[[Lab], Finding]
Table = Callable[[Lab], Iterable[PrintedNumber]]


@dataclass(frozen=True)
class MatrixTest:
    """A claim about any matrix: it runs on a family of them, and on the user's own."""

    trial: Callable[[Lab, Matrix], Trial]
    family: Family
    exact: bool
    max_digits: int | None

    @property
    def __name__(self) -> str:
        return self.trial.__name__

    def digits(self, lab: Lab) -> int:
        return min(lab.digits, self.max_digits or lab.digits)

    def __call__(self, lab: Lab) -> Finding:
        lab = lab.at(self.digits(lab))
        digits = None if self.exact else lab.digits
        return instances(lambda a: self.trial(lab, a)[0], self.family(lab), digits=digits)


def on_matrices(
    family: Family, *, exact: bool = False, max_digits: int | None = None
) -> Callable[[Callable[[Lab, Matrix], Trial]], MatrixTest]:
    """`max_digits` is for claims about an iteration, whose length grows with the digits."""
    return lambda trial: MatrixTest(trial, family, exact, max_digits)


def on_shapes(shapes: Sequence[tuple[int, int]]) -> Callable[[Callable[[int, int], bool]], Test]:
    """Test a symbolic identity for each number of rows and columns."""

    def test(is_identity: Callable[[int, int], bool], _: Lab) -> Finding:
        names = {shape: "{}×{}".format(*shape) for shape in shapes}
        failed = ", ".join(names[shape] for shape in shapes if not is_identity(*shape))
        scope = f"symbolic identity in general entries, sizes {', '.join(names.values())}"
        return Finding(not failed, "symbolic identity", scope, failed and f"fails for {failed}")

    return lambda is_identity: functools.wraps(is_identity)(functools.partial(test, is_identity))


def name_of(function: Test | Table) -> str:
    return function.__name__.replace("_", "-")


@dataclass(frozen=True)
class Check:
    role: Role
    claim: str
    test: Test
    name: str
    corrects: tuple[str, ...] = ()


Register = Callable[..., Check]
"""Takes a test and, if several statements share it, this statement's name for it."""


@dataclass(frozen=True)
class Statement:
    """Its methods are decorators that add a check. A check is named after its function."""

    id: str
    kind: str
    title: str
    note: str = ""
    checks: list[Check] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)

    def _register(self, role: Role, claim: str, corrects: tuple[str, ...] = ()) -> Register:
        def register(test: Test, name: str = "") -> Check:
            self.checks.append(Check(role, claim, test, name or name_of(test), corrects))
            return self.checks[-1]

        return register

    def printed(self, claim: str) -> Register:
        """Test a claim as the paper makes it."""
        return self._register("printed", claim)

    def correction(self, claim: str, *, of: Iterable[Check]) -> Register:
        """Test the claim that replaces printed ones, should they fail."""
        return self._register("correction", claim, tuple(check.name for check in of))

    def hypothesis(self, claim: str) -> Register:
        """Show a case that breaks the statement once a hypothesis is dropped."""
        return self._register("hypothesis", claim)

    def support(self, claim: str) -> Register:
        """Test a fact that bears on the statement, but that the paper does not claim."""
        return self._register("support", claim)

    def numbers(self, table: Table) -> None:
        """Add printed numbers with their recomputed values."""
        self.tables.append(table)

    def matrix_checks(self) -> list[tuple[Check, MatrixTest]]:
        return [(check, check.test) for check in self.checks if isinstance(check.test, MatrixTest)]
