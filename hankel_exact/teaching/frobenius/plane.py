"""The equations for the stationary points of |F| in the complex plane."""

from fractions import Fraction
from typing import Any

from flint import fmpz_mpoly_ctx, fmpz_poly

from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.rank_one.quotient import Quotient
from hankel_exact.teaching.frobenius.function import weight_scale
from hankel_exact.teaching.writing import notation
from hankel_exact.teaching.writing.document import Block, Step, equation

_MOST_LINES = 7


def plane_step(problem: Problem, quotient: Quotient, is_solved: bool) -> Step:
    """`is_solved` if the next step lists the solutions, for which the equations are then written out."""
    terms = [
        (k, Fraction(weight, weight_scale(problem))) for k, weight in enumerate(quotient.weights) if weight
    ]
    blocks: list[Block] = [
        r"Reversing the order of the $h_{\ell}$ and of the $d_{\ell}$ turns $\lvert F(z) \rvert$ into "
        r"$\lvert F(1/z) \rvert$. So two discs, $\lvert z \rvert \le 1$ and $\lvert 1/z \rvert \le 1$, cover "
        r"the plane and $\infty$, and the largest value exists.",
        r"The polynomial $Q$ of Theorem 3.6 serves real $z$ only. In the plane, write $p(z)^2 = D(s)$ with "
        r"$s = z \bar{z}$:",
        notation.polynomial("D(s)", terms, notation.rational, "s"),
        r"Differentiate $\lvert F \rvert^2 = \lvert a(\bar{z}) \rvert^2/D(s)$ by $\bar{z}$, with $z$ held "
        r"fixed. Where $\lvert F \rvert$ is stationary and not 0, this gives",
        equation(r"a'(\bar{z}) D(s) - z a(\bar{z}) D'(s) = 0"),
    ]
    written = [
        notation.polynomial_in_x_and_y(f"{name}(x, y)", part, _MOST_LINES)
        for name, part in zip("UV", _real_equations(quotient) if is_solved else (), strict=False)
    ]
    if written and None not in written:
        blocks += [
            r"Put $z = x + i y$. Without positive factors, the left side has the real and imaginary parts",
            *filter(None, written),
            "A resultant eliminates one unknown from $U = V = 0$.",
        ]
    else:
        blocks.append(
            r"Its real and imaginary part are two polynomial equations in $\operatorname{Re} z$ and "
            r"$\operatorname{Im} z$, too long to write out here."
        )
    return Step(r"Where $\lvert F \rvert$ is stationary in the plane", "Theorem 3.4", blocks)


def _real_equations(quotient: Quotient) -> list[Any]:
    ring = fmpz_mpoly_ctx.get(("x", "y"), "deglex")
    x, y = ring.gens()
    zero, D = ring.constant(0), fmpz_poly(quotient.weights)
    common = D.gcd(D.derivative())  # As D has no root s ≥ 0, this factor keeps its sign.
    sign = 1 if common[0] > 0 else -1
    level, slope = (
        sum((sign * c * (x * x + y * y) ** k for k, c in enumerate((part // common).coeffs())), zero)
        for part in (D, D.derivative())
    )
    # Horner's rule for a and a' at x - iy. The quotient holds the conjugates of the sums.
    a, derivative = [zero, zero], [zero, zero]
    for real, imag in zip(quotient.real[::-1], quotient.imag[::-1], strict=True):
        derivative = [
            derivative[0] * x + derivative[1] * y + a[0],
            derivative[1] * x - derivative[0] * y + a[1],
        ]
        a = [a[0] * x + a[1] * y + real, a[1] * x - a[0] * y - imag]
    parts = [
        derivative[0] * level - (x * a[0] - y * a[1]) * slope,
        derivative[1] * level - (x * a[1] + y * a[0]) * slope,
    ]
    return [part / abs(part.content()) if part else part for part in parts]
