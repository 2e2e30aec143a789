"""Voxelisation: where a surface intersects the edge between two cells' centres, their face is blocked."""

import math
from typing import NamedTuple

import numpy as np

from ...counters import work
from ...data.constants import CELL_ROW_BITS, DIFFUSE_RAY, SURFEL_ROW_BITS
from ...data.view import View
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture, from_list, size_for_list
from ..geometry.scene_drawing import DrawKind, Geometry, Selection
from . import cells
from .cascade_layout import Cascade
from .visibility import stopped_rays

_VOXELIZE = DrawKind("indirect/voxelize.glsl", DIFFUSE_RAY, shades=True)
_AXES = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))


class VoxelizedCascade(NamedTuple):
    """Each side of a blocked face is a surfel. ``shaders/indirect/surfels.glsl`` reads these."""

    cascade: Cascade
    words: np.ndarray
    keys: np.ndarray
    shapes: np.ndarray
    materials: np.ndarray


class _EdgeIntersections(NamedTuple):
    span_image: Texture
    material_image: Texture
    cascade_size: tuple[int, int, int]


def voxelize(
    device: drawing.Device, geometry: Geometry, cascade: Cascade, most_surfels: int
) -> VoxelizedCascade:
    """Where dense geometry would give too many surfels, the cascade gets larger cells."""
    work["cascade_builds"] += 1
    while True:
        intersections, count = _draw(device, geometry, cascade), 3 * math.prod(cascade.size)
        crossed = _read_stored(device, intersections.span_image).reshape(-1)[:count] > 0
        if 2 * np.count_nonzero(crossed) <= most_surfels:
            break
        cascade = cascade.coarsened()
    masks = cells.face_masks(crossed.reshape(3, *cascade.size[::-1]))
    keys = cells.surfel_keys(masks)
    size = size_for_list(len(keys), SURFEL_ROW_BITS)
    targets = [textures.create(size), textures.create(size)]
    inputs = Inputs(intersections, key_map=from_list(keys, SURFEL_ROW_BITS))
    device.fill(device.programs.get("indirect/make_surfels.glsl"), targets, inputs)
    words = cells.cell_words(masks)
    shapes, materials = (
        drawing.read_area(target, (0, 0, *size)).reshape(-1, 4)[: len(keys)] for target in targets
    )
    return VoxelizedCascade(cascade, words, keys, shapes, materials)


def _read_stored(device: drawing.Device, image: Texture) -> np.ndarray:
    """Through a copy, since no barrier that Python can issue orders a read-back after a store."""
    copy = textures.create((image.width, image.height), "R32F")
    device.fill(device.programs.get("geometry/copy_depth.glsl"), [copy], Inputs(depth_map=image))
    return drawing.read_numbers(copy)


def _draw(device: drawing.Device, geometry: Geometry, cascade: Cascade) -> _EdgeIntersections:
    low, cell, size = cascade
    count, strides = math.prod(size), (1, size[0], size[0] * size[1])
    spans = textures.create(size_for_list(3 * count, CELL_ROW_BITS), "R32F")
    intersections = _EdgeIntersections(
        spans, textures.create(size_for_list(6 * count, CELL_ROW_BITS), "RG32UI"), size
    )
    stopped = stopped_rays(geometry.scene)
    drawing.wipe([spans])
    device.barrier()
    for right, up, back in ((1, 2, 0), (2, 0, 1), (0, 1, 2)):
        view = View(
            low, (_AXES[right], _AXES[up], _AXES[back]), True, (size[right], size[up]), (0.0, 0.0),
            (cell, cell), -size[back] * cell, 0.0,
        )  # fmt: skip
        inputs = Inputs(
            intersections, cell_size=cell, layers=size[back],
            strides=(strides[right], strides[up], strides[back], back * count),
        )  # fmt: skip
        # The target only sets the size of the raster. Without blending, llvmpipe drops a tile's earlier
        # draws, and their stores with them, when a triangle covers it.
        with drawing.drawing_to([textures.create(view.size, "R8")]), drawing.state(drawing.ADD):
            for rays in np.unique(stopped[stopped > 0]).tolist():
                geometry.draw(
                    _VOXELIZE, view, Inputs(inputs, stopped_rays=rays), selection=Selection(stopped == rays)
                )
        device.barrier()
    return intersections
