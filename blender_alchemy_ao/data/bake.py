"""What is to be baked, as plain data."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, Flag, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

SMALLEST_BAKE, LARGEST_BAKE = 16, 16384  # the side of an image that is made for it

Place = tuple[slice, ...]  # rows and columns of a canvas, or corners of a mesh
# Takes the number of one of those, a place in it, and the values there. Alpha is 0 where none was baked.
Store = Callable[[int, Place, np.ndarray], None]


class BakeType(Enum):
    """The names are the operator's, and flags of ``shaders/bake/add_sample.glsl``."""

    AO = auto()
    BENT_NORMAL = auto()
    THICKNESS = auto()
    CURVATURE = auto()
    COMBINED = auto()
    DIFFUSE = auto()
    SHADOW = auto()
    EMIT = auto()
    NORMAL = auto()
    ROUGHNESS = auto()
    POSITION = auto()

    @property
    def is_traced(self) -> bool:
        """Found by rays of the AO's radius."""
        return self in (BakeType.AO, BakeType.BENT_NORMAL, BakeType.THICKNESS, BakeType.CURVATURE)

    @property
    def is_lit(self) -> bool:
        return self in (BakeType.COMBINED, BakeType.DIFFUSE, BakeType.SHADOW)

    @property
    def is_direction(self) -> bool:
        return self in (BakeType.NORMAL, BakeType.BENT_NORMAL)


class PassFilter(Flag):
    """Blender's own."""

    NONE = 0
    EMIT = auto()
    DIRECT = auto()
    INDIRECT = auto()
    COLOR = auto()
    DIFFUSE = auto()
    GLOSSY = auto()
    TRANSMISSION = auto()


LIGHT_PATHS = PassFilter.DIRECT | PassFilter.INDIRECT


class Canvas(NamedTuple):
    """An image, or one tile of a UDIM set."""

    image: int
    size: tuple[int, int]
    corner: tuple[int, int] = (0, 0)  # in UV space


class BakeTarget(NamedTuple):
    """An object that is baked to."""

    uid: int
    name: str
    uv_layer: str  # empty for the active one
    images: tuple[int, ...] = ()  # for each material slot; -1 for none
    uvs: np.ndarray | None = None  # of its corners, in place of a UV map's
    base_uid: int | None = None  # of an object with the same UVs, whose tangent space is baked into


@dataclass(frozen=True, eq=False)
class Projection:
    """Selected to Active: rays go in through the target, and what they hit of the sources is baked."""

    sources: frozenset[int]
    extrusion: float
    reach: float  # 0 for no limit
    is_smooth: bool  # the rays follow the vertices' normals on flat faces too
    cage_uid: int | None = None
    cage_points: np.ndarray | None = None  # for each corner, in world space


@dataclass(frozen=True, kw_only=True)
class BakeRequest:
    kind: BakeType
    pass_filter: PassFilter
    needs_tangents: bool  # a direction is in tangent space, and not in the object's
    targets: tuple[BakeTarget, ...]
    canvases: tuple[Canvas, ...]  # with none, the meshes' corners are baked
    projection: Projection | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class BakeMesh:
    """A target as it is evaluated for the render. Its arrays are in the object's space."""

    target: BakeTarget
    record: int  # its instance in the scene; -1 under a projection, which leaves it out
    matrix: np.ndarray
    positions: np.ndarray
    corner_vertices: np.ndarray
    triangles: np.ndarray  # of corners
    slots: np.ndarray  # of each triangle
    normals: np.ndarray  # these, and the rest, are per corner
    uvs: np.ndarray
    tangents: np.ndarray | None
    ray_normals: np.ndarray | None  # that a projection without a cage follows
    leaders: np.ndarray  # the corner that stands for each, among those that agree in all but their face
    base: "BakeMesh | None" = None

    def triangles_of(self, image: int) -> np.ndarray:
        return np.asarray(self.triangles[np.take(self.target.images, self.slots, mode="clip") == image])

    @cached_property
    def world_positions(self) -> np.ndarray:
        return np.asarray(self.positions @ self.matrix[:3, :3].T + self.matrix[:3, 3])


def meshes_by_image(meshes: Iterable[BakeMesh]) -> dict[int, list[BakeMesh]]:
    found: dict[int, list[BakeMesh]] = {}
    for mesh in meshes:
        for image in set(mesh.target.images):
            found.setdefault(image, []).append(mesh)
    return found
