"""Lemmas 4.1 to 4.3: a diagonal matrix plus a matrix of rank 1."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import sympy

from proofs_checks.paper.toolkit.exact import Matrix, is_definite, is_semidefinite, matrix, vanishes
from proofs_checks.paper.toolkit.findings import Finding, exactly, instances, suppose
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.statement import Statement, on_shapes

SQUARES = [(size, size) for size in range(1, 6)]


class Update(NamedTuple):
    """D + c·bbᵀ, with D = diag(d)."""

    d: tuple[Any, ...]
    b: tuple[Any, ...]
    c: Any

    def matrix(self) -> Matrix:
        return sympy.diag(*self.d) + self.c * matrix(self.b) * matrix(self.b).T

    def primed_sum(self) -> Any:
        """Return Σ' b_j²/d_j."""
        return sympy.Add(*(sympy.S(b) ** 2 / d for b, d in zip(self.b, self.d, strict=True) if d != 0))

    def zeros_match(self) -> bool:
        return all(b == 0 for b, d in zip(self.b, self.d, strict=True) if d == 0)


def _general(size: int) -> Update:
    return Update(sympy.symbols(f"d:{size}"), sympy.symbols(f"b:{size}"), sympy.Symbol("c"))


def _determinant(update: Update) -> Any:
    entries = update.matrix().to_DM()
    return entries.domain.to_sympy(entries.charpoly()[-1]) * (-1) ** len(update.d)


lemma_4_1 = Statement("4.1", "Lemma", "The determinant of D + c·bbᵀ")


def expanded_determinant(update: Update) -> Any:
    d, b, c = update
    return sympy.prod(d) + c * sum(b[j] ** 2 * sympy.prod(d[:j] + d[j + 1 :]) for j in range(len(d)))


def factored_determinant(update: Update) -> Any:
    return sympy.prod(update.d) * (1 + update.c * update.primed_sum())


@lemma_4_1.printed("det(D + c·bbᵀ) = det D + c·Σ_j b_j² Π_(k≠j) d_k.")
@on_shapes(SQUARES)
def determinant(size: int, _: int) -> bool:
    return vanishes(_determinant(_general(size)) - expanded_determinant(_general(size)))


@lemma_4_1.printed("For invertible D it is det D·(1 + c·Σ_j b_j²/d_j).")
@on_shapes(SQUARES)
def determinant_if_invertible(size: int, _: int) -> bool:
    return vanishes(_determinant(_general(size)) - factored_determinant(_general(size)))


@lemma_4_1.hypothesis("The second formula needs an invertible D.")
def singular_diagonal(lab: Lab) -> Finding:
    update = Update((0, 1), (1, 1), 1)
    actual, formula = _determinant(update), factored_determinant(update)
    return exactly(
        actual != formula, f"For {update} the determinant is {actual}, and the formula gives {formula}."
    )


def _updates(lab: Lab, sign: int) -> Iterator[Update]:
    """Yield d₀ of the sign -`sign` and c of the sign `sign`: on the boundary, and to either side of it."""
    rng = lab.rng(f"diagonal plus rank 1, {sign}")
    yield Update((-sign, 2), (1, 1), 8 if sign > 0 else sympy.Rational(-1, 8))
    for size in (2, 3, 4, 5) * 5:
        d = (-sign * rng.randint(1, 3), *(rng.choice((0, 2, 5, 9)) for _ in range(size - 1)))
        b = (
            rng.randint(1, 6),
            *(rng.randint(-3, 3) if entry or rng.random() < 0.3 else 0 for entry in d[1:]),
        )
        boundary = 1 / (abs(Update(d, b, 0).primed_sum()) or sympy.S.One)
        for factor in (sympy.Rational(999, 1000), 1, sympy.Rational(1001, 1000)):
            yield Update(d, b, sign * boundary * factor)


def margin(update: Update) -> Any:
    """Return by how much (4.5) holds for c > 0; for c < 0, by how much (4.6) holds with |c|."""
    return -update.primed_sum() - 1 / sympy.S(update.c)


def _meets_condition(update: Update) -> bool:
    return update.zeros_match() and bool(margin(update) >= 0)


def _is_sufficient(update: Update) -> bool:
    suppose(_meets_condition(update), "the condition fails")
    return is_semidefinite(update.matrix())


def _is_necessary(update: Update) -> bool:
    suppose(not _meets_condition(update), "the condition holds")
    return not is_semidefinite(update.matrix())


def _is_definite_if_strict(update: Update) -> bool:
    suppose(all(update.d) and margin(update) > 0, "the inequality is not strict")
    return is_definite(update.matrix())


def _add_criterion(lemma: Statement, sign: int, noun: str, criterion: str) -> None:
    """Both lemmas state a criterion, its converse and its strict form, for updates of one sign."""

    def add(claim: str, name: str, test: Callable[[Update], bool]) -> None:
        lemma.printed(claim)(lambda lab: instances(test, _updates(lab, sign)), name)

    add(criterion, f"{noun}-is-sufficient", _is_sufficient)
    add("Otherwise it is not semidefinite.", f"{noun}-is-necessary", _is_necessary)
    add(
        "With a strict inequality and no d_j = 0, it is definite.",
        f"strict-{noun}-is-definite",
        _is_definite_if_strict,
    )


def _needs(lemma: Statement, claim: str, name: str, update: Update) -> None:
    """Add a hypothesis, with an update that breaks the lemma without it."""

    def breaks(lab: Lab) -> Finding:
        is_broken = margin(update) >= 0 and not is_semidefinite(update.matrix())
        return exactly(is_broken, f"{update} meets the inequality, but D + c·bbᵀ is not semidefinite.")

    lemma.hypothesis(claim)(breaks, name)


_ZEROS_MATCH = "b_j = 0 is needed wherever d_j = 0."

lemma_4_2 = Statement("4.2", "Lemma", "When D + c·bbᵀ is semidefinite, for one negative d₀")
_add_criterion(
    lemma_4_2, 1, "sum", "If Σ' b_j²/(-d_j) ≥ 1/c, and b_j = 0 wherever d_j = 0, then D + c·bbᵀ ⪰ 0."
)
_needs(lemma_4_2, "Only one d_j may be negative.", "two-negative-entries", Update((-1, -1), (1, 1), 1))
_needs(lemma_4_2, "c > 0 is needed.", "negative-c", Update((-1, 1), (1, 0), -1))
_needs(lemma_4_2, _ZEROS_MATCH, "sum-with-unmatched-zero", Update((-1, 0), (2, 1), 1))

lemma_4_3 = Statement("4.3", "Lemma", "When D - c·bbᵀ is semidefinite, for semidefinite D")
_add_criterion(
    lemma_4_3, -1, "difference", "If Σ' b_j²/d_j ≤ 1/c, and b_j = 0 wherever d_j = 0, then D - c·bbᵀ ⪰ 0."
)
_needs(lemma_4_3, "D must be semidefinite.", "indefinite-diagonal", Update((1, -1), (1, 1), -1))
_needs(lemma_4_3, _ZEROS_MATCH, "difference-with-unmatched-zero", Update((2, 0), (1, 1), -1))


@lemma_4_3.hypothesis("c > 0 is needed.")
def negative_c_subtracted(lab: Lab) -> Finding:
    update = Update((1, 1), (1, 1), 1)
    story = "For D = I, b = (1, 1) and c = -1, D - c·bbᵀ is semidefinite, but the inequality says 2 ≤ -1."
    return exactly(is_semidefinite(update.matrix()) and margin(update) < 0, story)
