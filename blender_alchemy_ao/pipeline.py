"""The order of the passes. The viewport and the final render both draw through here."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from .data import outputs
from .data.cutaway import Cutaway
from .data.omissions import warnings_of
from .data.outputs import Output
from .data.scene import Lobes, SceneData
from .data.settings import FrameSettings
from .data.shot import Areas, Sample, Shot
from .data.traits import traits_of
from .data.view import Rect, View
from .device.drawing import Device, Mask, read_whole
from .device.programs import Programs
from .device.textures import Texture
from .frame import Frame, KeptLight
from .passes.geometry.clay import draw_clay
from .passes.geometry.convergence import Layered, find_converged
from .passes.geometry.culling import select_visible
from .passes.geometry.depth_range import backed_off
from .passes.geometry.displacement import DisplacementPass
from .passes.geometry.surface_buffer import GBuffer
from .passes.indirect import indirect_light, probes
from .passes.occlusion.stages import areas_for
from .passes.output import composing, resolve, surface_data
from .passes.output.strand_flow import draw_strand_flow
from .passes.output.sums import Sums, add_opaque, write_unfiltered
from .passes.paths import exact_light
from .passes.paths.exact_light import ExactLight, MeanOcclusion
from .passes.paths.scene import PathScene, PathScenePass
from .passes.shading.illumination import Effort
from .passes.shading.shading import Light
from .passes.shading.sources import SourcePass
from .passes.specular.specular import SpecularPass, ViewEstimates
from .passes.transparency import layers
from .passes.transparency.catcher import CatcherPass
from .passes.transparency.ray_state import Glazing, RayState, without_hidden
from .passes.world.environment import EnvironmentPass

# At these samples a resting viewport gets a finer radiance cache. A larger one would hold up the window.
_GROWING_SAMPLES = (1, 4)


class Pipeline:
    def __init__(self, programs: Programs, *, interactive: bool) -> None:
        self.device = device = Device(programs)
        self._interactive = interactive
        self._displacement = DisplacementPass(device, interactive)
        self._cutaway = Cutaway()
        self._environment = EnvironmentPass(device)
        self._sources = SourcePass(device, interactive)
        self._catchers = CatcherPass(device, interactive)
        self._specular = SpecularPass(device)
        self._paths = PathScenePass(device)

    @property
    def bytes(self) -> int:
        """About how much GPU memory is held for the next frame."""
        return sum(part.bytes for part in (self.device.targets, self._sources, self._catchers))

    def warnings(self, frame: Frame) -> list[str]:
        geometry = self._sources.geometry
        sources = (
            frame.shot.scene,
            frame.sources.environment,
            geometry,
            self._sources.rays,
            self.device.programs,
        )
        found = [warning for source in sources for warning in source.warnings]
        return list(dict.fromkeys([*found, *warnings_of(frame.shot.scene, frame.shot.settings)]))

    def begin(
        self,
        scene: SceneData,
        settings: FrameSettings,
        view: View,
        rect: Rect,
        wanted: Iterable[Output],
        *,
        is_tile: bool = False,
        moves: bool = False,
        may_be_stale: bool = False,
    ) -> Frame:
        """Prepare all that a frame's samples share."""
        timing, asked = self.device.stopwatch.timing, tuple(dict.fromkeys(wanted))
        self.device.programs.begin_frame()
        with timing("Upload"):
            scene = self._displacement.applied_to(scene)
        view = backed_off(view, scene)
        scene = self._cutaway.applied_to(scene, view)
        settings = self._sources.affordable(scene, settings)
        self.device.targets.begin_frame(math.inf if self._interactive else settings.memory_budget << 20)
        with timing("Environment"):
            environment = self._environment.prepare(
                scene.world, settings.use_hdri_sun and not settings.is_exact, scene.world_visibility
            )
        recipes = exact_light.recipes_for(asked, settings)
        wanted = exact_light.left_to_the_rasteriser(asked, recipes)
        has_probes = settings.uses_indirect_light and outputs.need_ambient(wanted)
        has_ambient = not environment.is_black or (has_probes and indirect_light.bounces_any(scene, settings))
        occluded = outputs.need_occlusion(wanted, has_ambient) or (has_probes and has_ambient)
        spreads = has_probes or Lobes.SUBSURFACE in traits_of(scene).lobes
        probed = probes.probed_area(view, rect, settings) if spreads else rect
        canvas, surroundings = areas_for(view, probed, settings, is_tile) if occluded else (probed, probed)
        shot = Shot(
            scene=scene, settings=settings, view=view, areas=Areas(rect, probed, canvas, surroundings),
            outputs=wanted, has_ambient=has_ambient, occluded=occluded, interactive=self._interactive,
            is_tile=is_tile, moves=moves,
        )  # fmt: skip
        frame = Frame(
            shot=shot,
            outputs=asked,
            specular=self._specular.prepare(
                shot, self._sources.prepare(shot, environment, may_be_stale=may_be_stale)
            ),
            catchers=self._catchers.prepare(shot, environment, may_be_stale=may_be_stale),
            sums=Sums(self.device, shot),
            blending=bool(shot.scene_has.blended),
            views=[view],
        )
        frame.exact = ExactLight(self.device, recipes, self._path_scenes(frame), rect) if recipes else None
        return frame

    def _path_scenes(self, frame: Frame) -> list[PathScene]:
        scenes = [self._paths.prepare(frame.shot, frame.sources, self._sources.lights)]
        if bare := frame.catchers:
            scenes.append(self._paths.prepare(bare.shot, bare.sources.light, bare.lights))
        return scenes

    def clay(self, scene: SceneData, view: View, rect: Rect) -> tuple[Texture, Texture]:
        """The colour and depth of a picture that needs neither light nor materials."""
        with self.device.stopwatch.timing("Upload"):
            self._sources.geometry.update(self._displacement.applied_to(scene))
        return draw_clay(self.device, self._sources.geometry, view.window(rect))

    def move(self, frame: Frame, scene: SceneData, view: View) -> None:
        """Let the next sample see another moment of the same frame."""
        scene = self._cutaway.applied_to(self._displacement.applied_to(scene), view)
        frame.shot = replace(frame.shot, scene=scene, view=view)
        frame.specular = self._specular.prepare(
            frame.shot, self._sources.prepare(frame.shot, frame.sources.environment)
        )
        frame.catchers = self._catchers.prepare(frame.shot, frame.sources.environment)
        if frame.exact:
            frame.exact.scenes = self._path_scenes(frame)
        frame.kept = KeptLight()
        frame.views.append(view)

    def add_sample(self, frame: Frame) -> None:
        if frame.shot.outputs:
            self._rasterise(frame)
        if frame.exact:
            frame.exact.add_sample(frame.shot.sample(frame.samples))
        frame.samples += 1
        if frame.is_finished:
            frame.kept = KeptLight()

    def _rasterise(self, frame: Frame) -> None:
        device, timing, shot, sources = self.device, self.device.stopwatch.timing, frame.shot, frame.sources
        sample, settings = shot.sample(frame.samples), shot.settings
        converged, frame.surfaces = None if sample.is_full else frame.converged, Mask()
        if shot.interactive and sample.index in _GROWING_SAMPLES and sample.index < shot.light_rounds:
            self._grow_cache(frame, 2 * sample.index)
        if not sample.is_full:
            frame.specular = frame.specular._replace(picture=_picture(frame))
        with timing("G-buffer"):
            gbuffer = sources.rasterizer.draw(sample, converged, frame.blending, frame.visible)
        rays = self._add_layers(frame, sample, gbuffer) if frame.blending else None
        if rays and shot.scene_has.partial_alpha:
            gbuffer = replace(gbuffer, is_whole=False)
        if rays and converged and frame.specular.refracts:
            gbuffer = without_hidden(device, shot, gbuffer, rays)
        effort = Effort.of(settings, steadied=settings.use_temporal)
        light = self._specular.light(sample, gbuffer, frame.specular, frame.kept.opaque, effort)
        self._add_opaque(frame, sample, gbuffer, light, rays)
        if not sample.index:
            write_unfiltered(sources.rasterizer, frame.sums, sample, gbuffer, light.world)
            with timing("G-buffer"):
                frame.strand_flow = draw_strand_flow(sources.rasterizer, sample, gbuffer)
        if not sample.index and shot.has_partial_samples:
            with timing("Convergence"):
                frame.converged = find_converged(
                    device,
                    shot,
                    gbuffer,
                    light.direct,
                    light.reflections,
                    _layered(frame, rays) if rays else None,
                )
            with timing("Culling"):
                frame.visible = select_visible(device, self._sources.geometry, shot, gbuffer)
        frame.surfaces = gbuffer.mask(shot.areas.shown)

    def _grow_cache(self, frame: Frame, rounds: int) -> None:
        if frame.sources.indirect and not frame.is_provisional:
            sources = self._sources.with_indirect(frame.shot, frame.sources, rounds)
            frame.specular = frame.specular._replace(light=sources)

    def _add_layers(self, frame: Frame, sample: Sample, opaque: GBuffer) -> RayState | None:
        rays, pixels, sources = None, 0, frame.specular
        converged = None if sample.is_full else frame.converged
        for layer in layers.peel(frame.sources.rasterizer, sample, opaque, converged, _glazing(frame)):
            rays, pixels, surfaces = layer.rays, pixels + layer.pixels, layer.surfaces
            kept = frame.kept.layers[surfaces.number] if layer.keeps_estimates else ViewEstimates()
            refracted = self._specular.refract(sample, surfaces, sources, kept, frame.sums.outputs)
            light = self._specular.light(sample, surfaces, sources, kept, layer.effort)
            with self.device.stopwatch.timing("Lighting"):
                composing.add_layer(
                    self.device, frame.sums, sample, layer, light, refracted, frame.sources.fog
                )
        frame.blending = not layers.are_strays(sample, pixels)
        return rays

    def _add_opaque(
        self, frame: Frame, sample: Sample, gbuffer: GBuffer, light: Light, rays: RayState | None
    ) -> None:
        ratio = None
        shaded: dict[Output, Texture] = {}
        if frame.catchers and not frame.exact:
            ratio, shaded = self._catchers.catch(sample, gbuffer, light, frame.catchers, frame.kept.catchers)
        with self.device.stopwatch.timing("Lighting"):
            if rays or ratio or any(frame.specular.medium) or frame.sources.fog:
                world, converged = frame.sources.environment.tree, None if sample.is_full else frame.converged
                scene = composing.OpaqueScene(gbuffer, light, ratio, world, shaded, converged)
                composing.add_opaque_scene(self.device, frame.sums, sample, scene, rays, _glazing(frame))
            else:
                add_opaque(self.device, frame.sums, sample, gbuffer, light)

    def add_surface_data(self, frame: Frame, sums: surface_data.SurfaceDataSums, eye: str) -> None:
        """Call before `add_sample`, for the passes that take a draw of their own."""
        surface_data.add_sample(frame.sources.rasterizer, sums, frame.shot.sample(frame.samples), eye)

    def result(self, frame: Frame, output: Output, *, as_picture: bool = False) -> Texture:
        if not (frame.exact and output in frame.exact.recipes):
            return resolve.mean(self.device, _progress(frame), output, as_picture)
        occlusion = None
        if frame.exact.recipes[output].ambient:
            occlusion = MeanOcclusion(*(self.result(frame, output) for output in exact_light.OCCLUSIONS))
        return frame.exact.mean(output, frame.samples, occlusion)

    def pixels(self, frame: Frame, output: Output, *, as_picture: bool) -> np.ndarray:
        """With one sample in all, the background is added in place: read such a frame once only."""
        if frame.exact and output in frame.exact.recipes:
            return read_whole(self.result(frame, output))
        return resolve.pixels(self.device, _progress(frame), output, as_picture)


def _picture(frame: Frame) -> Texture | None:
    """The sum of the full samples' light, if any is wanted."""
    lit = [output for output in frame.sums.outputs if output.is_light]
    return frame.sums.of(lit[0], is_full=True) if lit else None


def _layered(frame: Frame, rays: RayState) -> Layered:
    return Layered(
        rays.front_depth, rays.maps.blocked_map, _picture(frame) if frame.specular.refracts else None
    )


def _glazing(frame: Frame) -> Glazing:
    return Glazing(frame.specular.refracts, frame.specular.medium, frame.sources.fog)


def _progress(frame: Frame) -> resolve.Progress:
    views = tuple(frame.views) if len(set(frame.views)) > 1 else (frame.shot.view,)
    world = frame.sources.environment.tree
    return resolve.Progress(
        frame.shot,
        frame.sums,
        frame.samples,
        frame.surfaces,
        frame.converged,
        world,
        views,
        frame.strand_flow,
    )
