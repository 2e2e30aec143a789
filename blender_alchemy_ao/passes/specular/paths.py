"""Follows an image of paths to their ends, in rounds: trace, run the materials that were hit, light the hits,
and start the next rays. It is a wavefront path tracer (Laine et al. 2013) for the smooth lobes alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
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
from ..rays.hit_shading import HitSurfaces, PathMaps
from ..rays.hit_sorting import SortedHits, sort_hits
from ..rays.ray_scene import RayScene
from ..shading.illumination import Effort, Estimates, Illumination, Light, LightSources
from ..shading.shading import shade
from .lamp_table import LampTable
from .source import PathSource

# A path that takes more is dark from there on. Most rounds go to the edges of leaves.
_MOST_ROUNDS = 24
_WORK_PER_RAY = 400


class Branching(Enum):
    """What becomes of the fainter way, where a surface splits a path."""

    COLLECTED = auto()  # each pixel keeps one, to be followed next
    WEIGHED = auto()  # an earlier sample has found their light, and only their weight is new
    MERGED = auto()  # it is taken to see what the brighter does


# By the flags of ``shaders/specular/branches.glsl``: the layouts of what each pixel keeps.
_RESERVOIRS = {
    Branching.COLLECTED: ("BRANCHES", ("RGBA32UI", "RGBA32UI")),
    Branching.WEIGHED: ("BRANCH_WEIGHT", ("R32F",)),
}
Reservoir = tuple[Texture, ...]


class Paths(NamedTuple):
    """The rays of one round."""

    maps: PathMaps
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
    first_ends: PathMaps  # the paths after their first round
    branches: Reservoir = ()


class _Traced(NamedTuple):
    """The outputs of ``shaders/specular/trace.glsl``."""

    ends: PathMaps
    hit_map: Texture
    segment_map: Texture
    branches: Reservoir


class _Limits(NamedTuple):
    bounces: tuple[int, int]
    refracts: bool
    faintest_branch: float
    indirect_clamp: float


class _Branches(NamedTuple):
    branch_maps: Reservoir
    has_branches: bool


@dataclass(frozen=True)
class PathTracer:
    """Serves the paths of one source."""

    device: drawing.Device
    illumination: Illumination
    sources: LightSources
    scene: RayScene
    lamps: LampTable
    source: PathSource
    branching: Branching

    @property
    def _shot(self) -> Shot:
        return self.source.sample.shot

    def follow(self, first: Paths, wanted: Sequence[Output], kept: Sequence[Estimates]) -> Followed:
        """`kept` holds the costly light of the first rounds' hits, which every sample shares."""
        size = self.source.size
        followed = Followed({output: self.device.targets.acquire(size) for output in wanted}, first.maps)
        paths: Paths | None = first
        for number in range(_MOST_ROUNDS):
            if paths is None:
                break
            paths = self._round(number, paths, followed, kept[number] if number < len(kept) else None)
        return followed

    def _round(self, number: int, paths: Paths, followed: Followed, kept: Estimates | None) -> Paths | None:
        """Adds to what has been `followed`, and returns the next round's paths."""
        work["ray_rounds"] += 1
        device, timing, shot = self.device, self.device.stopwatch.timing, self._shot
        with timing("Rays"):
            traced = self._trace(number, paths, followed.branches)
        if not number:
            followed.first_ends, followed.branches = traced.ends, traced.branches
        with timing("Hit materials"):
            trees = Inputs(self.scene.trees.inputs, self.source.gbuffer.view.uniforms)
            hits = sort_hits(
                device, trees, len(self.scene.parts.shaders), traced.hit_map, paths.weights, paths.area
            )
            surfaces = self._run_materials(traced, hits)
        points = PointBuffer(
            rect=self.source.rect, drawn=hits.levels, maps=surfaces.maps, origin=self.source.gbuffer.eye,
            point_map=surfaces.point_map, covered=hits.area,
        )  # fmt: skip
        light = self._light(points, paths, kept) if hits.shaders else None
        with timing("Lighting"):
            for output, total in followed.totals.items():
                picture = shade(device, shot, output, points, light) if light else device.black
                found = Inputs(
                    traced.ends,
                    shader_map=hits.shader_map,
                    segment_map=traced.segment_map,
                    picture_map=picture,
                )
                self._add_light(output, total, found, paths.mask, drawing.ADD if number else "NONE")
        if not (self._may_continue(hits) or (number and traced.branches)):
            return None
        with timing("Rays"):
            # The branches of all rounds gather in one pair of maps, which no pass both reads and draws to.
            if traced.branches and not number:
                followed.branches = self._new_reservoir()
            return self._continue(
                number,
                paths,
                traced,
                Inputs(points.inputs, transmittance_map=surfaces.transmittance_map),
                followed.branches,
            )

    @property
    def _limits(self) -> _Limits:
        settings = self._shot.settings
        # Without glass no reservoir is kept, and what alpha leaves is merged.
        merges = self.branching is Branching.MERGED or not self._shot.scene_has.glass
        bounces = (
            settings.reflection_bounces * settings.use_reflections,
            settings.glass_bounces or DEEPEST_PATH,
        )
        return _Limits(
            bounces,
            settings.glass_bounces > 0,
            1e9 if merges else FAINTEST_BRANCH,
            settings.film.indirect_clamp,
        )

    def _new_reservoir(self) -> Reservoir:
        layouts = _RESERVOIRS[self.branching][1] if self.branching in _RESERVOIRS else ()
        return tuple(self.device.targets.acquire(self.source.size, layout) for layout in layouts)

    def _reservoir_flags(self, reservoir: Reservoir) -> list[str]:
        return [_RESERVOIRS[self.branching][0]] if reservoir else []

    def _branching_inputs(self, turn: int, branches: Reservoir, stand_in: Reservoir) -> Inputs:
        so_far = _Branches(branches or stand_in, bool(branches))
        return Inputs(self.source.noise(turn), self._limits, so_far)

    def _trace(self, number: int, paths: Paths, branches: Reservoir) -> _Traced:
        device, size, has_glass = self.device, self.source.size, self._shot.scene_has.glass
        stand_in = paths.maps if self.branching is Branching.COLLECTED else (paths.weights,)
        traced = _Traced(
            PathMaps.acquire(device, size), device.targets.acquire(size), device.targets.acquire(size),
            self._new_reservoir() if has_glass else (),
        )  # fmt: skip
        inputs = Inputs(
            self.scene.query.inputs, self.source.gbuffer.view.uniforms, paths.maps,
            self.lamps.inputs(self.source.gbuffer.eye),
            self._branching_inputs(2 * number, branches, stand_in), weight_map=paths.weights,
        )  # fmt: skip
        flags = [
            *self.scene.query.flags,
            *["GLASS", *self.lamps.flags] * has_glass,
            *self._reservoir_flags(traced.branches),
        ]
        colors = [*traced.ends, traced.hit_map, traced.segment_map, *traced.branches]
        device.fill(
            device.programs.get("specular/trace.glsl", flags),
            colors,
            inputs,
            mask=paths.mask,
            work=_WORK_PER_RAY,
        )
        return traced

    def _run_materials(self, traced: _Traced, hits: SortedHits) -> HitSurfaces:
        surfaces, sample = HitSurfaces.acquire(self.device, self.source.size), self.source.sample
        inputs = Inputs(
            self.scene.trees.inputs, sample.camera_inputs, self.source.gbuffer.view.uniforms, traced.ends,
            self._limits, hit_map=traced.hit_map, shader_map=hits.shader_map, segment_map=traced.segment_map,
            frame_offset=self.source.rect[:2], head_on=False,
        )  # fmt: skip
        given = Binding(inputs, (*self.scene.trees.flags, "RAY_QUERY"))
        for number, area in hits.shaders.items():
            mask = drawing.Mask(hits.levels, area, level=number + 1)
            self.scene.hit_shading.draw(number, self.scene.parts.shaders[number], given, surfaces, mask)
        return surfaces

    def _light(self, points: PointBuffer, paths: Paths, kept: Estimates | None) -> Light:
        occluded = paths.heaviest >= FAINTEST_OCCLUDED_PATH and self.branching is not Branching.MERGED
        effort = Effort.of(self._shot.settings, is_kept=kept is not None, occluded=occluded)
        return self.illumination.light(self.source.sample, points, self.sources, kept or Estimates(), effort)

    def _add_light(
        self, output: Output, total: Texture, given: Inputs, mask: drawing.Mask, blend: str
    ) -> None:
        world, visibility = self.sources.environment, self._shot.scene.world_visibility
        shows_world = output.shows_world_through_glass
        inputs = Inputs(
            given, self._limits, world.maps, world.sun_cap, self.source.sample.camera_inputs,
            self.source.gbuffer.view.uniforms, tree_inputs(world.tree), shows_lamps=output.needs_lamps,
            backdrop=self._shot.settings.film.glass_backdrop,
            world_rays=(shows_world and visibility.glossy, shows_world and visibility.transmission),
        )  # fmt: skip
        program = self.device.programs.get("specular/add_light.glsl", tree=world.tree.source)
        self.device.fill(program, [total], inputs, blend=blend, mask=mask)

    def _may_continue(self, hits: SortedHits) -> bool:
        materials, shaders = self._shot.scene.materials, self.scene.parts.shaders
        mirroring = Lobes.SMOOTH | Lobes.COAT if self._limits.bounces[0] else Lobes.NONE
        trees = (materials[shaders[number].material] for number in hits.shaders)
        return any(tree.opacity != 1 or tree.lobes & mirroring for tree in trees)

    def _continue(
        self, number: int, paths: Paths, traced: _Traced, surfaces: Inputs, branches: Reservoir
    ) -> Paths | None:
        device, size = self.device, self.source.size
        maps, weights = PathMaps.acquire(device, size), device.targets.acquire(size, "R32F")
        drawing.wipe([weights])
        inputs = Inputs(
            surfaces, self.sources.environment.maps, traced.ends,
            self._branching_inputs(2 * number + 1, traced.branches, ()),
        )  # fmt: skip
        flags = ["STORED_POINTS", *["HAS_CUTOUTS"] * self._shot.scene.has_transparency]
        program = device.programs.get("specular/continue.glsl", flags + self._reservoir_flags(branches))
        device.fill(program, [*maps, weights, *branches], inputs, mask=paths.mask)
        return Paths.of(device, maps, weights, paths.area)
