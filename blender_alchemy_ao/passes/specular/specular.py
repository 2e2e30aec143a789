"""Lights the camera's surfaces, and sends a ray from each pixel whose reflection or refraction is smooth."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...data import outputs
from ...data.outputs import Output
from ...data.shot import Sample, Shot
from ...data.view import Rect, Vector3
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.coverage import coverage_of
from ..geometry.surface_buffer import GBuffer, LayerBuffer, TracedImage
from ..lights.lamp_table import LampTable, lamp_table
from ..rays.hit_shading import PathMaps
from ..rays.medium import medium_around
from ..shading.illumination import Effort, light_on
from ..shading.light_sources import Estimates, LightSources
from ..shading.shading import Light
from .branches import Branching
from .denoising import Branches, Denoised, denoise
from .paths import Paths, PathTracer
from .source import PathSource, window_around

# Pixels around a tile or region that send rays too, for the filters that run on their hits and on their
# light.
_APRON = 16
# Later rounds have few hits, and estimate their light in every sample.
_KEPT_ROUNDS = 2
# A partial sample sends a new ray where the light changes by this share of the picture from pixel to pixel.
# The samples take turns, so a faint edge gets half of them.
_SHOWING_CONTRASTS = (0.15, 0.6)


class SpecularSources(NamedTuple):
    """What a frame's samples share."""

    light: LightSources
    lamps: LampTable
    refracts: bool  # or else the line of sight goes straight through glass
    medium: Vector3  # the absorption around the camera
    picture: Texture | None = None  # the sum of the full samples, once they are done


@dataclass
class _LobeEstimates:
    """What the partial samples reuse of the paths through one lobe."""

    window: Rect
    hits: list[Estimates] = field(default_factory=lambda: [Estimates() for _ in range(_KEPT_ROUNDS)])
    branches: dict[Output, Texture] = field(default_factory=dict)  # their light, per unit of weight
    # A partial sample draws over these, so it still finds neighbours to denoise with.
    light: dict[Output, Denoised] = field(default_factory=dict)

    def image(self, output: Output) -> TracedImage:
        return TracedImage(self.light[output].result, self.window[:2])


@dataclass
class ViewEstimates:
    """What the partial samples reuse of one of the camera's surface buffers."""

    own: Estimates = field(default_factory=Estimates)
    reflected: _LobeEstimates | None = None
    refracted: _LobeEstimates | None = None


