"""Prepares the light from afar, and keeps each step of it until what it depends on changes."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...data.scene import SceneData
from ...data.settings import FrameSettings
from ...data.shot import Sample, Shot
from ...data.view import Rect, View
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.gbuffer import GBuffer, GBufferPass
from ..geometry.surfaces import Geometry
from ..occlusion.image import OcclusionImage
from ..world.environment import Environment
from . import guide, probes, reflections
from .bounces import Lighting, LitField, Sky, light_surfels
from .field import FieldPass, contents_of
from .layout import Sight, plan_lattices

_GUIDE_TILES = 144
_SKY_SIZE = (32, 32)  # as in shaders/indirect/sky.glsl
_WORK_PER_SKY_TEXEL = 1024


@dataclass(frozen=True)
class FarLight:
    lit: LitField
    guide: guide.Guide
    is_stale: bool = False


class Gathered(NamedTuple):
    """The light from afar on a G-buffer."""

    probes: probes.ProbeMaps
    reflections: Texture | None


def bounces_any(scene: SceneData, settings: FrameSettings) -> bool:
    """Whether there is light from afar even under a black world."""
    is_lit = bool(scene.lamps) or any(tree.emits for tree in scene.materials.values())
    return is_lit and (settings.bounces > 0 or settings.use_reflections)


def gathered_area(view: View, rect: Rect) -> Rect:
    return rect.grown(*[probes.probe_margin(view)] * 2).within(view.rect)


class FarLightPass:
    def __init__(self, device: drawing.Device, geometry: Geometry, gbuffer: GBufferPass) -> None:
        self._device = device
        self._gbuffer = gbuffer
        self._fields = FieldPass(device, geometry)
        self._lit: tuple[Hashable, LitField] | None = None
        self._latest: tuple[Hashable, FarLight | None] = None, None

    @property
    def bytes(self) -> int:
        return self._lit[1].field.bytes + 16 * self._lit[1].field.surfels if self._lit else 0

    def prepare(self, shot: Shot, environment: Environment, is_wanted: bool) -> FarLight | None:
        """None also where the camera sees no surface."""
        if not is_wanted:
            self._fields.release()
            self._lit, self._latest = None, (None, None)
            return None
        if shot.is_hurried and self._latest[1]:
            return replace(self._latest[1], is_stale=True)
        scene, settings, contents = shot.scene, shot.settings, contents_of(shot.scene)
        # A mirror shows lit surfaces, even where light does not bounce.
        bounces = max(settings.bounces, settings.use_reflections)
        lamps = (*scene.lamps, *environment.suns) if bounces else ()
        lighting = Lighting(environment, scene.world_visibility.diffuse, lamps, bounces, settings.bounces > 0)
        if (key := (contents, lighting, shot.view, settings.far_light_resolution)) != self._latest[0]:
            self._latest = None, None
            self._latest = key, self._build(shot, contents, lighting)
        return self._latest[1]

    def gather(
        self, sample: Sample, gbuffer: GBuffer, far: FarLight, usual: OcclusionImage | None
    ) -> probes.ProbeMaps:
        with self._device.stopwatch.timing("Probes"):
            return probes.gather(self._device, sample, gbuffer, far.lit, far.guide, usual)

    def reflect(
        self,
        sample: Sample,
        gbuffer: GBuffer,
        far: FarLight,
        maps: probes.ProbeMaps,
        direct: Texture,
        is_first: bool,
    ) -> Gathered:
        if not (sample.shot.settings.use_reflections and sample.shot.scene_has.polish):
            return Gathered(maps, None)
        with self._device.stopwatch.timing("Reflections"):
            return Gathered(
                maps, reflections.reflect(self._device, sample, gbuffer, far.lit, maps, direct, is_first)
            )

    def _build(self, shot: Shot, contents: Hashable, lighting: Lighting) -> FarLight | None:
        device, timing, resolution = (
            self._device,
            self._device.stopwatch.timing,
            shot.settings.far_light_resolution,
        )
        with timing("Survey"):
            survey = self._survey(shot)
            lattices = plan_lattices(shot.scene, _sight(survey), resolution)
        if not lattices:
            return None
        with timing("Lattices"):
            field = self._fields.prepare(lattices, contents, resolution)
        if self._lit is None or self._lit[0] != (field, lighting):
            self._lit = None
            with timing("Bounces"):
                sky = self._sky(lighting.environment)
                radiance = light_surfels(device, field, sky, lighting) if lighting.bounces else device.black
            self._lit = (field, lighting), LitField(field, sky, radiance, lighting.is_diffuse)
        lit = self._lit[1]
        with timing("Survey"):
            return FarLight(lit, guide.learn_guide(device, survey, lit))

    def _survey(self, shot: Shot) -> GBuffer:
        """A tiny G-buffer of the whole frame, so that all its regions and tiles agree."""
        view = _coarse(shot.view)
        return self._gbuffer.draw_view(view, view.rect, shot.tree_context._replace(dither=(0, 0)), "survey ")

    def _sky(self, environment: Environment) -> Sky:
        sky = textures.create(_SKY_SIZE)
        program = self._device.programs.get("indirect/sky_bake.glsl")
        self._device.fill(program, [sky], Inputs(environment.maps), work=_WORK_PER_SKY_TEXEL)
        return Sky(sky, environment.maps.environment_map)


def _coarse(view: View) -> View:
    aspect = min(max(view.size[0] / view.size[1], 1 / _GUIDE_TILES), _GUIDE_TILES)
    width, height = (guide.TILE * round(math.sqrt(_GUIDE_TILES * ratio)) for ratio in (aspect, 1 / aspect))
    pixel = (view.pixel[0] * view.size[0] / width, view.pixel[1] * view.size[1] / height)
    return replace(view, size=(width, height), pixel=pixel, lens=None)


def _sight(survey: GBuffer) -> Sight:
    view, depths = survey.view, drawing.read_numbers(survey.maps.depth_map)
    rows, columns = np.nonzero(depths)
    depths = depths[rows, columns].astype(float)
    spread = np.ones_like(depths) if view.orthographic else depths
    across = (np.column_stack([columns, rows]) + 0.5) * view.pixel + view.corner
    points = view.eye + np.column_stack([across * spread[:, None], -depths]) @ view.to_view
    return Sight(points, spread * np.ptp(view.extent, axis=0).max())
