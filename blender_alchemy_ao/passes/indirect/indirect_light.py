"""Prepares indirect light (global illumination), and keeps each step until what it depends on changes."""

from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...data.constants import SKY_MAP_SIDE
from ...data.scene import SceneData
from ...data.settings import FrameSettings
from ...data.shot import Shot
from ...data.view import View
from ...device import drawing, textures
from ...device.inputs import Binding, Inputs
from ..geometry.gbuffer import Rasterizer
from ..geometry.scene_drawing import Geometry
from ..geometry.surface_buffer import GBuffer, PointBuffer
from ..rays.ray_scene import RayScenePass
from ..world.environment import Environment
from .cascade_layout import VisiblePoints, plan_cascades
from .cascades import VoxelScenePass, contents_of
from .path_guiding import prepass_view, train_guide
from .probes import IndirectLight
from .radiance_cache import Lighting, RadianceCache, Sky, light_surfels

_WORK_PER_SKY_TEXEL = 1024


class _Caustics(NamedTuple):
    refractive_caustics: bool
    world_picks: float


class BakedSurfaces(NamedTuple):
    """What takes the camera's place in a bake."""

    prepass: PointBuffer  # of the size that `prepass_view` gives
    is_direct: bool  # only the light that comes straight from the world and from emitters is wanted


def bounces_any(scene: SceneData, settings: FrameSettings) -> bool:
    """Whether there is indirect light even under a black world."""
    is_lit = bool(scene.lamps) or any(tree.emits for tree in scene.materials.values())
    return is_lit and (settings.bounces > 0 or settings.use_reflections)


class IndirectLightPass:
    def __init__(self, device: drawing.Device, geometry: Geometry, rays: RayScenePass) -> None:
        self._device = device
        self._rays = rays
        self._voxels = VoxelScenePass(device, geometry)
        self._cache: tuple[Hashable, RadianceCache] | None = None
        self._latest: tuple[Hashable, IndirectLight | None] = None, None

    @property
    def bytes(self) -> int:
        return self._cache[1].bytes if self._cache else 0

    def release(self) -> None:
        self._voxels.release()
        self._cache, self._latest = None, (None, None)

    def prepare(
        self,
        shot: Shot,
        rasterizer: Rasterizer,
        environment: Environment,
        may_be_stale: bool,
        baked: BakedSurfaces | None,
    ) -> IndirectLight | None:
        """None where the camera sees no surface."""
        if may_be_stale and self._latest[1]:
            return replace(self._latest[1], is_stale=True)
        scene, settings, contents = shot.scene, shot.settings, contents_of(shot.scene)
        # A mirror shows lit surfaces, even where light does not bounce.
        bounces = 0 if baked and baked.is_direct else max(settings.bounces, settings.use_reflections)
        lamps = (*scene.lamps, *environment.suns) if bounces else ()
        through_glass = shot.scene_has.glass and settings.glass_bounces > 0 and self._rays.is_affordable()
        lighting = Lighting(
            environment, scene.world_visibility.diffuse, lamps, bounces, settings.bounces > 0, through_glass,
            settings.film.refractive_caustics,
        )  # fmt: skip
        key = None if baked else (contents, lighting, shot.view, settings.far_light_resolution)
        if baked or key != self._latest[0]:
            self._latest = None, None
            self._latest = key, self._build(shot, rasterizer, contents, lighting, baked)
        return self._latest[1]

    def _build(
        self,
        shot: Shot,
        rasterizer: Rasterizer,
        contents: Hashable,
        lighting: Lighting,
        baked: BakedSurfaces | None,
    ) -> IndirectLight | None:
        device, timing = self._device, self._device.stopwatch.timing
        resolution = shot.settings.far_light_resolution
        with timing("Prepass"):
            # A tiny G-buffer of the whole frame, so that all its regions and tiles agree.
            prepass = (
                baked.prepass
                if baked
                else rasterizer.draw_prepass(prepass_view(shot.view), shot.camera_inputs)
            )
            cascades = plan_cascades(shot.scene, _visible_points(prepass, shot.view), resolution)
        if not cascades:
            return None
        with timing("Voxelization"):
            voxels = self._voxels.prepare(cascades, contents, resolution)
        if self._cache is None or self._cache[0] != (voxels, lighting):
            self._cache, glass = None, self._glass_query(lighting)
            with timing("Bounces"):
                sky = self._sky(lighting.environment)
                radiance = (
                    light_surfels(device, voxels, sky, lighting, glass)
                    if lighting.bounces or lighting.is_diffuse
                    else device.black
                )
            self._cache = (voxels, lighting), RadianceCache(voxels, sky, radiance, lighting.is_diffuse, glass)
        cache = self._cache[1]
        with timing("Prepass"):
            return IndirectLight(cache, train_guide(device, prepass, cache))

    def _glass_query(self, lighting: Lighting) -> Binding:
        scene = self._rays.get() if lighting.through_glass else None
        if scene is None:
            return Binding(Inputs())
        inputs = Inputs(
            scene.query.inputs, _Caustics(lighting.refractive_caustics, 0.5 if lighting.lamps else 1)
        )
        return Binding(inputs, (*scene.query.flags, "GLASS_QUERY"))

    def _sky(self, environment: Environment) -> Sky:
        sky = textures.create((SKY_MAP_SIDE, SKY_MAP_SIDE))
        program = self._device.programs.get("indirect/sky_bake.glsl")
        self._device.fill(program, [sky], Inputs(environment.maps), work=_WORK_PER_SKY_TEXEL)
        return Sky(sky, environment.maps.environment_map)


def _visible_points(prepass: GBuffer | PointBuffer, view: View) -> VisiblePoints:
    depths = drawing.read_numbers(prepass.maps.depth_map)
    rows, columns = np.nonzero(depths)
    if isinstance(prepass, PointBuffer):
        # A small island may miss every texel of the prepass, so the middle of the bake counts too.
        middle = view.slice_corners(view.near, view.far).mean(axis=0)
        points = np.vstack([drawing.read_whole(prepass.point_map)[rows, columns, :3] + prepass.eye, middle])
        return VisiblePoints(points, np.full(len(points), np.ptp(view.extent, axis=0).max()))
    view = prepass.view
    depths = depths[rows, columns].astype(float)
    points = view.points_at(np.column_stack([columns, rows]) + 0.5, depths)
    return VisiblePoints(points, view.spread_at(depths) * np.ptp(view.extent, axis=0).max())
