"""Runs the chosen estimator over the G-buffer."""

import math
from dataclasses import replace
from typing import NamedTuple

from ...data.sampling import GOLDEN_RATIO, radical_inverse
from ...data.settings import DEFAULT_CONTRAST, DEFAULT_SCALE, FrameSettings
from ...data.view import Rect, View
from ...device import glsl
from ...device.drawing import Device, Mask
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.gbuffer import DepthLayer, GBuffer
from ..world.environment import EnvironmentMaps
from .image import OcclusionImage
from .voxels import VoxelGrids


class Occluders(NamedTuple):
    """What an estimator searches."""

    front: DepthLayer
    second_depth: Texture | None
    grids: VoxelGrids | None


class Calibration(NamedTuple):
    """The s and k that an estimator gets at the default settings. Other settings scale them."""

    scale: float
    contrast: float


# Fitted against Cycles by benchmarks/fit.py. SPHERE is left as published, with its grey look.
CALIBRATIONS = {
    "ALCHEMY": Calibration(DEFAULT_SCALE, DEFAULT_CONTRAST),
    "HORIZON": Calibration(0.6, 3.0),
    "VOXEL": Calibration(1.0, 1.0),
    "ALCHEMY_2011": Calibration(0.4, 2.5),
    "HEMISPHERE_SURFACE": Calibration(0.1, 8.0),
    "HEMISPHERE_VOLUME": Calibration(0.5, 2.5),
    "SPHERE": Calibration(1.0, 1.0),
    "LINE_SPHERE": Calibration(0.3, 10.0),
    "LINE_HEMISPHERE": Calibration(0.5, 5.0),
    "TANGENT_SPHERE": Calibration(0.4, 10.0),
    "SPHERE_CAPS": Calibration(0.15, 10.0),
}
# Bounds the overlap that tiles need.
_LARGEST_RADIUS_IN_PIXELS = 2048
# How far an orthographic camera stands back is arbitrary, so its bias stops at this many frame widths.
_FARTHEST_ORTHOGRAPHIC_BIAS = 4
_DEEPEST_MIP = 5
# Reads per tap, where that is not just a few.
_WORK_PER_TAP = {"VOXEL": 64, "HORIZON": 8}


def screen_reach(frame: View, settings: FrameSettings) -> float:
    """The largest radius on screen, in pixels."""
    return min(settings.max_screen_radius * max(frame.size), _LARGEST_RADIUS_IN_PIXELS)


class OcclusionPass:
    def __init__(self, device: Device) -> None:
        self._device = device

    def estimate(
        self,
        gbuffer: GBuffer,
        occluders: Occluders,
        world: EnvironmentMaps,
        frame: View,
        rect: Rect,
        settings: FrameSettings,
        index: int,
        directional: bool,
    ) -> OcclusionImage:
        """AO for a rectangle of the frame. `index` chooses among the turns of the tap pattern."""
        stride = 2 if settings.use_half_resolution else 1
        mask = gbuffer.mask(rect) if stride == 1 else Mask()
        view = _strided(frame.window(gbuffer.rect), stride)
        image = OcclusionImage.allocate(self._device.targets, "raw AO", view, mask, directional)
        calibration = CALIBRATIONS[settings.estimator]
        width = max(frame.size) * frame.pixel[0]
        on_screen = settings.estimator != "VOXEL"
        front = occluders.front
        inputs = Inputs(
            world,
            occluders.grids,
            front.view.uniforms,
            depth_map=front.depth,
            second_depth_map=occluders.second_depth,
            depth_mips=self._depth_mips(front) if settings.use_depth_mips else None,
            canvas_origin=front.rect[:2],
            own_depth_map=gbuffer.maps.depth_map,
            surface_map=gbuffer.maps.surface_map,
            gbuffer_origin=(gbuffer.rect.x - front.rect.x, gbuffer.rect.y - front.rect.y),
            frame_offset=(gbuffer.rect.x // stride, gbuffer.rect.y // stride),
            stride=stride,
            taps=settings.taps,
            radius=settings.radius,
            largest_radius=screen_reach(frame, settings) * min(frame.pixel) if on_screen else 1e30,
            bias=settings.bias,
            farthest_bias=_FARTHEST_ORTHOGRAPHIC_BIAS * width if frame.orthographic else 1e30,
            falloff=settings.falloff,
            thickness=settings.thickness,
            scale=calibration.scale * settings.scale / DEFAULT_SCALE,
            contrast=calibration.contrast * settings.contrast / DEFAULT_CONTRAST,
            randomize=float(settings.use_randomization),
            sequence=(index * GOLDEN_RATIO % 1, (0.5 + radical_inverse(index)) % 1, index * math.sqrt(2) % 1),
        )
        work = settings.taps * _WORK_PER_TAP.get(settings.estimator, 2)
        switches = {
            "AS_PUBLISHED": settings.samples == 1,
            "SHARED_ROWS": on_screen and settings.samples > 1 and not settings.use_depth_mips,
            "DEPTH_MIPS": settings.use_depth_mips,
            "SECOND_LAYER": occluders.second_depth is not None,
            "DEPTH_NORMALS": settings.use_depth_normals,
            "DIRECTIONAL": directional,
        }
        program = self._device.programs.get(
            "occlusion/estimate.glsl",
            [flag for flag, on in switches.items() if on],
            estimator=f'#include "occlusion/estimators/{settings.estimator.lower()}.glsl"',
            taps=glsl.turns(settings.taps) if settings.estimator == "ALCHEMY" else "",
        )
        self._device.fill(program, image.textures, inputs, mask=mask, clear=True, work=work)
        return image

    def _depth_mips(self, layer: DepthLayer) -> Texture:
        width, height = layer.rect.size
        padded = -(-width // 64) * 64
        atlas = self._device.targets.get("depth mips", (2 * padded, height), "R32F")
        program = self._device.programs.get("occlusion/depth_mips.glsl")
        for level in range(_DEEPEST_MIP + 1):
            area = (2 * padded - (2 * padded >> level), 0, padded >> level, (height >> level) + 1)
            self._device.fill(
                program, [atlas], Inputs(depth_map=layer.depth, level=level), mask=Mask(area=area)
            )
        return atlas


def _strided(view: View, stride: int) -> View:
    """A view whose pixel centres are those of every `stride`-th pixel."""
    shift = (1 - stride) / 2
    size = (-(-view.size[0] // stride), -(-view.size[1] // stride))
    return replace(
        view.shifted(shift, shift), size=size, pixel=(view.pixel[0] * stride, view.pixel[1] * stride)
    )
