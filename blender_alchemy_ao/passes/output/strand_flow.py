"""Finds which way thin strands run, so that the picture can be smoothed along them."""

import numpy as np

from ...data.constants import CAMERA_RAY
from ...data.shot import Sample
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.gbuffer import Rasterizer
from ..geometry.scene_drawing import DrawKind, Selection
from ..geometry.surface_buffer import GBuffer

_STRANDS = DrawKind("output/strand_flow.glsl", CAMERA_RAY, shades=False)


def draw_strand_flow(rasterizer: Rasterizer, sample: Sample, gbuffer: GBuffer) -> Texture | None:
    """None where there are no strands, or where the samples see them in different places."""
    shot = sample.shot
    are_strands = np.array([group.batch_key.mesh.shape == "RIBBONS" for group in shot.scene.groups], bool)
    if not (are_strands.any() and shot.is_still and shot.settings.samples > 1):
        return None
    flow = rasterizer.device.targets.acquire(gbuffer.rect.size)
    drawing.wipe([flow])
    inputs = Inputs(sample.camera_inputs, depth_map=gbuffer.maps.depth_map)
    target = drawing.Framebuffer([flow], blend=drawing.ADD)
    rasterizer.draw_materials(target, _STRANDS, gbuffer.view, inputs, ["WIDENED"], Selection(are_strands))
    return flow
