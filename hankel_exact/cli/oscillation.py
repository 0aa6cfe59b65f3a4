"""Whether a real series looks like a damped cosine. This only decides if a note is shown."""

import numpy as np

from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.textbook.floating import Array, scaled_doubles

_LEAST_SHARE = 0.25
"""Of the energy, for one complex exponential. A clean damped cosine gives it about a half."""
_LONG_SERIES = 24


def oscillates(samples: ExactArray) -> bool:
    """Whether a complex z explains the series best, or in a long one its swing about the mean."""
    values = scaled_doubles(samples)[0].real
    present = np.ones(len(values)) if samples.missing is None else 1.0 - samples.missing
    share, cycles, real_share = _best_exponential(values, present)
    if share >= max(_LEAST_SHARE, 1.1 * real_share):
        return True
    if present.sum() < _LONG_SERIES:
        return False
    share, cycles, real_share = _best_exponential((values - values.sum() / present.sum()) * present, present)
    return share >= max(_LEAST_SHARE, 2 * real_share) and cycles >= 2


def _best_exponential(values: Array, present: Array) -> tuple[float, float, float]:
    """Scan a few circles of z. Return the best share, its cycles in the series, and the best real share."""
    energy, count = float(values @ values), len(values)
    best, cycles, best_real = 0.0, 0.0, 0.0
    decays = [0.0, *(2.0**k / count for k in range(count.bit_length() + 2))]
    for order in (slice(None), slice(None, None, -1)):
        for decay in decays if energy else []:
            envelope = np.exp(-decay * np.arange(min(count, int(10 / decay) + 2) if decay else count))
            size = 2 << len(envelope).bit_length()
            shares = np.abs(np.fft.rfft(values[order][: len(envelope)] * envelope, size)) ** 2
            shares /= energy * (present[order][: len(envelope)] @ envelope**2) or 1
            best_real = max(best_real, shares[0], shares[-1])
            if shares.max() > best:
                best, cycles = shares.max(), count * int(shares.argmax()) / size
    return float(best), cycles, float(best_real)
