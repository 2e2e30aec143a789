"""Adaptive sampling: finds, from the first sample, the pixels that further samples would not change."""

from typing import NamedTuple

from ...data.shot import Shot
from ...data.view import Rect
from ...device.drawing import Device, Mask
from ...device.inputs import Inputs
from ...device.textures import Texture
from .surface_buffer import GBuffer


class Converged(NamedTuple):
    """The pixels that need no more samples, as ``shaders/lib/converged.glsl`` reads them."""

    texture: Texture
    area: Rect  # of the canvas; nothing outside it is drawn again


def find_converged(
    device: Device,
    shot: Shot,
    gbuffer: GBuffer,
    direct: Texture,
    reflections: Texture | None,
    front_depth: Texture | None,
) -> Converged:
    """`front_depth` is that of the first transparent layer."""
    texture = device.targets.acquire(gbuffer.rect.size, "R32F")
    inputs = Inputs(
        gbuffer.inputs,
        direct_map=direct,
        reflection_map=reflections,
        front_depth_map=front_depth or gbuffer.maps.depth_map,
        has_front=bool(front_depth),
    )
    flags = ["LAYERED"] * bool(shot.scene_has.blended) + ["REFLECTIONS"] * bool(reflections)
    flags += ["PREFILTERED"] * any(tree.is_prefiltered for tree in shot.scene.materials.values())
    program = device.programs.get("geometry/convergence.glsl", flags)
    device.fill(program, [texture], inputs, mask=Mask(area=gbuffer.area(shot.areas.shown.grown(1, 1))))
    return Converged(texture, gbuffer.area(shot.areas.shown))
