"""The order of the passes. The viewport and the final render both draw through here."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np

from . import sampling
from .device.drawing import Device
from .device.programs import Programs
from .device.textures import Texture
from .frame_settings import FrameSettings
from .passes import outputs
from .passes.blur import HORIZONTAL, VERTICAL, BlurPass
from .passes.environment import Environment, EnvironmentPass
from .passes.gbuffer import GBuffer, GBufferPass
from .passes.geometry import Geometry
from .passes.lamps import LampPass
from .passes.occlusion import OcclusionPass, screen_reach
from .passes.occlusion_image import OcclusionImage
from .passes.resample import ResamplePass
from .passes.shadows import ShadowMap, ShadowPass
from .passes.voxels import VoxelPass
from .scene_data import Lamp, SceneData
from .view import Rect, View, as_vector

# In radii. Any nearer, the second layer would mostly repeat the first.
_LAYER_SEPARATION = 0.1
# Jitter and resampling read this many pixels past the blur.
_APRON = 2


@dataclass
class Frame:
    """One picture in the making: a rectangle of what a view sees."""

    scene: SceneData
    settings: FrameSettings
    view: View
    rect: Rect
    environment: Environment
    lamps: list[tuple[Lamp, ShadowMap | None]]
    sums: dict[str, Texture]
    occluded: bool
    inputs: dict[str, Any]
    samples: int = 0
    occlusion: dict[str, OcclusionImage] = field(default_factory=dict)

    @property
    def is_finished(self) -> bool:
        return self.samples >= self.settings.samples

    def weight(self, name: str) -> float:
        """What turns an output's sum into its mean."""
        return 1.0 if name in outputs.UNFILTERED else 1 / self.samples


