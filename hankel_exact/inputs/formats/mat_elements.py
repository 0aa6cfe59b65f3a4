"""The tagged elements that a .mat file of versions 5 to 7 is made of."""

import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.sources import too_large

COMPLEX_FLAG = 0x800
_STORED_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_MATRIX, _COMPRESSED = 14, 15
_HEADER_BYTES = 128


def damaged() -> InputError:
    return InputError("the .mat file is damaged or cut short")


def is_version_5(content: bytes) -> bool:
    return content[124:_HEADER_BYTES] in (b"\x00\x01IM", b"\x01\x00MI") or content.startswith(
        b"MATLAB 5.0 MAT"
    )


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
    order = "<" if content[126:_HEADER_BYTES] == b"IM" else ">"
    room = limits.MAX_FILE_BYTES
    for element in elements(memoryview(content)[_HEADER_BYTES:], order):
        if element.kind == _COMPRESSED:
            element = _inflated(element, room)
            room -= len(element.data)
        if element.kind != _MATRIX:
            raise damaged()
        yield element
