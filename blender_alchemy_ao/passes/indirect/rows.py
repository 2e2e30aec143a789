"""Long lists as textures. The row lengths are those of ``shaders/indirect/rows.glsl``."""

import numpy as np

from ...device import textures
from ...device.textures import Texture

CELLS_PER_ROW = 4096
SURFELS_PER_ROW = 1024


def size_for(count: int, per_row: int) -> tuple[int, int]:
    return per_row, max(-(-count // per_row), 1)


def in_rows(items: np.ndarray, per_row: int) -> Texture:
    """`items` are floats, or rows of four. Zeros fill the last row."""
    height = size_for(len(items), per_row)[1]
    padded = np.zeros((height * per_row, *items.shape[1:]), np.float32)
    padded[: len(items)] = items
    return textures.from_array(padded.reshape(height, per_row, *items.shape[1:]))
