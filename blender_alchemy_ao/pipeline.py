"""The order of the passes. The viewport and the final render both draw through here."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from .data import outputs
from .data.outputs import Output
from .data.scene import SceneData
from .data.settings import FrameSettings
from .data.shot import Areas, Sample, Shot
from .data.view import Rect, View
from .device.drawing import Device, Mask
from .device.programs import Programs
from .device.textures import Texture
from .frame import Frame, KeptLight
from .passes.geometry.convergence import find_converged
from .passes.geometry.culling import select_visible
from .passes.geometry.depth_range import backed_off
from .passes.geometry.surface_buffer import GBuffer
from .passes.indirect import indirect_light, probes
from .passes.occlusion.stages import areas_for
from .passes.output import composing, resolve, surface_data
from .passes.output.refraction import RefractionPass
from .passes.output.sums import Sums, add_opaque, write_unfiltered
from .passes.shading.illumination import Effort, Estimates, Illumination, Light
from .passes.transparency import layers
from .passes.transparency.catcher import CatcherPass
from .passes.transparency.ray_state import RayState, pass_through
from .passes.world.environment import EnvironmentPass


class Pipeline:
    def __init__(self, programs: Programs, *, interactive: bool) -> None:
        self.device = device = Device(programs)
        self._interactive = interactive
        self._environment = EnvironmentPass(device)
        self._illumination = Illumination(device, interactive)
        self._catchers = CatcherPass(device, interactive)
        self._refraction = RefractionPass(device, self._illumination)

    @property
    def bytes(self) -> int:
        """About how much GPU memory is held for the next frame."""
        return sum(part.bytes for part in (self.device.targets, self._illumination, self._catchers))

    def warnings(self, frame: Frame) -> list[str]:
        geometry = self._illumination.geometry
        sources = (frame.shot.scene, frame.sources.environment, geometry, self.device.programs)
        return list(dict.fromkeys(warning for source in sources for warning in source.warnings))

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
        timing, wanted, view = (
            self.device.stopwatch.timing,
            tuple(dict.fromkeys(wanted)),
            backed_off(view, scene),
        )
        self.device.targets.begin_frame(math.inf if self._interactive else settings.memory_budget << 20)
        with timing("Environment"):
            environment = self._environment.prepare(
                scene.world, settings.use_hdri_sun, scene.world_visibility
            )
        has_probes = settings.uses_indirect_light and outputs.need_ambient(wanted)
        has_ambient = not environment.is_black or (has_probes and indirect_light.bounces_any(scene, settings))
        occluded = outputs.need_occlusion(wanted, has_ambient) or (has_probes and has_ambient)
        probed = probes.probed_area(view, rect) if has_probes else rect
        canvas, surroundings = areas_for(view, probed, settings, is_tile) if occluded else (rect, rect)
        shot = Shot(
            scene=scene, settings=settings, view=view, areas=Areas(rect, probed, canvas, surroundings),
            outputs=wanted, has_ambient=has_ambient, occluded=occluded, interactive=self._interactive,
            is_tile=is_tile, moves=moves,
        )  # fmt: skip
        return Frame(
            shot=shot,
            sources=self._illumination.prepare(shot, environment, may_be_stale=may_be_stale),
            catchers=self._catchers.prepare(shot, environment, may_be_stale=may_be_stale),
            sums=Sums(self.device, shot),
            blending=bool(shot.scene_has.blended),
            views=[view],
        )

    def move(self, frame: Frame, scene: SceneData, view: View) -> None:
        """Let the next sample see another moment of the same frame."""
        frame.shot = replace(frame.shot, scene=scene, view=view)
        frame.sources = self._illumination.prepare(frame.shot, frame.sources.environment)
        frame.catchers = self._catchers.prepare(frame.shot, frame.sources.environment)
        frame.kept = KeptLight()
        frame.views.append(view)

    def add_sample(self, frame: Frame) -> None:
        device, timing, shot, sources = self.device, self.device.stopwatch.timing, frame.shot, frame.sources
        sample, settings = shot.sample(frame.samples), shot.settings
        converged, frame.surfaces = None if sample.is_full else frame.converged, Mask()
        with timing("G-buffer"):
            over = frame.maps if converged else None
            frame.maps = None
            gbuffer = sources.rasterizer.draw(sample, converged, frame.blending, frame.visible, over)
            frame.maps = gbuffer.maps
        rays = self._add_layers(frame, sample, gbuffer) if frame.blending else None
        if rays and shot.scene_has.partial_alpha:
            gbuffer = replace(gbuffer, is_whole=False)
        effort = Effort(settings.far_light_rays, steadied=settings.use_temporal)
        light = self._illumination.light(sample, gbuffer, sources, frame.kept.opaque, effort)
        self._add_opaque(frame, sample, gbuffer, light, rays)
        if not sample.index:
            write_unfiltered(sources.rasterizer, frame.sums, sample, gbuffer, light.world)
        if not sample.index and shot.has_partial_samples:
            with timing("Convergence"):
                front_depth = rays.front_depth if rays else None
                frame.converged = find_converged(
                    device, shot, gbuffer, light.direct, light.reflections, front_depth
                )
            with timing("Culling"):
                frame.visible = select_visible(device, self._illumination.geometry, shot, gbuffer)
        frame.surfaces = gbuffer.mask(shot.areas.shown)
        frame.samples += 1
        if frame.is_finished:
            frame.kept, frame.maps = KeptLight(), None

    def _add_layers(self, frame: Frame, sample: Sample, opaque: GBuffer) -> RayState | None:
        rays, pixels = None, 0
        converged = None if sample.is_full else frame.converged
        for layer in layers.peel(frame.sources.rasterizer, sample, opaque, converged):
            rays, pixels = pass_through(self.device, sample.shot, layer, opaque, rays), pixels + layer.pixels
            kept = frame.kept.layers[layer.number] if layer.keeps_estimates else Estimates()
            light = self._illumination.light(sample, layer.gbuffer, frame.sources, kept, layer.effort)
            with self.device.stopwatch.timing("Lighting"):
                composing.add_layer(self.device, frame.sums, sample, layer, light, rays)
        frame.blending = not layers.are_strays(sample, pixels)
        return rays

    def _add_opaque(
        self, frame: Frame, sample: Sample, gbuffer: GBuffer, light: Light, rays: RayState | None
    ) -> None:
        shaded: dict[Output, Texture] = {}
        if sample.shot.scene_has.glass:
            converged = None if sample.is_full else frame.converged
            shaded = self._refraction.add(
                frame.sums, sample, gbuffer, light, rays, frame.sources, frame.refraction, converged
            )
        ratio = None
        if frame.catchers:
            ratio, shaded = self._catchers.catch(
                sample, gbuffer, light, frame.catchers, frame.kept.catchers, shaded
            )
        with self.device.stopwatch.timing("Lighting"):
            if rays or ratio:
                backdrop = composing.OpaqueScene(gbuffer, light, ratio, frame.sources.environment.tree, shaded)
                composing.add_backdrop(self.device, frame.sums, sample, backdrop, rays)
            else:
                add_opaque(self.device, frame.sums, sample, gbuffer, light)

    def add_surface_data(self, frame: Frame, sums: surface_data.SurfaceDataSums, eye: str) -> None:
        """Call before `add_sample`, for the passes that take a draw of their own."""
        surface_data.add_sample(frame.sources.rasterizer, sums, frame.shot.sample(frame.samples), eye)

    def result(self, frame: Frame, output: Output, *, as_picture: bool = False) -> Texture:
        return resolve.mean(self.device, _progress(frame), output, as_picture)

    def pixels(self, frame: Frame, output: Output, *, as_picture: bool) -> np.ndarray:
        """Of a finished frame."""
        return resolve.pixels(self.device, _progress(frame), output, as_picture)


def _progress(frame: Frame) -> resolve.Progress:
    views = tuple(frame.views) if len(set(frame.views)) > 1 else (frame.shot.view,)
    world = frame.sources.environment.tree
    return resolve.Progress(
        frame.shot, frame.sums, frame.samples, frame.surfaces, frame.converged, world, views
    )
