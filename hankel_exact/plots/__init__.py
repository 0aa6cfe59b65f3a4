"""Pictures of results. Each function draws on the Matplotlib axes given, or on new ones, and returns them.

Curves are sampled in doubles and prove nothing; the marked optima are the certified ones.
"""

from hankel_exact.plots.cadzow import cadzow_errors, cadzow_path
from hankel_exact.plots.frobenius import frobenius_discs, frobenius_line
from hankel_exact.plots.parametric import pieces
from hankel_exact.plots.profile import rate_profile
from hankel_exact.plots.recurrences import recurrence_plane
from hankel_exact.plots.saving import save_cadzow, save_explanation, save_result
from hankel_exact.plots.series import series_fit
from hankel_exact.plots.spectral import bisection, spectral_discs, spectral_error, spectral_f

__all__ = [
    "bisection",
    "cadzow_errors",
    "cadzow_path",
    "frobenius_discs",
    "frobenius_line",
    "pieces",
    "rate_profile",
    "recurrence_plane",
    "save_cadzow",
    "save_explanation",
    "save_result",
    "series_fit",
    "spectral_discs",
    "spectral_error",
    "spectral_f",
]
