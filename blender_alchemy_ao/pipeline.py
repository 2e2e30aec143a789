"""The order of the passes. The viewport and the final render both draw through here."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from .data.scene import SceneData
from .data.settings import FrameSettings
from .data.shot import Sample, Shot
from .data.view import Rect, View
from .device.drawing import Device
from .device.programs import Programs
from .device.textures import Texture
from .frame import Frame
from .passes.geometry.culling import select_visible
from .passes.geometry.depth_range import backed_off
from .passes.geometry.detail import find_settled
from .passes.geometry.gbuffer import GBuffer
from .passes.illumination import Illumination
from .passes.indirect import far_light
from .passes.occlusion.stages import areas_for
from .passes.output import kinds
from .passes.output.composing import Backdrop, ComposingPass
from .passes.output.outputs import OutputPass
from .passes.output.refraction import RefractionPass
from .passes.output.resolve import Progress, ResolvePass
from .passes.output.shading import Light
from .passes.output.surface_data import SurfaceDataPass, SurfaceDataSums
from .passes.transparency.catcher import CatcherPass
from .passes.transparency.layers import LayerPass, are_strays
from .passes.transparency.sight import Sight, SightPass
from .passes.world.environment import EnvironmentPass


class Pipeline:
    def __init__(self, programs: Programs, *, interactive: bool) -> None:
        self.device = device = Device(programs)
        self._interactive = interactive
        self._environment = EnvironmentPass(device)
        self._illumination = Illumination(device, interactive)
        self._gbuffer = self._illumination.gbuffer
        self._layers = LayerPass(device, self._gbuffer)
        self._sight = SightPass(device)
        self._catchers = CatcherPass(device, interactive)
        self._outputs = OutputPass(device, self._gbuffer)
        self._composing = ComposingPass(device)
        self._refraction = RefractionPass(device, self._illumination)
        self._surface_data = SurfaceDataPass(device, self._illumination.geometry, self._gbuffer)
        self._resolve = ResolvePass(device)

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
        names: Iterable[str],
        *,
        is_tile: bool = False,
        is_hurried: bool = False,
    ) -> Frame:
        """Prepare all that a frame's samples share."""
        timing, outputs, view = self.device.stopwatch.timing, frozenset(names), backed_off(view, scene)
        self.device.targets.begin_frame(math.inf if self._interactive else settings.memory_budget << 20)
        with timing("Environment"):
            environment = self._environment.prepare(
                scene.world, settings.use_hdri_sun, scene.world_visibility
            )
        is_far = settings.uses_far_light and kinds.need_ambient(outputs)
        has_ambient = not environment.is_black or (is_far and far_light.bounces_any(scene, settings))
        occluded = kinds.need_occlusion(outputs, has_ambient) or (is_far and has_ambient)
        gathered = far_light.gathered_area(view, rect) if is_far else rect
        canvas, surroundings = areas_for(view, gathered, settings, is_tile) if occluded else (rect, rect)
        shot = Shot(
            scene, settings, view, rect, gathered, canvas, surroundings, outputs, has_ambient, occluded,
            self._interactive, is_tile, is_hurried,
        )  # fmt: skip
        sources = self._illumination.prepare(shot, environment)
        return Frame(
            shot, sources, self._catchers.prepare(shot, environment), bool(shot.scene_has.blended), [view]
        )

    def move(self, frame: Frame, scene: SceneData, view: View) -> None:
        """Let the next sample see another moment of the same frame."""
        frame.shot = replace(frame.shot, scene=scene, view=view)
        frame.sources = self._illumination.prepare(frame.shot, frame.sources.environment)
        frame.catchers = self._catchers.prepare(frame.shot, frame.sources.environment)
        frame.views.append(view)

    def add_sample(self, frame: Frame) -> None:
        timing, shot, world = self.device.stopwatch.timing, frame.shot, frame.sources.environment
        sample = shot.sample(frame.samples)
        self._outputs.begin(sample, world.maps)
        with timing("G-buffer"):
            gbuffer = self._gbuffer.draw(sample, frame.settled, frame.blending, frame.visible)
        sight = self._add_layers(frame, sample, gbuffer) if frame.blending else None
        if sight and shot.scene_has.partial_alpha:
            gbuffer = replace(gbuffer, is_whole=False)
        light = self._illumination.light(sample, gbuffer, frame.sources)
        self._outputs.write_unfiltered(sample, gbuffer, world.maps)
        shaded = self._add_refracted(frame, sample, gbuffer, light, sight) if shot.scene_has.glass else {}
        ratio = None
        if frame.catchers:
            ratio, shaded = self._catchers.catch(sample, gbuffer, light, frame.catchers, shaded)
        with timing("Lighting"):
            if sight or ratio:
                backdrop = Backdrop(gbuffer, light, ratio, world.tree, shaded)
                self._composing.add_backdrop(sample, backdrop, sight)
            else:
                self._outputs.add(sample, gbuffer, light)
        if not sample.index:
            with timing("Detail"):
                frame.settled = find_settled(
                    self.device,
                    shot,
                    gbuffer,
                    light.direct,
                    light.far and light.far.reflections,
                    sight.front if sight else None,
                )
            with timing("Culling"):
                frame.visible = select_visible(self.device, self._illumination.geometry, shot, gbuffer)
        frame.surfaces = gbuffer.mask(shot.rect)
        frame.samples += 1

    def _add_layers(self, frame: Frame, sample: Sample, opaque: GBuffer) -> Sight | None:
        sight, pixels = None, 0
        for layer in self._layers.peel(sample, opaque, frame.settled):
            sight, pixels = self._sight.through(layer, opaque, sight), pixels + layer.pixels
            light = self._illumination.light(layer.sample, layer.gbuffer, frame.sources)
            with self.device.stopwatch.timing("Lighting"):
                self._composing.add_layer(sample, layer, light, sight)
        frame.blending = not are_strays(sample, pixels)
        return sight

    def _add_refracted(
        self, frame: Frame, sample: Sample, gbuffer: GBuffer, light: Light, sight: Sight | None
    ) -> dict[str, Texture]:
        """Returns the outputs that need not be shaded again."""
        frame.overview = frame.overview or self._refraction.overview(sample, frame.sources)
        behind = self._refraction.behind(sample, gbuffer, light, frame.sources, frame.settled)
        if sight:
            with self.device.stopwatch.timing("Transparency"):
                self._refraction.add(sample, sight, behind, frame.overview, frame.sources)
        return behind.unchanged

    def add_surface_data(self, frame: Frame, sums: SurfaceDataSums, eye: str) -> None:
        """Call before `add_sample`, for the passes that take a draw of their own."""
        self._surface_data.add(frame.shot.sample(frame.samples), sums, eye)

    def result(self, frame: Frame, name: str, *, as_picture: bool = False) -> Texture:
        return self._resolve.mean(_progress(frame), name, as_picture)

    def pixels(self, frame: Frame, name: str, *, as_picture: bool) -> np.ndarray:
        """Of a finished frame."""
        self._illumination.finish()
        return self._resolve.pixels(_progress(frame), name, as_picture)


def _progress(frame: Frame) -> Progress:
    views = tuple(frame.views) if len(set(frame.views)) > 1 else (frame.shot.view,)
    return Progress(
        frame.shot, frame.samples, frame.surfaces, frame.settled, frame.sources.environment.tree, views
    )
