"""A proved enclosure of Cadzow's limit from a top singular vector u = (1, s, 1), with 0 < s < 1.

With r = √(1 + 8s²), one iteration turns s into g(s) = 4s/(1 + r) and multiplies σ by
ρ(s) = 1/3 + (1 + r)/(2(2 + s²)). `_require_step` derives this, and the two estimates for the tail:

- g(1) = 1, and g' = 4/(r(1 + r)) is positive and falls. So if L = g'(s) < 1, every later s stays
  below 1 and its distance from 1 shrinks by the factor L at least. The limit has z = 1.
- 1 - (1 - s)² ≤ ρ(s) ≤ 1. So all later factors together lie in [1 - (1 - s)²/(1 - L²), 1].
"""

from typing import Any

import sympy
from flint import arb

from hankel_exact.numbers.balls import bounds
from hankel_exact.numbers.enclosure import RealNumber
from hankel_exact.numbers.precision import bits_for, working_precision
from proofs_checks.paper.toolkit.exact import Z, is_positive, matrix, projection, squared_norm
from proofs_checks.paper.toolkit.findings import require


def step(s: Any, r: Any) -> tuple[Any, Any, Any]:
    """Return g(s), g'(s) and ρ(s), for symbols or for balls."""
    return 4 * s / (1 + r), 4 / (r * (1 + r)), (2 * (2 + s * s) + 3 * (1 + r)) / (6 * (2 + s * s))


def _require_step() -> None:
    s, r = Z, sympy.Symbol("r", positive=True)
    following, slope, ratio = step(s, r)

    def is_zero(value: Any) -> bool:
        return bool(sympy.rem(sympy.numer(sympy.together(value)).expand(), r**2 - 1 - 8 * s**2, r) == 0)

    vector, after = matrix([1, s, 1]), matrix([1, following, 1])
    image = projection(vector * vector.T) / (2 + s**2)
    require(all(map(is_zero, image * after - ratio * after)), "that (1, g(s), 1) is an eigenvector of P(uuᵀ)")
    # For s > 0 all entries are positive. By Perron's theorem the positive eigenvector is the top one.
    is_perron = all(entry.subs(s, sympy.Dummy(positive=True)).is_positive for entry in (*image, *after))
    require(is_perron, "that it belongs to the simple largest singular value")
    require(is_zero(following.diff(s) + following.diff(r) * 8 * s / r - slope), "the derivative of g")
    require(following.subs({s: 1, r: 3}) == 1, "that s = 1 is a fixed point")
    # ρ ≤ ‖P(uuᵀ)‖_F ≤ 1, and ρ is at least the Rayleigh quotient of u, which is ‖P(uuᵀ)‖_F².
    rayleigh = (vector.T * image * vector)[0] / (2 + s**2)
    slack = sympy.cancel(((rayleigh - 1) / (1 - s) ** 2 + 1) * (2 + s**2) ** 2)
    require(sympy.cancel(rayleigh - squared_norm(image)) == 0 and is_positive(slack), "the bounds on ρ")


def _ball(value: Any) -> arb:
    """Enclose a SymPy number that is built from rationals by sums, products and square roots."""
    if value.is_Rational:
        return arb(int(value.p)) / int(value.q)
    if value.is_Pow and value.exp == sympy.S.Half:
        return _ball(value.base).sqrt()
    require(value.is_Add or value.is_Mul, f"an enclosure of {value}")
    first, rest = value.as_two_terms()
    return _ball(first) + _ball(rest) if value.is_Add else _ball(first) * _ball(rest)


def limit_of_sigma(sigma: Any, s: Any, digits: int) -> RealNumber:
    """Enclose the limit of σ_j, which is the c of Cadzow's limit, from σ₀ = sigma."""
    _require_step()
    bits = bits_for(digits + 5)
    # Each step gains three bits of the tail, and widens the ball of s by a bit or so.
    with working_precision(2 * bits + 64):
        product, point = _ball(sigma), _ball(s)
        require(point > 0 and point < 1, "that 0 < s < 1")
        for _ in range(bits // 3 + 10):
            point, _, ratio = step(point, (1 + 8 * point * point).sqrt())
            product *= ratio
        slope = step(point, (1 + 8 * point * point).sqrt())[1]
        require(slope < 1, "that the iteration contracts")
        tail = (1 - point) * (1 - point) / (1 - slope * slope)
        limit = product * (1 - tail).union(arb(1))
        return RealNumber(*bounds(limit), digits)
