"""Follows an image of paths to their ends, in rounds: trace, run the materials that were hit, light the hits,
and start the next rays. It is a wavefront path tracer (Laine et al. 2013) for the smooth lobes alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...counters import work
from ...data.constants import DEEPEST_PATH, FAINTEST_OCCLUDED_PATH, GOLDEN_RATIO
from ...data.outputs import Output
from ...data.sampling import radical_inverse, sequence_point
from ...data.scene import Lobes
from ...data.shot import Sample
from ...data.view import Rect
from ...device import drawing, textures
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ..geometry.coverage import coverage_of, mask_of
from ..geometry.scene_buffers import tree_inputs
from ..geometry.surface_buffer import GBuffer, PointBuffer
from ..rays.hit_shading import HitSurfaces, PathMaps
from ..rays.hit_sorting import SortedHits, sort_hits
from ..rays.ray_scene import RayScene
from ..shading.illumination import Effort, Estimates, Illumination, Light, LightSources
from ..shading.shading import shade
from .lamp_table import LampTable

# A path that takes more is dark from there on. Most rounds go to the edges of leaves.
_MOST_ROUNDS = 24
_WORK_PER_RAY = 400


class Paths(NamedTuple):
    """The rays of one round."""

    maps: PathMaps
    waiting: PathMaps | None  # the branch that each pixel takes up when its path has ended
    weights: Texture  # how much of its pixel each makes up; 0 where there is none
    mask: drawing.Mask
    area: Rect  # of the maps
    heaviest: float


class Followed(NamedTuple):
    totals: dict[Output, Texture]  # the light of each pixel's paths, and their open share
    first_ends: PathMaps  # the paths after their first round


class _Traced(NamedTuple):
    """The outputs of ``shaders/specular/trace.glsl``."""

    ends: PathMaps
    hit_map: Texture
    segment_map: Texture
    waiting: PathMaps | None


class _Limits(NamedTuple):
    bounces: tuple[int, int]
    refracts: bool


class _Noise(NamedTuple):
    frame_offset: tuple[int, int]
    sequence: tuple[float, float, float]
    film_roughness: float


def scattering_inputs(sample: Sample, start: GBuffer, number: int = 0) -> Inputs:
    """For ``shaders/specular/scattering.glsl``, in the round of that number."""
    settings = sample.shot.settings
    choice = (radical_inverse(sample.index) + 0.5 / settings.samples + number * GOLDEN_RATIO) % 1
    return Inputs(
        _Noise(start.rect[:2], (*sequence_point(sample.index), choice), settings.film.glass_roughness)
    )


@dataclass(frozen=True)
class PathTracer:
    """Serves the paths that start at one surface buffer, in one sample."""

    device: drawing.Device
    illumination: Illumination
    sources: LightSources
    scene: RayScene
    lamps: LampTable
    sample: Sample
    start: GBuffer

    def follow(self, first: Paths, wanted: Sequence[Output], kept: Estimates) -> Followed:
        """`kept` holds the costly light of the first round's hits, which are much the same in every sample."""
        totals = {output: self.device.targets.acquire(self.start.rect.size) for output in wanted}
        paths: Paths | None = first
        first_ends = first.maps
        del first  # so that later rounds can have its targets
        for number in range(_MOST_ROUNDS):
            if paths is None:
                break
            paths, ends = self._round(number, paths, totals, kept)
            first_ends = first_ends if number else ends
        return Followed(totals, first_ends)

    def _round(
        self, number: int, paths: Paths, totals: dict[Output, Texture], kept: Estimates
    ) -> tuple[Paths | None, PathMaps]:
        """Adds its light to the totals. Returns the next round's paths, and where this one's ended."""
        work["ray_rounds"] += 1
        timing = self.device.stopwatch.timing
        with timing("Rays"):
            traced = self._trace(number, paths)
        with timing("Hit materials"):
            shaders = len(self.scene.parts.shaders)
            hits = sort_hits(
                self.device, Inputs(self.scene.trees.inputs, self.start.view.uniforms), shaders, traced.hit_map, paths.weights, paths.area
            )
            surfaces = self._run_materials(traced, hits)
        points = PointBuffer(
            rect=self.start.rect, drawn=hits.levels, maps=surfaces.maps, origin=self.start.eye,
            point_map=surfaces.point_map, covered=hits.area,
        )  # fmt: skip
        light = self._light(points, paths, None if number else kept) if hits.shaders else None
        with timing("Lighting"):
            for output, total in totals.items():
                picture = (
                    shade(self.device, self.sample.shot, output, points, light)
                    if light
                    else self.device.black
                )
                inputs = Inputs(
                    traced.ends,
                    shader_map=hits.shader_map,
                    segment_map=traced.segment_map,
                    picture_map=picture,
                )
                self._add_light(output, total, inputs, paths.mask, drawing.ADD if number else "NONE")
        with timing("Rays"):
            goes_on = paths.waiting or traced.waiting or self._may_continue(hits)
            return self._continue(number, paths, traced, points, surfaces) if goes_on else None, traced.ends

    @property
    def _limits(self) -> _Limits:
        settings = self.sample.shot.settings
        reflections = settings.reflection_bounces * settings.use_reflections
        return _Limits((reflections, settings.glass_bounces or DEEPEST_PATH), settings.glass_bounces > 0)

    def _branching_inputs(self, number: int, waiting: PathMaps | None, stand_in: PathMaps) -> Inputs:
        ray_map, path_map = waiting or stand_in
        return Inputs(
            scattering_inputs(self.sample, self.start, number), self._limits,
            _Waiting(ray_map, path_map, waiting is not None),
        )  # fmt: skip

    def _trace(self, number: int, paths: Paths) -> _Traced:
        device, size, has_glass = self.device, self.start.rect.size, self.sample.shot.scene_has.glass
        ends, hit_map, segment_map = (
            PathMaps.acquire(device, size),
            *(device.targets.acquire(size) for _ in range(2)),
        )
        waiting = PathMaps.acquire(device, size) if has_glass else None
        inputs = Inputs(
            self.scene.query.inputs, self.start.view.uniforms, paths.maps, self.lamps.inputs(self.start.eye),
            self._branching_inputs(number, paths.waiting, paths.maps),
        )  # fmt: skip
        program = device.programs.get(
            "specular/trace.glsl", [*self.scene.query.flags, *["GLASS"] * has_glass]
        )
        colors = [*ends, hit_map, segment_map, *(waiting or ())]
        device.fill(program, colors, inputs, mask=paths.mask, work=_WORK_PER_RAY)
        return _Traced(ends, hit_map, segment_map, waiting or paths.waiting)

    def _run_materials(self, traced: _Traced, hits: SortedHits) -> HitSurfaces:
        surfaces, sample = HitSurfaces.acquire(self.device, self.start.rect.size), self.sample
        inputs = Inputs(
            self.scene.trees.inputs, sample.camera_inputs, self.start.view.uniforms, traced.ends, self._limits,
            hit_map=traced.hit_map, shader_map=hits.shader_map, segment_map=traced.segment_map,
            frame_offset=self.start.rect[:2],
        )  # fmt: skip
        given = Binding(inputs, (*self.scene.trees.flags, "RAY_QUERY"))
        for number, area in hits.shaders.items():
            mask = drawing.Mask(hits.levels, area, level=number + 1)
            self.scene.hit_shading.draw(number, self.scene.parts.shaders[number], given, surfaces, mask)
        return surfaces

    def _light(self, points: PointBuffer, paths: Paths, kept: Estimates | None) -> Light:
        occluded = paths.heaviest >= FAINTEST_OCCLUDED_PATH
        effort = Effort.of(self.sample.shot.settings, is_kept=kept is not None, occluded=occluded)
        return self.illumination.light(self.sample, points, self.sources, kept or Estimates(), effort)

    def _add_light(
        self, output: Output, total: Texture, given: Inputs, mask: drawing.Mask, blend: str
    ) -> None:
        world, visibility = self.sources.environment, self.sample.shot.scene.world_visibility
        shows_world = output.shows_world_through_glass
        inputs = Inputs(
            given, world.maps, world.sun_cap, self.sample.camera_inputs, self.start.view.uniforms,
            tree_inputs(world.tree), shows_lamps=output.needs_lamps,
            world_rays=(shows_world and visibility.glossy, shows_world and visibility.transmission),
        )  # fmt: skip
        program = self.device.programs.get("specular/add_light.glsl", tree=world.tree.source)
        self.device.fill(program, [total], inputs, blend=blend, mask=mask)

    def _may_continue(self, hits: SortedHits) -> bool:
        materials, shaders = self.sample.shot.scene.materials, self.scene.parts.shaders
        mirroring = Lobes.SMOOTH | Lobes.COAT if self._limits.bounces[0] else Lobes.NONE
        trees = (materials[shaders[number].material] for number in hits.shaders)
        return any(tree.opacity != 1 or tree.lobes & mirroring for tree in trees)

    def _continue(
        self, number: int, paths: Paths, traced: _Traced, points: PointBuffer, surfaces: HitSurfaces
    ) -> Paths | None:
        device, size = self.device, self.start.rect.size
        maps, waiting = PathMaps.acquire(device, size), PathMaps.acquire(device, size)
        weights = device.targets.acquire(size, "R32F")
        drawing.wipe([weights])
        inputs = Inputs(
            points.inputs, self.sources.environment.maps, traced.ends,
            # Its choices are not those of the trace.
            self._branching_inputs(number + _MOST_ROUNDS, traced.waiting, traced.ends),
            transmittance_map=surfaces.transmittance_map,
        )  # fmt: skip
        has_transparency = self.sample.shot.scene.has_transparency
        program = device.programs.get(
            "specular/continue.glsl", [*points.flags, *["HAS_CUTOUTS"] * has_transparency]
        )
        device.fill(program, [*maps, *waiting, weights], inputs, mask=paths.mask)
        pixels, area, heaviest = coverage_of(device, weights, paths.area)
        if not pixels:
            return None
        mask = mask_of(device, weights, area, device.targets.acquire(size, textures.DEPTH))
        return Paths(maps, waiting if has_transparency else None, weights, mask, area, heaviest)


class _Waiting(NamedTuple):
    waiting_ray_map: Texture
    waiting_path_map: Texture
    has_waiting: bool
