"""Lights the camera's surfaces, and sends a ray from each pixel whose reflection or refraction is smooth."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...data import outputs
from ...data.constants import ROUGHEST_MIRROR, ROUGHEST_TRACED
from ...data.outputs import Output
from ...data.shot import Sample, Shot
from ...data.view import Rect, Vector3
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.coverage import coverage_of
from ..geometry.surface_buffer import GBuffer, LayerBuffer
from ..rays.hit_shading import PathMaps
from ..shading.illumination import Effort, Estimates, Illumination, Light, LightSources
from .lamp_table import LampTable, lamp_table
from .medium import medium_around
from .paths import Followed, Paths, PathTracer, scattering_inputs

# Pixels around a tile or region that send rays too, for the filters that run on their hits and on their light.
_APRON = 16


class SpecularSources(NamedTuple):
    """What a frame's samples share."""

    light: LightSources
    lamps: LampTable
    refracts: bool  # or else the line of sight goes straight through glass
    medium: Vector3  # the absorption around the camera


class _Denoised(NamedTuple):
    """Each stage of the rays' light. ``shaders/lib/traced_lobe.glsl`` has the layout."""

    raw: Texture
    across: Texture
    result: Texture


@dataclass
class ViewEstimates:
    """What the partial samples reuse of one of the camera's surface buffers."""

    own: Estimates = field(default_factory=Estimates)
    reflected: Estimates = field(default_factory=Estimates)
    refracted: Estimates = field(default_factory=Estimates)
    # A partial sample draws over these, so it still finds neighbours to denoise with.
    reflections: _Denoised | None = None


class SpecularPass:
    def __init__(self, device: drawing.Device, illumination: Illumination) -> None:
        self._device = device
        self._illumination = illumination

    def prepare(self, shot: Shot, sources: LightSources) -> SpecularSources:
        rays = self._illumination.rays
        wants_light = any(output.is_light for output in shot.outputs)
        refracts = (
            shot.scene_has.glass and shot.settings.glass_bounces > 0 and wants_light and rays.is_affordable()
        )
        medium = medium_around(self._device, shot, rays) if refracts else (0.0, 0.0, 0.0)
        return SpecularSources(
            sources, lamp_table([item.lamp for item in sources.lamps], shot.view.eye), refracts, medium
        )

    def light(
        self, sample: Sample, gbuffer: GBuffer, sources: SpecularSources, kept: ViewEstimates, effort: Effort
    ) -> Light:
        is_full, shot = sample.is_full or kept.own.is_empty, sample.shot
        light = self._illumination.light(sample, gbuffer, sources.light, kept.own, effort)
        if light.probes and shot.traces_reflections and (is_full or shot.scene_has.mirrors):
            roughest = ROUGHEST_TRACED if is_full else ROUGHEST_MIRROR
            if found := self._follow(sample, gbuffer, sources, kept.reflected, [outputs.FINAL], [], roughest):
                kept.reflections = self._denoised(sample, gbuffer, *found, outputs.FINAL, kept.reflections)
        return light._replace(reflections=kept.reflections and kept.reflections.result)

    def refract(
        self,
        sample: Sample,
        layer: LayerBuffer,
        sources: SpecularSources,
        kept: ViewEstimates,
        wanted: Sequence[Output],
    ) -> dict[Output, Texture]:
        """What each output of light shows along the layer's refracted rays. Empty where there are none."""
        shaded = {output: output.through_glass for output in wanted if output.is_light}
        if not sources.refracts:
            return {}
        found = self._follow(
            sample, layer, sources, kept.refracted, list(shaded.values()), ["REFRACTION"], 2.0
        )
        return (
            {o: self._denoised(sample, layer, *found, own).result for o, own in shaded.items()}
            if found
            else {}
        )

    def _follow(
        self, sample: Sample, gbuffer: GBuffer, sources: SpecularSources, kept: Estimates,
        wanted: Sequence[Output], lobe_flags: list[str], roughest: float,
    ) -> tuple[Followed, drawing.Mask] | None:  # fmt: skip
        device, size, flags = self._device, gbuffer.rect.size, [*gbuffer.lobe_flags, *lobe_flags]
        with device.stopwatch.timing("Rays"):
            weights, depth = (device.targets.acquire(size, layout) for layout in ("R32F", textures.DEPTH))
            sending = _sending_area(sample, gbuffer)
            drawing.wipe([weights])
            program = device.programs.get("specular/mask.glsl", flags)
            device.fill_depth(
                program, [weights], drawing.Mask(depth, sending), Inputs(gbuffer.inputs, roughest=roughest)
            )
            pixels, area, heaviest = coverage_of(device, weights, sending)
        if not pixels or (scene := self._illumination.rays.get()) is None:
            return None
        mask = drawing.Mask(depth, area)
        tracer = PathTracer(device, self._illumination, sources.light, scene, sources.lamps, sample, gbuffer)
        first = Paths(self._spawn(sample, gbuffer, sources, flags, mask), None, weights, mask, area, heaviest)
        return tracer.follow(first, wanted, kept), mask

    def _spawn(
        self, sample: Sample, gbuffer: GBuffer, sources: SpecularSources, flags: list[str], mask: drawing.Mask
    ) -> PathMaps:
        maps = PathMaps.acquire(self._device, gbuffer.rect.size)
        inputs = Inputs(gbuffer.inputs, scattering_inputs(sample, gbuffer), medium=sources.medium)
        with self._device.stopwatch.timing("Rays"):
            self._device.fill(
                self._device.programs.get("specular/spawn.glsl", flags), maps, inputs, mask=mask
            )
        return maps

    def _denoised(
        self, sample: Sample, gbuffer: GBuffer, followed: Followed, mask: drawing.Mask, output: Output,
        before: _Denoised | None = None,
    ) -> _Denoised:  # fmt: skip
        device, stages = self._device, before
        if stages is None:
            stages = _Denoised(*(device.targets.acquire(gbuffer.rect.size) for _ in _Denoised._fields))
            drawing.wipe(stages)
        shared = Inputs(
            gbuffer.inputs, area=_sending_area(sample, gbuffer).corners, frame_width=sample.view.size[0]
        )
        with device.stopwatch.timing("Rays"):
            inputs = Inputs(gbuffer.inputs, followed.first_ends, total_map=followed.totals[output])
            device.fill(device.programs.get("specular/collect.glsl"), [stages.raw], inputs, mask=mask)
            program = device.programs.get("specular/denoise.glsl")
            for source, target, axis in zip(stages, stages[1:], ((1, 0), (0, 1)), strict=False):
                device.fill(program, [target], Inputs(shared, traced_map=source, axis=axis), mask=mask)
        return stages


def _sending_area(sample: Sample, gbuffer: GBuffer) -> Rect:
    shown = sample.shot.areas.shown
    return gbuffer.area(shown.grown(_APRON, _APRON).within(sample.view.rect) if sample.is_full else shown)
