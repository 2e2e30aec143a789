"""The order of the passes. The viewport and the final render both draw through here."""

import math
from collections.abc import Iterable

import numpy as np

from .data.scene import SceneData
from .data.settings import FrameSettings
from .data.shot import Shot
from .data.view import Rect, View
from .device.drawing import Device
from .device.programs import Programs
from .device.textures import Texture
from .frame import Frame
from .passes.geometry.depth_range import backed_off
from .passes.geometry.detail import find_settled
from .passes.geometry.gbuffer import GBufferPass
from .passes.geometry.surfaces import Geometry
from .passes.lamps.direct import LampPass
from .passes.lamps.shadows import ShadowPass
from .passes.occlusion.stages import OcclusionStages, areas_for
from .passes.output import kinds
from .passes.output.outputs import Light, OutputPass
from .passes.output.resolve import Progress, ResolvePass
from .passes.world.environment import EnvironmentPass


class Pipeline:
    def __init__(self, programs: Programs, *, interactive: bool) -> None:
        self.device = device = Device(programs)
        self._interactive = interactive
        self._geometry = geometry = Geometry(device, interactive)
        self._environment = EnvironmentPass(device)
        self._shadows = ShadowPass(device, geometry)
        self._gbuffer = GBufferPass(device, geometry, interactive)
        self._occlusion = OcclusionStages(device, geometry, self._gbuffer)
        self._lamps = LampPass(device)
        self._outputs = OutputPass(device, self._gbuffer)
        self._resolve = ResolvePass(device)

    @property
    def bytes(self) -> int:
        """About how much GPU memory is held for the next frame."""
        return sum(
            part.bytes for part in (self.device.targets, self._shadows, self._geometry, self._occlusion)
        )

    def warnings(self, frame: Frame) -> list[str]:
        sources = (frame.shot.scene, frame.environment, self._geometry)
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
    ) -> Frame:
        """Prepare all that a frame's samples share."""
        timing, outputs, view = self.device.stopwatch.timing, frozenset(names), backed_off(view, scene)
        self.device.targets.begin_frame(math.inf if self._interactive else settings.memory_budget << 20)
        with timing("Upload"):
            self._geometry.update(scene)
        with timing("Environment"):
            environment = self._environment.prepare(scene.world, settings.use_hdri_sun)
        lamps = [*scene.lamps, *environment.suns] if kinds.need_lamps(outputs) else []
        with timing("Shadow maps"):
            shadowed = self._shadows.prepare(lamps, view, settings)
        has_ambient = not environment.is_black
        occluded = kinds.need_occlusion(outputs, has_ambient)
        canvas, surroundings = areas_for(view, rect, settings, is_tile) if occluded else (rect, rect)
        shot = Shot(
            scene,
            settings,
            view,
            rect,
            canvas,
            surroundings,
            outputs,
            has_ambient,
            occluded,
            self._interactive,
        )
        self._occlusion.prepare(shot)
        return Frame(shot, environment, shadowed)

    def add_sample(self, frame: Frame) -> None:
        timing, world = self.device.stopwatch.timing, frame.environment.maps
        sample = frame.shot.sample(frame.samples)
        self._outputs.write_undithered(sample, world)
        with timing("G-buffer"):
            gbuffer = self._gbuffer.draw(sample, frame.settled)
        if sample.is_full and frame.shot.occluded:
            frame.occlusion = self._occlusion.estimate(sample, gbuffer, world)
        with timing("Lamps"):
            direct = self._lamps.draw(sample, gbuffer, frame.lamps, world)
        with timing("Lighting"):
            shown = kinds.occlusion_stages(frame.shot.outputs)
            occlusion = self._occlusion.aligned(sample, gbuffer, frame.occlusion, shown)
            self._outputs.add(sample, gbuffer, Light(world, direct, occlusion))
        if not sample.index:
            with timing("Detail"):
                frame.settled = find_settled(self.device, frame.shot, gbuffer, direct)
        frame.surfaces = gbuffer.mask(frame.shot.rect)
        frame.samples += 1

    def result(self, frame: Frame, name: str, *, as_picture: bool = False) -> Texture:
        return self._resolve.mean(_progress(frame), name, as_picture)

    def pixels(self, frame: Frame, name: str, *, as_picture: bool) -> np.ndarray:
        return self._resolve.pixels(_progress(frame), name, as_picture)


def _progress(frame: Frame) -> Progress:
    return Progress(frame.shot, frame.samples, frame.surfaces, frame.settled, frame.environment.tree)
