"""The direct light: one draw per lamp, added up, after one for each part of a large lamp."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...data.constants import R2_STEP
from ...data.sampling import sequence_point
from ...data.scene import Lamp
from ...data.shot import Sample
from ...device import drawing
from ...device.drawing import Device
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.surface_buffer import GBuffer, SurfaceBuffer
from ..world.environment import EnvironmentMaps
from .shadows import ShadowedLamp, Shadows
from .source import lamp_flags, lamp_uniforms
from .transmittance import TransmittanceMap

# Fewer per draw leave the blocker search too little to go on.
_FEWEST_TAPS = 4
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


def draw_direct_light(
    device: Device,
    sample: Sample,
    surfaces: SurfaceBuffer,
    lamps: Sequence[ShadowedLamp],
    transmittance: Sequence[TransmittanceMap | None],
    world: EnvironmentMaps,
    over: Texture | None = None,
) -> Texture:
    if not lamps:
        return device.black
    target, eye = over or device.targets.acquire(surfaces.rect.size), surfaces.eye
    for number, (lamp, shadows) in enumerate(lamps):
        flags, taps, shadow = lamp_flags(lamp), _taps(sample, surfaces, len(shadows) or 1), Inputs()
        if len(shadows) > 1:
            flags += ["PARTS"]
            shadow = Inputs(parts_map=_draw_parts(device, sample, surfaces, shadows, taps))
        elif shadows:
            flags += [*shadows[0][1].flags, sample.shot.settings.shadow_filter]
            shadow = shadows[0][1].inputs(lamp, eye)
        if tinting := transmittance[number]:
            flags += ["TRANSMITTANCE"]
            shadow = Inputs(shadow, tint_map=_draw_tint(device, sample, surfaces, lamp, tinting))
        flags += ["COAT"] * sample.shot.scene_has.coat + ["LINKED"] * bool(lamp.unlit_classes)
        flags += ["PROFILED"] * bool(lamp.profile)
        device.fill(
            device.programs.get("lamps/lamp.glsl", [*surfaces.flags, *flags]), [target],
            Inputs(surfaces.inputs, world, lamp_uniforms(lamp, eye), taps, shadow),
            mask=_lit_pixels(sample, surfaces), blend=drawing.ADD if number else "NONE", work=taps.work,
        )  # fmt: skip
    return target


def draw_through_glass(
    device: Device, sample: Sample, front: GBuffer, rays: Inputs, lamps: Sequence[ShadowedLamp]
) -> Texture | None:
    """The lamps themselves, as the bent rays that start at the `front` layer see them."""
    shot, eye = sample.shot, front.view.eye
    seen = [item for item in lamps if item.lamp.transmission]
    target = device.targets.acquire(front.rect.size) if seen else None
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
        device.fill(
            device.programs.get("lamps/through_glass.glsl", flags), [target], inputs,
            mask=front.mask(shot.areas.shown), blend=drawing.ADD if number else "NONE",
        )  # fmt: skip
    return target


def _draw_tint(
    device: Device, sample: Sample, surfaces: SurfaceBuffer, lamp: Lamp, tinting: TransmittanceMap
) -> Texture:
    target, eye = device.targets.acquire(surfaces.rect.size), surfaces.eye
    taps = _taps(sample, surfaces, 1)
    sized = lamp if sample.shot.settings.shadow_filter == "PCSS" else replace(lamp, radius=0.0)
    flags = [*surfaces.flags, *lamp_flags(lamp)[:1], *tinting.nearest.flags]
    device.fill(
        device.programs.get("lamps/transmittance.glsl", flags), [target],
        Inputs(surfaces.inputs, lamp_uniforms(sized, eye), taps, tinting.inputs(lamp, eye)),
        mask=_lit_pixels(sample, surfaces), work=taps.work,
    )  # fmt: skip
    return target


def _draw_parts(
    device: Device, sample: Sample, surfaces: SurfaceBuffer, shadows: Shadows, taps: _Taps
) -> Texture:
    target, eye = device.targets.acquire(surfaces.rect.size), surfaces.eye
    for number, (part, shadow) in enumerate(shadows):
        # Parts with the same pattern would add their grain up.
        turned = taps._replace(sequence=(taps.sequence + np.multiply(R2_STEP, number)) % 1)
        flags = [*surfaces.flags, *lamp_flags(part)[:1], *shadow.flags, sample.shot.settings.shadow_filter]
        device.fill(
            device.programs.get("lamps/lamp_part.glsl", flags), [target],
            Inputs(surfaces.inputs, lamp_uniforms(part, eye), turned, shadow.inputs(part, eye)),
            mask=_lit_pixels(sample, surfaces), blend=drawing.ADD if number else "NONE", work=taps.work,
        )  # fmt: skip
    return target


def _lit_pixels(sample: Sample, surfaces: SurfaceBuffer) -> drawing.Mask:
    # The test of convergence looks just past the frame.
    return surfaces.mask(sample.shot.areas.shown if sample.index else sample.shot.areas.shown.grown(2, 2))


def _taps(sample: Sample, surfaces: SurfaceBuffer, parts: int) -> _Taps:
    settings, index = sample.shot.settings, sample.index
    # The first sample decides which pixels are in a penumbra, and so get the others.
    searches = settings.samples if index else min(settings.samples, 2)
    return _Taps(
        surfaces.rect[:2],
        np.array(sequence_point(index)),
        _taps_per_draw(settings.shadow_blocker_taps, searches * parts),
        _taps_per_draw(settings.shadow_filter_taps, settings.samples * parts),
    )


def _taps_per_draw(taps: int, draws: int) -> int:
    return max(math.ceil(taps / draws), min(taps, _FEWEST_TAPS))
