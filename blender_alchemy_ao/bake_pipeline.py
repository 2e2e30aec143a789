"""The order of a bake's passes. Its texels fill a surface buffer, which is lit as the camera's is."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from .data import outputs
from .data.bake import LIGHT_PATHS, BakeMesh, BakeRequest, BakeType, Canvas, Store, meshes_by_image
from .data.omissions import warnings_of
from .data.outputs import Output
from .data.scene import SceneData
from .data.settings import FrameSettings
from .data.shot import Areas, Sample, Shot
from .data.view import Rect, View, as_vector, axes_facing, enclosing_box
from .device.drawing import Device
from .device.inputs import Binding, Inputs
from .device.programs import Programs
from .device.textures import Texture
from .errors import RenderError
from .passes.bake import triangles
from .passes.bake.points import find_points, with_lobes
from .passes.bake.sums import TexelSums
from .passes.bake.terms import Term, combined, lobes_of, terms_of
from .passes.bake.texels import ImageTexels, Texels, corner_texels, jitter_of
from .passes.bake.triangles import Chosen
from .passes.geometry.displacement import DisplacementPass, without_displacement
from .passes.geometry.surface_buffer import PointBuffer
from .passes.indirect.indirect_light import BakedSurfaces, walk_count
from .passes.indirect.random_walks import prepass_view
from .passes.paths.exact_light import (
    OCCLUSIONS,
    ExactLight,
    MeanOcclusion,
    left_to_the_rasteriser,
    recipes_for,
)
from .passes.paths.scene import PathScene, PathScenePass
from .passes.paths.sums import Recipe
from .passes.shading.illumination import Effort, light_on
from .passes.shading.lamp_light import stage_light
from .passes.shading.light_sources import Estimates
from .passes.shading.shading import Light, shade
from .passes.shading.sources import SourcePass
from .passes.world.environment import EnvironmentPass

_BYTES_PER_TEXEL = 500
_LARGEST_TILE = 1024
# Texels around a tile, for the filters.
_APRON = 32
# With the default taps and samples, a texel gets 24 rays.
_TAPS_PER_RAY = 4


class BakePipeline:
    def __init__(
        self, programs: Programs, scene: SceneData, settings: FrameSettings, request: BakeRequest,
        meshes: Sequence[BakeMesh],
    ) -> None:  # fmt: skip
        programs.begin_frame()
        self.device = device = Device(programs)
        scene, flattened = without_displacement(scene, {mesh.record for mesh in meshes})
        scene = DisplacementPass(device, interactive=False).applied_to(scene)
        self._scene, self._request, self._meshes = scene, request, meshes
        self._box = enclosing_box(
            np.array([(m.world_positions.min(0), m.world_positions.max(0)) for m in meshes])
        )
        self._settings = replace(
            settings,
            estimator="RAY_TRACED",
            shading_interval=1,
            use_half_resolution=False,
            use_bent_normals=False,
        )
        self._sources = SourcePass(device, interactive=False)
        self._paths = PathScenePass(device)
        self._environment = EnvironmentPass(device)
        self._lobes = lobes_of(request)
        self._warnings = dict.fromkeys(
            [
                *scene.warnings,
                *warnings_of(scene, settings),
                *(f'Material "{name}": a bake ignores its true Displacement' for name in flattened),
            ]
        )
        self._tile = min(
            max(int(math.sqrt((settings.memory_budget << 20) / _BYTES_PER_TEXEL)), 128), _LARGEST_TILE
        )

    @property
    def warnings(self) -> list[str]:
        return list(self._warnings)

    def run(self, store: Store, on_progress: Callable[[float], None]) -> None:
        """Fills the canvases tile by tile, or else each mesh's corners."""
        self._on_progress = on_progress
        (self._images if self._request.canvases else self._corners)(store)

    def _batches(self, meshes: Sequence[BakeMesh]) -> list[Sequence[BakeMesh]]:
        """Each object has a scene of its own for its shadow to be measured against."""
        return [[mesh] for mesh in meshes] if self._request.kind is BakeType.SHADOW else [meshes]

    def _images(self, store: Store) -> None:
        on_image = meshes_by_image(self._meshes)
        work = [
            (number, texels)
            for number, canvas in enumerate(self._request.canvases)
            for batch in self._batches(on_image[canvas.image])
            if (texels := _texels_on(canvas, batch))
        ]
        for index, (number, texels) in enumerate(work):
            for tile, values in self._bake(texels, index / len(work), 1 / len(work)):
                store(number, tile.slices, values)

    def _corners(self, store: Store) -> None:
        batches = self._batches(self._meshes)
        colors = (
            part
            for index, batch in enumerate(batches)
            for part in self._corners_of(batch, index / len(batches), 1 / len(batches))
        )
        for number, values in enumerate(colors):
            store(number, (slice(None),), values)

    def _corners_of(self, meshes: Sequence[BakeMesh], done: float, share: float) -> list[np.ndarray]:
        request, firsts = self._request, np.cumsum([0, *(len(mesh.leaders) for mesh in meshes)])
        placed = list(zip(meshes, firsts, strict=False))
        corners = np.concatenate([mesh.triangles.reshape(-1) + first for mesh, first in placed])
        # Noise would show as facets, so corners that agree share their rays.
        is_noisy = request.kind.is_traced or (request.kind.is_lit and request.pass_filter & LIGHT_PATHS)
        leaders = (
            np.concatenate([mesh.leaders + first for mesh, first in placed])
            if is_noisy
            else np.arange(firsts[-1])
        )
        values, parts = np.zeros((len(leaders), 4), np.float32), corner_texels(meshes, corners, leaders)
        for index, texels in enumerate(parts):
            found = np.zeros((*texels.size[::-1], 4), np.float32)
            for tile, part in self._bake(texels, done + share * index / len(parts), share / len(parts)):
                found[tile.slices] = part
            values[corners[texels.places]] = found.reshape(-1, 4)[: len(texels.places)]
        return np.split(values[leaders], firsts[1:-1])

    def _bake(self, texels: Texels, done: float, share: float) -> Iterator[tuple[Rect, np.ndarray]]:
        view = _view_of(self._box, texels.size)
        *earlier, last = terms = terms_of(self._request, self._scene, texels.chosen[0].mesh)
        each = share / len(terms)
        kept = [
            dict(self._bake_term(term, texels, view, done + n * each, each)) for n, term in enumerate(earlier)
        ]
        for tile, values in self._bake_term(last, texels, view, done + share - each, each):
            results = [*(tiles.pop(tile) for tiles in kept), values]
            yield tile, combined(self._request.kind, results, self._settings, view.eye)

    def _bake_term(
        self, term: Term, texels: Texels, view: View, done: float, share: float
    ) -> Iterator[tuple[Rect, np.ndarray]]:
        device, source_pass, shot = self.device, self._sources, self._shot(term, texels, view)
        settings = shot.settings
        if source_pass.affordable(term.scene, settings) is not settings:
            raise RenderError(
                f"The scene has too many triangles to bake: Ray MB (ray_budget) is {settings.ray_budget}"
            )
        source_pass.geometry.update(term.scene)
        scene, maps = (
            source_pass.rays.get(),
            triangles.upload(texels.chosen, (texels.bases or texels).chosen, self._request, view.eye),
        )
        assert scene is not None
        sources = paths = None
        if term.output or shot.scene_has.stages:
            world = self._environment.prepare(
                term.scene.world, settings.use_hdri_sun and not settings.is_exact, term.scene.world_visibility
            )
            small = prepass_view(view, walk_count(shot, shot.light_rounds)).rect
            texel_map = texels.draw(device, small.size, small, (0, 0))
            prepass, _ = find_points(device, _sample(shot, 0), scene, maps, texels, texel_map, small)
            sources = source_pass.prepare(shot, world, baked=BakedSurfaces(prepass, term.is_direct))
            self._warnings |= dict.fromkeys(world.warnings)
            paths = (
                self._paths.prepare(shot, sources, source_pass.lights) if _recipes(term, settings) else None
            )
        rays = math.ceil(settings.taps * texels.ray_factor / _TAPS_PER_RAY)
        tiles = list(filter(texels.reaches, self._tiles(view.rect)))
        for number, tile in enumerate(tiles):
            device.targets.begin_frame(math.inf)
            rect = tile.grown(_APRON, _APRON).within(view.rect)
            sums = TexelSums(device, self._request, rect.size, is_image=texels.is_image)
            for sample in (_sample(shot, index) for index in range(settings.samples)):
                jitter = jitter_of(sample.index, settings.samples)
                texel_map = texels.draw(device, texels.size, rect, jitter)
                frame_map = (
                    texels.bases.draw(device, texels.size, rect, jitter) if texels.bases else texel_map
                )
                stages = partial(stage_light, sample, sources=sources) if sources else None
                points, hit_map = find_points(device, sample, scene, maps, texels, texel_map, rect, stages)
                picture = None
                if not points.covered.area:
                    continue
                if sources and term.output:
                    points = with_lobes(device, points, self._lobes, sources.environment.maps)
                    light = light_on(sample, points, sources, Estimates(), Effort.of(settings))
                    picture = (
                        self._exact(sample, term, paths, points, hit_map, light)
                        if paths
                        else shade(device, shot, term.output, points, light)
                    )
                inputs = Inputs(scene.query.inputs, view.uniforms, maps, texel_map=texel_map)
                given = Binding(Inputs(inputs, frame_texel_map=frame_map), scene.query.flags)
                sums.add(sample, points, given, rays, picture)
                device.pacer.wait()
                self._on_progress(
                    done + share * (number + (sample.index + 1) / settings.samples) / len(tiles)
                )
            yield tile, sums.mean(tile.moved(-rect.x, -rect.y), denoises=settings.blur != "NONE")
        self._warnings |= dict.fromkeys([*source_pass.geometry.warnings, *source_pass.rays.warnings])

    def _exact(
        self,
        sample: Sample,
        term: Term,
        paths: PathScene,
        points: PointBuffer,
        hit_map: Texture,
        light: Light,
    ) -> Texture:
        assert term.output is not None
        device, recipes, occlusion = self.device, _recipes(term, sample.shot.settings), None
        exact = ExactLight(device, recipes, [paths], points.rect)
        exact.add_surfaces(sample, points, hit_map, is_direct=term.is_direct)
        if recipes[term.output].ambient:
            occlusion = MeanOcclusion(
                *(shade(device, sample.shot, output, points, light) for output in OCCLUSIONS)
            )
        return exact.mean(term.output, 1, occlusion)

    def _shot(self, term: Term, texels: Texels, view: View) -> Shot:
        settings = self._settings
        wanted = left_to_the_rasteriser([term.output] if term.output else [], _recipes(term, settings))
        if not texels.is_image:
            rays = math.ceil(settings.far_light_rays * math.sqrt(texels.ray_factor))
            settings = replace(settings, blur="NONE", far_light_rays=rays)
        return Shot(
            scene=term.scene, settings=settings, view=view, areas=Areas(*[view.rect] * 4), outputs=wanted,
            has_ambient=True, occluded=outputs.need_occlusion(wanted, has_ambient=True), interactive=False,
            is_tile=False, moves=False,
        )  # fmt: skip

    def _tiles(self, whole: Rect) -> Iterator[Rect]:
        for y in range(0, whole.height, self._tile):
            for x in range(0, whole.width, self._tile):
                yield Rect(x, y, self._tile, self._tile).within(whole)


