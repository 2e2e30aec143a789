"""Runs the chosen estimator over the G-buffer."""

import math
from dataclasses import replace
from typing import NamedTuple

from ...data.constants import DEEPEST_MIP, GOLDEN_RATIO, MIP_ALIGNMENT
from ...data.sampling import radical_inverse
from ...data.settings import WORLD_SPACE_ESTIMATORS, FrameSettings
from ...data.shot import Sample, Shot
from ...data.view import Rect, View
from ...device import glsl
from ...device.drawing import Device, Mask
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ..geometry.gbuffer import DepthLayer
from ..geometry.surface_buffer import GBuffer
from ..world.environment import EnvironmentMaps
from .auxiliary_views import AuxiliaryViews
from .image import OcclusionImage
from .pyramid import coarse_levels
from .shaping import Shaping
from .sweep import sweep
from .voxels import VoxelGrids


class Occluders(NamedTuple):
    """What an estimator searches."""

    front: DepthLayer
    second_depth: Texture | None
    unseen: VoxelGrids | AuxiliaryViews | None  # the scene beyond what the camera sees
    query: Binding


class _Search(NamedTuple):
    """What ``shaders/occlusion/estimators/interface.glsl`` declares."""

    depth_map: Texture
    second_depth_map: Texture | None
    depth_mips: Texture | None
    canvas_origin: tuple[int, int]
    taps: int
    sequence: tuple[float, float, float]
    radius: float
    largest_radius: float
    bias: float
    farthest_bias: float
    thickness: float


# Bounds the overlap that tiles need.
_LARGEST_RADIUS_IN_PIXELS = 2048
# How far an orthographic camera stands back is arbitrary, so its bias stops at this many frame widths.
_FARTHEST_ORTHOGRAPHIC_BIAS = 4
# Reads per tap, where that is not just a few.
_WORK_PER_TAP = {
    "RAY_TRACED": 100,
    "VOXEL": 64,
    "HORIZON": 8,
    "MULTI_VIEW": 24,
    "LINE_SWEEP": 16,
    "MULTI_RESOLUTION": 12,
}
_MOST_ROUNDS = 3
# Rays are too costly for more, and the last two do not depend on the pixel's turn alone.
_ONE_ROUND = (*WORLD_SPACE_ESTIMATORS, "LINE_SWEEP", "MULTI_RESOLUTION")
# These read chosen pixels, which neither a mip nor a shared row may stand in for.
EXACT_TAPS = ("LINE_SWEEP", "MULTI_RESOLUTION")


def screen_reach(frame: View, settings: FrameSettings) -> float:
    """The largest radius on screen, in pixels."""
    return min(settings.max_screen_radius * max(frame.size), _LARGEST_RADIUS_IN_PIXELS)


