"""Real roots of polynomials in mpmath. Coefficients are listed from the highest power down."""

import itertools
from collections.abc import Sequence
from typing import Any

import sympy


def real_roots(mp: Any, polynomial: Any, *, near: Sequence[Any] = ()) -> list[Any]:
    """Return the distinct real roots of a SymPy polynomial with rational coefficients, ascending.

    SymPy divides out multiple roots and puts each root in an interval of its own; mpmath then
    finds it there. Points `near` the roots save steps.
    """
    if polynomial.degree() < 1:
        return []
    simple = polynomial.sqf_part().clear_denoms(convert=True)[1]
    coefficients = [mp.mpf(int(coefficient)) for coefficient in simple.all_coeffs()]
    roots = []
    for left, right in simple.intervals(sqf=True, fast=True):
        low, high = mp.mpf(left.p) / left.q, mp.mpf(right.p) / right.q
        start = next((point for point in near if low < point < high), (low + high) / 2)
        # An end may be the neighbouring root; the slope then gives the sign next to it.
        is_rising = bool((simple.eval(left) or simple.diff().eval(left)) < 0)
        roots.append(_root_between(mp, coefficients, low, high, start, is_rising))
    return roots


def exact_polynomial(mp: Any, coefficients: Sequence[Any]) -> Any:
    """Return a SymPy polynomial with integer coefficients, and these roots to the working precision."""
    largest = max(map(abs, coefficients)) or 1
    integers = [int(mp.ldexp(coefficient / largest, mp.prec)) for coefficient in coefficients]
    return sympy.Poly.from_list(integers, sympy.Dummy(), domain=sympy.ZZ)


def zeros(mp: Any, coefficients: Sequence[Any], tolerance: Any) -> list[Any]:
    """Return the real zeros, ∞ included, of a polynomial known to a relative `tolerance`.

    Rounding splits a multiple zero or lifts it off the axis, so it is found as a zero of the
    derivative. As in the paper, z runs over [-1, 1], and 1/z for the reversed polynomial.
    """
    inner = _zeros_in_unit_interval(mp, list(coefficients), tolerance)
    outer = _zeros_in_unit_interval(mp, list(coefficients)[::-1], tolerance)
    return sorted(inner + [1 / w if w else mp.inf for w in outer if abs(w) < 1])


def _zeros_in_unit_interval(mp: Any, coefficients: list[Any], tolerance: Any) -> list[Any]:
    degree = len(coefficients) - 1
    noise = tolerance * mp.fsum(coefficients, absolute=True)
    if degree < 1 or not noise:
        return []
    slope = [coefficient * (degree - k) for k, coefficient in enumerate(coefficients[:-1])]
    # Between these knots the polynomial is monotone.
    knots = sorted({-mp.one, mp.zero, mp.one, *_zeros_in_unit_interval(mp, slope, tolerance)})
    signs = [mp.sign(value) if abs(value := mp.polyval(coefficients, x)) > noise else 0 for x in knots]
    found = []
    for sign, run in itertools.groupby(zip(knots, signs, strict=True), key=lambda knot: knot[1]):
        if not sign:  # Neighbouring knots that are all zeros are one zero; 0 and ±1 are exact.
            found.append(min((x for x, _ in run), key=lambda x: not mp.isint(x)))
    for (low, left), (high, right) in itertools.pairwise(zip(knots, signs, strict=True)):
        if left * right < 0:
            found.append(_root_between(mp, coefficients, low, high, (low + high) / 2, left < 0))
    return found


def _root_between(mp: Any, coefficients: list[Any], low: Any, high: Any, x: Any, is_rising: bool) -> Any:
    """Newton's method from x, with a bisection wherever a step leaves the bracket or is slow."""
    resolution, last_step = mp.ldexp(1, 16 - mp.prec), high - low
    while high - low > resolution * abs(x):
        value, slope = mp.polyval(coefficients, x, derivative=True)
        if abs(value) <= resolution * abs(x * slope):
            break
        low, high = (x, high) if (value < 0) == is_rising else (low, x)
        step = value / slope if slope else mp.inf
        if not low < x - step < high or abs(step) > last_step * 3 / 4:
            step = x - (low + high) / 2
        x, last_step = x - step, abs(step)
    return x
