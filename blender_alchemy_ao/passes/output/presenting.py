"""Draws a picture into the viewport."""

from typing import NamedTuple

from ...data.view import Rect, View
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture


class Picture(NamedTuple):
    color: Texture
    depth: Texture
    view: View  # whose depths those are
    rect: Rect  # in the viewport's pixels
    pixel_size: int  # how many of them a texel is wide


def present(device: drawing.Device, picture: Picture) -> None:
    """Blender applies the view transform to the viewport afterwards, so the colours stay scene-linear."""
    inputs = Inputs(
        color_map=picture.color, depth_map=picture.depth, corners=picture.rect.corners,
        pixel_size=picture.pixel_size, projection=picture.view.projection(),
    )  # fmt: skip
    with drawing.state(depth_test="ALWAYS"):
        device.cover(device.programs.get("output/present.glsl"), inputs)
