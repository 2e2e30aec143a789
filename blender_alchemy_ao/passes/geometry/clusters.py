"""Cuts a mesh's triangles into small, compact clusters that can be culled one by one."""

from typing import NamedTuple

import numpy as np

CLUSTER_SIZE = 64
_BITS = 10  # of each coordinate, in the Z order


class Clusters(NamedTuple):
    triangles: np.ndarray  # (clusters, CLUSTER_SIZE, 3). The last is filled up with triangles of no area
    boxes: np.ndarray  # (clusters, 2, 3), in the mesh's space


def clusters_of(positions: np.ndarray, triangles: np.ndarray) -> Clusters:
    ordered = triangles.take(
        np.argsort(_z_order(positions.take(triangles[:, 0], axis=0)), kind="stable"), axis=0
    )
    filler = np.full((-len(ordered) % CLUSTER_SIZE, 3), ordered[-1, 0], ordered.dtype)
    grouped = np.concatenate([ordered, filler]).reshape(-1, CLUSTER_SIZE, 3)
    corners = np.ascontiguousarray(positions.T).take(grouped.reshape(len(grouped), -1), axis=1)
    return Clusters(grouped, np.stack([corners.min(axis=2).T, corners.max(axis=2).T], axis=1))


def _z_order(points: np.ndarray) -> np.ndarray:
    axes = np.ascontiguousarray(points.T)
    low = axes.min(axis=1, keepdims=True)
    scale = (2**_BITS - 1) / max(float((axes.max(axis=1, keepdims=True) - low).max()), 1e-30)
    spread = sum((np.arange(2**_BITS, dtype=np.uint32) >> bit & 1) << 3 * bit for bit in range(_BITS))
    x, y, z = np.take(spread, ((axes - low) * scale).astype(np.intp))
    return np.asarray(x | y << 1 | z << 2)
