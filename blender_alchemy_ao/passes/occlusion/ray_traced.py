"""AO by the ray query, for the points that rays have hit."""

from ...data.sampling import sequence_point
from ...data.shot import Sample
from ...device.drawing import Device
from ...device.inputs import Binding, Inputs
from ..geometry.surface_buffer import PointBuffer
from .image import OcclusionImage
from .shaping import TRACED_SHAPE, shaping_of

_WORK_PER_RAY = 100


def trace_occlusion(
    device: Device, sample: Sample, points: PointBuffer, query: Binding, rays: int
) -> OcclusionImage:
    mask = points.mask(points.rect)
    image = OcclusionImage((device.targets.acquire(points.rect.size),), sample.view.window(points.rect), mask)
    inputs = Inputs(
        query.inputs, points.inputs, shaping_of(sample.shot.settings, TRACED_SHAPE),
        frame_offset=points.rect[:2], sequence=sequence_point(sample.index), taps=rays,
        radius=sample.shot.settings.radius,
    )  # fmt: skip
    program = device.programs.get("occlusion/ray_traced.glsl", [*points.flags, *query.flags])
    device.fill(program, image.textures, inputs, mask=mask, clear=True, work=rays * _WORK_PER_RAY)
    return image
