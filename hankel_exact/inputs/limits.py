"""The stated limits on input. Past one of them, input is refused before any long work starts."""

import math

from hankel_exact.errors import InputError

MAX_DIGITS = 100_000
"""Digits of an answer."""
MAX_NUMBER_DIGITS = 100_000
"""Digits written in one number, and the size of its decimal exponent."""
MAX_ENTRIES = 9_000_000
"""Entries of a matrix: 3000×3000."""
MAX_SAMPLES = 1_000_000
"""Samples of a series, and antidiagonals of a matrix."""
MAX_TOTAL_BITS = 2**33
"""Bits of all entries together, over their common denominator."""
MAX_DENOMINATOR_BITS = 2**22
"""Bits of that common denominator."""
MAX_FILE_BYTES = 2**28
"""Bytes of an input file, and of what a compressed one unpacks to: 256 MiB."""
MAX_BLOCKS = 1_000
"""Runs of numbers among the remarks of one text or sheet."""
MAX_HEADER_ROWS = 10_000
"""Rows of text above the data of a table."""
MAX_NESTING = 20
"""Depth of brackets in JSON or a pasted matrix, and of structs."""
MAX_VARIABLES = 10_000
"""Arrays in a file, members of a zip archive, and chunks of an HDF5 array."""
MAX_SPECTRAL_SIDE = 1000
"""Rows, and columns, in the spectral norm."""


def check_digits(digits: object) -> int:
    """Return `digits` as an int, or refuse it."""
    index = getattr(digits, "__index__", None)
    if index is None or isinstance(digits, bool) or not 1 <= index() <= MAX_DIGITS:
        raise InputError(f"digits must be an integer from 1 to {MAX_DIGITS:,}")
    return int(index())


def check_variables(count: int, depth: int = 1) -> None:
    """Refuse a file in which too many arrays were found, or one that lies too deep in structs."""
    if count > MAX_VARIABLES:
        raise InputError(f"the file is past the limit of {MAX_VARIABLES:,} arrays or members")
    if depth > MAX_NESTING:
        raise InputError(f"structs or cells are nested deeper than the limit of {MAX_NESTING}")


def check_shape(shape: tuple[int, ...], name: str) -> None:
    """Refuse an array of this shape if it is too large. Call it before the array is built."""
    size = "×".join(f"{side:,}" if side < 10**18 else "over 10^18" for side in shape)
    if len(shape) > 1 and math.prod(shape) > MAX_ENTRIES:
        raise InputError(f"the size of the {name}, {size}, is past the limit of {MAX_ENTRIES:,} entries")
    if sum(shape) - len(shape) + 1 > MAX_SAMPLES:
        raise InputError(
            f"the size of the {name}, {size}, is past the limit of {MAX_SAMPLES:,} samples or antidiagonals"
        )
