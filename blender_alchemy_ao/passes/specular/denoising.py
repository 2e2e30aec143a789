"""Smooths the light that the rays of rough lobes have found."""

from typing import NamedTuple

from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..world.environment import EnvironmentMaps
from .source import PathSource

# The filter narrows by this power of the full samples: a little less than their noise falls.
_NARROWING = 0.35


class Denoised(NamedTuple):
    """Each stage of the rays' light. ``shaders/lib/traced_lobe.glsl`` has the layout."""

    raw: Texture
    across: Texture
    result: Texture


class Branches(NamedTuple):
    branch_light_map: Texture  # per unit of weight
    branch_weight_map: Texture


def denoise(
    device: drawing.Device,
    source: PathSource,
    world: EnvironmentMaps,
    total: Texture,
    roughness: Texture,
    mask: drawing.Mask,
    *,
    per_weight: Texture | None = None,
    branches: Branches | None = None,
    over: Denoised | None = None,
) -> Denoised:
    """`roughness` is that of each pixel's path. The light of their `branches` is added to the total.

    Where the paths are themselves branches, their light is stored `per_weight`, and always blurred a little.
    """
    stages = over or Denoised(*(device.targets.acquire(source.size) for _ in Denoised._fields))
    if over is None:
        drawing.wipe(stages)
    # By the scene, and not by what its rays have found, so that dragging a value compiles nothing.
    may_branch = source.sample.shot.scene_has.glass and not per_weight
    flags = source.flags + ["WITH_BRANCHES"] * may_branch + ["PER_WEIGHT"] * bool(per_weight)
    program = device.programs.get("specular/collect.glsl", flags)
    inputs = Inputs(
        source.inputs,
        source.noise(),
        world,
        branches or Branches(device.black, per_weight or device.black),
        total_map=total,
        roughness_map=roughness,
    )
    device.fill(program, [stages.raw], inputs, mask=mask)
    view = source.sample.view
    shared = Inputs(
        view.window(source.rect).uniforms, frame_width=view.size[0], least_width=2 if per_weight else 1,
        narrowing=source.sample.shot.light_rounds ** -_NARROWING,
    )  # fmt: skip
    program = device.programs.get("specular/denoise.glsl")
    for noisy, target, axis in zip(stages, stages[1:], ((1, 0), (0, 1)), strict=False):
        device.fill(program, [target], Inputs(shared, traced_map=noisy, axis=axis), mask=mask)
    return stages
