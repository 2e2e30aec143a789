"""As much of PLY's layout as tells whether a file holds all the rows that its header promises."""

import re
import struct
from typing import NamedTuple

import numpy as np

from . import text

_HEADER_END = re.compile(rb"^[ \t]*end_header[ \t\r]*\n", re.MULTILINE)
_BINARY = re.compile(rb"^format[ \t]+binary_(little|big)_endian", re.MULTILINE)
_LONGEST_HEADER = 1 << 20
# The codes that `struct` and NumPy share.
_TYPES = {
    name: code
    for code, names in {
        "b": b"char int8",
        "B": b"uchar uint8",
        "h": b"short int16",
        "H": b"ushort uint16",
        "i": b"int int32",
        "I": b"uint uint32",
        "f": b"float float32",
        "d": b"double float64",
    }.items()
    for name in names.split()
}


class _Property(NamedTuple):
    size: int  # of its value, or of each value in its list
    length_type: str | None  # of the number that leads a list


class _Element(NamedTuple):
    rows: int
    properties: list[_Property]


def is_cut_off(data: bytes) -> bool:
    """False for a header that makes no sense, whose fault Blender's importer names."""
    binary = _BINARY.search(data, 0, _LONGEST_HEADER)
    if not binary:
        data = text.plain(data).lstrip()
    if not (end := _HEADER_END.search(data)):
        return b"ply".startswith(data[:3])
    if not (elements := _elements(data[: end.start()])):
        return False
    if not binary:
        return _lacks_text(data[end.end() :].strip(), elements)
    position = end.end()
    for element in elements:
        position = _element_end(data, position, element, "<" if binary[1] == b"little" else ">")
    return position > len(data)


def _elements(header: bytes) -> list[_Element]:
    """Those that have rows."""
    found: list[_Element] = []
    for words in map(bytes.split, header.splitlines()):
        match words:
            case [b"element", _, rows] if rows.isdigit():
                found.append(_Element(int(rows), []))
            case [b"property", kind, _] if found and kind in _TYPES:
                found[-1].properties.append(_Property(struct.calcsize(_TYPES[kind]), None))
            case [b"property", b"list", length, kind, _] if found and {length, kind} <= set(_TYPES):
                found[-1].properties.append(_Property(struct.calcsize(_TYPES[kind]), _TYPES[length]))
            case [b"element" | b"property", *_]:
                return []
    return [element for element in found if element.rows and element.properties]


def _lacks_text(body: bytes, elements: list[_Element]) -> bool:
    lines, rows = body.count(b"\n") + bool(body), sum(element.rows for element in elements)
    if lines != rows:
        return lines < rows
    words, needed = body[body.rfind(b"\n") + 1 :].split(), 0
    for item in elements[-1].properties:
        if item.length_type and needed < len(words) and words[needed].isdigit():
            needed += int(words[needed])
        needed += 1
    return len(words) < needed


def _element_end(data: bytes, start: int, element: _Element, order: str) -> int:
    """Beyond the data, if that ends too soon."""
    first_end, lists = _row(data, start, element, order)
    stride = first_end - start
    end = start + element.rows * stride
    # Usually every face has as many corners as the first, which spares a loop over millions.
    if all(
        end <= len(data) and np.ptp(np.ndarray(element.rows, kind, data, offset, (stride,))) == 0
        for offset, kind in lists
    ):
        return end
    for _ in range(element.rows):
        if (start := _row(data, start, element, order)[0]) > len(data):
            break
    return start


def _row(data: bytes, position: int, element: _Element, order: str) -> tuple[int, list[tuple[int, str]]]:
    """Where the row ends, and the place and type of each list's length."""
    lists = []
    for size, length_type in element.properties:
        length = 1
        if length_type:
            kind = order + length_type
            lists.append((position, kind))
            start, position = position, position + struct.calcsize(kind)
            length = int(abs(struct.unpack_from(kind, data, start)[0])) if position <= len(data) else 0
        position += length * size
    return position, lists
