"""The word that a ray reads in each cell. ``shaders/indirect/cascades.glsl`` has the layout."""

import numpy as np

from ...data.constants import FACE_BITS

# Python uploads floats only. With this bit set and the next one clear, any word is an ordinary float.
_ORDINARY = 1 << 29
_HAS_FACES = 1 << 31
_SKIPS = (1, 2, 4, 8, 16, 32)
# For z, y and x: the octants that face up the axis.
_RISING = (0xF0, 0xCC, 0xAA)


def face_masks(crossed: np.ndarray) -> np.ndarray:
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
    """Each surfel's cell, as x, y and z, and its face, in the order that the words count them."""
    blocked = np.flatnonzero(masks.reshape(-1) != 0)
    faces = np.flatnonzero(np.unpackbits(masks.reshape(-1)[blocked], bitorder="little").view(bool))
    z, y, x = np.unravel_index(blocked, masks.shape)
    keys = np.stack([x, y, z, x], axis=1).astype(np.float32).take(faces >> 3, axis=0)
    keys[:, 3] = faces & 7
    return np.asarray(keys)


def cell_words(masks: np.ndarray) -> np.ndarray:
    """With surfels counted from 0."""
    is_open = masks == 0
    words = _skip_words(is_open).reshape(-1)
    blocked = np.flatnonzero(~is_open)
    faces = masks.reshape(-1)[blocked].astype(np.uint32)
    counts = np.array([mask.bit_count() for mask in range(1 << FACE_BITS)], np.uint32)[faces]
    words[blocked] = (
        _HAS_FACES | _ORDINARY | (np.cumsum(counts, dtype=np.uint32) - counts) << FACE_BITS | faces
    )
    return words


def counted_from(words: np.ndarray, first_surfel: int) -> np.ndarray:
    return np.asarray(words + (words >> 31) * np.uint32(first_surfel << FACE_BITS)) if first_surfel else words


def _skip_words(is_open: np.ndarray) -> np.ndarray:
    """For empty-space skipping: per octant, how often a cube of open cells from this one can double."""
    clear = is_open.view(np.uint8) * np.uint8(255)
    digits = np.zeros((3, *is_open.shape), np.uint8)
    for level, side in enumerate(_SKIPS, 1):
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
