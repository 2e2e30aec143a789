"""Reads from a SPIR-V module the resources that a pipeline's layout must list."""

from typing import NamedTuple

import numpy as np

# From the SPIR-V specification.
_HEADER_WORDS = 5
_TYPE_IMAGE, _TYPE_SAMPLED_IMAGE, _TYPE_STRUCT, _TYPE_POINTER, _VARIABLE, _DECORATE = 25, 27, 30, 32, 59, 71
_BINDING = 33
_KINDS = {_TYPE_IMAGE: "image", _TYPE_SAMPLED_IMAGE: "sampler", _TYPE_STRUCT: "block"}


class _Instruction(NamedTuple):
    code: int
    operands: list[int]


def _instructions(module: bytes) -> list[_Instruction]:
    words, place, found = np.frombuffer(module, np.uint32).tolist(), _HEADER_WORDS, []
    while place < len(words):
        end = place + max(words[place] >> 16, 1)
        found.append(_Instruction(words[place] & 0xFFFF, words[place + 1 : end]))
        place = end
    return found


def bindings(module: bytes) -> dict[int, str]:
    """What each binding holds: an image, a sampler or a block."""
    found = _instructions(module)
    kinds = {operands[0]: _KINDS[code] for code, operands in found if code in _KINDS}
    pointees = {operands[0]: operands[2] for code, operands in found if code == _TYPE_POINTER}
    pointers = {operands[1]: operands[0] for code, operands in found if code == _VARIABLE}
    return {
        operands[2]: kinds[pointees[pointers[operands[0]]]]
        for code, operands in found
        if code == _DECORATE and operands[1] == _BINDING
    }
