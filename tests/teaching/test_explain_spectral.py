import re

import numpy as np
import pytest
import sympy

import hankel_exact as he
from hankel_exact.teaching.writing.document import Equation
from tests.support import EXAMPLE_4_10, EXAMPLE_5_7, scaled
from tests.teaching.reading import blocks, prose, table, value

FLOOR = [[2, 1, 1], [1, 1, 1], [1, 1, 2]]


def explain(matrix, **options):
    return he.explain(matrix, norm="spectral", **options)


def unit(z, size):
    return z ** np.arange(size) / np.linalg.norm(z ** np.arange(size))


@pytest.mark.parametrize("seed", range(scaled(4)))
def test_the_derived_interval_holds_just_the_c_that_reach_the_level(seed):
    rng = np.random.default_rng(seed)
    u, noise = unit(rng.normal(), 4), rng.normal(size=(4, 4))
    A = 12 * np.outer(u, u) + (noise + noise.T)
    level = np.linalg.svdvals(A)[:2].mean()
    low, high = (u @ np.linalg.solve(A - x * np.eye(4), u) for x in (-level, level))
    assert "g(-λ) ≤ 1/c ≤ g(λ)" in prose(explain(A))
    assert high - low == pytest.approx(2 * level * u @ np.linalg.solve(A @ A - level**2 * np.eye(4), u))
    for c in np.linspace(-5.1, 40, 200):
        assert (np.linalg.norm(A - c * np.outer(u, u), 2) <= level) == (low <= 1 / c <= high)


def test_no_polynomial_is_idle_and_mu_has_one_meaning():
    worked = explain(EXAMPLE_4_10)
    assert [block.left for block in blocks(worked, Equation) if block.left] == ["m(x)"]
    assert set(re.findall("μ..", str(worked))) == {"μ_j"}


@pytest.mark.parametrize("norm", ["frobenius", "spectral"])
def test_example_4_10_is_told_why_its_c_differs(norm):
    row = table(he.explain(EXAMPLE_4_10, norm=norm), "our $c$")[0]
    assert (row["our $c$"], row[r"$c/\ell$"], row["the paper's $c$"]) == (
        "$8.314368$",
        "$2.912646$",
        "$2.912647$",
    )
    assert "another c" not in prose(he.explain(2 * np.array(EXAMPLE_4_10), norm=norm))


def test_example_4_10_shows_the_numbers_of_the_paper():
    worked = explain(EXAMPLE_4_10, digits=7)
    assert "λ₀ ≈ 8.421093 λ₁ ≈ -3.155074 λ₂ ≈ 3.009151" in prose(worked)
    rows = [
        [float(value(cell)) for cell in list(row.values())[:2]] for row in table(worked, "second condition")
    ]
    printed = [[-0.391861, -0.455125], [0.193813, -0.808914], [1.126551, -0.002521]]
    assert np.allclose(rows, printed, rtol=0, atol=2e-6)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_bisection_is_the_start_of_the_textbook_run(sign):
    A = sign * sympy.Matrix(EXAMPLE_5_7)
    rows, trace = table(explain(A), "step"), he.textbook.approximate(A, norm="spectral", digits=8).trace
    assert len(rows) == 12
    for row, step in zip(rows, trace, strict=False):
        assert float(value(row["$x$"])) == pytest.approx(float(step.x), rel=1e-6)
        assert (row["next"] == "$b = x$") == (float(step.x) ** 2 > 11 / 12)