class SpecularPass:
    def __init__(self, device: drawing.Device) -> None:
        self._device = device

    def prepare(self, shot: Shot, sources: LightSources) -> SpecularSources:
        rays = sources.rays
        wants_light = any(output.is_light for output in shot.outputs)
        refracts = (
            shot.scene_has.glass and shot.settings.glass_bounces > 0 and wants_light and rays.is_affordable()
        )
        medium = medium_around(self._device, shot, rays) if refracts else (0.0, 0.0, 0.0)
        # Only rays through glass meet the lamps themselves.
        lamps = [item.lamp for item in sources.lamps if shot.scene_has.glass]
        return SpecularSources(sources, lamp_table(self._device, shot.sample(0), lamps), refracts, medium)

    def light(
        self, sample: Sample, gbuffer: GBuffer, sources: SpecularSources, kept: ViewEstimates, effort: Effort
    ) -> Light:
        is_fresh = sample.is_full or kept.own.is_empty
        light = light_on(sample, gbuffer, sources.light, kept.own, effort)
        if light.probes and sample.shot.traces_reflections and (is_fresh or kept.reflected):
            source = PathSource(sample, gbuffer, gbuffer.lobe_flags, gbuffer.rect.at_origin)
            kept.reflected = self._send_rays(
                source, sources, [outputs.FINAL], None if is_fresh else kept.reflected
            )
        return light._replace(reflections=kept.reflected.image(outputs.FINAL) if kept.reflected else None)

    def refract(
        self,
        sample: Sample,
        layer: LayerBuffer,
        sources: SpecularSources,
        kept: ViewEstimates,
        wanted: Sequence[Output],
    ) -> dict[Output, TracedImage]:
        """What each output of light shows along the layer's refracted rays. Empty where there are none."""
        if not sources.refracts:
            return {}
        shaded = {output: output.through_glass for output in wanted if output.is_light}
        source = PathSource(sample, layer, [*layer.lobe_flags, "REFRACTION"], layer.rect.at_origin)
        found = kept.refracted = self._send_rays(
            source, sources, list(shaded.values()), None if sample.is_full else kept.refracted
        )
        return {output: found.image(own) for output, own in shaded.items()} if found else {}

    def _send_rays(
        self,
        source: PathSource,
        sources: SpecularSources,
        wanted: Sequence[Output],
        kept: _LobeEstimates | None,
    ) -> _LobeEstimates | None:
        """With light that is `kept`, only where that will not do."""
        device, timing = self._device, self._device.stopwatch.timing
        with timing("Rays"):
            window = kept.window if kept else self._find_window(source)
            if window is None or (scene := sources.light.rays.get()) is None:
                return None
            source = source._replace(window=window)
            paths = self._spawn(source, sources, kept.image(wanted[0]) if kept else None)
        if paths is None:
            return kept
        branching = Branching.WEIGHED if kept else Branching.COLLECTED
        branching = branching if source.sample.shot.scene_has.glass else Branching.MERGED
        tracer = PathTracer(device, sources.light, scene, sources.lamps, source, branching)
        kept = kept or _LobeEstimates(window)
        followed = tracer.follow(paths, wanted, kept.hits)
        weights = followed.branches[0] if followed.branches else device.black
        if followed.branches and branching is Branching.COLLECTED:
            weights, kept.branches = self._follow_branches(
                tracer, PathMaps(*followed.branches), paths, wanted
            )
        with timing("Rays"):
            for output, total in followed.totals.items():
                branches = Branches(kept.branches[output], weights) if kept.branches else None
                kept.light[output] = denoise(
                    device, source, sources.light.environment.maps, total, followed.roughness, paths.mask,
                    branches=branches, over=kept.light.get(output),
                )  # fmt: skip
        return kept

    def _follow_branches(
        self, tracer: PathTracer, branches: PathMaps, trunks: Paths, wanted: Sequence[Output]
    ) -> tuple[Texture, dict[Output, Texture]]:
        """Their weights and their light. They are faint, so they are followed in the full samples alone."""
        device, source, world = self._device, tracer.source, tracer.sources.environment.maps
        weights, program = (
            device.targets.acquire(source.size, "R32F"),
            device.programs.get("specular/weigh.glsl"),
        )
        device.fill(program, [weights], Inputs(branches), clear=True, mask=trunks.mask)
        if (paths := Paths.of(device, branches, weights, trunks.area)) is None:
            return weights, {}
        followed = replace(tracer, branching=Branching.MERGED).follow(paths, wanted, [])
        with device.stopwatch.timing("Rays"):
            return weights, {
                output: denoise(
                    device, source, world, total, followed.roughness, paths.mask, per_weight=weights
                ).result
                for output, total in followed.totals.items()
            }

    def _find_window(self, source: PathSource) -> Rect | None:
        """Around the pixels that send a ray, with room for the other samples' jitter."""
        area = _sending_area(source)
        weights = self._weights(source, source.flags, Inputs(), drawing.Mask(source.gbuffer.drawn, area))
        coverage = coverage_of(self._device, weights, area)
        return window_around(coverage.area.grown(2, 2).within(source.window)) if coverage.pixels else None

    def _weights(self, source: PathSource, flags: list[str], inputs: Inputs, mask: drawing.Mask) -> Texture:
        weights = self._device.targets.acquire(source.size, "R32F")
        program = self._device.programs.get("specular/mask.glsl", flags)
        self._device.fill(program, [weights], Inputs(source.inputs, inputs), clear=True, mask=mask)
        return weights

    def _spawn(self, source: PathSource, sources: SpecularSources, kept: TracedImage | None) -> Paths | None:
        device, sample, area = self._device, source.sample, source.in_window(_sending_area(source))
        contrast = _SHOWING_CONTRASTS[sample.index % 2] / sample.shot.full_samples
        inputs = Inputs(kept, picture_map=sources.picture or device.black, contrast=contrast)
        weights = self._weights(
            source, source.flags + ["PARTIAL"] * bool(kept), inputs, drawing.Mask(area=area)
        )
        maps = PathMaps.acquire(device, source.size)
        if paths := Paths.of(device, maps, weights, area):
            inputs = Inputs(source.inputs, source.noise(), medium=sources.medium)
            device.fill(
                device.programs.get("specular/spawn.glsl", source.flags), maps, inputs, mask=paths.mask
            )
        return paths


def _sending_area(source: PathSource) -> Rect:
    sample, shown = source.sample, source.sample.shot.areas.shown
    return source.gbuffer.area(
        shown.grown(_APRON, _APRON).within(sample.view.rect) if sample.is_full else shown
    )
