"""The order of the passes. The viewport and the final render both draw through here."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from .data.scene import SceneData
from .data.settings import FrameSettings
from .data.view import Rect, View, as_vector
from .device import drawing
from .device.drawing import Device
from .device.programs import Programs
from .device.textures import Texture
from .frame import Frame
from .passes.geometry.detail import find_settled
from .passes.geometry.gbuffer import GBuffer, GBufferPass
from .passes.geometry.surfaces import Geometry
from .passes.lamps.direct import LampPass
from .passes.lamps.shadows import ShadowPass
from .passes.occlusion.blur import HORIZONTAL, VERTICAL, BlurPass
from .passes.occlusion.estimate import OcclusionPass, screen_reach
from .passes.occlusion.image import OcclusionImage
from .passes.occlusion.resample import ResamplePass
from .passes.occlusion.voxels import VoxelPass
from .passes.output.kinds import KINDS
from .passes.output.outputs import OutputPass
from .passes.output.resolve import add_background, resolve
from .passes.world.environment import EnvironmentPass

# In radii. Any nearer, the second layer would mostly repeat the first.
_LAYER_SEPARATION = 0.1
# Jitter and resampling read this many pixels past the blur.
_APRON = 2


class Pipeline:
    def __init__(self, programs: Programs, *, interactive: bool) -> None:
        self.device = device = Device(programs)
        self._interactive = interactive
        self._geometry = Geometry(device, interactive)
        self._environment = EnvironmentPass(device)
        self._shadows = ShadowPass(device, self._geometry)
        self._voxels = VoxelPass(device, self._geometry)
        self._gbuffer = GBufferPass(device, self._geometry, interactive)
        self._occlusion = OcclusionPass(device)
        self._blur = BlurPass(device)
        self._resample = ResamplePass(device)
        self._lamps = LampPass(device)
        self._outputs = OutputPass(device)
        self._history_key: Any = None
        self._estimates = 0

    @property
    def bytes(self) -> int:
        """About how much GPU memory is held for the next frame."""
        return self.device.targets.bytes + self._shadows.bytes + self._geometry.bytes + self._voxels.bytes

    def warnings(self, frame: Frame) -> list[str]:
        return list(
            dict.fromkeys([*frame.scene.warnings, *frame.environment.warnings, *self._geometry.warnings])
        )

    def begin(
        self, scene: SceneData, settings: FrameSettings, view: View, rect: Rect, names: Iterable[str]
    ) -> Frame:
        """Prepare all that a frame's samples share."""
        timing, outputs, view = self.device.stopwatch.timing, frozenset(names), _backed_off(view, scene)
        with timing("Upload"):
            self._geometry.update(scene)
        with timing("Environment"):
            environment = self._environment.prepare(scene.world, settings.use_hdri_sun)
        lit = any(KINDS[name].needs_lamps for name in outputs)
        lamps = [*scene.lamps, *filter(None, [environment.sun])] if lit else []
        with timing("Shadow maps"):
            shadows = self._shadows.prepare(lamps, view, settings)
        # A black world leaves AO nothing to darken.
        occluded = any(
            KINDS[name].occlusion and (KINDS[name].quantity or not environment.is_black) for name in outputs
        )
        inputs = environment.inputs | {
            "window_plane": (*view.corner, *np.multiply(view.pixel, view.size)),
            "clip_start": view.near,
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
        canvas = (
            rect.grown(*[margin(view, settings)] * 2).within(_guarded(view, settings)) if occluded else rect
        )
        lights = list(zip(lamps, shadows, strict=True))
        single = settings.samples == 1 and not self._interactive
        return Frame(
            scene, settings, view, rect, canvas, outputs, environment, lights, occluded, inputs, single
        )

    def add_sample(self, frame: Frame) -> None:
        timing, settings, index = self.device.stopwatch.timing, frame.settings, frame.samples
        view, full = frame.sample_view(index), index < frame.full_samples
        inputs = frame.inputs | {"dither": (index, 1 << (settings.samples - 1).bit_length())}
        unfiltered = [] if index else [name for name in frame.outputs if KINDS[name].unfiltered]
        if unfiltered and frame.scene.has_transparency and not self._interactive:
            # Dithered alpha would make noise of these. They take the first surface that is half opaque.
            self._write_unfiltered(
                frame, unfiltered, self._gbuffer.draw(view, frame.canvas, inputs | {"dither": (0, 0)})
            )
            unfiltered = []

        with timing("G-buffer"):
            gbuffer = self._gbuffer.draw(view, frame.canvas, inputs, None if full else frame.settled)
        frame.surfaces = gbuffer.mask(frame.rect)
        if full and frame.occluded:
            frame.occlusion = self._estimate_occlusion(frame, gbuffer, view, inputs)
        # The search for detail looks just past the frame.
        lit = gbuffer.mask(frame.rect if index else frame.rect.grown(2, 2))
        with timing("Lamps"):
            direct = self._lamps.draw(frame.lamps, gbuffer, lit, settings, index, inputs)
        with timing("Lighting"):
            self._write_unfiltered(frame, unfiltered, gbuffer)
            self._add_outputs(frame, gbuffer, view, direct)
        if not index and frame.full_samples < settings.samples:
            with timing("Detail"):
                frame.settled = find_settled(self.device, gbuffer, frame.rect, direct)
        frame.samples += 1

    def result(self, frame: Frame, name: str, *, as_picture: bool = False) -> Texture:
        return resolve(self.device, frame, name, as_picture)

    def pixels(self, frame: Frame, name: str, *, as_picture: bool) -> np.ndarray:
        if frame.is_single and not KINDS[name].unfiltered:
            shaded = add_background(self.device, frame, name, as_picture)
            return drawing.read_area(shaded, (*frame.canvas_offset, *frame.rect.size))
        return drawing.read_area(self.result(frame, name, as_picture=as_picture), (0, 0, *frame.rect.size))

    def _estimate_occlusion(
        self, frame: Frame, gbuffer: GBuffer, view: View, inputs: dict[str, Any]
    ) -> dict[str, OcclusionImage]:
        timing, settings = self.device.stopwatch.timing, frame.settings
        rect = frame.rect.grown(*[settings.blur_radius + _APRON] * 2).within(frame.canvas)
        directional = settings.use_bent_normals or "BENT_NORMAL" in frame.outputs
        # The viewport's history needs a new pattern on each redraw. A final frame must not depend on others.
        self._estimates = self._estimates + 1 if frame.samples or settings.use_temporal else 0
        if settings.uses_second_layer:
            with timing("Second layer"):
                second = self._gbuffer.peel(gbuffer, _LAYER_SEPARATION * settings.radius, inputs)
            inputs = inputs | {"second_depth_map": second}
        with timing("AO"):
            raw = self._occlusion.estimate(
                gbuffer, view, rect, settings, self._estimates % 4096, inputs, directional
            )
        with timing("Blur"):
            once = self._blur.blur(raw, HORIZONTAL, settings)
            # The raw estimate's textures are already clear where there is no surface.
            spare = None if "AO_RAW" in frame.outputs else raw
            twice = self._blur.blur(once, VERTICAL, settings, spare)
            if settings.use_temporal and not frame.samples:
                twice = self._resample.steadied(twice)
        return {"AO_RAW": raw, "AO_BLUR_1": once, "AO": twice}

    def _write_unfiltered(self, frame: Frame, names: list[str], gbuffer: GBuffer) -> None:
        for name in names:
            self._outputs.write_unfiltered(frame, name, gbuffer)

    def _add_outputs(self, frame: Frame, gbuffer: GBuffer, view: View, direct: Texture) -> None:
        stages = {KINDS[name].occlusion for name in frame.outputs}
        aligned: dict[str | None, OcclusionImage] = {
            stage: self._resample.aligned(
                image, gbuffer, view.window(frame.canvas), frame.surfaces, f"aligned {stage}"
            )
            for stage, image in frame.occlusion.items()
            if stage in stages
        }
        if not frame.is_single:
            self._outputs.count(frame)
        for name in frame.outputs:
            if not KINDS[name].unfiltered:
                self._outputs.add(frame, name, gbuffer, direct, aligned.get(KINDS[name].occlusion))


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
    return replace(
        view, eye=as_vector(view.eye + view.to_view[2] * step), near=view.near + step, far=view.far + step
    )
