"""Prepares the world's light, once per change of world."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...counters import work
from ...data.constants import (
    ENVIRONMENT_STEPS,
    ENVIRONMENT_WIDTH,
    FEWEST_ENVIRONMENT_STEPS,
    REFLECTANCE_TABLE_STEPS,
    ROUGHEST_TILE,
)
from ...data.scene import Lamp, RayVisibility, ShaderTree
from ...data.shot import CameraInputs
from ...data.view import NO_CAMERA
from ...device import textures
from ...device.drawing import Device, Mask, read_whole
from ...device.inputs import Inputs
from ...device.programs import Program
from ...device.textures import Texture
from ...errors import ShaderError
from ..geometry.scene_buffers import tree_inputs
from .hdri_sun import find_suns, no_suns

_BASE_SIZE = (1024, 512)
_UNIFORM_BASE_SIZE = (4, 2)
_MOST_SUBSAMPLES = 16
_TREE_LEVELS = 6
_WORK_PER_SUBSAMPLE = 8
_WORK_PER_FILTERED_TEXEL = 2000
_TABLE_SIZE = (REFLECTANCE_TABLE_STEPS + 1,) * 2


class EnvironmentMaps(NamedTuple):
    environment_map: Texture
    reflectance_table: Texture
    world_lobes: tuple[bool, bool] = (True, True)


class SunCap(NamedTuple):
    """What ``shaders/world/sun_cap.glsl`` declares."""

    sun_cones: np.ndarray
    sun_ceiling: float


class _Quadtree(NamedTuple):
    flux_map: Texture
    light_direction_map: Texture
    direction_map: Texture


@dataclass(frozen=True, eq=False)
class Environment:
    tree: ShaderTree
    maps: EnvironmentMaps
    suns: tuple[Lamp, ...]  # that were taken out of the map
    sun_cap: SunCap
    brightness: np.ndarray  # of that, as an equirectangular map
    warnings: tuple[str, ...]

    @cached_property
    def is_black(self) -> bool:
        return not self.brightness.any()

    def seen_by(self, rays: RayVisibility) -> "Environment":
        if all(rays):
            return self
        suns = tuple(
            replace(sun, diffuse=rays.diffuse, specular=rays.glossy, transmission=rays.transmission)
            for sun in self.suns
        )
        return replace(self, maps=self.maps._replace(world_lobes=(rays.diffuse, rays.glossy)), suns=suns)


class EnvironmentPass:
    def __init__(self, device: Device) -> None:
        self._device = device
        # The last even world and the last other one. Light groups take turns with a black world.
        self._prepared: dict[bool, tuple[Hashable, Environment]] = {}

    def prepare(self, world: ShaderTree, use_sun: bool, rays: RayVisibility) -> Environment:
        key = (world.signature, use_sun and not world.is_uniform, rays)
        if self._prepared.get(world.is_uniform, (None,))[0] != key:
            work["environments"] += 1
            self._prepared[world.is_uniform] = key, self._build(world, use_sun).seen_by(rays)
        return self._prepared[world.is_uniform][1]

    def _build(self, world: ShaderTree, use_sun: bool) -> Environment:
        warnings: tuple[str, ...] = ()
        try:
            program = self._device.programs.get("world/bake.glsl", tree=world.source)
        except ShaderError:
            if world.fallback is None:
                raise
            warnings = (f'World "{world.name}" does not compile: showing its viewport colour',)
            world = world.fallback
            program = self._device.programs.get("world/bake.glsl", tree=world.source)
        radiance = self._bake(world, program)
        # The one read-back: shadow maps are aimed from Python, so it must know where the suns are.
        pixels = read_whole(radiance)[..., :3]
        suns = find_suns(pixels) if use_sun and not world.is_uniform else no_suns(pixels)
        cap = SunCap(suns.cones, suns.ceiling)
        if suns.lamps:
            inputs = Inputs(cap, radiance_map=radiance)
            radiance = textures.create(_BASE_SIZE)
            self._device.fill(self._device.programs.get("world/remove_sun.glsl"), [radiance], inputs)
        atlas = self._prefilter(radiance, world.is_uniform)
        maps = EnvironmentMaps(atlas, self._reflectance_table)
        return Environment(world, maps, suns.lamps, cap, suns.brightness, warnings)

    def _bake(self, world: ShaderTree, program: Program) -> Texture:
        size = _UNIFORM_BASE_SIZE if world.is_uniform else _BASE_SIZE
        subsamples = min(max(math.ceil(world.image_width / size[0]), 2), _MOST_SUBSAMPLES)
        inputs = Inputs(
            CameraInputs(), NO_CAMERA.uniforms, tree_inputs(world), map_size=size, subsamples=subsamples
        )
        radiance = textures.create(size)
        self._device.fill(program, [radiance], inputs, work=_WORK_PER_SUBSAMPLE * subsamples**2)
        return radiance

    def _prefilter(self, radiance: Texture, is_uniform: bool) -> Texture:
        device, atlas = self._device, textures.create((ENVIRONMENT_WIDTH, ENVIRONMENT_STEPS + 1))
        quadtree = None if is_uniform else self._quadtree(radiance)
        for tile in range(ROUGHEST_TILE + 1):
            steps = max(ENVIRONMENT_STEPS >> tile, FEWEST_ENVIRONMENT_STEPS)
            left = 2 * ENVIRONMENT_STEPS - (2 * ENVIRONMENT_STEPS >> tile) + FEWEST_ENVIRONMENT_STEPS * tile
            area = Mask(area=(left, 0, steps + 1, steps + 1))
            if is_uniform or not tile:
                inputs = Inputs(radiance_map=radiance, tile=(left, steps))
                device.fill(
                    device.programs.get("world/mirror.glsl"), [atlas], inputs, mask=area, clear=not tile
                )
                continue
            inputs = Inputs(
                quadtree, base_size=_BASE_SIZE, tile=(left, steps), alpha=(tile / ROUGHEST_TILE) ** 2,
                root_level=6 if tile < 4 else 5,
            )  # fmt: skip
            program = device.programs.get("world/filter.glsl")
            device.fill(program, [atlas], inputs, mask=area, work=_WORK_PER_FILTERED_TEXEL)
        return atlas

    def _quadtree(self, radiance: Texture) -> _Quadtree:
        width, height = _BASE_SIZE
        quadtree = _Quadtree(*(textures.create((width, height // 2)) for _ in _Quadtree._fields))
        program = self._device.programs.get("world/quadtree.glsl")
        for level in range(1, _TREE_LEVELS + 1):
            left = width - (2 * width >> level)
            area = Mask(area=(left, 0, width >> level, height >> level))
            self._device.fill(
                program, quadtree, Inputs(radiance_map=radiance, level=level, left=left), mask=area
            )
        return quadtree

    @cached_property
    def _reflectance_table(self) -> Texture:
        table = textures.create(_TABLE_SIZE)
        self._device.fill(self._device.programs.get("world/reflectance_table.glsl"), [table], Inputs())
        return table
