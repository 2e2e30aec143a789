"""Adds what shows through glass: the opaque surfaces, the world and the lamps."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ...data import outputs
from ...data.outputs import Output
from ...data.sampling import radical_inverse
from ...data.shot import Areas, Sample
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.convergence import Converged
from ..geometry.scene_buffers import tree_inputs
from ..geometry.surface_buffer import GBuffer
from ..lamps.direct import draw_through_glass
from ..shading.illumination import Effort, Estimates, Illumination, Light, LightSources
from ..shading.shading import shade
from ..transparency.ray_state import RayState, shaded_pixels
from .sums import Sums

_WORK_PER_BENT_RAY = 256
_TURN_PER_SAMPLE = math.sqrt(2)  # the golden angle would lay one sample's rays on the next one's
_MOST_OVERVIEW_PIXELS = 1 << 20
_OVERVIEW_PIXELS_PER_MB = 768


class Behind(NamedTuple):
    """The opaque surfaces that a bent ray can end on, and each output of light on them."""

    gbuffer: GBuffer
    pictures: dict[Output, Texture]


@dataclass
class RefractionHistory:
    overview: Behind | None = None
    behind: Behind | None = None  # a partial sample draws only some of its pixels anew
    estimates: Estimates = field(default_factory=Estimates)


class RefractionPass:
    def __init__(self, device: drawing.Device, illumination: Illumination) -> None:
        self._device = device
        self._illumination = illumination

    def add(
        self,
        sums: Sums,
        sample: Sample,
        gbuffer: GBuffer,
        light: Light,
        rays: RayState | None,
        sources: LightSources,
        history: RefractionHistory,
        converged: Converged | None,
    ) -> dict[Output, Texture]:
        """Returns the outputs that need not be shaded again."""
        history.overview = history.overview or self._overview(sums, sample, sources)
        if is_apart := sample.shot.scene_has.other_through_glass:
            history.behind = self._drawn(sums, sample, sources, history.estimates)
        else:
            before = history.behind
            depth = (
                before.gbuffer.maps.depth_map
                if before
                else self._device.targets.acquire(gbuffer.rect.size, "R32F")
            )
            program = self._device.programs.get("transparency/keep_depth.glsl", ["PARTIAL"] * bool(converged))
            self._device.fill(
                program, [depth], Inputs(gbuffer.maps, converged_map=converged and converged.texture)
            )
            kept = replace(gbuffer, maps=gbuffer.maps._replace(depth_map=depth))
            history.behind = Behind(
                kept, self._pictures(sums, sample, gbuffer, light, before.pictures if before else {})
            )
        if rays:
            with self._device.stopwatch.timing("Transparency"):
                self._add_rays(sums, sample, rays, history.behind, history.overview, sources)
        return {o: p for o, p in history.behind.pictures.items() if o is not outputs.AMBIENT and not is_apart}

    def _overview(self, sums: Sums, sample: Sample, sources: LightSources) -> Behind | None:
        """For a tile or region, a coarse picture of the whole frame, since bent rays leave it."""
        shot, view = sample.shot, sample.shot.view
        if shot.areas.shown == view.rect:
            return None
        affordable = shot.settings.memory_budget * _OVERVIEW_PIXELS_PER_MB
        shrink = max(math.sqrt(view.rect.area / min(affordable, _MOST_OVERVIEW_PIXELS)), 1)
        width, height = (math.ceil(side / shrink) for side in view.size)
        pixel = (view.pixel[0] * view.size[0] / width, view.pixel[1] * view.size[1] / height)
        coarse = replace(view, size=(width, height), pixel=pixel)
        whole = replace(shot, view=coarse, areas=Areas(*[coarse.rect] * 4), is_tile=False)
        return self._drawn(sums, whole.sample(0), sources, Estimates())

    def _add_rays(
        self,
        sums: Sums,
        sample: Sample,
        rays: RayState,
        behind: Behind,
        overview: Behind | None,
        sources: LightSources,
    ) -> None:
        device, shot, world = self._device, sample.shot, sources.environment
        front = replace(behind.gbuffer, drawn=rays.mask.depth or behind.gbuffer.drawn)
        lamps = draw_through_glass(device, sample, front, Inputs(rays.maps), sources.lamps)
        shared = Inputs(
            behind.gbuffer.inputs, world.maps, rays.maps, sample.camera_inputs, tree_inputs(world.tree),
            shaded=shaded_pixels(shot), frame_offset=shot.areas.canvas[:2], frame_size=shot.view.size,
            sequence=(sample.index * _TURN_PER_SAMPLE % 1, radical_inverse(sample.index)),
            reach=2 * float(np.linalg.norm(np.ptp(shot.scene.box, axis=0))),
        )  # fmt: skip
        for output, picture in behind.pictures.items():
            shows_world = not output.stored and shot.scene.world_visibility.transmission
            flags = ["WORLD"] * shows_world + ["OVERVIEW"] * bool(overview)
            inputs = Inputs(
                shared, overview and _overview_inputs(overview, output), picture_map=picture,
                lamps_map=lamps if lamps and output.needs_lamps else device.black,
                film_roughness=shot.settings.film.glass_roughness if output.background is None else -1,
            )  # fmt: skip
            tree = world.tree.source if shows_world else ""
            device.fill(
                device.programs.get("transparency/add_refracted.glsl", flags, tree=tree),
                [sums.of(output, is_full=sample.is_full)], inputs,
                blend=drawing.ADD, mask=rays.mask, work=_WORK_PER_BENT_RAY,
            )  # fmt: skip

    def _drawn(self, sums: Sums, sample: Sample, sources: LightSources, kept: Estimates) -> Behind:
        gbuffer = sources.rasterizer.draw_through_glass(sample)
        light = self._illumination.light(
            sample, gbuffer, sources, kept, Effort(sample.shot.settings.far_light_rays)
        )
        return Behind(gbuffer, self._pictures(sums, sample, gbuffer, light, {}))

    def _pictures(
        self, sums: Sums, sample: Sample, gbuffer: GBuffer, light: Light, over: dict[Output, Texture]
    ) -> dict[Output, Texture]:
        # AO is not drawn on glass, so the ambient light that shows through it has to bring its own.
        shaded = {
            o: outputs.OCCLUDED_AMBIENT if o is outputs.AMBIENT else o for o in sums.outputs if o.is_light
        }
        return {
            o: shade(self._device, sample.shot, source, gbuffer, light, over.get(o))
            for o, source in shaded.items()
        }


def _overview_inputs(overview: Behind, output: Output) -> Inputs:
    maps = overview.gbuffer.maps
    return Inputs(
        overview_depth_map=maps.depth_map,
        overview_surface_map=maps.surface_map,
        overview_picture_map=overview.pictures[output],
    )
