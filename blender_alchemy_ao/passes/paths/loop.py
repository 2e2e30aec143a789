"""The path loop: a wavefront path tracer (Laine et al. 2013), with one shader for each stage of a round."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from ...counters import work
from ...data.constants import DEEPEST_PATH
from ...data.scene import Lobes
from ...data.shot import Sample
from ...data.view import Rect
from ...device import drawing
from ...device.drawing import Mask
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ..geometry.surface_buffer import PointBuffer
from ..lamps.lamp_trees import color_samples
from ..rays.ray_scene import HitImage, ShadedHits
from .limits import PathLimits
from .scene import PathScene
from .state import PathState
from .sums import PathSums

# Each bounce takes one, and so does each surface that is passed.
_MOST_ROUNDS = 2 * DEEPEST_PATH + 2
_PLAIN_WORK, _WORK_PER_RAY, _WORK_PER_LAMP = 64, 400, 32
_RAYS_PER_WALK = 32


class _Turn(NamedTuple):
    frame_offset: tuple[int, int]
    turn: tuple[int, int]
    clipping: tuple[float, float, bool]


class _RayEnds(NamedTuple):
    """The maps that tracing replaces, and what it has hit."""

    origin_map: Texture
    throughput_map: Texture
    hit_map: Texture


class _Vertices(NamedTuple):
    hit_map: Texture
    surface_map: Texture
    transmittance_map: Texture


class _Exits(NamedTuple):
    """The maps that a walk under the surface replaces."""

    origin_map: Texture
    direction_map: Texture
    throughput_map: Texture
    hit_map: Texture
    surface_map: Texture


class _LightSamples(NamedTuple):
    """``shaders/paths/light_sample.glsl`` has the layout."""

    light_origin_map: Texture
    light_direction_map: Texture
    light_map: Texture


class PathLoop:
    """Follows one sample's paths, for a rectangle of the frame."""

    def __init__(
        self, device: drawing.Device, scene: PathScene, sample: Sample, rect: Rect, limits: PathLimits
    ) -> None:
        self._device, self._scene, self._sample, self._rect = device, scene, sample, rect
        view, has = sample.view.window(rect), sample.shot.scene_has
        lights, media = scene.lights.seen_from(view.eye), scene.media
        self._inputs = Inputs(
            scene.rays.query.inputs, view.uniforms, sample.camera_inputs, lights.inputs, scene.tables,
            media.inputs(view.eye) if media else None, limits,
        )  # fmt: skip
        self._clipping = (*(view.ranges or (view.near, view.far)), bool(view.ranges))
        # Each stage gets only the flags that it reads, so that scenes share more of their programs.
        self._light_flags, self._fog_flags = lights.flags, ("MEDIA",) * bool(media)
        self._bsdf_flags = (*has.lobes.flags, *["COAT"] * has.coat, *["GLASS"] * has.glass, *self._fog_flags)
        self._light_work = _PLAIN_WORK + _WORK_PER_LAMP * len(scene.lights.lamps.lamps)

    def from_camera(self, sums: PathSums) -> None:
        paths = PathState.acquire(self._device, self._rect.size)
        self._fill("paths/camera.glsl", (), paths, Inputs(self._given(0), medium=self._scene.medium), Mask())
        self._follow(paths, Mask(area=self._rect.at_origin), 0, sums)

    def from_surfaces(self, points: PointBuffer, hit_map: Texture, sums: PathSums) -> None:
        """Only what they reflect and emit is followed."""
        paths, mask = PathState.acquire(self._device, self._rect.size), points.mask(self._rect)
        (surface_map,) = self._new_maps(1, "RGBA32UI")
        self._fill("paths/from_surfaces.glsl", points.flags, [*paths, surface_map], points.inputs, mask)
        vertices = _Vertices(hit_map, surface_map, transmittance_map=surface_map)
        given = Inputs(self._given(0), paths, sums.targets, points.maps, vertices)
        self._add("paths/add_emission.glsl", self._light_flags, sums, given, mask)
        paths = self._scatter(given, paths, mask, sums)
        self._follow(paths, paths.living(self._device, _area(mask)), 1, sums)

    def _follow(self, paths: PathState, mask: Mask | None, first_round: int, sums: PathSums) -> None:
        for number in range(first_round, _MOST_ROUNDS):
            if mask is None:
                break
            work["path_rounds"] += 1
            given = Inputs(self._given(number), paths, sums.targets)
            paths = self._scatter(self._extend(given, paths, mask, sums), paths, mask, sums)
            mask = paths.living(self._device, _area(mask))

    def _given(self, number: int) -> Inputs:
        return Inputs(self._inputs, _Turn(self._rect[:2], (self._sample.index, number), self._clipping))

    def _extend(self, given: Inputs, paths: PathState, mask: Mask, sums: PathSums) -> Inputs:
        """To their next vertices. The light on the way is added."""
        timing = self._device.stopwatch.timing
        with timing("Rays"):
            ends = _RayEnds(*self._new_maps(3))
            self._fill("paths/trace.glsl", self._scene.rays.query.flags, ends, given, mask, _WORK_PER_RAY)
        ends, glow = self._through_fog(given, paths, ends, mask)
        with timing("Hit materials"):
            ended = paths._replace(origin_map=ends.origin_map, throughput_map=ends.throughput_map)
            hits = self._shade(given, ended, ends.hit_map, mask, is_light_sample=False)
        given = Inputs(given, ends, hits.points.maps, hits)
        with timing("Lighting"):
            self._add_found_light(given, paths, glow, mask, sums)
        return given

    def _scatter(self, given: Inputs, paths: PathState, mask: Mask, sums: PathSums) -> PathState:
        """Lights the vertices, and gives the rays that leave them."""
        timing = self._device.stopwatch.timing
        given = Inputs(given, self._under_surfaces(given, mask))
        with timing("Lamps"):
            given = Inputs(given, self._sample_lights(given, paths, mask))
        with timing("Lighting"):
            following, (light,) = PathState.acquire(self._device, paths.size), self._new_maps(1)
            self._fill("paths/scatter.glsl", self._bsdf_flags, [*following, light], given, mask)
        with timing("Lamps"):
            flags = (*self._scene.rays.query.flags, *self._scene.lights.lamps.flags, *self._fog_flags)
            self._add("paths/shadow.glsl", flags, sums, Inputs(given, light_map=light), mask, _WORK_PER_RAY)
        return following

    def _through_fog(
        self, given: Inputs, starts: PathState, ends: _RayEnds, mask: Mask
    ) -> tuple[_RayEnds, Texture | None]:
        if not self._scene.media:
            return ends, None
        *shortened, glow = maps = self._new_maps(4)
        inputs = Inputs(given, ends, start_map=starts.origin_map)
        with self._device.stopwatch.timing("Volumes"):
            self._fill("paths/fog.glsl", (), maps, inputs, mask, _WORK_PER_RAY)
        return _RayEnds(*shortened), glow

    def _shade(
        self, given: Inputs, paths: PathState, hit_map: Texture, mask: Mask, *, is_light_sample: bool
    ) -> ShadedHits:
        image = HitImage(
            Binding(Inputs(paths), ("PATH_LOOP",)), hit_map, paths.weight_map, self._rect, _area(mask)
        )
        inputs = Inputs(given, from_above=False, is_image=True, is_light_sample=is_light_sample)
        return self._scene.rays.shade(
            image, self._sample.view.eye, inputs, partial(self._scene.light_stage, self._sample)
        )

    def _add_found_light(
        self, given: Inputs, starts: PathState, glow: Texture | None, mask: Mask, sums: PathSums
    ) -> None:
        lights, flags = self._scene.lights, self._light_flags
        inputs = Inputs(given, lights.world_inputs)
        self._add("paths/add_world.glsl", flags, sums, inputs, mask, tree=lights.world.source)
        self._add("paths/add_emission.glsl", flags, sums, given, mask)
        if lights.lamps.lamps or glow:
            inputs = Inputs(
                given, start_map=starts.origin_map, start_throughput_map=starts.throughput_map,
                fog_glow_map=glow,
            )  # fmt: skip
            self._add("paths/add_lamps.glsl", (*flags, *self._fog_flags), sums, inputs, mask)

    def _under_surfaces(self, given: Inputs, mask: Mask) -> _Exits | None:
        if Lobes.SUBSURFACE not in self._sample.shot.scene_has.lobes:
            return None
        exits = _Exits(*self._new_maps(4), *self._new_maps(1, "RGBA32UI"))
        flags = (*self._bsdf_flags, *self._scene.rays.trees.flags)
        with self._device.stopwatch.timing("Rays"):
            self._fill("paths/subsurface.glsl", flags, exits, given, mask, _RAYS_PER_WALK * _WORK_PER_RAY)
        return exits

    def _sample_lights(self, given: Inputs, paths: PathState, mask: Mask) -> _LightSamples:
        """A light whose colour varies runs its tree at the very point that was drawn."""
        device, lights = self._device, self._scene.lights
        samples = _LightSamples(*self._new_maps(3))
        hit_maps = self._new_maps(bool(lights.emitter_hits and lights.emitter_hits.has_varying))
        program = device.programs.get("paths/sample_light.glsl", self._light_flags, tree=lights.world.source)
        inputs = Inputs(given, lights.world_inputs)
        device.fill(program, [*samples, *hit_maps], inputs, mask=mask, work=2 * self._light_work)
        for hit_map in hit_maps:
            toward = paths._replace(origin_map=samples[0], direction_map=samples[1])
            points = self._shade(given, toward, hit_map, mask, is_light_sample=True).points
            device.fill(
                device.programs.get("paths/emitter_color.glsl"), [samples.light_map], Inputs(points.maps),
                blend="MULTIPLY", mask=points.mask(self._rect),
            )  # fmt: skip
        for row, lamp in enumerate(lights.lamps.lamps):
            if lamp.tree:
                (colored,) = self._new_maps(1)
                color_samples(device, self._sample, lamp, Inputs(samples, row=row), colored, mask)
                samples = samples._replace(light_map=colored)
        return samples

    def _new_maps(self, count: int, layout: str = "RGBA32F") -> list[Texture]:
        return [self._device.targets.acquire(self._rect.size, layout) for _ in range(count)]

    def _fill(
        self, file: str, flags: Iterable[str], maps: Sequence[Texture], inputs: Inputs, mask: Mask,
        cost: int = _PLAIN_WORK,
    ) -> None:  # fmt: skip
        self._device.fill(self._device.programs.get(file, flags), maps, inputs, mask=mask, work=cost)

    def _add(
        self, file: str, flags: Iterable[str], sums: PathSums, inputs: Inputs, mask: Mask, cost: int = 0,
        tree: str = "",
    ) -> None:  # fmt: skip
        program = self._device.programs.get(file, flags, tree=tree)
        self._device.fill(
            program, sums.maps, inputs, blend=drawing.ADD, mask=mask, work=cost or self._light_work
        )


def _area(mask: Mask) -> Rect:
    assert mask.area is not None
    return Rect(*mask.area)
