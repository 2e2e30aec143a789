"""AO from the G-buffer to the lit pixels: the estimate, its two blurs, and resampling."""

import math
from typing import NamedTuple

from ...data import outputs
from ...data.outputs import CALIBRATED_AO, OcclusionStage
from ...data.scene import SceneData
from ...data.settings import FrameSettings
from ...data.shot import Sample, Shot
from ...data.view import Rect, View
from ...device.drawing import Device
from ...device.inputs import Binding, Inputs
from ..geometry.gbuffer import Rasterizer
from ..geometry.scene_drawing import Geometry
from ..geometry.surface_buffer import GBuffer, PointBuffer, SurfaceBuffer
from ..rays.ray_scene import RayScenePass
from ..world.environment import EnvironmentMaps
from .auxiliary_views import AuxiliaryViews, draw_auxiliary_views
from .blur import HORIZONTAL, VERTICAL, BlurPass
from .estimate import Occluders, estimate_occlusion, screen_reach
from .image import OcclusionImage
from .ray_traced import trace_occlusion
from .resample import ResamplePass
from .shaping import calibrated_shape, shaping_of
from .voxels import VoxelGrids, VoxelPass

# In radii. Any nearer, the second layer would mostly repeat the first.
_LAYER_SEPARATION = 0.1
# Jitter and resampling read this many pixels past the blur.
_APRON = 2
# Floats lose the fraction of a much later pattern's turn.
_PATTERNS = 4096


class OcclusionSetup(NamedTuple):
    """What a frame's estimates share."""

    rasterizer: Rasterizer
    unseen: VoxelGrids | AuxiliaryViews | None  # the scene beyond what the camera sees
    query: Binding  # empty, but for RAY_TRACED
    first_pattern: int  # of taps


# The blurred AO, and the earlier stages that some output shows.
Occlusion = dict[OcclusionStage, OcclusionImage]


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


class OcclusionPass:
    def __init__(self, device: Device, geometry: Geometry, rays: RayScenePass) -> None:
        self._device = device
        self._rays = rays
        self._timing = device.stopwatch.timing
        self._geometry = geometry
        self._voxels = VoxelPass(device, geometry)
        self._blur = BlurPass(device)
        self._resample = ResamplePass(device)
        self._history_of: tuple[SceneData, FrameSettings] | None = None
        self._redraws = 0

    @property
    def bytes(self) -> int:
        return self._voxels.bytes

    def prepare(self, shot: Shot, rasterizer: Rasterizer, *, is_wanted: bool) -> OcclusionSetup | None:
        settings = shot.settings
        unseen: VoxelGrids | AuxiliaryViews | None = None
        if is_wanted and settings.estimator == "VOXEL":
            with self._timing("Voxels"):
                unseen = self._voxels.prepare(shot.view, settings.radius, settings.voxel_memory)
        else:
            self._voxels.release()
        if is_wanted and settings.estimator == "MULTI_VIEW":
            with self._timing("Auxiliary views"):
                unseen = draw_auxiliary_views(self._geometry, shot.view)
        traced = self._rays.get() if is_wanted and settings.estimator == "RAY_TRACED" else None
        query = traced.query if traced else Binding(Inputs())
        # The viewport's history needs a new pattern on each redraw. A final frame must not depend on others.
        self._redraws = self._redraws + 1 if settings.use_temporal else 0
        if (key := (shot.scene, settings)) != self._history_of:
            self._history_of = key if settings.use_temporal else None
            self._resample.forget()
        return OcclusionSetup(rasterizer, unseen, query, self._redraws) if is_wanted else None

    def estimate(
        self,
        sample: Sample,
        gbuffer: GBuffer,
        setup: OcclusionSetup,
        world: EnvironmentMaps,
        *,
        steadied: bool,
    ) -> Occlusion:
        shot, settings = sample.shot, sample.shot.settings
        occluders = self._occluders(sample, gbuffer, setup)
        with self._timing("AO"):
            raw = estimate_occlusion(
                self._device, sample, gbuffer, occluders, world,
                rect=_blurred_area(shot.areas.probed, settings),
                shaping=shaping_of(settings, calibrated_shape(settings)),
                pattern=(setup.first_pattern + sample.index) % _PATTERNS,
                directional=settings.use_bent_normals or outputs.BENT_NORMAL in shot.outputs,
            )  # fmt: skip
        stages = self._blurred(shot, raw)
        if steadied and not sample.index:
            with self._timing("Blur"):
                stages[OcclusionStage.BLURRED] = self._resample.steadied(stages[OcclusionStage.BLURRED])
        return stages

    def trace(self, sample: Sample, points: PointBuffer, query: Binding, rays: int) -> Occlusion:
        """For points that the camera's depth buffer does not hold."""
        with self._timing("AO"):
            raw = trace_occlusion(self._device, sample, points, query, rays)
        return self._blurred(sample.shot, raw)

    def _blurred(self, shot: Shot, raw: OcclusionImage) -> Occlusion:
        shown = {output.occlusion for output in shot.outputs}
        with self._timing("Blur"):
            once = self._blur.blur(raw, HORIZONTAL, shot.settings)
            # The raw estimate's textures are already clear where there is no surface.
            twice = self._blur.blur(
                once, VERTICAL, shot.settings, None if OcclusionStage.RAW in shown else raw
            )
        earlier = {OcclusionStage.RAW: raw, OcclusionStage.BLURRED_ONCE: once}
        return {stage: earlier[stage] for stage in earlier if stage in shown} | {
            OcclusionStage.BLURRED: twice
        }

    def aligned(self, sample: Sample, surfaces: SurfaceBuffer, occlusion: Occlusion) -> Occlusion:
        """The same, with one texel on each pixel of this sample."""
        view, mask = sample.view.window(surfaces.rect), surfaces.mask(sample.shot.areas.shown)
        aligned = {
            image: self._resample.aligned(
                image, surfaces, view, mask, is_whole=CALIBRATED_AO in sample.shot.outputs
            )
            for image in dict.fromkeys(occlusion.values())
        }
        return {stage: aligned[image] for stage, image in occlusion.items()}

    def _occluders(self, sample: Sample, gbuffer: GBuffer, setup: OcclusionSetup) -> Occluders:
        front, second = setup.rasterizer.surroundings(sample, gbuffer), None
        settings = sample.shot.settings
        if settings.uses_second_layer:
            with self._timing("Second layer"):
                second = setup.rasterizer.peel(sample, front, _LAYER_SEPARATION * settings.radius)
        return Occluders(front, second, setup.unseen, setup.query)