class Pipeline:
    def __init__(self, programs: Programs, *, interactive: bool) -> None:
        self.device = device = Device(programs)
        self._interactive = interactive
        self._geometry = Geometry(device)
        self._environment = EnvironmentPass(device)
        self._shadows = ShadowPass(device, self._geometry)
        self._voxels = VoxelPass(device, self._geometry)
        self._gbuffer = GBufferPass(device, self._geometry, interactive)
        self._occlusion = OcclusionPass(device)
        self._blur = BlurPass(device)
        self._resample = ResamplePass(device)
        self._lamps = LampPass(device)
        self._outputs = outputs.OutputPass(device)
        self._history_key: Any = None
        self._estimates = 0

    @property
    def bytes(self) -> int:
        """About how much GPU memory is held for the next frame."""
        return self.device.targets.bytes + self._shadows.bytes + self._geometry.bytes + self._voxels.bytes

    def warnings(self, frame: Frame) -> list[str]:
        return [*frame.scene.warnings, *frame.environment.warnings, *self._geometry.warnings]

    def begin(self, scene: SceneData, settings: FrameSettings, view: View, rect: Rect, names: Iterable[str]) -> Frame:
        """Prepare all that a frame's samples share."""
        timing = self.device.stopwatch.timing
        view = _backed_off(view, scene)
        sums = {name: self.device.targets.get(f"sum of {name}", rect.size) for name in names}
        with timing("Upload"):
            self._geometry.update(scene)
        with timing("Environment"):
            environment = self._environment.prepare(scene.world, settings.use_hdri_sun)
        lamps = [*scene.lamps, *filter(None, [environment.sun])] if outputs.NEED_LAMPS & sums.keys() else []
        with timing("Shadow maps"):
            shadows = self._shadows.prepare(lamps, view, settings.shadow_resolution)
        # A black world leaves AO nothing to darken.
        shown = sums.keys() - ({"FINAL", "SPLIT"} if environment.is_black else set())
        occluded = bool(shown & outputs.OCCLUSION_STAGES.keys())
        inputs = environment.inputs | {
            "window_plane": (*view.corner, *np.multiply(view.pixel, view.size)),
            # Jittered samples filter textures too, so sharper mips suffice.
            "texture_bias": -0.75 * math.log2(settings.samples),
        }
        if occluded and settings.estimator == "VOXEL":
            with timing("Voxels"):
                inputs |= self._voxels.prepare(view, settings)
        else:
            self._voxels.release()
        if (key := (scene, settings)) != self._history_key:
            self._history_key = key if settings.use_temporal else None
            self._resample.forget()
        return Frame(scene, settings, view, rect, environment, list(zip(lamps, shadows, strict=True)), sums, occluded, inputs)

    def add_sample(self, frame: Frame) -> None:
        timing, settings, index = self.device.stopwatch.timing, frame.settings, frame.samples
        view = sampling.sample_view(frame.view, index, settings.samples, settings.film.filter_size)
        rect = frame.rect.grown(*[margin(view, settings)] * 2).within(_guarded(view, settings)) if frame.occluded else frame.rect
        inputs = frame.inputs | {"dither": ((index + 0.5) / settings.samples, 1, 1)}
        names = frame.sums.keys() - (outputs.UNFILTERED if index else set())

        if names & outputs.UNFILTERED and not self._interactive and frame.scene.has_transparency:
            # Dithered alpha would make noise of these. They take the first surface that is half opaque.
            solid = self._gbuffer.draw(view, rect, inputs | {"dither": (0.499, 0, 1)})
            self._add_outputs(frame, names & outputs.UNFILTERED, solid, view, self._lamps.darkness)
            names -= outputs.UNFILTERED

        with timing("G-buffer"):
            gbuffer = self._gbuffer.draw(view, rect, inputs)
        # With depth of field, each sample sees around edges differently.
        if frame.occluded and (view.lens or index % settings.occlusion_interval == 0):
            frame.occlusion = self._estimate_occlusion(frame, gbuffer, view, inputs)
        with timing("Lamps"):
            direct = self._lamps.draw(frame.lamps, gbuffer, frame.rect, settings, index, inputs)
        with timing("Lighting"):
            self._add_outputs(frame, names, gbuffer, view, direct)
        frame.samples += 1

    def _estimate_occlusion(
        self, frame: Frame, gbuffer: GBuffer, view: View, inputs: dict[str, Any]
    ) -> dict[str, OcclusionImage]:
        timing, settings = self.device.stopwatch.timing, frame.settings
        rect = frame.rect.grown(*[settings.blur_radius + _APRON] * 2).within(gbuffer.rect)
        directional = settings.use_bent_normals or "BENT_NORMAL" in frame.sums
        # The viewport's history needs a new pattern on each redraw. A final frame must not depend on others.
        self._estimates = self._estimates + 1 if frame.samples or settings.use_temporal else 0
        if settings.use_second_layer:
            with timing("Second layer"):
                second = self._gbuffer.peel(gbuffer, _LAYER_SEPARATION * settings.radius, inputs)
            inputs = inputs | {"second_depth_map": second}
        with timing("AO"):
            raw = self._occlusion.estimate(gbuffer, view, rect, settings, self._estimates % 4096, inputs, directional)
        with timing("Blur"):
            once = self._blur.blur(raw, HORIZONTAL, settings)
            twice = self._blur.blur(once, VERTICAL, settings)
            if settings.use_temporal and not frame.samples:
                twice = self._resample.steadied(twice)
        return {"AO_RAW": raw, "AO_BLUR_1": once, "AO": twice}

    def _add_outputs(self, frame: Frame, names: Iterable[str], gbuffer: GBuffer, view: View, direct: Texture) -> None:
        @cache
        def occlusion(stage: str) -> OcclusionImage | None:
            source = frame.occlusion.get(stage)
            return source and self._resample.aligned(source, gbuffer, view, frame.rect, f"aligned {stage}")

        sample = outputs.Sample(
            frame.scene, frame.settings, frame.environment, gbuffer, frame.rect, view.size[0], direct, occlusion,
            frame.inputs,
        )  # fmt: skip
        for name in names:
            self._outputs.add(name, sample, frame.sums[name], first=not frame.samples)


def margin(view: View, settings: FrameSettings) -> int:
    """How many pixels around a rectangle its AO can depend on."""
    return math.ceil(screen_reach(view, settings)) + settings.blur_radius + _APRON


def _guarded(view: View, settings: FrameSettings) -> Rect:
    return view.rect.grown(*(round(settings.guard_band * side) for side in view.size))


def _backed_off(view: View, scene: SceneData) -> View:
    """An orthographic viewport sees behind its eye. Step back until every depth is positive."""
    if view.near > 0:
        return view
    nearest, farthest = (float(depths[0]) for depths in view.depth_ranges(scene.box[None]))
    step = 0.01 * (farthest - nearest) + 1e-6 - max(nearest, view.near)
    return replace(view, eye=as_vector(view.eye + view.to_view[2] * step), near=view.near + step, far=view.far + step)
