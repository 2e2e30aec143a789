"""Finds, from the first sample, the pixels that further samples would not change."""

from ...data.view import Rect
from ...device.drawing import Device, Mask
from ...device.textures import Texture
from .gbuffer import GBuffer, Settled


def find_settled(device: Device, gbuffer: GBuffer, rect: Rect, direct: Texture) -> Settled:
    texture = device.targets.get("settled", gbuffer.rect.size, "R32F")
    area = gbuffer.mask(rect.grown(1, 1)).area
    inputs = gbuffer.inputs | {"direct_map": direct}
    device.fill(device.programs.get("geometry/detail.glsl"), [texture], inputs, mask=Mask(area=area))
    return Settled(texture, gbuffer.mask(rect).area)
