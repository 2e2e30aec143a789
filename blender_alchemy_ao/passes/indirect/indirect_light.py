"""Prepares indirect light (global illumination), and keeps each step until what it depends on changes."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...data.scene import SceneData
from ...data.settings import FrameSettings
from ...data.shot import Shot
from ...data.view import EyeUniforms, Vector3
from ...device import drawing
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ..geometry.media_atlas import Media
from ..geometry.surface_buffer import PointBuffer
from ..lights.emitters import Emitters
from ..lights.lights import LightPass
from ..rays.ray_scene import RayScene, RayScenePass
from ..world.environment import Environment
from . import path_guiding, random_walks
from .path_guiding import Sky
from .radiance_cache import LampLight, RadianceCache, build_cache

# Times the resolution squared, for each round of a frame of this many pixels or more.
_WALKS, _FULL_FRAME = 3, 960 * 540
_LEAST_WALK_SHARE = 2 / 3
_MOST_WALKS = 1 << 19
_GUIDED_SHARE = 0.5  # of a vertex's rays, where the world gives light


class BakedSurfaces(NamedTuple):
    """What takes the camera's place in a bake."""

    prepass: PointBuffer  # of the size that `prepass_view` gives
    is_direct: bool  # only the light that comes straight from the world and from emitters is wanted


class Lights(NamedTuple):
    """What ``shaders/indirect/light_sampling.glsl`` knows of a scene, but for the cache and the guide."""

    shared: Binding
    emitters: Emitters | None

    def seen_from(self, eye: Vector3) -> Binding:
        inputs = Inputs(self.shared.inputs, EyeUniforms.at(eye), self.emitters and self.emitters.inputs(eye))
        return Binding(inputs, self.shared.flags + ("EMITTERS",) * bool(self.emitters))


@dataclass(frozen=True)
class IndirectLight:
    """What probes gather from."""

    lights: Lights
    cache: RadianceCache
    guide: Texture
    guide_tiles: tuple[int, int]
    has_slow_rays: bool
    is_stale: bool = False  # made for an earlier state of the scene or view


class _Refraction(NamedTuple):
    refracts: bool
    refractive_caustics: bool
    world_picks: float
    samples_world: bool


def bounces_any(scene: SceneData, settings: FrameSettings) -> bool:
    """Whether there is indirect light even under a black world."""
    is_lit = bool(scene.lamps) or any(tree.emits for tree in scene.materials.values())
    return is_lit and settings.cached_bounces > 0


def _light_settings(settings: FrameSettings) -> Hashable:
    """Those that the cache depends on. The lamps' taps are shared out among the samples."""
    return (
        settings.far_light_resolution, settings.bounces, settings.cached_bounces, settings.glass_bounces > 0,
        settings.film, settings.samples, settings.ray_budget, settings.shadow_filter,
        settings.shadow_blocker_taps, settings.shadow_filter_taps, settings.shadow_resolution,
        settings.shadow_parts, settings.use_reflections,
    )  # fmt: skip


def walk_count(shot: Shot, rounds: int) -> int:
    share = (
        min(max(math.sqrt(shot.view.rect.area / _FULL_FRAME), _LEAST_WALK_SHARE), 1) * shot.view.frame_share
    )
    return min(round(_WALKS * shot.settings.far_light_resolution**2 * share * rounds), _MOST_WALKS)


class IndirectLightPass:
    def __init__(self, device: drawing.Device, rays: RayScenePass, lights: LightPass) -> None:
        self._device = device
        self._rays = rays
        self._sky: tuple[Environment, Sky] | None = None
        self._lights = lights
        self._latest: tuple[Hashable, IndirectLight | None] = None, None

    @property
    def bytes(self) -> int:
        return self._latest[1].cache.bytes if self._latest[1] else 0

    def release(self) -> None:
        self._sky, self._latest = None, (None, None)

    def prepare(
        self,
        shot: Shot,
        environment: Environment,
        media: Media | None,
        lamp_light: LampLight,
        rounds: int,
        may_be_stale: bool,
        baked: BakedSurfaces | None,
    ) -> IndirectLight | None:
        """None for a scene that rays cannot be sent through."""
        if may_be_stale and self._latest[1]:
            return replace(self._latest[1], is_stale=True)
        key = None if baked else (shot.scene, environment, shot.view, _light_settings(shot.settings), rounds)
        if baked or key != self._latest[0]:
            self._latest = None, None
            # These targets do not shrink with a tile, so the frame's budget cannot hold them.
            with self._device.scratch_targets():
                scene = self._rays.get()
                light = (
                    self._build(shot, scene, environment, media, lamp_light, rounds, baked) if scene else None
                )
            self._latest = key, light
        return self._latest[1]

    def _build(
        self, shot: Shot, scene: RayScene, environment: Environment, media: Media | None,
        lamp_light: LampLight, rounds: int, baked: BakedSurfaces | None,
    ) -> IndirectLight:  # fmt: skip
        device, timing, view, settings = self._device, self._device.stopwatch.timing, shot.view, shot.settings
        sky, count, tiles = self._sky_of(environment), walk_count(shot, rounds), random_walks.tiles_of(view)
        refraction = _Refraction(
            settings.glass_bounces > 0, settings.film.refractive_caustics,
            0.5 if shot.scene.lamps or environment.suns else 1, not environment.tree.is_uniform,
        )  # fmt: skip
        shared = Inputs(scene.query.inputs, environment.maps, refraction)
        inputs = Inputs(shared, EyeUniforms.at(view.eye), is_selective=shot.scene_has.selective_visibility)
        query = Binding(inputs, scene.query.flags)
        found = self._lights.emitters_of(shot.scene, scene) if settings.cached_bounces else None
        lights = Lights(Binding(Inputs(shared, sky_map=sky.texture), query.flags), found)
        with timing("Random walks"):
            trees = [shot.scene.materials[shader.material] for shader in scene.parts.shaders]
            kinds = random_walks.ShaderKinds.of(trees, settings.use_reflections)
            starts = (
                random_walks.baked_starts(baked.prepass, view.eye)
                if baked
                else random_walks.camera_starts(device, query, random_walks.prepass_view(view, count), kinds)
            )
            walks = random_walks.walk(device, query, starts, kinds.sheets, tiles, count)
        with timing("Bounces"):
            seen, world_lights = lights.seen_from(view.eye), shot.scene.world_visibility.diffuse
            inputs = Inputs(
                seen.inputs, guide_map=path_guiding.world_guide(walks, sky), world_lights=world_lights,
                guided_share=_GUIDED_SHARE * (world_lights and not environment.is_black),
            )  # fmt: skip
            bounces = 0 if baked and baked.is_direct else settings.cached_bounces
            fog = media.inputs(view.eye) if media else None
            sampling = Binding(Inputs(inputs, fog), seen.flags + ("MEDIA",) * bool(media))
            cache = build_cache(
                device, shot, scene, walks.vertices, sampling, lamp_light, bounces, has_emitters=bool(found)
            )
            guide = path_guiding.tile_guide(walks, tiles, sky, cache.brightness * (settings.bounces > 0))
        return IndirectLight(lights, cache, guide, tiles, scene.has_slow_rays)

    def _sky_of(self, environment: Environment) -> Sky:
        if self._sky is None or self._sky[0] is not environment:
            self._sky = environment, path_guiding.bake_sky(self._device, environment)
        return self._sky[1]
