"""The witness of a certificate: a fit with rational parameters, as good as a ball fit or its limit."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
import scipy.linalg
from flint import arb

from hankel_exact.numbers.balls import binary_exponent, midpoint, real_ball
from hankel_exact.numbers.decimals import exact_text, fraction_text
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.outcome import Data
from hankel_exact.solvers.real_rates.local.exact import exact_fit
from hankel_exact.solvers.real_rates.local.stationary import SPARE_BITS, BallFit, enclose, matrix_of
from hankel_exact.solvers.real_rates.local.terms import CONSTANT, Group, anchor_of, bounds_of
from hankel_exact.solvers.real_rates.rows import Rate, Rows


@dataclass(frozen=True)
class Term:
    """amplitude·Π(t - node)·exp(rate·(t - anchor))."""

    amplitude: Fraction
    rate: Fraction
    anchor: Fraction
    nodes: tuple[Fraction, ...]

    def shape_at(self, time: Fraction) -> arb:
        factor = math.prod((time - node for node in self.nodes), start=Fraction(1))
        return real_ball(factor) * real_ball(self.rate * (time - self.anchor) * bool(factor)).exp()


def refined(fit: BallFit, bits: int, budget: Budget, least: Fraction = Fraction(0)) -> BallFit:
    return (exact_fit(replace(fit, bits=bits), budget) if fit.is_exact else None) or enclose(
        fit, bits, budget, least
    )


class Witness:
    def __init__(self, fit: BallFit) -> None:
        self._fit, self._rows = fit, fit.shape.rows
        self._tiny_rate: Fraction | None = None
        self.offset, self.terms = Fraction(0), list[Term]()
        self.rates = [self._far(rate) if math.isinf(rate) else Fraction(rate) for rate in fit.shape.rates]
        for group, ball, balls in zip(fit.shape.groups, fit.rates, fit.amplitudes, strict=True):
            amplitudes = list(map(midpoint, balls))
            if group is CONSTANT:
                self.offset = amplitudes[0]
            elif math.isinf(group.rate):
                self._add_rows_alone(group, amplitudes)
            else:
                self._add_modes(group, ball, amplitudes)
        low, high = self._rows.bounds(0)
        padding = self.rates[-1] if self.rates else Fraction(min(max(low, 0), high))
        self.rates = sorted(self.rates + [padding] * (len(self._rows.root_cell) - len(self.rates)))

    def _far(self, side: Rate) -> Fraction:
        """Return a rate so large that the next row no longer counts."""
        rows, rates = self._rows, self._fit.shape.rates
        times = rows.ends(np.ones(len(rows.y)), side > 0, len(rates) + 1)
        gap = min((abs(b - a) for a, b in pairwise(times)), default=Fraction(1))
        finite = [
            abs(Fraction(rate))
            for rate in (*rates, *(end for pair in rows.root_cell for end in pair))
            if math.isfinite(rate)
        ]
        size = max([(self._fit.bits + len(rates) * int(1 / gap).bit_length()) / gap, *finite])
        return Fraction(2 ** int(size).bit_length() * (1 if side > 0 else -1))

    def _add_rows_alone(self, group: Group, amplitudes: list[Fraction]) -> None:
        times = [self._rows.time(row) for row in self._fit.shape.rows_of(group)]
        for k, (time, amplitude) in enumerate(zip(times, amplitudes, strict=True)):
            factor = math.prod(time - node for node in times[:k])
            self.terms.append(Term(amplitude / factor, self._far(float(group.rate)), time, tuple(times[:k])))

    def _add_modes(self, group: Group, ball: arb, amplitudes: list[Fraction]) -> None:
        rows, modes = self._rows, group.modes
        (low, high), rate = bounds_of(rows, group), midpoint(ball)
        rate = Fraction(group.rate) if group.rate in (low, high) else rate
        if group.is_limit:  # The polynomial is approached by a tiny rate, and an offset that cancels.
            side = (1 if amplitudes[0] * rows.sign > 0 else -1) if rows.sign else (1 if high > 0 else -1)
            rate, degree = Fraction(side, 2**self._fit.bits), len(amplitudes)
            self._tiny_rate = rate
            modes = (modes[-1:] if side > 0 else modes[:1]) if rows.sign else modes
            series = [(-rate) ** k / math.factorial(k) for k in range(degree + 1)]
            products = [
                sum(amplitudes[j - 1] * series[k - j] for j in range(1, k + 1)) for k in range(degree + 1)
            ]
            shift = products[-1] / series[-1]
            amplitudes, self.offset = (
                [products[k] - shift * series[k] for k in range(degree)],
                self.offset + shift,
            )
        for mode in modes:
            self.rates[mode] = rate
        anchor = anchor_of(rows, group.rate)
        self.terms += [Term(amplitude, rate, anchor, (anchor,) * k) for k, amplitude in enumerate(amplitudes)]

    def adjustments(self) -> list[tuple[str, int, int]]:
        """Choose a parameter for each point. Return each with the bits by which it magnifies a miss."""
        rows, shape = self._rows, self._fit.shape
        times = [rows.time(row) for row in np.flatnonzero(rows.is_point).tolist()]
        if not (times and (self.terms or self.offset)):
            return []
        with working_precision(4 * self._fit.bits):
            slopes = {("offset", 0): [arb(1)] * len(times)} if rows.has_offset else {}
            for k, term in enumerate(self.terms):
                if term.nodes or term.rate != self._tiny_rate:  # That term is all but the offset.
                    slopes["amplitude", k] = list(map(term.shape_at, times))
            table = [list(map(float, slope)) for slope in slopes.values()]
            # A free rate is adjusted only where no amplitude will do.
            scales = {midpoint(self._fit.rates[k]): Fraction(1, 10**6) for k in shape.free}
            for rate, scale in (
                scales | ({self._tiny_rate: self._tiny_rate} if self._tiny_rate else {})
            ).items():
                terms = [term for term in self.terms if term.rate == rate]
                slope = [
                    sum(m.shape_at(t) * real_ball(m.amplitude * (t - m.anchor)) for m in terms) for t in times
                ]
                if terms:
                    slopes["rate", self.rates.index(rate)] = slope
                    table.append([float(x * real_ball(scale)) for x in slope])
            names, columns = list(slopes), np.nan_to_num(np.array(table).T)
            columns /= np.abs(columns).max(axis=1, keepdims=True) + 1e-300
            order = scipy.linalg.qr(columns, pivoting=True, mode="r")[1]
            chosen = [names[k] for k in order[: len(times)]]
            try:
                inverse = matrix_of([slopes[name] for name in chosen], len(times)).transpose().inv().tolist()
            except (ZeroDivisionError, ValueError):
                # Only an exact fit passes more points than it has parameters.
                return []
            return [
                (name[0], name[1], binary_exponent(sum(map(abs, line))))
                for name, line in zip(chosen, inverse, strict=True)
            ]

    def data(self) -> Data:
        rows, miss = self._rows, Fraction(2) ** (SPARE_BITS // 2 - self._fit.bits)
        units = [rows.value_unit / rows.time_unit ** len(term.nodes) for term in self.terms]
        adjust = []
        for parameter, index, bits in self.adjustments():
            unit = (
                units[index]
                if parameter == "amplitude"
                else rows.value_unit
                if parameter == "offset"
                else 1 / rows.time_unit
            )
            radius = fraction_text(miss * Fraction(2) ** bits * unit)
            adjust.append(
                {
                    "parameter": parameter,
                    "index": None if parameter == "offset" else str(index),
                    "radius": radius,
                }
            )
        return {
            "rates": [rate_text(rows, rate) for rate in self.rates],
            "offset": fraction_text(rows.level + self.offset * rows.value_unit) if rows.has_offset else None,
            "terms": [
                {
                    "mode": str(self.rates.index(term.rate)),
                    "nodes": [time_text(rows, node) for node in term.nodes],
                    "anchor": time_text(rows, term.anchor),
                    "amplitude": fraction_text(term.amplitude * unit),
                }
                for term, unit in zip(self.terms, units, strict=True)
            ],
            "adjust": adjust,
        }


def witness_data(fit: BallFit, slack: Fraction) -> Data:
    """Meeting a row costs digits. A curve that touches a zero count is lifted, by far less than `slack`."""
    rows, lift = fit.shape.rows, max(slack.denominator.bit_length() - slack.numerator.bit_length(), 0) + 32
    if fit.is_exact and rows.is_zero_count.any():
        met = np.flatnonzero(rows.is_point | rows.is_zero_count).tolist()
        start = replace(
            fit, shape=replace(fit.shape, met=met), multipliers=[arb(0)] * len(met), is_exact=False
        )
        # It fails only if the curve is 0 at many rows, where it is so exactly.
        with suppress(Inconclusive):
            fit = enclose(start, lift + 2 * SPARE_BITS, Budget(), Fraction(1, 2**lift))
    elif fit.shape.met:
        extra = SPARE_BITS + max([0, *(bits for *_, bits in Witness(fit).adjustments())])
        fit = refined(fit, max(fit.bits, lift) + extra, Budget(), Fraction(1, 2**lift))
    return Witness(fit).data()


def time_text(rows: Rows, time: Fraction) -> str:
    return exact_text(time * rows.time_unit)


def rate_text(rows: Rows, rate: Fraction | float) -> str:
    return str(rate) if math.isinf(rate) else fraction_text(Fraction(rate) / rows.time_unit)
