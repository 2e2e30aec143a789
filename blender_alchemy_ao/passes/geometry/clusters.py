"""Cuts a mesh's triangles into small, compact clusters that can be culled one by one."""

from typing import NamedTuple

import numpy as np

CLUSTER_SIZE = 64
_BITS = 10  # of each coordinate, in the Z order
# Each such number, with two zeros after each of its bits.
_SPREAD = np.sum(
    [(np.arange(2**_BITS, dtype=np.int64) >> bit & 1) << 3 * bit for bit in range(_BITS)], axis=0
)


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
    return morton_codes(
        (axes - low) / max(float((axes.max(axis=1, keepdims=True) - low).max()), 1e-30), _BITS
    )


def morton_codes(shares: np.ndarray, bits: int) -> np.ndarray:
    """Places along the Z-order curve, for (3, n) coordinates in 0..1 that keep up to 20 bits each."""
    steps = (shares * (2**bits - 1)).astype(np.intp)
    spread = _SPREAD.take(steps & _SPREAD.size - 1)
    if bits > _BITS:
        spread |= _SPREAD.take(steps >> _BITS) << 3 * _BITS
    return np.asarray(spread[0] | spread[1] << 1 | spread[2] << 2)
