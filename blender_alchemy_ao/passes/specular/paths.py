"""Follows an image of paths to their ends, in rounds: trace, run the materials that were hit, light the hits,
and start the next rays. It is a wavefront path tracer (Laine et al. 2013) for the smooth lobes alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from ...counters import work
from ...data.constants import DEEPEST_PATH, FAINTEST_BRANCH, FAINTEST_OCCLUDED_PATH
from ...data.outputs import Output
from ...data.scene import Lobes
from ...data.shot import Shot
from ...data.view import Rect
from ...device import drawing, textures
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ..geometry.coverage import coverage_of, mask_of
from ..geometry.scene_buffers import tree_inputs
from ..geometry.surface_buffer import PointBuffer
from ..lights.lamp_table import LampTable
from ..rays.hit_shading import PathMaps
from ..rays.hit_sorting import SortedHits
from ..rays.ray_scene import HitImage, RayScene
from ..shading.illumination import Effort, light_on
from ..shading.lamp_light import stage_light
from ..shading.light_sources import Estimates, LightSources
from ..shading.shading import Light, shade
from .branches import Branching, Reservoir
from .source import PathSource

# A path that takes more is dark from there on. Most rounds go to the edges of leaves.
_MOST_ROUNDS = 24
_WORK_PER_RAY = 400


@dataclass
class Paths:
    """The rays of one round."""

    maps: PathMaps | None  # until they are traced
    weights: Texture  # how much of its pixel each makes up; 0 where there is none
    mask: drawing.Mask
    area: Rect  # of the maps
    heaviest: float

    @classmethod
    def of(cls, device: drawing.Device, maps: PathMaps, weights: Texture, within: Rect) -> "Paths | None":
        pixels, area, heaviest = coverage_of(device, weights, within)
        if not pixels:
            return None
        depth = device.targets.acquire((weights.width, weights.height), textures.DEPTH)
        return cls(maps, weights, mask_of(device, weights, area, depth), area, heaviest)


@dataclass
class Followed:
    totals: dict[Output, Texture]  # the light of each pixel's path, and its open share
    roughness: Texture  # how widely each was scattered
    branches: Reservoir = ()


class _Hits(NamedTuple):
    """Where a round's rays have ended."""

    ends: PathMaps
    segment_map: Texture
    branches: Reservoir
    points: PointBuffer
    transmittance_map: Texture
    order: SortedHits


class _Limits(NamedTuple):
    bounces: tuple[int, int]
    refracts: bool
    faintest_branch: float
    indirect_clamp: float


