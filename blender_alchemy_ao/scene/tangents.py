"""Tangents for normal maps. They cost more than all the rest of an export, so the latest are kept."""

import threading
import zlib
from collections import OrderedDict
from collections.abc import Hashable
from functools import cache

import numpy as np

from ..counters import work
from . import arrays
from .topology import Topology

_MOST_KEPT_BYTES = 64 << 20
_MOST_KEPT_MESHES = 4096


class _Store:
    def __init__(self) -> None:
        self._arrays: OrderedDict[Hashable, np.ndarray] = OrderedDict()  # the latest comes last
        self._bytes = 0
        self._lock = threading.Lock()  # F12 reads its scene on another thread

    def find(self, key: Hashable) -> np.ndarray | None:
        with self._lock:
            if key in self._arrays:
                self._arrays.move_to_end(key)
            return self._arrays.get(key)

    def keep(self, key: Hashable, array: np.ndarray) -> None:
        with self._lock:
            if key not in self._arrays and array.nbytes <= _MOST_KEPT_BYTES:
                self._arrays[key] = array
                self._bytes += array.nbytes
            while self._bytes > _MOST_KEPT_BYTES or len(self._arrays) > _MOST_KEPT_MESHES:
                self._bytes -= self._arrays.popitem(last=False)[1].nbytes


@cache
def _store() -> _Store:
    return _Store()


def release() -> None:
    _store.cache_clear()


def of(topology: Topology, uv_name: str, uvs: np.ndarray) -> np.ndarray:
    """For each corner, with the bitangent's sign in w."""
    sources = [topology.positions, topology.corner_vertices, topology.face_sizes, uvs]
    # Smooth normals follow from the positions.
    sources += [topology.corner_normals] if topology.mesh.normals_domain != "POINT" else []
    key = tuple((len(array), zlib.crc32(array.data)) for array in sources)
    tangents = _store().find(key)
    if tangents is None:
        work["tangents"] += 1
        tangents = _computed(topology, uv_name, uvs)
        _store().keep(key, tangents)
    return tangents


def _computed(topology: Topology, uv_name: str, uvs: np.ndarray) -> np.ndarray:
    mesh = topology.mesh
    if topology.face_sizes.max() > 4:
        return _averaged(topology, uvs)
    mesh.calc_tangents(uvmap=uv_name)
    tangents = np.column_stack(
        [arrays.gather(mesh.loops, "tangent", 3), arrays.gather(mesh.loops, "bitangent_sign")]
    )
    mesh.free_tangents()
    return tangents


def _averaged(topology: Topology, uvs: np.ndarray) -> np.ndarray:
    """For meshes with n-gons, which Blender's own tangents refuse: the mean over corners that match."""
    corners = topology.triangles
    points = topology.positions[topology.corner_vertices[corners]]
    edges, spans = points[:, 1:] - points[:, :1], uvs[corners[:, 1:]] - uvs[corners[:, :1]]
    signs = np.where(spans[:, 0, 0] * spans[:, 1, 1] < spans[:, 0, 1] * spans[:, 1, 0], -1.0, 1.0)[:, None]
    along_u = arrays.normalized(edges[:, 0] * spans[:, 1, 1:] - edges[:, 1] * spans[:, 0, 1:]) * signs
    sums = arrays.sum_by(corners.reshape(-1), np.repeat(np.hstack([along_u, signs]), 3, axis=0), len(uvs))
    corner_signs = np.where(sums[:, 3] < 0, -1.0, 1.0)
    normals = topology.corner_normals
    keys = np.column_stack([topology.corner_vertices, uvs, normals, corner_signs])
    shared = np.unique(keys, axis=0, return_inverse=True)[1].reshape(-1)
    tangents = arrays.sum_by(shared, arrays.normalized(sums[:, :3]), len(uvs))[shared]
    tangents -= normals * np.sum(tangents * normals, axis=1, keepdims=True)
    return np.column_stack([arrays.normalized(tangents), corner_signs]).astype(np.float32)
