"""Exports hair as ribbons and point clouds as spheres."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from collections.abc import Iterable

import bpy
import numpy as np
from bpy.types import Curves, PointCloud

from ..data.scene import Attribute, Mesh
from . import arrays
from .hashes import index_randoms
from .mesh import by_slot, material_slots
from .splines import polylines, spans

_DEFAULT_HAIR_RADIUS = 0.005
_DEFAULT_POINT_RADIUS = 0.01
_POLY = 1
_QUAD = np.array([(0, 1, 2), (2, 1, 3)], np.int32)


def export_points(
    cloud: PointCloud, wanted: Iterable[Attribute], slots: int, given: arrays.PerPoint
) -> Mesh | None:
    if not len(cloud.points):
        return None
    points = _points_with_radius(cloud, _DEFAULT_POINT_RADIUS)
    spheres = np.repeat(points, 4, axis=0)
    corners = np.tile(np.array([(-1, -1, 0), (1, -1, 0), (-1, 1, 0), (1, 1, 0)]), (len(points), 1))
    triangles = (4 * np.arange(len(points), dtype=np.int32)[:, None, None] + _QUAD).reshape(-1, 3)
    point_slots = material_slots(cloud, slots)
    layers = {item: _point_values(cloud, item, points, None) for item in wanted} | given
    layers = {item: np.repeat(values, 4, axis=0) for item, values in layers.items()}
    parts = by_slot(triangles, None if point_slots is None else np.repeat(point_slots, 2))
    return _quads("SPHERES", spheres[:, :3], corners, spheres[:, 3], parts, layers)


def export_curves(
    curves: Curves, wanted: Iterable[Attribute], slots: int, given: arrays.PerPoint
) -> Mesh | None:
    if not len(curves.points):
        return None
    points = _points_with_radius(curves, _DEFAULT_HAIR_RADIUS)
    sizes = np.diff(arrays.gather(curves.curve_offset_data, "value", dtype=np.int32))
    layers = {item: _point_values(curves, item, points, sizes) for item in wanted} | given
    return ribbons(points, sizes, material_slots(curves, slots), layers, _straight_strands(curves))


def _straight_strands(curves: Curves) -> np.ndarray | None:
    """Before Blender 5, Cycles rounds poly curves as it does all others."""
    kinds = arrays.numeric_layer(curves, "curve_type")
    return None if kinds is None or bpy.app.version < (5, 0, 0) else arrays.attribute_values(kinds) == _POLY


def _points_with_radius(geometry: Curves | PointCloud, default: float) -> np.ndarray:
    positions = arrays.attribute_values(geometry.attributes["position"])
    stored = arrays.numeric_layer(geometry, "radius")
    radii = arrays.attribute_values(stored) if stored else np.full(len(positions), default, np.float32)
    points = np.column_stack([positions, np.maximum(radii, 0)])
    points[~arrays.rows_in_range(points)] = 0
    return points


def _point_values(
    geometry: Curves | PointCloud, item: Attribute, points: np.ndarray, sizes: np.ndarray | None
) -> np.ndarray:
    default = {"UV": "surface_uv_coordinate", "COLOR": getattr(geometry.attributes, "default_color_name", "")}
    name = item.name or default.get(item.kind)
    layer = arrays.numeric_layer(geometry, name)
    if layer is None:
        return _derived_values(item, points, sizes)
    values = arrays.as_vec4(arrays.attribute_values(layer))
    return np.repeat(values, sizes, axis=0) if sizes is not None and layer.domain == "CURVE" else values


def _derived_values(item: Attribute, points: np.ndarray, sizes: np.ndarray | None) -> np.ndarray:
    if item.kind == "STRAND" and sizes is not None:
        return strand_info(points, sizes)
    if item.kind == "SPHERE" and sizes is None:
        return points
    if item.kind == "SPHERE_RANDOM" and sizes is None:
        return arrays.as_vec4(index_randoms(np.arange(len(points))))
    return np.zeros((len(points), 4), np.float32)


def strand_info(points: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Each point's share of the way along its strand, then the length, thickness and a random number."""
    strand, first, last = spans(sizes)
    travelled = np.cumsum(np.linalg.norm(np.diff(points[:, :3], axis=0, prepend=points[:1, :3]), axis=1))
    length = travelled[last] - travelled[first]
    along = (travelled - travelled[first]) / np.maximum(length, 1e-30)
    random = index_randoms(np.arange(len(sizes)))[strand]
    return np.column_stack([along, length, 2 * points[:, 3], random]).astype(np.float32)


def ribbons(
    points: np.ndarray,
    sizes: np.ndarray,
    slots: np.ndarray | None,
    layers: dict[Attribute, np.ndarray],
    straight_strands: np.ndarray | None = None,
) -> Mesh | None:
    lines = polylines(points, sizes, list(layers.values()), straight_strands)
    starts = np.flatnonzero(np.diff(lines.strands) == 0).astype(np.int32)
    if not len(starts):
        return None
    triangles = (2 * starts[:, None, None] + _QUAD).reshape(-1, 3)
    parts = by_slot(triangles, None if slots is None else np.repeat(slots[lines.strands[starts]], 2))
    # Each point makes two vertices, which the vertex shader moves apart.
    centres, tangents, *values = (
        np.repeat(item, 2, axis=0) for item in (lines.points[:, :3], lines.tangents, *lines.values)
    )
    sides = (np.maximum(lines.points[:, 3:], 1e-20) * np.array((-1, 1), np.float32)).ravel()
    return _quads("RIBBONS", centres, tangents, sides, parts, dict(zip(layers, values, strict=True)))


def _quads(
    shape: str,
    centres: np.ndarray,
    directions: np.ndarray,
    radii: np.ndarray,
    parts: dict[int, np.ndarray],
    layers: dict[Attribute, np.ndarray],
) -> Mesh:
    box = arrays.bounds(centres) + np.abs(radii).max() * np.array([[-1], [1]])
    normals = np.column_stack([directions, radii]).astype(np.float32)
    layers = {item: values.astype(np.float32) for item, values in layers.items()}
    return Mesh(shape, np.ascontiguousarray(centres, np.float32), normals, parts, layers, box)
