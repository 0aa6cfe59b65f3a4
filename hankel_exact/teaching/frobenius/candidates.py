"""The table of all stationary points of |F| and ∞, with the solver's winners marked."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from flint import acb, arb, fmpz_poly

from hankel_exact.numbers.algebra.algebraic import Algebraic, greatest
from hankel_exact.numbers.balls import bounds, is_accurate, real_ball
from hankel_exact.numbers.enclosure import ComplexNumber, Infinity
from hankel_exact.numbers.gaussian import rational_square_root
from hankel_exact.numbers.precision import bits_for, working_precision
from hankel_exact.problems.reduction import Reduction
from hankel_exact.results.result import Result
from hankel_exact.solvers.core.point import INFINITY
from hankel_exact.solvers.core.reporting import real_number
from hankel_exact.solvers.rank_one.exact.algebra import stationarity_polynomial
from hankel_exact.solvers.rank_one.exact.stationary import StationaryPoint
from hankel_exact.solvers.rank_one.maximum import exact_value, rational_value, value_ball
from hankel_exact.solvers.rank_one.quotient import Quotient
from hankel_exact.teaching.writing import notation
from hankel_exact.teaching.writing.document import Block, Table

Names = dict[str, str]
"""The name of each factor of Q, by the factor's text: polynomials cannot be keys."""

_MOST_ROWS = 20
_MOST_DIGITS = 10
_MOST_RADICAL_DEGREE = 8


@dataclass(frozen=True, eq=False)
class _Row:
    point: StationaryPoint
    z: ComplexNumber
    value: Fraction
    """|F|², to sort by."""
    modulus: str
    error: str


def candidate_blocks(
    result: Result, reduction: Reduction, points: list[StationaryPoint], names: Names
) -> list[Block]:
    digits = min(result.digits, _MOST_DIGITS)
    rows = [_row(reduction, point, digits) for point in (*points, StationaryPoint(INFINITY))]
    winners = _winners(result, Quotient.of(reduction), rows)
    shown = sorted(rows, key=lambda row: (row not in winners, -row.value))[:_MOST_ROWS]
    if result.field == "real":
        shown.sort(key=lambda row: (row.point.place is INFINITY, row.z.real.midpoint))
    mark = "best" if result.status == "optimal" else "approached"
    table = [["$z$", "exactly", r"$\lvert F \rvert$ has", r"$\lvert F(z) \rvert$", "error", ""]] + [
        [
            r"$\infty$" if row.point.place is INFINITY else notation.decimal(row.z, digits).cell,
            _exactly(row, names, digits),
            _kind(reduction, row.point),
            row.modulus,
            notation.enclosed(result.error, digits).cell if row in winners else row.error,
            mark if row in winners else "",
        ]
        for row in shown
    ]
    filled = [column for column in zip(*table, strict=True) if any(column[1:])]
    blocks: list[Block] = [Table(list(zip(*filled, strict=True)))]
    if len(rows) > len(shown):
        blocks.append(f"These are the {len(shown)} best of {len(rows)} candidates.")
    if winners and any(row.modulus == winners[0].modulus and row not in winners for row in rows):
        blocks.append(
            "A row without the mark looks as good. It is only a limit, or it loses in later digits: "
            "the solver compares exactly."
        )
    return blocks


def _row(reduction: Reduction, point: StationaryPoint, digits: int) -> _Row:
    quotient, target = Quotient.of(reduction), bits_for(digits) + 8
    # A value may be exactly zero, which no precision shows.
    for bits in (2 * target, 8 * target + 2 * quotient.height, 2048 + 16 * quotient.height):
        with working_precision(bits):
            z, value = point.place.ball(bits), value_ball(quotient, point.place, bits)
            squares = [value / reduction.scale, (reduction.total - value) / reduction.scale]
            if all(is_accurate(number, target) for number in (z, *squares)):
                break
    exact = rational_value(quotient, point.place)
    known = [None, None] if exact is None else [x / reduction.scale for x in (exact, reduction.total - exact)]
    modulus, error = (_root_cell(*pair, digits, target) for pair in zip(squares, known, strict=True))
    z = z if point.place.rational is None else point.place.rational
    number = ComplexNumber(real_number(z.real, digits), real_number(z.imag, digits))
    return _Row(point, number, bounds(value)[0], modulus, error)


def _root_cell(square: arb, exact: Fraction | None, digits: int, bits: int) -> str:
    if exact is not None and (root := rational_square_root(exact)) is not None:
        return notation.rational(root, digits).cell
    with working_precision(2 * bits):
        return notation.enclosed(real_number(square.sqrt(), digits), digits).cell if square > 0 else "$0$"


def _winners(result: Result, quotient: Quotient, rows: list[_Row]) -> list[_Row]:
    def best_of(rivals: list[_Row]) -> list[_Row]:
        return greatest(rivals, lambda row: exact_value(quotient, row.point.place))

    if result.status == "incomplete":
        return []
    if result.status == "unattained" or result.solution_set == "continuum":
        return best_of(rows)
    winners = []
    for solution in result.solutions:
        if isinstance(solution.z, Infinity):
            winners.append(rows[-1])
            continue
        with working_precision(256):
            parts = (solution.z.real, solution.z.imag)
            z = acb(*(real_ball(part.lower).union(real_ball(part.upper)) for part in parts))
        winners += best_of([row for row in rows[:-1] if row.point.place.ball(256).overlaps(z)])
    return winners


def _exactly(row: _Row, names: Names, digits: int) -> str:
    point = row.point
    if point.place.rational is not None:
        value = notation.gaussian(point.place.rational)
        if value.is_exact:
            return "" if value.tex == notation.decimal(row.z, digits).tex else value.cell
    elif (exact := point.place.exact()).degree <= _MOST_RADICAL_DEGREE:
        import sympy

        form = notation.closed_form(lambda: exact.x.to_sympy() + sympy.I * exact.y.to_sympy())
        if form is not None:
            return notation.radicals(form).cell
    return f"a root of ${names[str(point.factor)]}$" if str(point.factor) in names else ""


def _kind(reduction: Reduction, point: StationaryPoint) -> str:
    place, factor = point.place, point.factor
    if place.rational is not None and not place.rational and reduction.skipped[place is INFINITY]:
        return "only a limit"
    if factor is None:
        return "a level curve" if point.is_on_curve else ""
    a, slope, order = fmpz_poly(reduction.real), stationarity_polynomial(Quotient.of(reduction)), 0
    if a.gcd(factor).degree() > 0:
        return "a zero"
    while slope.gcd(factor).degree() > 0:
        slope, order = slope.derivative(), order + 1
    if order % 2 == 0:
        return "an inflection"
    # The slope of F² has the sign of a·Q. This derivative is not zero here, so balls find its sign.
    derivative = Algebraic(lambda bits: (a * slope)(place.ball(bits).real), fmpz_poly)
    return (
        "a maximum"
        if derivative.compare(Algebraic.rational(Fraction(0)), patience=1 << 60) < 0
        else "a minimum"
    )
