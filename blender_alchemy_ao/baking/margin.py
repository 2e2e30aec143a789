"""Fills the texels around a bake's islands, so that filtering and mip levels find no gap at a seam."""

import numpy as np

from .uv_layout import Seams

# The four beside a texel come first, and count more.
_STEPS = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_WEIGHTS = np.repeat(np.array([2, 1], np.float32), 4)


def add_margin(pixels: np.ndarray, width: int, seams: Seams | None) -> None:
    """Alpha marks the baked texels. With `seams`, in texels, the margin shows the faces across them."""
    flat, size = pixels.reshape(-1, 4), pixels.shape[1::-1]
    is_baked = pixels[..., 3] > 0
    rings: list[np.ndarray] = []
    nearest = _seam_numbers(seams, size) if seams else None
    ring = np.flatnonzero(_grown(is_baked) & ~is_baked)
    while len(ring) and len(rings) < width:
        around = _around(ring, size)
        weights = _WEIGHTS * (flat[around, 3] > 0)
        means = np.einsum("ij,ijk->ik", weights, flat[around]) / weights.sum(axis=1, keepdims=True)
        flat[ring] = np.rint(means) if pixels.dtype == np.uint8 else means
        if nearest is not None:
            known = (weights > 0) & (nearest[around] >= 0)
            inherited = np.where(
                known.any(axis=1), nearest[around[np.arange(len(ring)), known.argmax(axis=1)]], -1
            )
            nearest[ring] = np.where(nearest[ring] >= 0, nearest[ring], inherited)
        rings.append(ring)
        ring = np.unique(around[flat[around, 3] == 0])
    if seams and nearest is not None:
        for ring in (ring[nearest[ring] >= 0] for ring in rings):
            _show_adjacent_faces(pixels, is_baked, ring, Seams(*(side[nearest[ring]] for side in seams)))


def _grown(mask: np.ndarray) -> np.ndarray:
    for axis in (0, 1):
        rows, mask = np.moveaxis(mask, axis, 0), mask.copy()
        np.moveaxis(mask, axis, 0)[1:] |= rows[:-1]
        np.moveaxis(mask, axis, 0)[:-1] |= rows[1:]
    return mask


def _around(texels: np.ndarray, size: tuple[int, ...]) -> np.ndarray:
    """The eight neighbours of each. The texel itself stands for one that lies outside."""
    y, x = np.divmod(texels[:, None], size[0])
    y, x = y + _STEPS[:, 1], x + _STEPS[:, 0]
    return np.where((x >= 0) & (x < size[0]) & (y >= 0) & (y < size[1]), y * size[0] + x, texels[:, None])


def _seam_numbers(seams: Seams, size: tuple[int, ...]) -> np.ndarray:
    """For each texel, a seam that runs through it, or -1."""
    starts, spans = seams.own[:, 0], seams.own[:, 1] - seams.own[:, 0]
    counts = np.minimum(2 * np.abs(spans).max(axis=1, initial=0) + 1, 2 * max(size)).astype(int)
    numbers = np.repeat(np.arange(len(counts)), counts)
    along = (np.arange(len(numbers)) - np.repeat(np.cumsum(counts) - counts, counts) + 0.5) / counts[numbers]
    places = np.floor(starts[numbers] + along[:, None] * spans[numbers])
    is_inside = ((places >= 0) & (places < size)).all(axis=1)
    x, y = places[is_inside].astype(int).T
    found = np.full(size[::-1], -1, np.int32)
    found[y, x] = numbers[is_inside]
    return found.reshape(-1)


def _show_adjacent_faces(pixels: np.ndarray, is_baked: np.ndarray, texels: np.ndarray, seams: Seams) -> None:
    """Each of the texels has one of the seams."""
    y, x = np.divmod(texels, pixels.shape[1])
    # As complex numbers, each triangle's frame puts its edge from 0 to 1.
    (a, b, c), (p, q, r) = ((side @ (1, 1j)).T for side in seams)
    edge, other_edge = (np.where(span == 0, 1, span) for span in (b - a, q - p))
    place = (x + 0.5 + 1j * (y + 0.5) - a) / edge
    # Two triangles on one side of their edges are mirror images.
    is_mirrored = ((c - a) / edge).imag * ((r - p) / other_edge).imag > 0
    across = p + np.where(is_mirrored, place.conj(), place) * other_edge
    there = np.floor([across.imag, across.real]).clip(-1, 1 << 30).astype(int)
    is_inside = ((there >= 0) & (there < np.reshape(is_baked.shape, (2, 1)))).all(axis=0)
    is_usable = is_inside & is_baked[tuple(there * is_inside)]
    pixels[y[is_usable], x[is_usable]] = pixels[tuple(there[:, is_usable])]
