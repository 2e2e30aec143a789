"""What the Geometry node tells of a mesh's shape, by Cycles' definitions: pointiness, and islands."""

import numpy as np

from . import arrays
from .hashes import index_randoms


def pointiness(positions: np.ndarray, normals: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """Per vertex: the angle from its normal to the mean of its edges, over π, and then blurred."""
    # Vertices in one place count as one, so that a seam does not show.
    places, welded = np.unique(positions + 0.0, axis=0, return_inverse=True)
    welded, count = welded.reshape(-1), len(places)
    ends = np.sort(welded[edges], axis=1).astype(np.int64)
    low, high = np.divmod(np.unique(ends[:, 0] * count + ends[:, 1]), count)
    start, end = np.append(low, high), np.append(high, low)
    valence = np.bincount(start, minlength=count)
    outward = arrays.sum_by(start, arrays.normalized(places[end] - places[start]), count)
    cosines = (arrays.normalized(arrays.sum_by(welded, normals, count)) * outward).sum(axis=1)
    angles = np.arccos(np.clip(cosines / np.maximum(valence, 1), -1, 1)) / np.pi * (valence > 0)
    return ((angles + np.bincount(start, angles[end], count)) / (valence + 1))[welded]


def island_randoms(vertices: int, edges: np.ndarray) -> np.ndarray:
    """Per vertex. The number comes from the root of a union by rank, so the edges go one by one."""
    parents, ranks = list(range(vertices)), [0] * vertices
    for a, b in edges.tolist():
        while parents[a] != a:
            a = parents[a]
        while parents[b] != b:
            b = parents[b]
        if ranks[a] < ranks[b]:
            parents[a] = b
        elif a != b:
            parents[b] = a
            ranks[a] += ranks[a] == ranks[b]
    roots = np.array(parents)
    while (roots != roots[roots]).any():
        roots = roots[roots]
    return index_randoms(roots, words=1)
