"""The theorems on a user's matrix."""

from dataclasses import replace

import pytest

import hankel_exact
from proofs_checks.paper import check_paper
from proofs_checks.paper.running import STATEMENTS, given_matrix, run_on_given
from proofs_checks.paper.toolkit.lab import Lab
from tests.paper.wrong_solvers import affine
from tests.support import EXAMPLE_4_10, EXAMPLE_5_7


def outcomes(matrix):
    """Run all claims on the matrix alone, without the seeded instances."""
    lab, given, found = Lab(30, 0), given_matrix(matrix), {}
    for statement in STATEMENTS.values():
        found |= {(statement.id, check.name): check for check in run_on_given(statement, lab, given)}
    return found


@pytest.mark.parametrize(
    ("matrix", "applies", "does_not"),
    [
        (EXAMPLE_4_10, ("4.5", "f-touches-zero"), ("4.5", "condition-is-sufficient")),
        ([[-2, -1, -1], [-1, -1, -1], [-1, -1, -2]], ("4.5", "condition-is-necessary"), ("4.7", "same-sign")),
        (EXAMPLE_5_7, ("5.5", "zero-limit"), ("5.5", "sequence-with-factor")),
        ([[1, 0], [0, 1]], ("4.7", "same-sign"), ("4.4", "error-is-between")),
        ([[1, 0, 1], [0, 1, 0], [1, 0, 1]], ("4.5", "f-touches-zero"), ("5.4", "distance-is-linear")),
        ([[1, 2], [3, 6]], ("5.4", "distance-is-linear"), ("4.4", "error-is-between")),
        ([[0, 0], [0, 5]], ("abstract", "trivial-case"), ("4.5", "condition-is-necessary")),
        ([["1+i", 2, 3], [4, "5i", 6]], ("3.1", "maximiser-is-optimal"), ("3.6", "optimum-is-stationary")),
        ([[1, -2, 3], [-2, 3, -4]], ("3.7", "alternating-sums"), ("3.7", "nonnegative-sums")),
        ([[0, 1], [-1, 0]], ("5.2", "projection-shrinks"), ("3.1", "maximiser-is-optimal")),
        ([[0, 0], [0, 0]], ("2.1", "distance-zero"), ("5.3", "sigma-decreases")),
        ([["1e-300", "2e-300"], ["2e-300", "5e-300"]], ("4.4", "range-of-f"), ("4.7", "same-sign")),
        ([[1, 0, "1e-30"], [0, 1, 0], ["1e-30", 0, 1]], ("4.5", "f-touches-zero"), ("4.7", "same-sign")),
    ],
)
def test_theorems_hold_where_they_apply(matrix, applies, does_not):
    found = outcomes(matrix)
    assert [(key, check.detail) for key, check in found.items() if not check.as_recorded] == []
    assert found[applies].outcome == "true"
    assert found[does_not].outcome == "not-applicable"
    assert found[does_not].detail


def test_a_fault_on_the_given_matrix_alone_is_caught(monkeypatch):
    solve, matrix = hankel_exact.approximate, [[17, 1], [2, 3]]

    def spoiled(a, **options):
        result = solve(a, **options)
        return replace(result, error=affine(result.error, 2)) if a == matrix else result

    monkeypatch.setattr(hankel_exact, "approximate", spoiled)
    assert check_paper("3.1").as_recorded
    assert not check_paper("3.1", matrix=matrix).as_recorded
