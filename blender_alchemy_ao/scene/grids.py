"""Reads the voxels of Volume objects and smoke domains."""

import importlib
import importlib.util
import math
import tempfile
from collections.abc import Collection
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ..data.scene import Grids
from ..data.view import box_matrix
from . import arrays

_MOST_VOXELS = 1 << 22
_MOST_READ_VOXELS = 1 << 28
_SMOKE_GRIDS = ("density", "flame", "color", "temperature", "heat")


class GridError(Exception):
    """Its text follows the object's name."""


def smoke_domain(obj: Object) -> Any:
    """Its settings, if it is one."""
    fluids: list[Any] = [modifier for modifier in obj.modifiers if modifier.type == "FLUID"]
    domains = (fluid.domain_settings for fluid in fluids if fluid.fluid_type == "DOMAIN")
    return next((domain for domain in domains if domain and domain.domain_type == "GAS"), None)


def of_smoke(obj: Object, domain: Any, names: Collection[str]) -> Grids | None:
    """None before it is simulated."""
    values = {}
    for name in (name for name in _SMOKE_GRIDS if name in names or name == "density"):
        grid = getattr(domain, f"{name}_grid")
        numbers, coarse = np.empty(len(grid), np.float32), np.array(domain.domain_resolution)
        if len(grid):
            grid.foreach_get(numbers)
            channels = 4 if name == "color" else 1
            fineness = round((len(numbers) / channels / coarse.prod()) ** (1 / 3))
            voxels = numbers.reshape(*coarse[::-1] * fineness, channels)
            # Colours are multiplied by the density, which is their alpha.
            values[name] = voxels[..., :3] / np.maximum(voxels[..., 3:], 1e-6) if name == "color" else voxels
    if not values:
        return None
    low, high = arrays.bounds(np.array(obj.bound_box, np.float32))
    return _gathered(values, box_matrix(low, high - low))


def of_volume(volume: Any, names: Collection[str]) -> Grids | None:
    """None for one that has none of these grids."""
    if not volume.grids.load():
        raise GridError(f"cannot read its grids: {volume.grids.error_message}")
    if not (wanted := [grid.name for grid in volume.grids if grid.name in names or grid.name == "density"]):
        return None
    openvdb = _openvdb()
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "grids.vdb")
        if not volume.grids.save(path):
            raise GridError(f"cannot be written to {folder}, where its grids are read from")
        grids = {name: openvdb.read(path, name) for name in wanted}
    grids = {
        name: grid for name, grid in grids.items() if grid.activeVoxelCount() and hasattr(grid, "copyToArray")
    }
    if not grids:
        return None
    transform = next(iter(grids.values())).transform
    if any(grid.transform != transform for grid in grids.values()):
        raise GridError("has grids with different transforms, and is not drawn")
    boxes = np.array([grid.evalActiveVoxelBoundingBox() for grid in grids.values()])
    # With an empty voxel all round, so that the edge fades as it does in Cycles.
    low, size = boxes[:, 0].min(axis=0) - 1, boxes[:, 1].max(axis=0) - boxes[:, 0].min(axis=0) + 3
    if math.prod(size.tolist()) > _MOST_READ_VOXELS:
        raise GridError(f"is not drawn: the box around its voxels holds over {_MOST_READ_VOXELS:,}")
    values = {}
    for name, grid in grids.items():
        dense = np.zeros((*size, *np.shape(grid.background)), np.float32)
        grid.copyToArray(dense, ijk=low.tolist())
        values[name] = dense.reshape(*size, -1).transpose(2, 1, 0, 3)
    origin, *ends = (
        np.array(transform.indexToWorld(tuple(low - 0.5 + size * step))) for step in np.eye(4, 3, -1)
    )
    return _gathered(
        values, np.vstack([np.column_stack([*(end - origin for end in ends), origin]), (0, 0, 0, 1)])
    )


def _openvdb() -> Any:
    if hasattr(bpy.utils, "expose_bundled_modules") and not importlib.util.find_spec("openvdb"):
        bpy.utils.expose_bundled_modules()
    for name in ("openvdb", "pyopenvdb"):
        if importlib.util.find_spec(name):
            return importlib.import_module(name)
    raise GridError("is not drawn: this build of Blender has no openvdb module to read it with")


def _gathered(values: dict[str, np.ndarray], to_object: np.ndarray) -> Grids:
    """At one size, and coarser where that is too large."""
    shape = np.max([voxels.shape[:3] for voxels in values.values()], axis=0)
    block = math.ceil((shape.prod() / _MOST_VOXELS) ** (1 / 3))
    blocks, found = -(-shape // block), {}
    for name, voxels in values.items():
        rows = np.ix_(
            *(np.arange(side) * own // side for side, own in zip(shape, voxels.shape, strict=False))
        )
        whole = voxels if voxels.shape[:3] == tuple(shape) else voxels[rows]
        padded = np.pad(np.nan_to_num(whole), [*((0, extra) for extra in blocks * block - shape), (0, 0)])
        means = padded.reshape(blocks[0], block, blocks[1], block, blocks[2], block, -1).mean(axis=(1, 3, 5))
        found[name] = np.concatenate([means + np.zeros(3, np.float32), np.ones_like(means[..., :1])], axis=3)
    return Grids(found, to_object @ box_matrix(np.zeros(3), (blocks * block / shape)[::-1]))
