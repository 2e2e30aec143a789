"""Finds rooms of one-sided walls, and whether a view looks into one from outside.

Its few rays go through a thinned copy of the walls, so that their cost does not grow with the scene.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from .constants import GOLDEN_RATIO
from .scene import Mesh
from .view import View

_THINNED, _AT_ONCE = 2048, 16384  # triangles
_PROBES, _RAYS = 32, 24
_INDOORS = 0.7  # the share of directions in which a point faces a wall's front
_HEIGHTS, _TURNS = 1 - (2 * np.arange(_RAYS) + 1) / _RAYS, 2 * np.pi * GOLDEN_RATIO * np.arange(1, _RAYS + 1)
_AROUND = np.column_stack([*(np.sqrt(1 - _HEIGHTS**2) * f(_TURNS) for f in (np.cos, np.sin)), _HEIGHTS])

_known_normals: WeakKeyDictionary[Mesh, dict[int, np.ndarray]] = WeakKeyDictionary()


def normals_of(mesh: Mesh, slot: int) -> np.ndarray:
    """Of its triangles, each twice as long as that one's area."""
    known = _known_normals.setdefault(mesh, {})
    if slot not in known:
        a, b, c = (mesh.positions.take(corners, axis=0) for corners in mesh.triangles[slot].T)
        known[slot] = np.cross(b - a, c - a)
    return known[slot]


class Walls(NamedTuple):
    """The one-sided triangles of a mesh that is no solid, numbered through all its instances."""

    mesh: Mesh
    slot: int
    matrices: np.ndarray  # (instances, 3, 4)

    def areas(self) -> np.ndarray:
        scales = np.abs(np.linalg.det(self.matrices[:, :, :3])) ** (2 / 3)
        return np.outer(
            scales, np.linalg.norm(normals_of(self.mesh, self.slot).astype(float), axis=1)
        ).reshape(-1)

    def corners(self, numbers: np.ndarray) -> np.ndarray:
        """In the world."""
        instances, triangles = np.divmod(numbers, len(own := self.mesh.triangles[self.slot]))
        turns, places = self.matrices[instances, :, :3], self.matrices[instances, None, :, 3]
        corners = self.mesh.positions[own[triangles]] @ turns.swapaxes(1, 2) + places
        is_mirrored = np.linalg.det(self.matrices[:, :, :3])[instances, None, None] < 0
        return np.where(is_mirrored, corners[:, ::-1], corners)

    def all_corners(self) -> Iterator[np.ndarray]:
        count = len(self.matrices) * len(self.mesh.triangles[self.slot])
        for first in range(0, count, _AT_ONCE):
            yield self.corners(np.arange(first, min(first + _AT_ONCE, count)))


class Rooms:
    def __init__(self, walls: Sequence[Walls]) -> None:
        self._walls, self._thinned = walls, _thinned(walls)
        probes, seen = [], []
        for a, b, c in self._thinned[:: len(self._thinned) // _PROBES + 1]:
            # Off the middle, which often lies on the edges of other triangles.
            point, normal = 0.3 * a + 0.33 * b + 0.37 * c, np.cross(b - a, c - a)
            point += 1e-3 * normal / np.linalg.norm(normal) ** 0.5
            (reach,), _ = _cast([self._thinned], point, normal[None])
            if np.isfinite(reach):
                # The gap between two sheets is no room: it is open along them.
                along = np.array([point - a, np.cross(normal, point - a)])
                middle, rays = point + 0.5 * reach * normal, np.concatenate([_AROUND, along, -along])
                reaches, is_front = _cast([self._thinned], middle, rays)
                if min(is_front[:_RAYS].mean(), is_front[_RAYS:].mean()) >= _INDOORS:
                    probes.append((point, normal))
                    seen += list(middle + rays[is_front] * reaches[is_front, None])
        self._points, self._normals = np.reshape(probes, (-1, 2, 3)).swapaxes(0, 1)
        self.box = np.array([np.min(seen, axis=0), np.max(seen, axis=0)]) if seen else np.zeros((2, 3))

    def are_looked_into(self, view: View) -> bool:
        """Whether the eye is outdoors, and sees most of the walls that face away from behind."""
        eye = np.array(view.eye)
        toward = -view.to_view[2] if view.orthographic else self._points - eye
        away = self._points[(toward * self._normals).sum(axis=1) > 0]

        def is_outside(triangles: Iterable[np.ndarray]) -> bool:
            is_front = _cast(triangles, eye, np.concatenate([_AROUND, away - eye]))[1]
            return bool(is_front[:_RAYS].mean() < _INDOORS and is_front[_RAYS:].mean() < 0.5)

        if not len(away) or not is_outside([self._thinned]):
            return False
        # From nearby, the back of an enlarged triangle may be all that was seen.
        is_among = ((eye > self._thinned.min(axis=(0, 1))) & (eye < self._thinned.max(axis=(0, 1)))).all()
        return not is_among or is_outside(part for item in self._walls for part in item.all_corners())


def _cast(
    triangles: Iterable[np.ndarray], origin: np.ndarray, directions: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """How far each ray gets, in its own lengths, and whether it ends on a front."""
    nearest, is_front = np.full(len(directions), np.inf), np.zeros(len(directions), bool)
    for part in triangles:
        a, b, c = part.swapaxes(0, 1) - origin
        edges = np.array([np.cross(b, c), np.cross(c, a), np.cross(a, b)])
        volumes = (a * edges[0]).sum(axis=1)  # negative where the origin is in front
        sides = directions @ (edges * np.sign(volumes)[:, None]).swapaxes(1, 2)
        total, reaches = sides.sum(axis=0), np.full(sides.shape[1:], np.inf)
        np.divide(np.abs(volumes), total, out=reaches, where=(sides.min(axis=0) >= 0) & (total > 0))
        is_front = np.where(reaches.min(axis=1) < nearest, volumes[reaches.argmin(axis=1)] < 0, is_front)
        nearest = np.minimum(nearest, reaches.min(axis=1))
    return nearest, is_front


def _thinned(walls: Sequence[Walls]) -> np.ndarray:
    """The corners of some triangles. A few of the small ones are enlarged, to stand for all."""
    areas = np.concatenate(parts := [item.areas() for item in walls])
    chances = (areas > 0).astype(float)
    if chances.sum() > _THINNED:
        large = np.sort(np.partition(areas, -_THINNED)[-_THINNED:])[::-1]
        # Those above this area are all kept, so that a wide ground does not take the others' places.
        least = ((areas.sum() - np.cumsum(large) + large) / np.arange(_THINNED, 0, -1)).min()
        chances = np.minimum(areas / least, 1)
    kept = np.flatnonzero(np.diff(np.floor(np.cumsum(chances) + 0.5), prepend=0))
    firsts = np.cumsum([0, *map(len, parts)])
    shares = np.split(kept, np.searchsorted(kept, firsts[1:-1]))
    corners = np.concatenate(
        [item.corners(own - first) for item, own, first in zip(walls, shares, firsts, strict=False)]
    )
    # They overlap, and so would leave gaps unless they were larger still.
    chance, centres = chances[kept, None, None], corners.mean(axis=1, keepdims=True)
    return np.asarray(centres + (corners - centres) * np.sqrt(np.where(chance < 1, 3 / chance, 1)))
