"""Adds what shows through glass: the opaque surfaces, the world and the lamps."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...data.sampling import radical_inverse
from ...data.shot import Sample
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.gbuffer import GBuffer, Settled
from ..geometry.scene_buffers import tree_inputs
from ..illumination import Illumination, Sources
from ..transparency.sight import Sight, shaded_pixels
from .kinds import KINDS
from .outputs import sum_of, summed
from .shading import Light, Shading

_WORK_PER_BENT_RAY = 256
_TURN_PER_SAMPLE = math.sqrt(2)  # the golden angle would lay one sample's rays on the next one's
_MOST_OVERVIEW_PIXELS = 1 << 20
_OVERVIEW_PIXELS_PER_MB = 768


class Behind(NamedTuple):
    """The opaque surfaces that a bent ray can end on, and each output of light on them."""

    gbuffer: GBuffer
    pictures: dict[str, Texture]

    @property
    def unchanged(self) -> dict[str, Texture]:
        """The pictures that are just as the camera sees them."""
        return {} if self.gbuffer.name else {n: p for n, p in self.pictures.items() if n != "AMBIENT"}


class RefractionPass:
    def __init__(self, device: drawing.Device, illumination: Illumination) -> None:
        self._device = device
        self._illumination = illumination
        self._shading = Shading(device)

    def overview(self, sample: Sample, sources: Sources) -> Behind | None:
        """For a tile or region, a coarse picture of the whole frame, since bent rays leave it."""
        shot, view = sample.shot, sample.shot.view
        if shot.rect == view.rect or not shot.scene_has.glass:
            return None
        affordable = shot.settings.memory_budget * _OVERVIEW_PIXELS_PER_MB
        shrink = max(math.sqrt(view.rect.area / min(affordable, _MOST_OVERVIEW_PIXELS)), 1)
        width, height = (math.ceil(side / shrink) for side in view.size)
        pixel = (view.pixel[0] * view.size[0] / width, view.pixel[1] * view.size[1] / height)
        coarse = replace(view, size=(width, height), pixel=pixel)
        whole = replace(
            shot,
            view=coarse,
            rect=coarse.rect,
            gathered=coarse.rect,
            is_tile=False,
            canvas=coarse.rect,
            surroundings=coarse.rect,
        )
        return self._drawn(whole.sample(0), sources, "overview ")

    def behind(
        self, sample: Sample, gbuffer: GBuffer, light: Light, sources: Sources, settled: Settled | None
    ) -> Behind:
        """A partial sample draws only some pixels. The others keep what an earlier one left."""
        if sample.shot.scene_has.other_through_glass:
            return self._drawn(sample, sources, "through ")
        settled = None if sample.is_full else settled
        depth = self._device.targets.get("kept depth", gbuffer.rect.size, "R32F")
        program = self._device.programs.get("transparency/keep_depth.glsl", ["PARTIAL"] * bool(settled))
        self._device.fill(program, [depth], Inputs(gbuffer.maps, settled_map=settled and settled.texture))
        kept = replace(gbuffer, maps=gbuffer.maps._replace(depth_map=depth))
        return Behind(kept, self._pictures(sample, gbuffer, light))

    def add(
        self, sample: Sample, sight: Sight, behind: Behind, overview: Behind | None, sources: Sources
    ) -> None:
        device, shot, world = self._device, sample.shot, sources.environment
        lamps = self._illumination.lamps_through_glass(sample, sight, sources)
        shared = Inputs(
            behind.gbuffer.inputs, world.maps, sight.maps, sample.tree_context, tree_inputs(world.tree),
            shaded=shaded_pixels(shot), frame_offset=shot.canvas[:2], frame_size=shot.view.size,
            sequence=(sample.index * _TURN_PER_SAMPLE % 1, radical_inverse(sample.index)),
            reach=2 * float(np.linalg.norm(np.ptp(shot.scene.box, axis=0))),
        )  # fmt: skip
        for name, picture in behind.pictures.items():
            kind = KINDS[name]
            shows_world = not kind.quantity and shot.scene.world_visibility.transmission
            flags = ["WORLD"] * shows_world + ["OVERVIEW"] * bool(overview)
            inputs = Inputs(
                shared, overview and _overview_inputs(overview, name), picture_map=picture,
                lamps_map=lamps if lamps and kind.needs_lamps else device.black,
                film_roughness=shot.settings.film.glass_roughness if kind.background is None else -1,
            )  # fmt: skip
            tree = world.tree.source if shows_world else ""
            device.fill(
                device.programs.get("transparency/add_refracted.glsl", flags, tree=tree),
                [sum_of(device.targets, shot, name, not sample.is_full)], inputs,
                blend=drawing.ADD, mask=sight.mask, work=_WORK_PER_BENT_RAY,
            )  # fmt: skip

    def _drawn(self, sample: Sample, sources: Sources, name: str) -> Behind:
        settings = replace(sample.shot.settings, use_temporal=False)
        sample = replace(sample, shot=replace(sample.shot, settings=settings))
        gbuffer = self._illumination.gbuffer.draw_through_glass(sample, name)
        light = self._illumination.light(sample, gbuffer, sources)
        return Behind(gbuffer, self._pictures(sample, gbuffer, light))

    def _pictures(self, sample: Sample, gbuffer: GBuffer, light: Light) -> dict[str, Texture]:
        shot = sample.shot
        # AO is not drawn on glass, so the ambient light that shows through it has to bring its own.
        shaded = {name: "OCCLUDED_AMBIENT" if name == "AMBIENT" else name for name in summed(shot)}
        return {
            name: self._shading.picture(shot, source, gbuffer, light, f"{gbuffer.name}behind {name}")
            for name, source in shaded.items()
            if KINDS[name].is_light
        }


def _overview_inputs(overview: Behind, name: str) -> Inputs:
    maps = overview.gbuffer.maps
    return Inputs(
        overview_depth_map=maps.depth_map,
        overview_surface_map=maps.surface_map,
        overview_picture_map=overview.pictures[name],
    )
