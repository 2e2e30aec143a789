"""Finds, from the first sample, the pixels that further samples would not change."""

from ..device.drawing import Device
from ..device.textures import Texture
from .gbuffer import GBuffer


def find_settled(device: Device, gbuffer: GBuffer, direct: Texture) -> Texture:
    """``shaders/lib/settled.glsl`` reads the result."""
    settled = device.targets.get("settled", gbuffer.rect.size, "R32F")
    device.fill(device.programs.get("detail.glsl"), [settled], gbuffer.inputs | {"direct_map": direct})
    return settled
