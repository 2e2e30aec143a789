"""The hashes behind Random outputs and mattes, equal to Cycles' so that scenes keep their looks."""

import numpy as np

_WORD = 0xFFFFFFFF


def name_randoms(names: list[str]) -> np.ndarray:
    return index_randoms(np.array([_base_37(name) for name in names]))


def index_randoms(indices: np.ndarray, words: int = 2) -> np.ndarray:
    """Bob Jenkins' lookup3 hash of each number, padded with zeros to `words` words, in 0..1."""
    start = np.full(len(indices), 0xDEADBEEF + (words << 2) + 13, np.uint32)
    state = [start + indices.astype(np.uint32), start.copy(), start.copy()]
    for step, bits in enumerate((14, 11, 25, 16, 4, 14, 24)):
        source, target = state[(step + 1) % 3], (step + 2) % 3
        state[target] = (state[target] ^ source) - (
            (source << np.uint32(bits)) | (source >> np.uint32(32 - bits))
        )
    return state[2] / _WORD


def _base_37(name: str) -> int:
    total = 0
    for byte in name.encode(errors="surrogateescape"):
        total = total * 37 + (byte if byte < 128 else byte - 256)
    return total & _WORD


def murmur3(name: str) -> int:
    """Austin Appleby's 32-bit MurmurHash3 of a name, with seed 0."""
    data = name.encode(errors="surrogateescape")
    state = 0
    for start in range(0, len(data), 4):
        state ^= _rotated(int.from_bytes(data[start : start + 4], "little") * 0xCC9E2D51, 15) * 0x1B873593
        if start + 4 <= len(data):
            state = _rotated(state, 13) * 5 + 0xE6546B64
    state = (state ^ len(data)) & _WORD
    for shift, factor in ((16, 0x85EBCA6B), (13, 0xC2B2AE35), (16, 1)):
        state = (state ^ state >> shift) * factor & _WORD
    return state


def _rotated(word: int, bits: int) -> int:
    word &= _WORD
    return (word << bits | word >> (32 - bits)) & _WORD
