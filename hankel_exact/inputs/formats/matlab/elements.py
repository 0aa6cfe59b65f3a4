"""The tagged elements that a .mat file of versions 5 to 7 is made of."""

import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hankel_exact.inputs import limits
from hankel_exact.inputs.formats.matlab.arrays import damaged
from hankel_exact.inputs.sources import too_large

CELL, STRUCT, CHAR, SPARSE = 1, 2, 4, 5
DENSE = range(6, 16)
_OPAQUE = 17
_COMPLEX_FLAG, _LOGICAL_FLAG = 0x800, 0x200
_STORED_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_MATRIX, _COMPRESSED = 14, 15
_HEADER_BYTES = 128


@dataclass(frozen=True)
class Element:
    kind: int
    data: memoryview
    order: str

    def numbers(self) -> NDArray[Any]:
        if self.kind not in _STORED_TYPES or len(self.data) % int(_STORED_TYPES[self.kind][1]):
            raise damaged()
        return np.frombuffer(self.data, self.order + _STORED_TYPES[self.kind])

    def integers(self) -> NDArray[np.int64]:
        values = self.numbers()
        if values.dtype.kind == "f" or len(values) > limits.MAX_ENTRIES + 1:
            raise damaged()
        return values.astype(np.int64)


def elements(data: memoryview, order: str) -> Iterator[Element]:
    position = 0
    while position + 8 <= len(data):
        kind, size = struct.unpack_from(order + "II", data, position)
        start, after = position + 8, position + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        if kind >> 16:  # Up to four bytes share the tag's eight.
            kind, size, start, after = kind & 0xFFFF, kind >> 16, position + 4, position + 8
        if start + size > min(after, len(data)):
            raise damaged()
        yield Element(kind, data[start : start + size], order)
        position = after


def next_element(elements: Iterator[Element]) -> Element:
    element = next(elements, None)
    if element is None:
        raise damaged()
    return element


@dataclass(frozen=True)
class Array:
    """The header of an array, and the elements after it, which can be gone through once."""

    name: str
    kind: int
    shape: tuple[int, ...]
    is_complex: bool
    is_logical: bool
    rest: Iterator[Element]

    @classmethod
    def of(cls, element: Element) -> "Array":
        parts = elements(element.data, element.order)
        flags = int(next_element(parts).integers()[:1].sum())
        kind = flags & 0xFF
        # Tables, strings and other newer objects state no size.
        shape = () if kind == _OPAQUE else tuple(next_element(parts).integers()[:64].tolist())
        name = bytes(next_element(parts).data).decode("utf-8", "replace")
        return cls(name, kind, shape, bool(flags & _COMPLEX_FLAG), bool(flags & _LOGICAL_FLAG), parts)

    def parts(self) -> list[NDArray[Any]]:
        """Read the real part, and the imaginary part if there is one."""
        return [next_element(self.rest).numbers() for _ in range(1 + self.is_complex)]


def _inflated(element: Element, room: int) -> Element:
    try:
        kind, size = struct.unpack(element.order + "II", zlib.decompressobj().decompress(element.data, 8))
        if size > room:
            raise too_large("the unpacked size")
        inflater = zlib.decompressobj()
        data = inflater.decompress(element.data, size + 16)
    except (zlib.error, struct.error):
        raise damaged() from None
    if not inflater.eof:
        raise damaged()
    return Element(kind, memoryview(data)[8 : 8 + size], element.order)


def stored_arrays(content: bytes) -> Iterator[Element]:
    """Yield the element of each variable, unpacked within the limit on a file's size."""
    if content[126:_HEADER_BYTES] not in (b"IM", b"MI"):
        raise damaged()
    order = "<" if content[126:_HEADER_BYTES] == b"IM" else ">"
    room = limits.MAX_FILE_BYTES
    for element in elements(memoryview(content)[_HEADER_BYTES:], order):
        if element.kind == _COMPRESSED:
            element = _inflated(element, room)
            room -= len(element.data)
        if element.kind != _MATRIX:
            raise damaged()
        yield element