@pytest.mark.parametrize("seed", range(scaled(12)))
def test_the_case_and_the_residual_agree_with_numpy(seed):
    rng = np.random.default_rng(seed)
    A = rng.integers(-9, 10, size=(3, 3 + (seed % 4 == 3)))
    A = A + A.T if seed % 4 < 2 else A
    structure = "toeplitz" if seed % 4 == 2 else "hankel"
    worked = explain(A, structure=structure)
    text, residual = prose(worked), A - worked.result.matrix()
    is_at_sigma_1 = np.isclose(float(worked.result.error), np.linalg.svdvals(A)[1], rtol=1e-12, atol=0)
    assert ("case (1)" in text, "case (2)" in text) == (is_at_sigma_1, not is_at_sigma_1)
    assert "too close" not in text
    listed = [
        float(number) for number in re.search(r"of A - H[a-z ]* are ([-\d., e]+) The", text)[1].split(",")
    ]
    expected = np.linalg.eigvalsh(residual)[::-1] if seed % 4 < 2 else np.linalg.svdvals(residual)
    assert listed == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("matrix", "said", "unsaid"),
    [
        (EXAMPLE_5_7, "error = √33/6", "Parrott"),
        (FLOOR, "the Hankel structure costs nothing", "bisection"),
        (-np.array(FLOOR), "Passing to -A", "bisection"),
        ([[2, 2], [0, 1]], "both conditions bind at once", "Algorithm 4.8"),
        ([[9, 7, 6, 4, 4], [7, 6, 4, 4, 2], [6, 4, 4, 2, 3]], "one of them alone", "eigenvalues of A - H"),
        ([[4, 0, 0], [0, 1, 0]], "√(f_L f_R)", "case (2)"),
        (np.eye(3), "every z ties", "Theorem 4.5"),
        ([[0, 1], [1, 0]], "Both |λ₀| and -|λ₀| are eigenvalues", "every z ties"),
        ([[0, 1], [-1, 0]], "No matrix of rank 1 ties", "Theorem 4.5"),
        ([[0, 0], [0, 0]], "A is zero", "Theorem 4.5"),
        ([[1, 2], [2, 4]], "A is itself a Hankel matrix of rank 1", "bisection"),
        ([[1, 2, 1], [2, 4, 2], [1, 2, 1]], "A has rank 1, but it is not a Hankel matrix", "conditions"),
        ([[1, 0, 1], [0, 1, 0], [1, 0, 1]], "Infinitely many z", "Exactly"),
    ],
)
def test_each_case_gets_its_own_story(matrix, said, unsaid):
    text = prose(explain(matrix))
    assert said in text
    assert unsaid not in text


def test_an_error_a_hair_above_sigma_1_is_case_2():
    worked = explain([[4, 0], ["1e-30", 1]])
    assert float(worked.result.error) == 1
    assert "case (2)" in prose(worked)


def test_large_input_is_shortened():
    A = np.random.default_rng(1).normal(size=(30, 30))
    lines = str(explain(A + A.T)).splitlines()
    assert len(lines) < 120
    assert max(map(len, lines)) <= 100


@pytest.mark.parametrize(
    ("matrix", "case"),
    [
        ([[2, 1j, 0], [1, 1 + 1j, -1], [0, 3, 2j]], "case (2)"),
        ([[2, 1j], [1j, 1]], "case (1)"),
        (FLOOR, "case (1)"),
    ],
)
def test_the_complex_formulas_give_the_solvers_c(matrix, case):
    worked, A = explain(matrix, field="complex", digits=14), np.array(matrix)
    [solution], level = worked.result.solutions, float(worked.result.error)
    u = unit(complex(solution.z), len(A))
    left, right = (
        np.linalg.pinv(gram - level**2 * np.eye(len(A)), rtol=1e-9)
        for gram in (A @ A.conj().T, A.conj().T @ A)
    )
    centre, product = u @ A.conj().T @ left @ u, (u.conj() @ left @ u) * (u @ right @ u.conj())
    assert case in prose(worked) and "z_Nᵀ A* (A A* - λ² I)⁻¹ z_M" in prose(worked)
    assert (solution.c_disc is None) == (case == "case (2)") == ("in a disc" not in prose(worked))
    middle, radius = map(complex, solution.c_disc or (solution.c, 0))
    for c in middle + radius * np.exp(1j * np.arange(3)):
        assert abs(1 / c - centre) == pytest.approx(level * abs(product) ** 0.5, abs=1e-7)


@pytest.mark.parametrize(
    ("matrix", "said"),
    [
        ([[1, 0, -1], [0, 0, 0], [-1, 0, 1]], "a complex matrix does better"),
        (EXAMPLE_5_7, "complex numbers gain nothing"),
        ([[1, "i"], ["i", -1]], "A is itself a Hankel matrix of rank 1"),
        ([[0, "i"], [1, 0]], "the two bounds meet"),
    ],
)
def test_each_complex_case_gets_its_own_story(matrix, said):
    assert said in prose(explain(matrix, field="complex"))
