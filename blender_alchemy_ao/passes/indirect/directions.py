"""Unit vectors on the octahedral square, as ``shaders/lib/octahedral.glsl`` and path guiding have them."""

import numpy as np

# Each number under 16, with a zero after each of its bits.
_SPREAD = np.array([int(f"{number:b}", 4) for number in range(16)])


def to_octahedron(directions: np.ndarray) -> np.ndarray:
    flat = directions[:, :2] / (np.abs(directions) @ np.ones(3, np.float32))[:, None]
    return np.where(directions[:, 2:] >= 0, flat, np.copysign(1 - np.abs(flat[:, ::-1]), flat))


def from_octahedron(flat: np.ndarray) -> np.ndarray:
    heights = 1 - np.abs(flat).sum(axis=1, keepdims=True)
    directions = np.hstack([flat + np.minimum(heights, 0) * np.copysign(1, flat), heights])
    return np.asarray(directions / np.linalg.norm(directions, axis=1, keepdims=True))


def bins_of(directions: np.ndarray) -> np.ndarray:
    """In the Z order of ``shaders/indirect/path_guiding.glsl``."""
    x, y = _SPREAD.take((to_octahedron(directions) * 8 + 8).astype(int), mode="clip").T
    return np.asarray(x | y << 1)
