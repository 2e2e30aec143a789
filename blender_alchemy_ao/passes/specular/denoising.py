"""Smooths the light that the rays of rough lobes have found."""

from typing import NamedTuple

from ...data.view import Rect
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..rays.hit_shading import PathMaps
from .source import PathSource


class Denoised(NamedTuple):
    """Each stage of the rays' light. ``shaders/lib/traced_lobe.glsl`` has the layout."""

    raw: Texture
    across: Texture
    result: Texture


def denoise(
    device: drawing.Device,
    source: PathSource,
    total: Texture,
    paths: PathMaps,
    mask: drawing.Mask,
    *,
    least_width: float = 1,
    branches: Texture | None = None,
    over: Denoised | None = None,
) -> Denoised:
    """`paths` say how rough each was. The light of their `branches` is added to the total."""
    stages = over or Denoised(*(device.targets.acquire(source.size) for _ in Denoised._fields))
    if over is None:
        drawing.wipe(stages)
    program = device.programs.get("specular/collect.glsl", source.flags + ["WITH_BRANCHES"] * bool(branches))
    inputs = Inputs(source.inputs, paths, total_map=total, branch_light_map=branches)
    device.fill(program, [stages.raw], inputs, mask=mask)
    view = source.sample.view
    shared = Inputs(view.window(source.rect).uniforms, frame_width=view.size[0], least_width=least_width)
    program = device.programs.get("specular/denoise.glsl")
    for noisy, target, axis in zip(stages, stages[1:], ((1, 0), (0, 1)), strict=False):
        device.fill(program, [target], Inputs(shared, traced_map=noisy, axis=axis), mask=mask)
    return stages
