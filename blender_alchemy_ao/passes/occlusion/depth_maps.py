"""Depth maps of the scene from views of the occlusion pass's own."""

from collections.abc import Sequence
from dataclasses import replace

from ...data.view import View
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.scene_drawing import DrawKind, Geometry


def draw_depth_maps(geometry: Geometry, views: Sequence[View], ray: int) -> Texture:
    """The views, all of one size, lie two to a row. The background is 0."""
    width, height = views[0].size
    size = (width * min(len(views), 2), height * ((len(views) + 1) // 2))
    target, hardware_depth = textures.create(size, "R32F"), textures.create(size, textures.DEPTH)
    drawing.wipe([target], hardware_depth)
    kind = DrawKind("geometry/depth_layer.glsl", ray, shades=False, is_ambient=True)
    for index, view in enumerate(views):
        reach = float(view.depth_ranges(geometry.scene.box[None])[1][0])
        clipped = replace(view, far=max(min(view.far, 1.01 * reach), 1.01 * view.near + 1e-30))
        area = (index % 2 * width, index // 2 * height, width, height)
        geometry.draw(drawing.Framebuffer([target], hardware_depth, area), kind, clipped, Inputs())
    return target


def resized(view: View, longest_side: int, widening: float = 1.0) -> View:
    """The view with square pixels, this many along its longer side, and `widening` times its field."""
    low, high = view.extent
    field = (high - low) * widening
    pixel = float(field.max()) / longest_side
    width, height = (max(round(side / pixel), 1) for side in field)
    x, y = ((low + high - (width * pixel, height * pixel)) / 2).tolist()
    return replace(view, size=(width, height), corner=(x, y), pixel=(pixel, pixel), lens=None)
