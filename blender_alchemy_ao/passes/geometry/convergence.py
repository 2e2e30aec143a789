"""Adaptive sampling: finds, from the first sample, the pixels that further samples would not change."""

from typing import NamedTuple

from ...data.shot import Shot
from ...data.view import Rect
from ...device.drawing import Device, Mask
from ...device.inputs import Inputs
from ...device.textures import Texture
from .surface_buffer import GBuffer, TracedImage


class Converged(NamedTuple):
    """The pixels that need no more samples, as ``shaders/lib/converged.glsl`` reads them."""

    texture: Texture
    area: Rect  # of the canvas; nothing outside it is drawn again


class Layered(NamedTuple):
    """What the transparent layers have made of the first sample."""

    front_depth_map: Texture  # of the first
    blocked_map: Texture
    picture_map: Texture | None  # where rays are refracted


def find_converged(
    device: Device,
    shot: Shot,
    gbuffer: GBuffer,
    direct: Texture,
    reflections: TracedImage | None,
    layered: Layered | None,
) -> Converged:
    texture = device.targets.acquire(gbuffer.rect.size, "R32F")
    inputs = Inputs(
        gbuffer.inputs,
        reflections,
        layered or Layered(gbuffer.maps.depth_map, device.black, None),
        direct_map=direct,
        has_front=bool(layered),
        frame_width=shot.view.size[0],
    )
    flags = ["LAYERED"] * bool(shot.scene_has.blended) + ["REFLECTIONS"] * bool(reflections)
    flags += ["REFRACTION"] * bool(layered and layered.picture_map)
    flags += ["PREFILTERED"] * any(tree.is_prefiltered for tree in shot.scene.materials.values())
    program = device.programs.get("geometry/convergence.glsl", [*gbuffer.flags, *flags])
    device.fill(program, [texture], inputs, mask=Mask(area=gbuffer.area(shot.areas.shown.grown(1, 1))))
    return Converged(texture, gbuffer.area(shot.areas.shown))
