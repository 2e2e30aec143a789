"""Carries an AO estimate over to another view's pixels."""

from dataclasses import replace

import numpy as np

from ...data.view import View
from ...device.drawing import Device, Mask
from ...device.inputs import Inputs
from ..geometry.surface_buffer import SurfaceBuffer
from .image import OcclusionImage


class ResamplePass:
    def __init__(self, device: Device) -> None:
        self._device = device
        self._history: OcclusionImage | None = None

    def aligned(
        self, source: OcclusionImage, surfaces: SurfaceBuffer, view: View, mask: Mask, *, is_whole: bool
    ) -> OcclusionImage:
        """The estimate on the pixels of a buffer and its `view`. Only A is kept, unless it `is_whole`."""
        if source.view == view:
            return source
        targets = self._device.targets
        if source.directional or is_whole:
            target = replace(source, view=view, mask=mask, stride=1).sibling(targets)
        else:
            target = OcclusionImage((targets.acquire(view.size, "R32F"),), view, mask)
        program = self._device.programs.get("occlusion/resample.glsl", [*surfaces.flags, *source.flags])
        self._device.fill(
            program, target.textures, Inputs(_source_inputs(source, view), surfaces.inputs), mask=mask
        )
        return target

    def steadied(self, current: OcclusionImage) -> OcclusionImage:
        """The estimate, blended with the viewport's earlier ones where they show the same surface."""
        history = self._history
        usable = history is not None and history.directional == current.directional
        target = current.sibling(self._device.targets)
        inputs = Inputs(
            current.maps, _source_inputs(history if history and usable else current, current.view)
        )
        program = self._device.programs.get("occlusion/resample.glsl", ["HISTORY", *current.flags])
        self._device.fill(program, target.textures, inputs, mask=current.mask, clear=True)
        self._history = target
        return target

    def forget(self) -> None:
        self._history = None


def _source_inputs(source: OcclusionImage, view: View) -> Inputs:
    other = source.view
    to_other = np.eye(4)
    to_other[:3, :3] = other.to_view @ view.to_view.T
    to_other[:3, 3] = other.to_view @ np.subtract(view.eye, other.eye)
    spread = np.array((0, 0, 0, 1) if other.orthographic else (0, 0, -1, 0))
    to_texel = np.array(
        [(np.eye(4)[axis] - other.corner[axis] * spread) / other.pixel[axis] for axis in (0, 1)]
    )
    return Inputs(
        view.uniforms,
        source_map=source.textures[0],
        source_light_map=source.textures[-1],
        source_size=other.size,
        to_source=np.vstack([to_texel, (0, 0, -1, 0), spread]) @ to_other,
        source_shift=np.subtract(view.corner, other.corner) / view.pixel,
        texel_size=max(other.pixel),
    )
