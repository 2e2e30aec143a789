"""The compute pass of the LINE_SWEEP estimator. ``shaders/occlusion/sweep_lines.glsl`` has the layout."""

import math
from typing import NamedTuple

from ...data.constants import COMPUTE_GROUP_SIZE, SWEEP_ROW_BITS, SWEEP_STEP
from ...device.drawing import Device
from ...device.inputs import Inputs
from ...device.textures import Texture, size_for_list

# With more azimuths than twice this, the lines lie farther apart, so that memory does not grow.
_AZIMUTHS_PER_PIXEL = 6
_WORK_PER_STEP = 16


class SweptLines(NamedTuple):
    occluder_map: Texture
    line_spacing: int
    azimuth_size: int


def sweep(device: Device, search: Inputs, size: tuple[int, int], azimuths: int) -> SweptLines:
    """Finds the strongest occluder of every point on every line, in a depth map of this size."""
    spacing = max(math.ceil(azimuths / _AZIMUTHS_PER_PIXEL), 2)
    steps, lines = [side // SWEEP_STEP + 1 for side in size], [side // spacing + 2 for side in size]
    points = max(steps[0] * lines[1], steps[1] * lines[0])
    texels = size_for_list(azimuths * points, SWEEP_ROW_BITS)
    swept = SweptLines(device.targets.acquire(texels, "R32UI", is_storage=True), spacing, points)
    device.dispatch(
        device.programs.get("occlusion/sweep.comp.glsl", vertex=None),
        (math.ceil(max(lines) / COMPUTE_GROUP_SIZE), azimuths),
        Inputs(search, swept, occluder_image=swept.occluder_map),
        work=max(steps) * _WORK_PER_STEP,
    )
    return swept
