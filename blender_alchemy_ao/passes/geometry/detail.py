"""Finds, from the first sample, the pixels that further samples would not change."""

from ...data.shot import Shot
from ...device.drawing import Device, Mask
from ...device.inputs import Inputs
from ...device.textures import Texture
from .gbuffer import GBuffer, Settled


def find_settled(
    device: Device,
    shot: Shot,
    gbuffer: GBuffer,
    direct: Texture,
    reflections: Texture | None,
    front: GBuffer | None,
) -> Settled | None:
    """None where every sample is full anyway. `front` is the first transparent layer."""
    if shot.full_samples == shot.settings.samples:
        return None
    texture = device.targets.get("settled", gbuffer.rect.size, "R32F")
    area = gbuffer.mask(shot.rect.grown(1, 1)).area
    inputs = Inputs(
        gbuffer.inputs,
        direct_map=direct,
        reflection_map=reflections,
        front_depth_map=(front or gbuffer).maps.depth_map,
        has_front=bool(front),
    )
    flags = ["LAYERED"] * bool(shot.scene_has.blended) + ["REFLECTIONS"] * bool(reflections)
    flags += ["PREFILTERED"] * any(tree.is_prefiltered for tree in shot.scene.materials.values())
    program = device.programs.get("geometry/detail.glsl", flags)
    device.fill(program, [texture], inputs, mask=Mask(area=area))
    return Settled(texture, gbuffer.mask(shot.rect).area)
