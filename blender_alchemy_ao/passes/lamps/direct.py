"""The direct light: one draw per lamp, added up, after one for each part of a large lamp."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...data.sampling import GOLDEN_RATIO, radical_inverse
from ...data.scene import Lamp
from ...data.shot import Sample
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.gbuffer import GBuffer
from ..world.environment import EnvironmentMaps
from .shadows import ShadowedLamp, Shadows
from .source import lamp_flags, lamp_uniforms
from .veils import Veil

# Fewer per draw leave the blocker search too little to go on.
_FEWEST_TAPS = 4
_PART_STEP = (0.7548777, 0.5698403)  # the plastic number's low-discrepancy sequence
_WORK_PER_TAP = 4
_LEAST_ROUGH_SPREAD = 0.002  # as in shaders/transparency/add_refracted.glsl


class _Taps(NamedTuple):
    frame_offset: tuple[int, int]
    sequence: np.ndarray
    blocker_taps: int
    filter_taps: int

    @property
    def work(self) -> int:
        return _WORK_PER_TAP * (self.blocker_taps + self.filter_taps)


class LampPass:
    def __init__(self, device: drawing.Device) -> None:
        self._device = device

    def draw(
        self,
        sample: Sample,
        gbuffer: GBuffer,
        lamps: Sequence[ShadowedLamp],
        veils: Sequence[Veil | None],
        world: EnvironmentMaps,
    ) -> Texture:
        if not lamps:
            return self._device.black
        target, eye = self._device.targets.get("direct light", gbuffer.rect.size), gbuffer.view.eye
        for number, (lamp, shadows) in enumerate(lamps):
            flags, taps, shadow = lamp_flags(lamp), _taps(sample, gbuffer, len(shadows) or 1), Inputs()
            if len(shadows) > 1:
                flags += ["PARTS"]
                shadow = Inputs(parts_map=self._draw_parts(sample, gbuffer, shadows, taps))
            elif shadows:
                flags += [*shadows[0][1].flags, sample.shot.settings.shadow_filter]
                shadow = shadows[0][1].inputs(lamp, eye)
            if veil := veils[number]:
                flags += ["VEILED"]
                shadow = Inputs(shadow, tint_map=self._draw_tint(sample, gbuffer, lamp, veil))
            flags += ["COAT"] * sample.shot.scene_has.coat + ["LINKED"] * bool(lamp.unlit_classes)
            flags += ["PROFILED"] * bool(lamp.profile)
            self._device.fill(
                self._device.programs.get("lamps/lamp.glsl", flags), [target],
                Inputs(gbuffer.inputs, world, lamp_uniforms(lamp, eye), taps, shadow),
                mask=_lit_pixels(sample, gbuffer), blend=drawing.ADD if number else "NONE", work=taps.work,
            )  # fmt: skip
        return target

    def draw_through_glass(
        self, sample: Sample, front: GBuffer, rays: Inputs, lamps: Sequence[ShadowedLamp]
    ) -> Texture | None:
        """The lamps themselves, as the bent rays that start at the `front` layer see them."""
        shot, eye = sample.shot, front.view.eye
        seen = [item for item in lamps if item.lamp.transmission]
        target = self._device.targets.get("lamps through glass", front.rect.size) if seen else None
        for number, (lamp, shadows) in enumerate(seen):
            assert target is not None
            flags, taps, shadow = lamp_flags(lamp), _taps(sample, front, 1), Inputs()
            flags += ["PROFILED"] * bool(lamp.profile)
            if shadows:
                flags += [*shadows[0][1].flags, "HARD"]
                shadow = shadows[0][1].inputs(shadows[0][0], eye)
            inputs = Inputs(
                front.inputs, rays, lamp_uniforms(lamp, eye), taps, shadow,
                least_spread=-1 if lamp in shot.scene.lamps else _LEAST_ROUGH_SPREAD,
                film_roughness=shot.settings.film.glass_roughness,
            )  # fmt: skip
            self._device.fill(
                self._device.programs.get("lamps/through_glass.glsl", flags), [target], inputs,
                mask=front.mask(shot.rect), blend=drawing.ADD if number else "NONE",
            )  # fmt: skip
        return target

    def _draw_tint(self, sample: Sample, gbuffer: GBuffer, lamp: Lamp, veil: Veil) -> Texture:
        target, eye = self._device.targets.get("lamp tint", gbuffer.rect.size), gbuffer.view.eye
        taps = _taps(sample, gbuffer, 1)
        sized = lamp if sample.shot.settings.shadow_filter == "PCSS" else replace(lamp, radius=0.0)
        flags = [*lamp_flags(lamp)[:1], *veil.nearest.flags]
        self._device.fill(
            self._device.programs.get("lamps/veil.glsl", flags), [target],
            Inputs(gbuffer.inputs, lamp_uniforms(sized, eye), taps, veil.inputs(lamp, eye)),
            mask=_lit_pixels(sample, gbuffer), work=taps.work,
        )  # fmt: skip
        return target

    def _draw_parts(self, sample: Sample, gbuffer: GBuffer, shadows: Shadows, taps: _Taps) -> Texture:
        target, eye = self._device.targets.get("lamp parts", gbuffer.rect.size), gbuffer.view.eye
        for number, (part, shadow) in enumerate(shadows):
            # Parts with the same pattern would add their grain up.
            turned = taps._replace(sequence=(taps.sequence + np.multiply(_PART_STEP, number)) % 1)
            flags = [*lamp_flags(part)[:1], *shadow.flags, sample.shot.settings.shadow_filter]
            self._device.fill(
                self._device.programs.get("lamps/lamp_part.glsl", flags), [target],
                Inputs(gbuffer.inputs, lamp_uniforms(part, eye), turned, shadow.inputs(part, eye)),
                mask=_lit_pixels(sample, gbuffer), blend=drawing.ADD if number else "NONE", work=taps.work,
            )  # fmt: skip
        return target


def _lit_pixels(sample: Sample, gbuffer: GBuffer) -> drawing.Mask:
    # The search for detail looks just past the frame.
    return gbuffer.mask(sample.shot.rect if sample.index else sample.shot.rect.grown(2, 2))


def _taps(sample: Sample, gbuffer: GBuffer, parts: int) -> _Taps:
    settings, index = sample.shot.settings, sample.index
    # The first sample decides which pixels are in a penumbra, and so get the others.
    searches = settings.samples if index else min(settings.samples, 2)
    return _Taps(
        gbuffer.rect[:2],
        np.array((radical_inverse(index), index * GOLDEN_RATIO % 1)),
        _taps_per_draw(settings.shadow_blocker_taps, searches * parts),
        _taps_per_draw(settings.shadow_filter_taps, settings.samples * parts),
    )


def _taps_per_draw(taps: int, draws: int) -> int:
    return max(math.ceil(taps / draws), min(taps, _FEWEST_TAPS))
