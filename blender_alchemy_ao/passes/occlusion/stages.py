"""AO from the G-buffer to the lit pixels: the estimate, its two blurs, and resampling."""

import math
from collections.abc import Collection

from ...data.scene import SceneData
from ...data.settings import FrameSettings
from ...data.shot import Sample, Shot
from ...data.view import Rect, View
from ...device.drawing import Device
from ..geometry.gbuffer import GBuffer, GBufferPass
from ..geometry.surfaces import Geometry
from ..world.environment import EnvironmentMaps
from .blur import HORIZONTAL, VERTICAL, BlurPass, target_name
from .depth_maps import DepthMaps
from .estimate import Occluders, OcclusionPass, screen_reach
from .image import OcclusionImage
from .node import NodeOccluders
from .phantoms import Phantoms, draw_phantoms
from .resample import ResamplePass
from .voxels import VoxelGrids, VoxelPass

Stages = dict[str, OcclusionImage]  # AO_RAW, AO_BLUR_1 and AO, and perhaps USUAL

# In radii. Any nearer, the second layer would mostly repeat the first.
_LAYER_SEPARATION = 0.1
# Jitter and resampling read this many pixels past the blur.
_APRON = 2


def usual_stage(settings: FrameSettings) -> str:
    """The stage that stands for real occlusion, whatever the user has made of scale and contrast."""
    return "AO" if settings.with_usual_shape() == settings else "USUAL"


def margin(view: View, settings: FrameSettings) -> int:
    """How many pixels around a rectangle its AO can depend on."""
    return math.ceil(screen_reach(view, settings)) + settings.blur_radius + _APRON


def areas_for(view: View, rect: Rect, settings: FrameSettings, is_tile: bool) -> tuple[Rect, Rect]:
    """The canvas and the surroundings. A tile's wide margin holds depth alone, to save memory."""
    guarded = view.rect.grown(*(round(settings.guard_band * side) for side in view.size))
    surroundings = rect.grown(*[margin(view, settings)] * 2).within(guarded)
    if not is_tile:
        return surroundings, surroundings
    # The same pixels as in the whole frame are chosen for half resolution.
    canvas = _blurred_area(rect, settings).snapped(2, guarded).within(guarded)
    return canvas, surroundings.snapped(2, guarded).within(guarded)


def _blurred_area(rect: Rect, settings: FrameSettings) -> Rect:
    return rect.grown(*[settings.blur_radius + _APRON] * 2)


class OcclusionStages:
    def __init__(self, device: Device, geometry: Geometry, gbuffer: GBufferPass) -> None:
        self._device = device
        self._timing = device.stopwatch.timing
        self._gbuffer = gbuffer
        self._phantom_maps = DepthMaps(geometry)
        self._node = NodeOccluders(device, geometry)
        self._voxels = VoxelPass(device, geometry)
        self._estimator = OcclusionPass(device)
        self._blur = BlurPass(device)
        self._resample = ResamplePass(device)
        self._unseen: VoxelGrids | Phantoms | None = None
        self._history_of: tuple[SceneData, FrameSettings] | None = None
        self._redraws = 0

    @property
    def bytes(self) -> int:
        return self._voxels.bytes + self._phantom_maps.bytes + self._node.bytes

    def prepare(self, shot: Shot) -> None:
        self._gbuffer.node_occluders = self._node.prepare(shot)
        self._unseen = None
        if shot.occluded and shot.settings.estimator == "VOXEL":
            with self._timing("Voxels"):
                self._unseen = self._voxels.prepare(
                    shot.view, shot.settings.radius, shot.settings.voxel_memory
                )
        else:
            self._voxels.release()
        if shot.occluded and shot.settings.estimator == "MULTI_VIEW":
            with self._timing("Phantom views"):
                self._unseen = draw_phantoms(self._phantom_maps, shot.view)
        else:
            self._phantom_maps.release()
        # The viewport's history needs a new pattern on each redraw. A final frame must not depend on others.
        self._redraws = self._redraws + 1 if shot.settings.use_temporal else 0
        if (key := (shot.scene, shot.settings)) != self._history_of:
            self._history_of = key if shot.settings.use_temporal else None
            self._resample.forget()

    def estimate(self, sample: Sample, gbuffer: GBuffer, world: EnvironmentMaps) -> Stages:
        shot, settings = sample.shot, sample.shot.settings
        pattern = sample.index + self._redraws
        occluders = self._occluders(sample, gbuffer)
        directional = settings.use_bent_normals or "BENT_NORMAL" in shot.outputs
        with self._timing("AO"):
            raw = self._estimator.estimate(
                gbuffer, occluders, world, sample.view, _blurred_area(shot.gathered, settings), settings,
                pattern % 4096, directional,
            )  # fmt: skip
        with self._timing("Blur"):
            once = self._blur.blur(raw, HORIZONTAL, settings)
            # The raw estimate's textures are already clear where there is no surface.
            twice = self._blur.blur(once, VERTICAL, settings, None if "AO_RAW" in shot.outputs else raw)
            if settings.use_temporal and not sample.index:
                twice = self._resample.steadied(twice)
        if "AO_BLUR_1" not in shot.outputs:
            self._device.targets.give_up(target_name(HORIZONTAL))
        return {"AO_RAW": raw, "AO_BLUR_1": once, "AO": twice}

    def aligned(self, sample: Sample, gbuffer: GBuffer, stages: Stages, shown: Collection[str]) -> Stages:
        """The stages that are shown, with one texel on each pixel of this sample."""
        view, mask = sample.view.window(sample.shot.canvas), gbuffer.mask(sample.shot.rect)
        return {
            stage: self._resample.aligned(image, gbuffer, view, mask, f"aligned {stage}")
            for stage, image in stages.items()
            if stage in shown
        }

    def _occluders(self, sample: Sample, gbuffer: GBuffer) -> Occluders:
        front, second = self._gbuffer.surroundings(sample, gbuffer), None
        settings = sample.shot.settings
        if settings.uses_second_layer:
            with self._timing("Second layer"):
                second = self._gbuffer.peel(sample, front, _LAYER_SEPARATION * settings.radius)
        return Occluders(front, second, self._unseen)
