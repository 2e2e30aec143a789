"""The bilateral blur: horizontal, then vertical."""

import math

from ...data.constants import COMPUTE_GROUP_SIZE
from ...data.settings import FrameSettings
from ...device import glsl
from ...device.drawing import Device
from ...device.inputs import Inputs
from .image import OcclusionImage

HORIZONTAL, VERTICAL = (1, 0), (0, 1)


class BlurPass:
    def __init__(self, device: Device) -> None:
        self._device = device

    def blur(
        self,
        source: OcclusionImage,
        axis: tuple[int, int],
        settings: FrameSettings,
        spare: OcclusionImage | None = None,
    ) -> OcclusionImage:
        """`spare` is an image of the same pixels that may be drawn over."""
        if settings.blur == "NONE" or not settings.blur_radius:
            return source
        targets = self._device.targets
        if settings.blur_method == "COMPUTE":
            with self._device.programs.optional(instead="the fragment blur"):
                target = source.sibling(targets, is_storage=True)
                self._run("COMPUTE", source, target, axis, settings)
                return target
        target = spare or source.sibling(targets)
        self._run("FRAGMENT", source, target, axis, settings, clear=not spare)
        return target

    def _run(
        self,
        method: str,
        source: OcclusionImage,
        target: OcclusionImage,
        axis: tuple[int, int],
        settings: FrameSettings,
        clear: bool = True,
    ) -> None:
        reach = math.ceil(settings.blur_radius / source.stride)
        if settings.blur == "BOX":
            depth_scale = 10 / settings.radius
        else:
            depth_scale = math.sqrt(math.log2(math.e) / (2 * settings.blur_variance)) / settings.radius
        size = source.view.size
        # The Gaussian's deviation is half the reach.
        exponent = -2 * math.log2(math.e) / reach**2
        inputs = Inputs(
            source.maps, size=size, reach=reach, depth_scale=depth_scale, offset_exponent=exponent
        )
        work = (2 * reach + 1) * len(source.textures)
        flags = [settings.blur, *source.flags, *["VERTICAL"] * (axis == VERTICAL)]
        if method == "FRAGMENT":
            self._device.fill(
                self._device.programs.get("occlusion/blur.glsl", flags, reach=glsl.turns(reach)),
                target.textures,
                inputs,
                mask=source.mask,
                clear=clear,
                work=work,
            )
        else:
            along, across = size if axis == HORIZONTAL else size[::-1]
            inputs = Inputs(inputs, occlusion_image=target.textures[0], open_light_image=target.textures[-1])
            program = self._device.programs.get("occlusion/blur.comp.glsl", flags, vertex=None)
            self._device.dispatch(program, (math.ceil(along / COMPUTE_GROUP_SIZE), across), inputs, work)
