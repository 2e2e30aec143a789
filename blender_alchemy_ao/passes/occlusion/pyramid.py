"""The coarse levels of the MULTI_RESOLUTION estimator. ``shaders/occlusion/pyramid.glsl`` has the method."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from ...data.constants import PYRAMID_KERNEL_RADIUS
from ...device.drawing import Device
from ...device.inputs import Inputs
from ...device.textures import Texture, zero_integers


class CoarserLevel(NamedTuple):
    coarser_map: Texture


def coarse_levels(
    device: Device, search: Inputs, flags: Iterable[str], size: tuple[int, int], reach: float, work: float
) -> CoarserLevel:
    """Runs from the level whose kernel spans `reach` pixels down to the one at half resolution."""
    coarser = CoarserLevel(device.targets.acquire((1, 1), "RGBA32UI"))
    zero_integers(coarser.coarser_map)
    program = device.programs.get("occlusion/pyramid_level.glsl", flags)
    for level in range(math.ceil(math.log2(max(reach / PYRAMID_KERNEL_RADIUS, 1))), 0, -1):
        # The blocks begin before the view does, and the last pixel needs one beyond it.
        texels = ((size[0] >> level) + 3, (size[1] >> level) + 3)
        target = device.targets.acquire(texels, "RGBA32UI")
        device.fill(program, [target], Inputs(search, coarser, level=level), work=work)
        coarser = CoarserLevel(target)
    return coarser