@dataclass(frozen=True)
class PathTracer:
    """Serves the paths of one source."""

    device: drawing.Device
    sources: LightSources
    scene: RayScene
    lamps: LampTable
    source: PathSource
    branching: Branching

    def follow(self, first: Paths, wanted: Sequence[Output], kept: Sequence[Estimates]) -> Followed:
        """`kept` holds the costly light of the first rounds' hits, which every sample shares."""
        acquire, size = self.device.targets.acquire, self.source.size
        followed = Followed({output: acquire(size) for output in wanted}, acquire(size, "R32F"))
        paths: Paths | None = first
        for number in range(_MOST_ROUNDS):
            if paths is None:
                break
            paths = self._round(number, paths, followed, kept[number] if number < len(kept) else None)
        return followed

    def _round(self, number: int, paths: Paths, followed: Followed, kept: Estimates | None) -> Paths | None:
        """Adds to what has been `followed`, and returns the next round's paths."""
        work["ray_rounds"] += 1
        hits = self._find_hits(number, paths, followed.branches)
        if not number:
            followed.branches = hits.branches
        if not number or self._shot.scene_has.glass:
            program = self.device.programs.get("specular/path_roughness.glsl")
            inputs = Inputs(hits.ends, is_first=not number)
            self.device.fill(program, [followed.roughness], inputs, mask=paths.mask)
        light = self._light(hits.points, paths, kept) if hits.order.shaders else None
        for output, total in followed.totals.items():
            self._add_light(output, hits, light, total, paths.mask, drawing.ADD if number else "NONE")
        # The branches of all rounds gather in the maps that the last step draws to.
        if not (self._may_continue(hits.order) or (number and hits.branches)):
            return None
        if not number:
            followed.branches = self.branching.new_reservoir(self.device.targets, self.source.size)
        with self.device.stopwatch.timing("Rays"):
            return self._continue(number, paths, hits, followed.branches)

    @property
    def _shot(self) -> Shot:
        return self.source.sample.shot

    @property
    def _shared(self) -> Inputs:
        settings = self._shot.settings
        reflections = settings.reflection_bounces * settings.use_reflections
        faintest = 1e9 if self.branching is Branching.MERGED else FAINTEST_BRANCH
        limits = _Limits(
            (reflections, settings.glass_bounces or DEEPEST_PATH), settings.glass_bounces > 0, faintest,
            settings.film.indirect_clamp,
        )  # fmt: skip
        return Inputs(self.source.gbuffer.view.uniforms, self.source.sample.camera_inputs, limits)

    def _find_hits(self, number: int, paths: Paths, so_far: Reservoir) -> _Hits:
        device, source, timing = self.device, self.source, self.device.stopwatch.timing
        ends, branches = (
            PathMaps.acquire(device, source.size),
            self.branching.new_reservoir(device.targets, source.size),
        )
        hit_map = device.targets.acquire(source.size)
        segment_map: Texture = device.targets.acquire(source.size)
        with timing("Rays"):
            self._trace(number, paths, so_far, [*ends, hit_map, segment_map, *branches])
        if self.sources.fog and paths.maps:
            with timing("Volumes"):
                ends, segment_map = self._through_fog(paths.maps, ends, hit_map, segment_map, paths.mask)
        paths.maps = None
        with timing("Hit materials"):
            image = HitImage(Binding(Inputs(ends)), hit_map, paths.weights, source.rect, paths.area)
            inputs = Inputs(self._shared, segment_map=segment_map, from_above=False, is_image=True)
            light = partial(stage_light, source.sample, sources=self.sources)
            return _Hits(
                ends, segment_map, branches, *self.scene.shade(image, source.gbuffer.eye, inputs, light)
            )

    def _trace(self, number: int, paths: Paths, so_far: Reservoir, targets: list[Texture]) -> None:
        inputs = Inputs(
            self._shared, self.scene.query.inputs, self.lamps.inputs(self.source.gbuffer.eye), paths.maps,
            self.source.noise(2 * number), self.branching.inputs(self.device.targets, so_far),
            weight_map=paths.weights,
        )  # fmt: skip
        local = ["LOCAL_LAMPS"] * (len(self.lamps.lamps) > self.lamps.suns)
        glass_flags = ["GLASS", *local, *self.branching.flags] * self._shot.scene_has.glass
        program = self.device.programs.get("specular/trace.glsl", [*self.scene.query.flags, *glass_flags])
        self.device.fill(program, targets, inputs, mask=paths.mask, work=_WORK_PER_RAY)

    def _through_fog(
        self, starts: PathMaps, ends: PathMaps, hit_map: Texture, segment_map: Texture, mask: drawing.Mask
    ) -> tuple[PathMaps, Texture]:
        device, size = self.device, self.source.size
        dimmed, lit = PathMaps.acquire(device, size), device.targets.acquire(size)
        inputs = Inputs(
            self.sources.fog,
            ends,
            self.source.noise(),
            start_map=starts.ray_map,
            hit_map=hit_map,
            segment_map=segment_map,
        )
        device.fill(
            device.programs.get("specular/fog.glsl"), [*dimmed, lit], inputs, mask=mask, work=_WORK_PER_RAY
        )
        return dimmed, lit

    def _light(self, points: PointBuffer, paths: Paths, kept: Estimates | None) -> Light:
        occluded = paths.heaviest >= FAINTEST_OCCLUDED_PATH
        effort = Effort.of(self._shot.settings, is_kept=kept is not None, occluded=occluded)
        return light_on(self.source.sample, points, self.sources, kept or Estimates(), effort)

    def _add_light(
        self, output: Output, hits: _Hits, light: Light | None, total: Texture, mask: drawing.Mask, blend: str
    ) -> None:
        device, shot, world = self.device, self._shot, self.sources.environment
        sees = shot.scene.world_visibility
        with device.stopwatch.timing("Lighting"):
            inputs = Inputs(
                self._shared, hits.ends, world.maps, world.sun_cap, tree_inputs(world.tree),
                shader_map=hits.order.shader_map, segment_map=hits.segment_map,
                shows_lamps=output.needs_lamps,
                picture_map=shade(device, shot, output, hits.points, light) if light else device.black,
                world_rays=(sees.glossy, sees.transmission) if output.shows_world_through_glass else (0, 0),
                backdrop=shot.settings.film.glass_backdrop,
            )  # fmt: skip
            program = device.programs.get("specular/add_light.glsl", tree=world.tree.source)
            device.fill(program, [total], inputs, blend=blend, mask=mask)

    def _may_continue(self, order: SortedHits) -> bool:
        materials, shaders = self._shot.scene.materials, self.scene.parts.shaders
        mirroring = Lobes.SMOOTH | Lobes.COAT if self._shot.settings.use_reflections else Lobes.NONE
        trees = (materials[shaders[number].material] for number in order.shaders)
        return any(tree.opacity != 1 or tree.lobes & mirroring for tree in trees)

    def _continue(self, number: int, paths: Paths, hits: _Hits, branches: Reservoir) -> Paths | None:
        device, size = self.device, self.source.size
        maps, weights = PathMaps.acquire(device, size), device.targets.acquire(size, "R32F")
        inputs = Inputs(
            self._shared, hits.points.inputs, hits.ends, self.sources.environment.maps,
            self.source.noise(2 * number + 1), self.branching.inputs(device.targets, hits.branches),
            transmittance_map=hits.transmittance_map,
        )  # fmt: skip
        flags = [
            *hits.points.flags,
            *self.branching.flags,
            *["HAS_CUTOUTS"] * self._shot.scene.has_transparency,
        ]
        drawing.wipe([weights])
        program = device.programs.get("specular/continue.glsl", flags)
        device.fill(program, [*maps, weights, *branches], inputs, mask=paths.mask)
        return Paths.of(device, maps, weights, paths.area)
