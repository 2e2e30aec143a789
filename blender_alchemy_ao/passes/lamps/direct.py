"""The direct light: one draw per lamp, added up, after one for each part of a large lamp."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...data.constants import R2_STEP
from ...data.sampling import sequence_point
from ...data.scene import Lamp, Lobes
from ...data.shot import Sample
from ...data.view import Rect
from ...device import drawing
from ...device.drawing import Device
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ..geometry.media_atlas import Media
from ..geometry.surface_buffer import PointBuffer, SurfaceBuffer
from ..world.environment import EnvironmentMaps
from .lamp_trees import draw_lamp_color
from .shadows import ShadowedLamp, Shadows
from .source import class_bits, lamp_flags, lamp_uniforms
from .transmittance import TransmittanceMap

# Fewer per draw leave the blocker search too little to go on.
_FEWEST_TAPS = 4
_WORK_PER_TAP = 4
_WORK_PER_RAY = 100
# A wider sun has wider penumbrae, whose grain shows more.
_SUN_RADIUS_PER_RAY = 0.04
_MOST_SHADOW_RAYS = 4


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
    query: Binding | None,
    media: Media | None,
    entering: Texture | None = None,
) -> Texture:
    """With a ray `query`, short rays close the shadow maps' seams. On stored points, rays replace a sun's.

    With `entering`, the light of subsurface lobes is drawn there instead.
    """
    if not lamps:
        return device.black
    target, eye = device.targets.acquire(surfaces.rect.size), surfaces.eye
    is_anywhere, mask = (
        isinstance(surfaces, PointBuffer) and not surfaces.is_in_view,
        lit_pixels(sample, surfaces),
    )
    for number, (lamp, shadows) in enumerate(lamps):
        flags, taps, shadow = lamp_flags(lamp), _taps(sample, surfaces, len(shadows) or 1), Inputs()
        tint = None
        if query and is_anywhere and lamp.kind == "SUN" and lamp.casts_shadow:
            tint = _trace_shadow(device, sample, surfaces, lamp, query)
        elif len(shadows) > 1:
            flags += ["PARTS"]
            shadow = Inputs(parts_map=_draw_parts(device, sample, surfaces, shadows, taps))
        elif shadows:
            flags += [*shadows[0][1].flags, sample.shot.settings.shadow_filter]
            shadow = shadows[0][1].inputs(lamp, eye)
        if query and tint is None and shadows:
            flags += ["CONTACT_RAYS", *query.flags]
            shadow = Inputs(query.inputs, shadow, unblocking=class_bits(lamp.unblocking_classes))
        if tint is None and (tinting := transmittance[number]):
            tint = _draw_tint(device, sample, surfaces, lamp, tinting)
        flags += ["TRANSMITTANCE"] * bool(tint)
        flags += ["COAT"] * (
            sample.shot.scene_has.coat and surfaces.maps.emission_map is not device.black
        ) + ["LINKED"] * bool(lamp.unlit_classes)
        color = draw_lamp_color(device, sample, surfaces, lamp, mask) if lamp.tree else None
        if media and lamp.casts_shadow:
            color = _draw_media_shadow(device, sample, surfaces, lamp, media, color)
        maps = Inputs(tint_map=tint, color_map=color)
        flags += ["COLORED"] * bool(color) + ["DIFFUSES"] * bool(entering)
        device.fill(
            device.programs.get("lamps/lamp.glsl", [*surfaces.flags, *flags]),
            [target, *filter(None, [entering])],
            Inputs(surfaces.inputs, world, lamp_uniforms(lamp, eye), taps, shadow, maps),
            mask=mask, blend=drawing.ADD if number else "NONE", work=taps.work,
        )  # fmt: skip
    return target


def _draw_media_shadow(
    device: Device, sample: Sample, surfaces: SurfaceBuffer, lamp: Lamp, media: Media, color: Texture | None
) -> Texture:
    """Multiplies the `color`, if there is one."""
    target, eye = color or device.targets.acquire(surfaces.rect.size), surfaces.eye
    device.fill(
        device.programs.get("lamps/media_shadow.glsl", [*surfaces.flags, *lamp_flags(lamp)[:1]]), [target],
        Inputs(surfaces.inputs, lamp_uniforms(lamp, eye), _taps(sample, surfaces, 1), media.inputs(eye)),
        blend="MULTIPLY" if color else "NONE", mask=lit_pixels(sample, surfaces), work=_WORK_PER_RAY,
    )  # fmt: skip
    return target


def _trace_shadow(
    device: Device, sample: Sample, surfaces: SurfaceBuffer, lamp: Lamp, query: Binding
) -> Texture:
    target = device.targets.acquire(surfaces.rect.size)
    sized = lamp if sample.shot.settings.shadow_filter == "PCSS" else replace(lamp, radius=0.0)
    rays = min(1 + int(sized.radius / _SUN_RADIUS_PER_RAY), _MOST_SHADOW_RAYS)
    inputs = Inputs(
        query.inputs, surfaces.inputs, lamp_uniforms(sized, surfaces.eye), _taps(sample, surfaces, 1),
        rays=rays, unblocking=class_bits(lamp.unblocking_classes),
    )  # fmt: skip
    program = device.programs.get("lamps/traced_shadow.glsl", [*surfaces.flags, *query.flags])
    device.fill(program, [target], inputs, mask=lit_pixels(sample, surfaces), work=rays * _WORK_PER_RAY)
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
        mask=lit_pixels(sample, surfaces), work=taps.work,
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
            mask=lit_pixels(sample, surfaces), blend=drawing.ADD if number else "NONE", work=taps.work,
        )  # fmt: skip
    return target


def lit_window(sample: Sample) -> Rect:
    areas = sample.shot.areas
    if sample.is_full and Lobes.SUBSURFACE in sample.shot.scene_has.lobes:
        return areas.probed.grown(2, 2)  # light spreads in from there
    # The test of convergence looks just past the frame.
    return areas.shown if sample.index else areas.shown.grown(2, 2)


def lit_pixels(sample: Sample, surfaces: SurfaceBuffer) -> drawing.Mask:
    return surfaces.mask(lit_window(sample))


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
