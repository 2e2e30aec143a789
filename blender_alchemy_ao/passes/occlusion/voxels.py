"""Builds the occupancy grids of the VOXEL estimator on the GPU, when they or the scene change."""

import math
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from ...counters import work
from ...data.constants import BRICK_HEIGHT, BRICK_ROW_BITS, BRICK_WIDTH, MOST_VOXEL_GRIDS, SHADOW_RAY
from ...data.view import Vector3, View
from ...device import backend, drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.scene_drawing import DrawKind, Geometry
from .voxel_layout import Grid, plan_grids

_VOXELIZE = DrawKind("occlusion/voxelize.glsl", SHADOW_RAY, shades=False, is_ambient=True)
_BRICK = (BRICK_WIDTH, BRICK_WIDTH, BRICK_HEIGHT)
_BRICKS_PER_ROW = 1 << BRICK_ROW_BITS
_MOST_LOOSE_VOXELS = 1 << 26
_AXES = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))


class VoxelGrids(NamedTuple):
    voxel_map: Texture | None
    grid_eye: Vector3
    grid_shapes: np.ndarray
    grid_corners: np.ndarray
    served_lows: np.ndarray
    served_highs: np.ndarray
    all_seen: float


class VoxelPass:
    def __init__(self, device: drawing.Device, geometry: Geometry) -> None:
        self._device = device
        self._geometry = geometry
        self._key: Hashable = None
        self._texture: Texture | None = None

    @property
    def bytes(self) -> int:
        return 4 * self._texture.width * self._texture.height if self._texture else 0

    def release(self) -> None:
        self._key = self._texture = None

    def prepare(self, frame: View, radius: float, megabytes: int) -> VoxelGrids:
        scene = self._geometry.scene
        budget = min(megabytes << 20, 4 * _BRICKS_PER_ROW * textures.max_size())
        grids = plan_grids(scene, frame, radius, budget)
        bricks = np.array([np.floor_divide(grid.size, _BRICK) for grid in grids], int).reshape(-1, 3)
        starts = np.concatenate([[0], np.cumsum(bricks.prod(axis=1))])
        shapes = np.zeros((MOST_VOXEL_GRIDS, 4), int)
        shapes[: len(grids)] = np.column_stack([bricks, starts[:-1]])
        if (key := (grids, scene.caster_signature)) != self._key:
            self.release()
            self._texture = self._build(grids, shapes, int(starts[-1]))
            self._key = key
        corners, lows, highs = np.zeros((3, MOST_VOXEL_GRIDS, 4))
        for index, grid in enumerate(grids):
            corners[index] = *np.subtract(grid.low, frame.eye), grid.voxel
            # A ray may leave the grid only where the scene ends too.
            lows[index, :3] = np.where(grid.low < scene.box[0], -1e30, corners[index, :3] + radius)
            highs[index, :3] = np.where(grid.high > scene.box[1], 1e30, grid.high - frame.eye - radius)
        unseen = any(
            batch_key.casts_shadow and not batch_key.camera_visible for batch_key, *_ in scene.groups
        )
        all_seen = float(not (unseen or scene.has_transparency))
        return VoxelGrids(self._texture, frame.eye, shapes, corners, lows, highs, all_seen)

    def _build(self, grids: tuple[Grid, ...], shapes: np.ndarray, bricks: int) -> Texture:
        work["voxel_builds"] += 1
        texture = _zeros((_BRICKS_PER_ROW, max(math.ceil(bricks / _BRICKS_PER_ROW), 1)), "R32UI")
        for grid, shape in zip(grids, shapes, strict=False):
            # On Metal, image atomics need a kind of texture that Python cannot ask for.
            build = self._build_in_slabs if backend.is_metal() else self._mark
            build(grid, texture, int(shape[3]))
        return texture

    def _build_in_slabs(self, grid: Grid, bricks: Texture, first: int) -> None:
        """Marks voxels with plain stores, a texel each, and packs those into bricks."""
        program = self._device.programs.get("occlusion/voxel_bricks.glsl")
        for slab in grid.slabs(_MOST_LOOSE_VOXELS):
            count = math.prod(slab.size) // math.prod(_BRICK)
            loose = _zeros((4 * _BRICKS_PER_ROW, 8 * math.ceil(count / _BRICKS_PER_ROW)), "R8UI")
            self._mark(slab, loose, 0)
            low, high = first // _BRICKS_PER_ROW, math.ceil((first + count) / _BRICKS_PER_ROW)
            rows = drawing.Mask(area=(0, low, _BRICKS_PER_ROW, high - low))
            self._device.fill(program, [bricks], Inputs(loose_map=loose, bricks=(first, count)), mask=rows)
            first += count

    def _mark(self, grid: Grid, image: Texture, first: int) -> None:
        shape = (*(side // brick for side, brick in zip(grid.size, _BRICK, strict=True)), first)
        inputs = Inputs(voxel_image=image, grid_shape=shape, voxel_size=grid.voxel)
        for right, up, back in ((1, 2, 0), (2, 0, 1), (0, 1, 2)):
            view = View(
                grid.low, (_AXES[right], _AXES[up], _AXES[back]), True, (grid.size[right], grid.size[up]),
                (0.0, 0.0), (grid.voxel, grid.voxel), -grid.size[back] * grid.voxel, 0.0,
            )  # fmt: skip
            # The target only sets the size of the raster.
            self._geometry.draw(
                drawing.Framebuffer([textures.create(view.size, "R8")]), _VOXELIZE, view, inputs
            )
        self._device.barrier()


def _zeros(size: tuple[int, int], layout: str) -> Texture:
    texture = textures.create(size, layout)
    textures.zero_integers(texture)
    return texture
