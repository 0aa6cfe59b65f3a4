"""Flat runs of entries, converted many at a time where their type allows it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hankel_exact.errors import InputError
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.objects.doubles import from_doubles, odd_parts
from hankel_exact.inputs.objects.scalars import INFINITE, Floats, scalar_parts, shortest_decimal
from hankel_exact.inputs.objects.terms import SMALL_BITS, Entries, Place, Terms, integers
from hankel_exact.numbers.doubles import require_no_flushing

_CHUNK = 2**16
_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"000000000")
_EXPONENT_TO_BLANK = bytes.maketrans(b"eEdD", b"    ")
_LONGEST_PLAIN = 400


def from_flat(
    values: NDArray[Any] | list[Any], shape: tuple[int, ...], floats: Floats, place: Place
) -> ExactArray:
    """Convert entries of any types, listed row by row."""
    if not isinstance(values, list) and values.dtype == object:
        values = values.tolist()
    values = _packed(values) if isinstance(values, list) else values
    if isinstance(values, list):
        return _from_list(values, floats, place).exact(shape)
    quick = from_doubles(values, shape) if floats == "binary" else None
    return quick or from_array(values, floats, place).exact(shape)


def from_array(values: NDArray[Any], floats: Floats, place: Place) -> Entries:
    """Convert a flat NumPy array."""
    kind = values.dtype.kind
    if kind in "biu":
        return Entries(Terms.whole(values.copy()), None, np.zeros(len(values), dtype=bool))
    if kind in "fc":
        require_no_flushing(values)
        missing = np.isnan(values)
        if np.isinf(values).any():
            raise InputError(f"{place(int(np.isinf(values).argmax()))}: {INFINITE}")
        if missing.any():
            values = np.where(missing, 0, values)
        imag = _float_terms(values.imag, floats, place) if kind == "c" else None
        return Entries(_float_terms(values.real, floats, place), imag, missing)
    if kind == "S":
        return from_texts([text.decode("latin-1") for text in values.tolist()], place)
    if kind in "OUT":
        return _from_list(values.tolist(), floats, place)
    raise InputError(f"an array of dtype {values.dtype.name} does not hold plain numbers")


def _packed(values: list[Any]) -> NDArray[Any] | list[Any]:
    """Return a list as an array of doubles, if that rounds nothing."""
    kinds = set(map(type, values))
    if kinds <= {int, float, np.float64, complex, np.complex128, type(None)}:
        whole = values if kinds == {int} else [v for v in values if type(v) is int] if int in kinds else []
        if max(map(abs, whole), default=0) <= 2**53:
            is_complex = not kinds.isdisjoint({complex, np.complex128})
            return np.array(values, dtype=complex if is_complex else float)
    return values


def _from_list(values: list[Any], floats: Floats, place: Place) -> Entries:
    if all(type(value) is str for value in values):
        return from_texts(values, place)
    return _one_by_one(values, range(len(values)), floats, place)


def _one_by_one(values: Sequence[Any], indices: Sequence[int], floats: Floats, place: Place) -> Entries:
    pieces = []
    for start in range(0, len(values), _CHUNK):
        parts = []
        try:
            for value in values[start : start + _CHUNK]:
                parts.append(scalar_parts(value, floats))
        except InputError as error:
            raise InputError(f"{place(indices[start + len(parts)])}: {error}") from None
        pieces.append(Entries.of(parts))
    return Entries.joined(pieces)


def _float_terms(values: NDArray[Any], floats: Floats, place: Place) -> Terms:
    exact_bits = np.finfo(values.dtype).nmant if floats == "decimal" else SMALL_BITS
    if int(np.abs(values).max()) < 2 ** min(exact_bits, SMALL_BITS):
        whole = values.astype(np.int64)
        if (whole == values).all():
            return Terms.whole(whole)
    if floats == "decimal":
        scalars = values.tolist() if values.dtype == np.float64 else values
        return from_texts(list(map(shortest_decimal, scalars)), place).real
    if values.dtype.itemsize > 8:
        return _one_by_one(list(values), range(len(values)), floats, place).real
    odd, exponents = odd_parts(values)
    return Terms.powers(odd, 2, exponents)


def from_texts(texts: Sequence[str], place: Place, offset: int = 0) -> Entries:
    """Convert numbers written as text. `place` is asked about indices from `offset` on."""
    return Entries.joined(
        [
            _from_chunk(texts[start : start + _CHUNK], place, offset + start)
            for start in range(0, len(texts), _CHUNK)
        ]
    )


def _plain_form(form: bytes) -> int:
    """Return 2·(digits after the point) + (1 with an exponent), or -1 for all but a plain decimal."""
    mantissa, mark, exponent = form.lower().replace(b"d", b"e").partition(b"e")
    whole, _, fraction = (mantissa[1:] if mantissa[:1] in b"+-" else mantissa).partition(b".")
    size = exponent[1:] if exponent[:1] in b"+-" else exponent
    if len(form) > _LONGEST_PLAIN or not (whole + fraction).isdigit():
        return -1
    return -1 if mark and not (size.isdigit() and len(size) <= 5) else 2 * len(fraction) + bool(mark)


def _from_chunk(texts: Sequence[str], place: Place, offset: int) -> Entries:
    # With every digit made 0 a table has few forms, and each is examined once.
    joined = "\n".join(texts).encode("ascii", "replace")
    forms = joined.translate(_DIGITS_TO_ZERO).split(b"\n")
    if len(forms) != len(texts):
        return _one_by_one(texts, range(offset, offset + len(texts)), "decimal", place)
    known = {form: _plain_form(form) for form in set(forms)}
    codes = np.fromiter(map(known.__getitem__, forms), np.int64, len(forms))
    plain, others = np.flatnonzero(codes >= 0), np.flatnonzero(codes < 0)
    if len(others):
        joined = "\n".join([texts[index] for index in plain.tolist()]).encode("ascii")
    pieces = [_plain_decimals(joined, codes[plain])] if len(plain) else []
    if not len(others):
        return pieces[0]
    rest = _one_by_one(
        [texts[index] for index in others.tolist()], (others + offset).tolist(), "decimal", place
    )
    return Entries.joined([*pieces, rest]).taken(np.argsort(np.concatenate([plain, others])))


def _plain_decimals(joined: bytes, codes: NDArray[np.int64]) -> Entries:
    numbers = integers(list(map(int, joined.translate(_EXPONENT_TO_BLANK, b".").split())))
    has_exponent = codes & 1
    last = np.cumsum(1 + has_exponent) - 1
    exponents = np.where(has_exponent, numbers[last], 0).astype(np.int64)
    terms = Terms.powers(numbers[last - has_exponent], 10, exponents - (codes >> 1))
    return Entries(terms, None, np.zeros(len(codes), dtype=bool))
