"""Peels the transparent surfaces before the opaque ones, nearest first, until none is left."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ...counters import work
from ...data.shot import Sample
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.gbuffer import GBuffer, GBufferPass, Peeling, Settled

MOST_LAYERS = 12
_OCCLUDED_LAYERS = 2
_FEWEST_FAR_RAYS = 6
_STRAY_SHARE = 0.001
_CENSUS_BLOCK = 16  # as in shaders/transparency/census.glsl
_WORK_PER_BLOCK = _CENSUS_BLOCK**2


class Layer(NamedTuple):
    number: int
    sample: Sample  # with the settings that this layer is lit by
    gbuffer: GBuffer
    passage: Texture
    pixels: int


class LayerPass:
    def __init__(self, device: drawing.Device, gbuffer: GBufferPass) -> None:
        self._device = device
        self._gbuffer = gbuffer

    def peel(self, sample: Sample, opaque: GBuffer, settled: Settled | None) -> Iterator[Layer]:
        """Each layer takes the targets of the one before, except for the first one's depth."""
        before, is_last = None, False
        for number in range(MOST_LAYERS):
            with self._device.stopwatch.timing("Transparency"):
                is_last = is_last or number == MOST_LAYERS - 1
                peeling = Peeling(opaque, before, number, is_last)
                before, passage = self._gbuffer.draw_layer(sample, peeling, settled)
                pixels = self._census(before)
            if not pixels:
                return
            work["layers"] += 1
            occluded = number < _OCCLUDED_LAYERS and sample.shot.scene_has.partial_alpha
            name = f"layer {number} " if occluded else "layer "
            yield Layer(number, _lit_as(sample, occluded), replace(before, name=name), passage, pixels)
            if is_last:
                return
            is_last = _are_fringes(sample, pixels)

    def _census(self, layer: GBuffer) -> int:
        width, height = (-(-side // _CENSUS_BLOCK) for side in layer.rect.size)
        counts = self._device.targets.get("census", (width, height), "R32F")
        program = self._device.programs.get("transparency/census.glsl")
        self._device.fill(program, [counts], Inputs(layer.maps), work=_WORK_PER_BLOCK)
        return int(drawing.read_numbers(counts).sum())


def are_strays(sample: Sample, pixels: int) -> bool:
    """Whether the first sample's layers were only the fringes of cut-outs, which the others can dither."""
    return not sample.index and _are_fringes(sample, pixels)


def _are_fringes(sample: Sample, pixels: int) -> bool:
    return not sample.shot.scene_has.veils and pixels <= _STRAY_SHARE * sample.shot.canvas.area


def _lit_as(sample: Sample, occluded: bool) -> Sample:
    """Layers that share their targets can keep nothing for a later sample, and no layer has a history."""
    shot = sample.shot
    interval = shot.settings.shading_interval if occluded else 1
    rays = max(shot.settings.far_light_rays * interval // shot.settings.shading_interval, _FEWEST_FAR_RAYS)
    settings = replace(shot.settings, use_temporal=False, shading_interval=interval, far_light_rays=rays)
    return replace(sample, shot=replace(shot, settings=settings, occluded=shot.occluded and occluded))
