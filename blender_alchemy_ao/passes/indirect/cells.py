"""The word that a ray reads in each cell. ``shaders/indirect/lattice.glsl`` has the layout."""

import numpy as np

# Python uploads floats only. With this bit set and the next one clear, any word is an ordinary float.
_ORDINARY = 1 << 29
_WALLED = 1 << 31
_LEAPS = (1, 2, 4, 8, 16, 32)
# For z, y and x: the octants that face up the axis.
_RISING = (0xF0, 0xCC, 0xAA)


def wall_masks(crossed: np.ndarray) -> np.ndarray:
    """`crossed` is (axis, z, y, x): whether a surface lies between a cell's centre and the one before it.

    Bit 2 · axis of the result is a cell's low face, and the next bit its high face.
    """
    x, y, z = crossed.view(np.uint8)
    masks = x | y * np.uint8(4) | z * np.uint8(16)
    masks[:, :, :-1] |= x[:, :, 1:] * np.uint8(2)
    masks[:, :-1] |= y[:, 1:] * np.uint8(8)
    masks[:-1] |= z[1:] * np.uint8(32)
    return np.asarray(masks)


def surfel_keys(masks: np.ndarray) -> np.ndarray:
    """The cell's x, y and z and the face, for each side of each wall, in the order that the words count."""
    walled = np.flatnonzero(masks.reshape(-1) != 0)
    faces = np.flatnonzero(np.unpackbits(masks.reshape(-1)[walled], bitorder="little").view(bool))
    z, y, x = np.unravel_index(walled, masks.shape)
    keys = np.stack([x, y, z, x], axis=1).astype(np.float32).take(faces >> 3, axis=0)
    keys[:, 3] = faces & 7
    return np.asarray(keys)


def cell_words(masks: np.ndarray) -> np.ndarray:
    """With surfels counted from 0."""
    is_open = masks == 0
    words = _leap_words(is_open).reshape(-1)
    walled = np.flatnonzero(~is_open)
    walls = masks.reshape(-1)[walled].astype(np.uint32)
    counts = np.array([mask.bit_count() for mask in range(64)], np.uint32)[walls]
    words[walled] = _WALLED | _ORDINARY | (np.cumsum(counts, dtype=np.uint32) - counts) << 6 | walls
    return words


def counted_from(words: np.ndarray, first_surfel: int) -> np.ndarray:
    return np.asarray(words + (words >> 31) * np.uint32(first_surfel << 6)) if first_surfel else words


def _leap_words(is_open: np.ndarray) -> np.ndarray:
    """Per octant, how often a cube of open cells with this one in its corner can double its side."""
    clear = is_open.view(np.uint8) * np.uint8(255)
    digits = np.zeros((3, *is_open.shape), np.uint8)
    for level, side in enumerate(_LEAPS, 1):
        for axis, rising in enumerate(_RISING):
            front, back = ((*[slice(None)] * axis, part) for part in (slice(None, -side), slice(side, None)))
            ahead, behind = clear[back] | np.uint8(255 - rising), clear[front] | np.uint8(rising)
            clear[front] &= ahead
            clear[back] &= behind
        # Counting up to `level` flips these binary digits.
        digits[: (level ^ (level - 1)).bit_length()] ^= clear
    words = np.full(is_open.shape, _ORDINARY, "<u4")
    for place, digit in enumerate(digits):
        words[..., None].view(np.uint8)[..., place] = digit
    return words
