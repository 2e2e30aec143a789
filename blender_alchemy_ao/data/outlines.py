"""Finds inverted hulls: copies of a shape, a little larger and inside out, that culling turns into outlines.

A room of one-sided walls is inside out too, and must keep the light out. But it hugs no copy of itself.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from .scene import Culling, Mesh, SceneData

# Of the hull's volume, triangles and size, the least that the shape inside it has.
_LEAST_VOLUME, _LEAST_TRIANGLES, _LEAST_SIZE = 0.4, 0.7, 0.75


class MeshSlot(NamedTuple):
    mesh: Mesh
    slot: int


class _Shape(NamedTuple):
    triangles: int
    volume: float  # negative if it is inside out
    area: float
    facing: np.ndarray  # the sum of its normals times their areas


_known: WeakKeyDictionary[Mesh, dict[int, _Shape]] = WeakKeyDictionary()


def find_outlines(scene: SceneData) -> frozenset[MeshSlot]:
    culled = {key for key, tree in scene.materials.items() if Culling.CAMERA in tree.culling}
    return frozenset(_outlines(scene, culled)) if culled else frozenset()


def _outlines(scene: SceneData, culled: set[int]) -> Iterator[MeshSlot]:
    by_count = defaultdict(list)
    for (key, *_), box in zip(scene.groups, scene.boxes, strict=True):
        by_count[sum(map(len, key.mesh.triangles.values()))].append((key.mesh, box))
    for (key, *_), box in zip(scene.groups, scene.boxes, strict=True):
        mesh = key.mesh
        slots = [
            slot for slot in mesh.triangles if mesh.shape == "TRIANGLES" and key.materials[slot] in culled
        ]
        if not (inverted := [slot for slot in slots if _shapes(mesh)[slot].volume < 0]):
            continue
        hull = _joined(mesh, inverted)
        is_solidified = _hugs(hull, _joined(mesh, mesh.triangles.keys() - inverted))
        # A copy that is an object of its own may be larger by its scale alone.
        if is_solidified or any(
            _fills(inner, box) and _joined(other, other.triangles).volume > 0
            for other, inner in by_count[hull.triangles]
        ):
            yield from (MeshSlot(mesh, slot) for slot in inverted)


def is_solid(mesh: Mesh) -> bool:
    """Whether its faces look outwards, and to all sides."""
    whole = _joined(mesh, mesh.triangles)
    return whole.volume > 0 and 2 * float(np.linalg.norm(whole.facing)) < whole.area


def _hugs(hull: _Shape, inner: _Shape) -> bool:
    is_copy = _LEAST_TRIANGLES < inner.triangles / hull.triangles < 1 / _LEAST_TRIANGLES
    return is_copy and _LEAST_VOLUME < inner.volume / -hull.volume < 1


def _fills(inner: np.ndarray, outer: np.ndarray) -> bool:
    gaps = np.array([inner[0] - outer[0], outer[1] - inner[1]])
    return bool(gaps.min() >= 0 and gaps.max() < (1 - _LEAST_SIZE) / 2 * np.ptp(outer, axis=0).max())


def _joined(mesh: Mesh, slots: Iterable[int]) -> _Shape:
    shapes = [_shapes(mesh)[slot] for slot in slots]
    return _Shape._make(map(sum, zip(_Shape(0, 0, 0, np.zeros(3)), *shapes, strict=True)))


def _shapes(mesh: Mesh) -> dict[int, _Shape]:
    if mesh not in _known:
        positions, _known[mesh] = mesh.positions.astype(float) - mesh.box.mean(axis=0), {}
        for slot, triangles in mesh.triangles.items():
            a, b, c = (positions.take(corners, axis=0) for corners in triangles.T)
            normals = np.cross(b - a, c - a) / 2
            area = float(np.sqrt(np.einsum("ij,ij->i", normals, normals)).sum())
            _known[mesh][slot] = _Shape(
                len(triangles), float(np.vdot(normals, a)) / 3, area, normals.sum(axis=0)
            )
    return _known[mesh]
