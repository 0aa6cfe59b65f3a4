"""True bounds where no case is settled."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.spectral.subdivision.cases.workspace import Workspace
from hankel_exact.solvers.spectral.subdivision.covering.scan import Scan
from hankel_exact.solvers.spectral.subdivision.linear.spectrum import Spectrum
from hankel_exact.solvers.spectral.subdivision.local.amplitudes import forms_at
from hankel_exact.solvers.spectral.subdivision.optimum import Amplitudes, Optimum, Point

SHORTFALLS = (2.0**-3, 2.0**-6, 2.0**-9)
"""Shares of the best height by which lower bounds are tried below it."""


def bounds_only(space: Workspace, spectra: list[Spectrum], scan: Scan | None, bits: int) -> Optimum:
    """Start from σ₁ and σ₀, and prove what can be proved about the best centre of a scan that failed."""
    spectra = spectra if scan is None else scan.levels.spectra
    first = spectra[0]
    with working_precision(bits + first.values[0].bits() + 64):
        least = first.values[1] - 4 * first.error
        found = Optimum("incomplete", first.eigenvalue(0), [], "unresolved", least=least, spectra=spectra)
        if scan is None or not scan.best[0] < 1:
            return found
        levels, (height, is_reversed, z) = scan.levels, scan.best
        with suppress(Inconclusive):
            point = Point.at(bool(is_reversed), Gaussian(Fraction(z.real), Fraction(z.imag)))
            level = levels.level(height * (1 + 2.0**-16) + 32 * levels.least_height)
            [forms] = forms_at(spectra, [point], level, bits + 64, space.is_real)
            if all(f > 0 for f in forms.margins) and abs(forms.mixed) > 0:
                found = replace(
                    found, level=level, matches=[(point, Amplitudes(forms.single().listed.mid()))]
                )
        with suppress(Inconclusive):
            for shortfall in SHORTFALLS if height > 2**12 * levels.least_height else ():
                (trial := Scan(levels, height * (1 - shortfall), space.budget)).run()
                # Claiming less than is proved leaves room for the checker's covering.
                found = replace(found, least=levels.level(height * (1 - 2 * shortfall)), scan=trial)
    return found
