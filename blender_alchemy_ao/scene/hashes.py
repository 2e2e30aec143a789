"""The numbers behind the nodes' Random outputs, equal to Cycles' so that scenes keep their colours."""

import numpy as np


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
    return state[2] / 0xFFFFFFFF


def _base_37(name: str) -> int:
    total = 0
    for byte in name.encode(errors="surrogateescape"):
        total = total * 37 + (byte if byte < 128 else byte - 256)
    return total & 0xFFFFFFFF
