"""Adds up the samples of a bake's texels, and denoises those that rays have found."""

from typing import NamedTuple

import numpy as np

from ...data.bake import BakeRequest, BakeType
from ...data.shot import Sample
from ...data.view import Rect
from ...device import drawing
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ..geometry.surface_buffer import PointBuffer

_WORK_PER_RAY = 200
# Of the AO's radius. Curvature is to mark edges, and not whole shapes.
_CURVATURE_REACH = 0.25


class TexelSumMaps(NamedTuple):
    """The outputs of ``shaders/bake/add_sample.glsl``. Only the denoiser needs the last two."""

    value_sum_map: Texture
    point_sum_map: Texture | None = None
    normal_sum_map: Texture | None = None


class TexelSums:
    def __init__(
        self, device: drawing.Device, request: BakeRequest, size: tuple[int, int], *, is_image: bool
    ) -> None:
        self._device, self._request = device, request
        self._is_denoised = is_image and request.kind.is_traced
        self._targets = [device.targets.acquire(size) for _ in range(3 if self._is_denoised else 1)]
        drawing.wipe(self._targets)

    def add(
        self, sample: Sample, points: PointBuffer, given: Binding, rays: int, picture: Texture | None
    ) -> None:
        """`given` has the ray query, the triangles and the texel map. A lit type brings its `picture`."""
        kind, settings = self._request.kind, sample.shot.settings
        switches = {
            "PICTURE" if picture else kind.name: True,
            "TRACED": kind.is_traced,
            "DENOISED": self._is_denoised,
            "DIRECTION": kind.is_direction,
            "TANGENT_SPACE": self._request.needs_tangents,
        }
        flags = [*points.flags, *given.flags, *(flag for flag, on in switches.items() if on)]
        inputs = Inputs(
            given.inputs, points.inputs, picture_map=picture, frame_offset=points.rect[:2], rays=rays,
            sample=(sample.index, settings.samples),
            radius=settings.radius * (_CURVATURE_REACH if kind is BakeType.CURVATURE else 1),
        )  # fmt: skip
        self._device.fill(
            self._device.programs.get("bake/add_sample.glsl", flags), self._targets, inputs,
            blend=drawing.ADD,
            mask=points.mask(points.rect), work=_WORK_PER_RAY * rays if kind.is_traced else 16,
        )  # fmt: skip

    def mean(self, area: Rect, *, denoises: bool) -> np.ndarray:
        """Its alpha is 1 where any sample found a surface, and else 0."""
        total: Texture = self._targets[0]
        if self._is_denoised and denoises:
            total = self._device.targets.acquire((total.width, total.height))
            program = self._device.programs.get("bake/denoise.glsl")
            self._device.fill(
                program, [total], Inputs(TexelSumMaps(*self._targets)), mask=drawing.Mask(area=area), work=75
            )
        sums = drawing.read_area(total, area)
        return np.asarray(sums / np.maximum(sums[..., 3:], 1e-20))