def _recipes(term: Term, settings: FrameSettings) -> dict[Output, Recipe]:
    """Empty, unless the path loop makes its light."""
    return recipes_for([term.output] if term.output and term.output.stored is None else [], settings)


def _sample(shot: Shot, index: int) -> Sample:
    """The texels are jittered, and not the view."""
    return replace(shot.sample(index), view=shot.view)


def _texels_on(canvas: Canvas, meshes: Sequence[BakeMesh]) -> Texels | None:
    chosen = [Chosen(mesh, corners) for mesh in meshes if len(corners := mesh.triangles_of(canvas.image))]
    if not (chosen and (texels := ImageTexels(chosen, canvas)).reaches(Rect(0, 0, *canvas.size))):
        return None
    if any(mesh.base for mesh, _ in chosen):
        bases = [mesh.base or mesh for mesh, _ in chosen]
        texels.bases = ImageTexels([Chosen(base, base.triangles_of(canvas.image)) for base in bases], canvas)
    return texels


def _view_of(box: np.ndarray, size: tuple[int, int]) -> View:
    """A view of all the targets from above, for the passes that fit their caches to a camera's."""
    low, high = box
    radius = max(float(np.linalg.norm(high - low)) / 2, 1e-9)
    eye = as_vector((low + high) / 2 + (0, 0, radius))
    square = View.square(
        eye, axes_facing((0, 0, 1)), 1, radius, (1e-3 * radius, 2 * radius), orthographic=True
    )
    return replace(square, size=size, pixel=(2 * radius / size[0], 2 * radius / size[1]))
