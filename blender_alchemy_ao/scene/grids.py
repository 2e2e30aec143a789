"""Reads the voxels of Volume objects and smoke domains."""

import importlib
import importlib.util
import math
import tempfile
from collections.abc import Callable, Collection, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ..data import sparse
from ..data.constants import MEDIA_ATLAS_WIDTH
from ..data.scene import GridPiece, Grids
from ..data.view import box_matrix
from . import arrays

_MOST_VOXELS = 1 << 22
_MOST_READ_VOXELS, _WIDEST = 1 << 28, 1 << 18
_LONGEST_SIDE = MEDIA_ATLAS_WIDTH - 2
_SMOKE_GRIDS = ("density", "flame", "color", "temperature", "heat")
_Reader = Callable[[np.ndarray], np.ndarray]  # gives the voxels in a box, by z, y, x and channel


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
    # Noise makes some grids finer than others.
    size = np.max([voxels.shape[2::-1] for voxels in values.values()], axis=0)
    readers = {name: partial(_stretched, voxels, size) for name, voxels in values.items()}
    return _gathered(readers, [np.array([0 * size, size])], box_matrix(low, (high - low) / size))


def _stretched(voxels: np.ndarray, size: np.ndarray, box: np.ndarray) -> np.ndarray:
    rows = (
        np.arange(*ends) * own // side
        for ends, own, side in zip(box.T[::-1], voxels.shape, size[::-1], strict=False)
    )
    return np.asarray(voxels[np.ix_(*rows)])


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
    if np.ptp((active := _Active(list(grids.values()))).box, axis=0).max() > _WIDEST:
        raise GridError(f"is not drawn: it is over {_WIDEST:,} voxels across")
    boxes = sparse.tight_boxes(active)
    if sparse.volume_of(boxes) > _MOST_READ_VOXELS:
        raise GridError(f"is not drawn: the boxes around its voxels hold over {_MOST_READ_VOXELS:,}")
    origin, *ends = (np.array(transform.indexToWorld(tuple(step - 0.5))) for step in np.eye(4, 3, -1))
    to_object = np.vstack([np.column_stack([*(end - origin for end in ends), origin]), (0, 0, 0, 1)])
    # With an empty voxel all round, so that the edge fades as it does in Cycles.
    return _gathered({name: partial(_dense, grid) for name, grid in grids.items()}, boxes, to_object, rim=1)


class _Active:
    """The active voxels of some OpenVDB grids."""

    def __init__(self, grids: list[Any]) -> None:
        self._grids, self.count = grids, max(grid.activeVoxelCount() for grid in grids)
        boxes = np.array([grid.evalActiveVoxelBoundingBox() for grid in grids])
        self.box = np.array([boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0) + 1])

    def without(self, box: np.ndarray) -> "_Active | None":
        copies = [grid.deepCopy() for grid in self._grids]
        for grid in copies:
            grid.fill(box[0].tolist(), (box[1] - 1).tolist(), grid.background, active=False)
        return _Active(left) if (left := [grid for grid in copies if grid.activeVoxelCount()]) else None


def _dense(grid: Any, box: np.ndarray) -> np.ndarray:
    size = np.ptp(box, axis=0)
    dense = np.zeros((*size, *np.shape(grid.background)), np.float32)
    grid.copyToArray(dense, ijk=box[0].tolist())
    return dense.reshape(*size, -1).transpose(2, 1, 0, 3)


def _openvdb() -> Any:
    if hasattr(bpy.utils, "expose_bundled_modules") and not importlib.util.find_spec("openvdb"):
        bpy.utils.expose_bundled_modules()
    for name in ("openvdb", "pyopenvdb"):
        if importlib.util.find_spec(name):
            return importlib.import_module(name)
    raise GridError("is not drawn: this build of Blender has no openvdb module to read it with")


def _gathered(
    readers: Mapping[str, _Reader], boxes: list[np.ndarray], to_object: np.ndarray, rim: int = 0
) -> Grids:
    """`to_object` is from the voxels' numbers. Where there are too many, blocks of them are averaged."""
    longest = max(np.ptp(box, axis=0).max() for box in boxes)
    block = max(math.ceil((sparse.volume_of(boxes) / _MOST_VOXELS) ** (1 / 3)), -(-longest // _LONGEST_SIDE))
    low, high = np.min(boxes, axis=(0, 1)) - rim, np.max(boxes, axis=(0, 1)) + rim
    pieces = []
    for box in boxes:
        blocks = -(-np.ptp(box, axis=0) // block)
        values = {
            name: np.pad(_averaged(read, box, block), [(rim, rim)] * 3 + [(0, 0)])
            for name, read in readers.items()
        }
        for voxels in values.values():
            voxels[..., 3] = 1
        ends = box[0] + block * np.array([0 * blocks - rim, blocks + rim])
        pieces.append(GridPiece((ends - low) / (high - low), values))
    return Grids(to_object @ box_matrix(low, high - low), tuple(pieces))


def _averaged(read: _Reader, box: np.ndarray, block: int) -> np.ndarray:
    """One layer of blocks at a time, so that the whole is never held."""
    width, height, depth = -(-np.ptp(box, axis=0) // block)
    means = np.zeros((depth, height, width, 4), np.float32)
    for number in range(depth):
        layer = box.copy()
        layer[:, 2] = np.minimum(box[0, 2] + block * np.array([number, number + 1]), box[1, 2])
        sums = np.nan_to_num(read(layer)).sum(axis=0)
        for axis in (0, 1):
            sums = np.add.reduceat(sums, np.arange(0, sums.shape[axis], block), axis)
        means[number, ..., :3] = sums / block**3
    return means
