"""Draws the scene into a lattice: wherever a surface lies between two cells' centres, they get a wall."""

import math
from typing import NamedTuple

import numpy as np

from ...counters import work
from ...data.view import View
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.surfaces import LIGHT_RAY, Geometry, Purpose, Selection
from . import cells
from .layout import Lattice
from .rows import CELLS_PER_ROW, SURFELS_PER_ROW, in_rows, size_for
from .visibility import stopped_rays

_CROSSINGS = Purpose("indirect/crossings.glsl", LIGHT_RAY, shades=True)
_AXES = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))


class FilledLattice(NamedTuple):
    """Each side of a wall is a surfel. The arrays are laid out as in ``shaders/indirect/surfels.glsl``."""

    lattice: Lattice
    words: np.ndarray
    keys: np.ndarray
    shapes: np.ndarray
    looks: np.ndarray


class _Crossings(NamedTuple):
    span_image: Texture
    look_image: Texture
    lattice_size: tuple[int, int, int]


def fill_lattice(
    device: drawing.Device, geometry: Geometry, lattice: Lattice, most_surfels: int
) -> FilledLattice:
    """Where dense geometry would give too many surfels, the lattice gets larger cells."""
    work["lattice_builds"] += 1
    while True:
        crossings, count = _draw(device, geometry, lattice), 3 * math.prod(lattice.size)
        crossed = _read_stored(device, crossings.span_image).reshape(-1)[:count] > 0
        if 2 * np.count_nonzero(crossed) <= most_surfels:
            break
        lattice = lattice.coarsened()
    masks = cells.wall_masks(crossed.reshape(3, *lattice.size[::-1]))
    keys = cells.surfel_keys(masks)
    size = size_for(len(keys), SURFELS_PER_ROW)
    targets = [textures.create(size), textures.create(size)]
    inputs = Inputs(crossings, key_map=in_rows(keys, SURFELS_PER_ROW))
    device.fill(device.programs.get("indirect/collect.glsl"), targets, inputs)
    words = cells.cell_words(masks)
    shapes, looks = (
        drawing.read_area(target, (0, 0, *size)).reshape(-1, 4)[: len(keys)] for target in targets
    )
    return FilledLattice(lattice, words, keys, shapes, looks)


def _read_stored(device: drawing.Device, image: Texture) -> np.ndarray:
    """Through a copy, since no barrier that Python can issue orders a read-back after a store."""
    copy = textures.create((image.width, image.height), "R32F")
    device.fill(device.programs.get("indirect/copy_depth.glsl"), [copy], Inputs(depth_map=image))
    return drawing.read_numbers(copy)


def _draw(device: drawing.Device, geometry: Geometry, lattice: Lattice) -> _Crossings:
    low, cell, size = lattice
    count, strides = math.prod(size), (1, size[0], size[0] * size[1])
    spans = textures.create(size_for(3 * count, CELLS_PER_ROW), "R32F")
    crossings = _Crossings(spans, textures.create(size_for(6 * count, CELLS_PER_ROW), "RG32UI"), size)
    stopped = stopped_rays(geometry.scene)
    drawing.wipe([spans])
    device.barrier()
    for right, up, back in ((1, 2, 0), (2, 0, 1), (0, 1, 2)):
        view = View(
            low, (_AXES[right], _AXES[up], _AXES[back]), True, (size[right], size[up]), (0.0, 0.0),
            (cell, cell), -size[back] * cell, 0.0,
        )  # fmt: skip
        inputs = Inputs(
            crossings, cell_size=cell, layers=size[back],
            strides=(strides[right], strides[up], strides[back], back * count),
        )  # fmt: skip
        # The target only sets the size of the raster. Without blending, llvmpipe drops a tile's earlier
        # draws, and their stores with them, when a triangle covers it.
        with drawing.drawing_to([textures.create(view.size, "R8")]), drawing.state(drawing.ADD):
            for rays in np.unique(stopped[stopped > 0]).tolist():
                geometry.draw(
                    _CROSSINGS, view, Inputs(inputs, stopped_rays=rays), selection=Selection(stopped == rays)
                )
        device.barrier()
    return crossings
