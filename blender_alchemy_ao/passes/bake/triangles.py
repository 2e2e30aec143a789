"""The targets' triangles on the GPU. ``shaders/bake/triangles.glsl`` has the layout."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...data.bake import BakeMesh, BakeRequest, Projection
from ...data.constants import ITEM_ROW_BITS
from ...data.view import Vector3
from ...device import textures
from ...device.textures import Texture

# A ray starts this share of the coordinates' size above its surface, which clears their rounding.
_CLEARANCE = 2e-5
_LOCAL_CLEARANCE = 1e-6
_ENDLESS = 1e30


class TriangleMaps(NamedTuple):
    corner_ray_map: Texture
    corner_frame_map: Texture
    target_map: Texture


class Chosen(NamedTuple):
    """Some of a mesh's triangles. The GPU numbers them through a list of these."""

    mesh: BakeMesh
    corners: np.ndarray  # (triangles, 3)


def upload(
    chosen: Sequence[Chosen], bases: Sequence[Chosen], request: BakeRequest, eye: Vector3
) -> TriangleMaps:
    """The `bases` give the tangent space."""
    rays, frames, targets = [], [], []
    for number, (mesh, corners) in enumerate(chosen):
        points = mesh.world_positions[mesh.corner_vertices[corners]] - eye
        clearance = (
            _CLEARANCE * np.abs(points).max() + _LOCAL_CLEARANCE * np.abs(mesh.matrix[:3, 3] - eye).max()
        )
        starts, directions = _rays(mesh, corners, points, request.projection, eye)
        rows = np.empty((*corners.shape, 2, 4), np.float32)
        rows[..., 0, :3], rows[..., 0, 3] = starts - clearance * directions, number
        rows[..., 1, :3], rows[..., 1, 3] = directions, _stretch(points, mesh.uvs[corners])[:, None]
        rays.append(rows.reshape(-1, 4))
        reach = (request.projection.reach or _ENDLESS) if request.projection else 0
        targets += [
            *np.pad(mesh.matrix[:3, :3], ((0, 0), (0, 1))),
            (mesh.record, reach + 2 * clearance, 0, 0),
        ]
    for mesh, corners in bases:
        if mesh.tangents is not None:
            normals = np.pad(mesh.normals[corners], ((0, 0), (0, 0), (0, 1)))
            frames.append(np.stack([normals, mesh.tangents[corners]], axis=2).reshape(-1, 4))
    lists = np.concatenate(rays), np.concatenate(frames or [np.zeros((1, 4))]), np.array(targets)
    return TriangleMaps(*(textures.from_list(items, ITEM_ROW_BITS) for items in lists))


def _rays(
    mesh: BakeMesh, corners: np.ndarray, points: np.ndarray, projection: Projection | None, eye: Vector3
) -> tuple[np.ndarray, np.ndarray]:
    """Where each corner's ray starts, and its direction."""
    if projection is None:
        return points, -_unit(np.cross(points[:, 1] - points[:, 0], points[:, 2] - points[:, 0]))[:, None]
    assert mesh.ray_normals is not None
    outward = mesh.ray_normals[corners] @ mesh.matrix[:3, :3].T
    if projection.cage_points is None:
        return points + projection.extrusion * outward, -_unit(outward)
    starts = projection.cage_points[corners] - eye
    # Where the cage lies on the mesh, only the normal gives a direction.
    return starts, _unit(points - starts - 1e-6 * np.abs(points).max() * _unit(outward))


def _stretch(points: np.ndarray, uvs: np.ndarray) -> np.ndarray:
    """The most that a unit of UV space spans on each triangle: its Jacobian's larger singular value."""
    (a, b), (s, t) = ((values[:, 1:] - values[:, :1]).transpose(1, 0, 2) for values in (points, uvs))
    area = np.abs(s[:, 0] * t[:, 1] - s[:, 1] * t[:, 0])
    along_u, along_v = a * t[:, 1:] - b * s[:, 1:], b * s[:, :1] - a * t[:, :1]
    uu, uv, vv = (
        np.sum(x * y, axis=1) for x, y in ((along_u, along_u), (along_u, along_v), (along_v, along_v))
    )
    return np.asarray(np.sqrt((uu + vv) / 2 + np.hypot((uu - vv) / 2, uv)) / np.maximum(area, 1e-12))


def _unit(vectors: np.ndarray) -> np.ndarray:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300))
