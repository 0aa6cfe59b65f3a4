"""What the proofs assume of doubles. A library can change the processor's mode for the thread it runs in."""

import math
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hankel_exact.errors import InputError


def require_rounding_to_nearest() -> None:
    """The bounds on rounding errors, and every `2.0**k`, hold in this mode only."""
    nudge = sys.float_info.epsilon / 8
    if not 1 + nudge == 1 == 1 - nudge:
        raise InputError(
            "this thread does not round doubles to the nearest, so nothing can be proved in it; "
            "call fesetround(FE_TONEAREST) first, or use another process"
        )


def require_no_flushing(values: NDArray[Any]) -> None:
    """Refuse floats that would be read as zero. Our own bounds allow for underflow of any kind."""
    if sys.float_info.min / 2 > 0:
        return
    parts = np.ascontiguousarray(values).ravel().view(values.real.dtype)
    if parts.itemsize in (4, 8):
        magnitudes = parts.view(f"u{parts.itemsize}") << 1
        if ((magnitudes > 0) & (magnitudes < 2 << np.finfo(parts.dtype).nmant)).any():
            raise InputError(
                "the data have subnormal numbers, which this thread treats as zero; "
                "give them as text, or scale them where no library has set that mode"
            )


def exponentials(x: NDArray[Any]) -> NDArray[Any]:
    """For |x| ≤ 700, within (16 + 2|x|)·2^-52 of their size. No bound is promised for a library's own."""
    twos = np.rint(x / math.log(2))
    small = x - twos * math.log(2)
    total = small / math.factorial(13)
    for j in range(12, 0, -1):
        total += 1 / math.factorial(j)
        total *= small
    return np.asarray(np.ldexp(total + 1, twos.astype(int)))
