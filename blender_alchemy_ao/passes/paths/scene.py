"""All that paths know of a scene."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

from ...data.constants import GLASS_TABLE_RATIOS, GLASS_TABLE_SIDE
from ...data.shot import Sample, Shot
from ...data.view import Vector3
from ...device import textures
from ...device.drawing import Device
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.media_atlas import Media
from ..geometry.surface_buffer import SurfaceBuffer
from ..lights.lights import LightPass, SceneLights
from ..rays.medium import medium_around
from ..rays.ray_scene import RayScene
from ..shading.lamp_light import stage_light
from ..shading.light_sources import LightSources

_WORK_PER_TABLE_TEXEL = 1024


class BsdfTables(NamedTuple):
    reflectance_table: Texture
    glass_table: Texture


@dataclass(frozen=True)
class PathScene:
    rays: RayScene
    lights: SceneLights
    media: Media | None
    tables: BsdfTables
    medium: Vector3  # the absorption around the camera
    light_stage: Callable[[Sample, SurfaceBuffer], Texture]  # for Shader to RGB
    shot: Shot


class PathScenePass:
    def __init__(self, device: Device) -> None:
        self._device = device

    def prepare(self, shot: Shot, sources: LightSources, light_pass: LightPass) -> PathScene:
        rays, environment = sources.rays.get(), sources.environment
        assert rays is not None
        glass_table = self._glass_table if shot.scene_has.glass else self._device.black
        lights = light_pass.prepare(shot, environment, shot.scene.lamps, rays)
        if environment.tree.is_uniform:  # the BSDF's own rays sample it best
            lights = lights._replace(world_shares=lights.world_shares._replace(world_importance=0))
        return PathScene(
            rays, lights, sources.media,
            BsdfTables(environment.maps.reflectance_table, glass_table),
            medium_around(self._device, shot, sources.rays),
            partial(stage_light, sources=sources), shot,
        )  # fmt: skip

    @cached_property
    def _glass_table(self) -> Texture:
        table = textures.create((GLASS_TABLE_SIDE * GLASS_TABLE_RATIOS, GLASS_TABLE_SIDE))
        program = self._device.programs.get("bsdf/glass_table.glsl")
        self._device.fill(program, [table], Inputs(), work=_WORK_PER_TABLE_TEXEL)
        return table
