"""Bulk reads of Blender's collections and attributes."""

from typing import Any

import numpy as np
from bpy.types import Attribute, Curves, Mesh, PointCloud, bpy_prop_collection
from numpy.typing import DTypeLike

from ..data import scene

Geometry = Mesh | Curves | PointCloud
PerPoint = dict[scene.Attribute, np.ndarray]  # attributes that the geometry itself does not hold
_FARTHEST = 1e12
_FIELDS = {
    "FLOAT": ("value", 1, np.float32),
    "INT": ("value", 1, np.int32),
    "INT8": ("value", 1, np.int32),
    "BOOLEAN": ("value", 1, np.bool_),
    "FLOAT2": ("vector", 2, np.float32),
    "INT32_2D": ("value", 2, np.int32),
    "FLOAT_VECTOR": ("vector", 3, np.float32),
    "FLOAT_COLOR": ("color", 4, np.float32),
    "BYTE_COLOR": ("color", 4, np.float32),
    "QUATERNION": ("value", 4, np.float32),
}


def gather(
    collection: "bpy_prop_collection[Any]", field: str, width: int = 1, dtype: DTypeLike = np.float32
) -> np.ndarray:
    values = np.empty(len(collection) * width, dtype)
    collection.foreach_get(field, values)
    return values.reshape(-1, width) if width > 1 else values


def corner_vertices(mesh: Mesh) -> np.ndarray:
    return gather(mesh.loops, "vertex_index", dtype=np.int32)


def numeric_layer(geometry: Geometry, name: str) -> Attribute | None:
    """The attribute of that name, if there is one and it holds numbers."""
    layer: Attribute | None = geometry.attributes.get(name) if name else None
    return layer if layer is not None and layer.data_type in _FIELDS else None


def attribute_values(attribute: Attribute) -> np.ndarray:
    return gather(attribute.data, *_FIELDS[attribute.data_type])  # type: ignore[attr-defined]


def as_vec4(values: np.ndarray) -> np.ndarray:
    """Widen as shaders do: a scalar fills red, green and blue, and a missing alpha is 1, or −1 to mark 2D."""
    wide = np.zeros((len(values), 4), np.float32)
    wide[:, 3] = -1 if values.shape[1:] == (2,) else 1
    if values.ndim == 1:
        wide[:, :3] = values[:, None]
    else:
        wide[:, : values.shape[1]] = values
    return wide


def in_range(values: np.ndarray) -> np.ndarray:
    """False for NaN, infinity, and the huge numbers that Blender clamps infinity to."""
    return np.abs(values) < _FARTHEST


def rows_in_range(values: np.ndarray) -> np.ndarray:
    return np.asarray(in_range(values).all(axis=1))


def bounds(points: np.ndarray) -> np.ndarray:
    # Column by column is several times faster than along the axis.
    return np.array([[column.min() for column in points.T], [column.max() for column in points.T]], float)


def normalized(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30)


def sum_by(indices: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    return np.column_stack([np.bincount(indices, column, count) for column in values.T])
