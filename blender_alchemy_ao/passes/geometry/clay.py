"""Draws the scene in grey, with one small program, for the viewport to show while the others compile."""

from ...data.constants import CAMERA_RAY
from ...data.view import View
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from .scene_drawing import DrawKind, Geometry

_CLAY = DrawKind("geometry/clay.glsl", CAMERA_RAY, shades=False, is_solid=True)


def draw_clay(device: drawing.Device, geometry: Geometry, view: View) -> tuple[Texture, Texture]:
    color, depth, drawn = (
        device.targets.acquire(view.size, item) for item in ("RGBA32F", "R32F", textures.DEPTH)
    )
    drawing.wipe([color, depth], drawn)
    geometry.draw(drawing.Framebuffer([color, depth], drawn), _CLAY, view, Inputs())
    return color, depth
