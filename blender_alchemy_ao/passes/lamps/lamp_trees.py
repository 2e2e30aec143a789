"""Runs the node trees of lamps whose colour varies."""

import math

from ...data.constants import LAMP_MEAN_SIDE
from ...data.sampling import sequence_point
from ...data.scene import Lamp
from ...data.shot import Sample
from ...data.view import Vector3, as_vector
from ...device import drawing
from ...device.drawing import Device, Mask
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ..geometry.scene_buffers import tree_inputs
from ..geometry.surface_buffer import SurfaceBuffer
from .source import lamp_flags, lamp_uniforms

_POINTS = {"AREA": 16, "SUN": 2}
_ROUND_POINTS = 8
_WORK_PER_POINT = 32


def draw_lamp_color(
    device: Device, sample: Sample, surfaces: SurfaceBuffer, lamp: Lamp, mask: Mask
) -> Texture:
    """The tree's factor on the lamp's light, at each point."""
    inputs = Inputs(
        sample.camera_inputs, sample.view.uniforms, surfaces.inputs, lamp_uniforms(lamp, surfaces.eye),
        sequence=sequence_point(sample.index),
    )  # fmt: skip
    target = device.targets.acquire(surfaces.rect.size)
    _draw(device, lamp, Binding(inputs, ("SURFACES", *surfaces.flags)), target, mask)
    return target


def color_samples(
    device: Device, sample: Sample, lamp: Lamp, samples: Inputs, target: Texture, mask: Mask
) -> None:
    """Copies the paths' light samples, with the tree's factor on those of this lamp."""
    inputs = Inputs(sample.camera_inputs, sample.view.uniforms, lamp_uniforms(lamp, sample.view.eye), samples)
    _draw(device, lamp, Binding(inputs, ("SAMPLED",)), target, mask)


def mean_color(device: Device, sample: Sample, lamp: Lamp) -> Vector3:
    """Of its tree, over its whole beam at the camera's distance."""
    if not lamp.tree:
        return 1.0, 1.0, 1.0
    view, colors = sample.view, device.targets.acquire((LAMP_MEAN_SIDE, LAMP_MEAN_SIDE))
    inputs = Inputs(
        sample.camera_inputs, view.uniforms, lamp_uniforms(lamp, view.eye), sequence=(0.5, 0.5),
        range=math.dist(lamp.position, view.eye), beam_cosine=math.cos(lamp.spread or math.pi),
    )  # fmt: skip
    _draw(device, lamp, Binding(inputs, ("MEAN",)), colors, Mask())
    return as_vector(drawing.read_whole(colors)[..., :3].mean(axis=(0, 1)))


def _draw(device: Device, lamp: Lamp, given: Binding, target: Texture, mask: Mask) -> None:
    assert lamp.tree is not None
    points = _POINTS.get(lamp.kind, _ROUND_POINTS) if lamp.radius else 1
    program = device.programs.get(
        "lamps/tree.glsl", [*given.flags, *lamp_flags(lamp)[:1]], tree=lamp.tree.source
    )
    inputs = Inputs(given.inputs, tree_inputs(lamp.tree), scale=lamp.scale, points=points)
    device.fill(program, [target], inputs, mask=mask, work=points * _WORK_PER_POINT)