def estimate_occlusion(
    device: Device,
    sample: Sample,
    gbuffer: GBuffer,
    occluders: Occluders,
    world: EnvironmentMaps,
    *,
    rect: Rect,
    shaping: Shaping,
    pattern: int,
    directional: bool,
) -> OcclusionImage:
    """AO for a rectangle of the frame. Each `pattern` turns and shifts the taps in its own way."""
    frame, settings = sample.view, sample.shot.settings
    stride = 2 if settings.use_half_resolution else 1
    mask = gbuffer.mask(rect) if stride == 1 else Mask()
    view = _strided(frame.window(gbuffer.rect), stride)
    image = OcclusionImage(
        tuple(device.targets.acquire(view.size) for _ in range(1 + directional)), view, mask, stride
    )
    front, estimator = occluders.front, settings.estimator
    search = _search(device, occluders, frame, settings, pattern)
    switches = {
        "SHARED_ROWS": estimator not in (*WORLD_SPACE_ESTIMATORS, *EXACT_TAPS)
        and settings.samples > 1
        and not search.depth_mips,
        "DEPTH_MIPS": search.depth_mips is not None,
        "SECOND_LAYER": occluders.second_depth is not None,
    }
    search_flags = [flag for flag, on in switches.items() if on]
    work = settings.taps * _WORK_PER_TAP.get(estimator, 2)
    inputs = Inputs(search, front.view.uniforms, shaping)
    if estimator == "LINE_SWEEP":
        inputs = Inputs(inputs, sweep(device, inputs, front.rect.size, settings.taps))
    elif estimator == "MULTI_RESOLUTION":
        reach = screen_reach(frame, settings)
        inputs = Inputs(inputs, coarse_levels(device, inputs, search_flags, front.rect.size, reach, work))
    inputs = Inputs(
        world,
        occluders.unseen,
        occluders.query.inputs,
        inputs,
        own_depth_map=gbuffer.maps.depth_map,
        surface_map=gbuffer.maps.surface_map,
        gbuffer_origin=(gbuffer.rect.x - front.rect.x, gbuffer.rect.y - front.rect.y),
        frame_offset=(gbuffer.rect.x // stride, gbuffer.rect.y // stride),
        stride=stride,
        randomize=float(settings.use_randomization),
        rounds=(rounds := _rounds(sample.shot)),
    )
    switches = {
        "AS_PUBLISHED": settings.samples == 1,
        "DEPTH_NORMALS": settings.use_depth_normals,
        "DIRECTIONAL": directional,
    }
    program = device.programs.get(
        "occlusion/estimate.glsl",
        [*search_flags, *occluders.query.flags, *(flag for flag, on in switches.items() if on)],
        estimator=f'#include "occlusion/estimators/{estimator.lower()}.glsl"',
        taps=glsl.turns(settings.taps) if estimator == "ALCHEMY" else "",
    )
    device.fill(program, image.textures, inputs, mask=mask, clear=True, work=rounds * work)
    return image


def _rounds(shot: Shot) -> int:
    """An estimate that the partial samples reuse takes some of the taps that they would have."""
    if shot.settings.estimator in _ONE_ROUND:
        return 1
    return min(shot.settings.samples // shot.full_samples, _MOST_ROUNDS)


def _search(
    device: Device, occluders: Occluders, frame: View, settings: FrameSettings, index: int
) -> _Search:
    front, width = occluders.front, max(frame.size) * frame.pixel[0]
    has_mips = settings.use_depth_mips and settings.estimator not in EXACT_TAPS
    on_screen = settings.estimator not in WORLD_SPACE_ESTIMATORS
    return _Search(
        depth_map=front.depth,
        second_depth_map=occluders.second_depth,
        depth_mips=_depth_mips(device, front) if has_mips else None,
        canvas_origin=front.rect[:2],
        taps=settings.taps,
        sequence=(index * GOLDEN_RATIO % 1, (0.5 + radical_inverse(index)) % 1, index * math.sqrt(2) % 1),
        radius=settings.radius,
        largest_radius=screen_reach(frame, settings) * min(frame.pixel) if on_screen else 1e30,
        bias=settings.bias,
        farthest_bias=_FARTHEST_ORTHOGRAPHIC_BIAS * width if frame.orthographic else 1e30,
        thickness=settings.thickness,
    )


def _depth_mips(device: Device, layer: DepthLayer) -> Texture:
    width, height = layer.rect.size
    padded = -(-width // MIP_ALIGNMENT) * MIP_ALIGNMENT
    atlas = device.targets.acquire((2 * padded, height), "R32F")
    program = device.programs.get("occlusion/depth_mips.glsl")
    for level in range(DEEPEST_MIP + 1):
        area = (2 * padded - (2 * padded >> level), 0, padded >> level, (height >> level) + 1)
        device.fill(program, [atlas], Inputs(depth_map=layer.depth, level=level), mask=Mask(area=area))
    return atlas


def _strided(view: View, stride: int) -> View:
    """A view whose pixel centres are those of every `stride`-th pixel."""
    shift = (1 - stride) / 2
    size = (-(-view.size[0] // stride), -(-view.size[1] // stride))
    return replace(
        view.shifted(shift, shift), size=size, pixel=(view.pixel[0] * stride, view.pixel[1] * stride)
    )
