"""Fills the texels around a bake's islands, so that filtering and mip levels find no gap at a seam."""

import numpy as np

from .uv_layout import Seams

# The four beside a texel come first, and count more.
_STEPS = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_WEIGHTS = np.repeat(np.array([2, 1], np.float32), 4)


def add_margin(pixels: np.ndarray, width: int, seams: Seams | None) -> np.ndarray:
    """Alpha marks the baked texels. With `seams`, in texels, the margin shows the faces across them."""
    padded = np.pad(pixels, ((1, 1), (1, 1), (0, 0)))
    row, flat = padded.shape[1], padded.reshape(-1, 4)
    is_free = np.pad(pixels[..., 3] == 0, 1).reshape(-1)
    nearest = _seam_numbers(seams, padded.shape[1::-1]) if seams else None
    steps = _STEPS @ (1, row)
    is_baked = flat[:, 3] > 0
    ring = np.flatnonzero(is_free & np.any([np.roll(is_baked, step) for step in steps], axis=0))
    for _ in range(width):
        if not len(ring):
            break
        around = ring[:, None] + steps
        weights = _WEIGHTS * flat[around, 3]
        flat[ring, :3] = np.einsum("ij,ijk->ik", weights, flat[around, :3]) / weights.sum(
            axis=1, keepdims=True
        )
        flat[ring, 3], is_free[ring] = 1, False
        if nearest is not None:
            known = (weights > 0) & (nearest[around] >= 0)
            inherited = np.where(
                known.any(axis=1), nearest[around[np.arange(len(ring)), known.argmax(axis=1)]], -1
            )
            nearest[ring] = np.where(nearest[ring] >= 0, nearest[ring], inherited)
        ring = np.unique(around[is_free[around]])
    result = padded[1:-1, 1:-1]
    if seams and nearest is not None:
        _show_adjacent_faces(result, pixels, nearest.reshape(-1, row)[1:-1, 1:-1], seams)
    return result


def _seam_numbers(seams: Seams, size: tuple[int, ...]) -> np.ndarray:
    """For each texel of the padded image, a seam that runs through it, or -1."""
    starts, spans = seams.own[:, 0], seams.own[:, 1] - seams.own[:, 0]
    counts = np.minimum(2 * np.abs(spans).max(axis=1, initial=0) + 1, 2 * max(size)).astype(int)
    numbers = np.repeat(np.arange(len(counts)), counts)
    along = (np.arange(len(numbers)) - np.repeat(np.cumsum(counts) - counts, counts) + 0.5) / counts[numbers]
    x, y = (
        np.clip(starts[numbers] + along[:, None] * spans[numbers] + 1, 0, np.subtract(size, 1)).astype(int).T
    )
    found = np.full(size[::-1], -1, np.int32)
    found[y, x] = numbers
    return found.reshape(-1)


def _show_adjacent_faces(result: np.ndarray, baked: np.ndarray, nearest: np.ndarray, seams: Seams) -> None:
    y, x = np.nonzero((result[..., 3] > baked[..., 3]) & (nearest >= 0))
    # As complex numbers, each triangle's frame puts its edge from 0 to 1.
    (a, b, c), (p, q, r) = ((side[nearest[y, x]] @ (1, 1j)).T for side in seams)
    edge, other_edge = (np.where(span == 0, 1, span) for span in (b - a, q - p))
    place = (x + 0.5 + 1j * (y + 0.5) - a) / edge
    # Two triangles on one side of their edges are mirror images.
    is_mirrored = ((c - a) / edge).imag * ((r - p) / other_edge).imag > 0
    across = p + np.where(is_mirrored, place.conj(), place) * other_edge
    there = np.floor([across.imag, across.real]).clip(-1, 1 << 30).astype(int)
    is_inside = ((there >= 0) & (there < np.reshape(baked.shape[:2], (2, 1)))).all(axis=0)
    found = baked[tuple(there * is_inside)]
    is_usable = is_inside & (found[:, 3] > 0)
    result[y[is_usable], x[is_usable]] = found[is_usable]
