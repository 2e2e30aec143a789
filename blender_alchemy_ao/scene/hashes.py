"""The number behind Object Info's Random, equal to Cycles' so that scenes keep their colours."""

import numpy as np


def name_randoms(names: list[str]) -> np.ndarray:
    """Bob Jenkins' lookup3 hash of each name's base-37 sum, in 0..1."""
    start = np.full(len(names), 0xDEADBEEF + (2 << 2) + 13, np.uint32)
    state = [start + np.array([_base_37(name) for name in names], np.uint32), start.copy(), start.copy()]
    for step, bits in enumerate((14, 11, 25, 16, 4, 14, 24)):
        source, target = state[(step + 1) % 3], (step + 2) % 3
        state[target] = (state[target] ^ source) - (
            (source << np.uint32(bits)) | (source >> np.uint32(32 - bits))
        )
    return state[2] / 0xFFFFFFFF


def _base_37(name: str) -> int:
    total = 0
    for byte in name.encode(errors="surrogateescape"):
        total = total * 37 + (byte if byte < 128 else byte - 256)
    return total & 0xFFFFFFFF
