"""The direct light: one draw per lamp, added up, after one for each part of a large lamp."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...data.sampling import GOLDEN_RATIO, radical_inverse
from ...data.scene import Lamp
from ...data.settings import FrameSettings
from ...device import drawing
from ...device.textures import Texture
from ..geometry.gbuffer import GBuffer
from .shadows import Shadows

# Fewer per draw leave the blocker search too little to go on.
_FEWEST_TAPS = 4
_PART_STEP = (0.7548777, 0.5698403)  # the plastic number's low-discrepancy sequence
_WIDEST_BEAM = math.radians(89.9)
_NARROWEST_BEAM = math.radians(0.25)


class LampPass:
    def __init__(self, device: drawing.Device) -> None:
        self._device = device

    def draw(
        self,
        lamps: Sequence[tuple[Lamp, Shadows]],
        gbuffer: GBuffer,
        mask: drawing.Mask,
        settings: FrameSettings,
        index: int,
        inputs: dict[str, Any],
    ) -> Texture:
        if not lamps:
            return self._device.black
        target = self._device.targets.get("direct light", gbuffer.rect.size)
        inputs = inputs | gbuffer.inputs | {"frame_offset": gbuffer.rect[:2]}
        eye = gbuffer.view.eye
        for number, (lamp, shadows) in enumerate(lamps):
            flags, values = _flags(lamp), inputs | _lamp_inputs(lamp, eye)
            values |= _tap_inputs(settings, index, len(shadows) or 1)
            if len(shadows) > 1:
                flags += ["PARTS"]
                values["parts_map"] = self._draw_parts(shadows, gbuffer, mask, settings, values)
            elif shadows:
                shadow = shadows[0][1]
                flags += [*shadow.flags, settings.shadow_filter]
                values |= shadow.inputs(lamp, eye)
            program = self._device.programs.get("lamps/lamp.glsl", flags)
            self._device.fill(program, [target], values, mask=mask, blend=drawing.ADD if number else "NONE")
        return target

    def _draw_parts(
        self,
        shadows: Shadows,
        gbuffer: GBuffer,
        mask: drawing.Mask,
        settings: FrameSettings,
        inputs: dict[str, Any],
    ) -> Texture:
        target, eye = self._device.targets.get("lamp parts", gbuffer.rect.size), gbuffer.view.eye
        for number, (part, shadow) in enumerate(shadows):
            values = inputs | _lamp_inputs(part, eye) | shadow.inputs(part, eye)
            # Parts with the same pattern would add their grain up.
            values["sequence"] = np.add(inputs["sequence"], np.multiply(_PART_STEP, number)) % 1
            flags = [*_flags(part)[:1], *shadow.flags, settings.shadow_filter]
            program = self._device.programs.get("lamps/lamp_part.glsl", flags)
            self._device.fill(program, [target], values, mask=mask, blend=drawing.ADD if number else "NONE")
        return target


def _tap_inputs(settings: FrameSettings, index: int, parts: int) -> dict[str, Any]:
    # The first sample decides which pixels are in a penumbra, and so get the others.
    searches = settings.samples if index else min(settings.samples, 2)
    return {
        "sequence": (radical_inverse(index), index * GOLDEN_RATIO % 1),
        "blocker_taps": _taps_per_draw(settings.shadow_blocker_taps, searches * parts),
        "filter_taps": _taps_per_draw(settings.shadow_filter_taps, settings.samples * parts),
    }


def _taps_per_draw(taps: int, draws: int) -> int:
    return max(math.ceil(taps / draws), min(taps, _FEWEST_TAPS))


def _flags(lamp: Lamp) -> list[str]:
    if lamp.kind == "AREA":
        return ["AREA", "NARROW"] if lamp.spread < _WIDEST_BEAM else ["AREA"]
    return ["SUN"] if lamp.kind == "SUN" else []


def _lamp_inputs(lamp: Lamp, eye: Any) -> dict[str, Any]:
    edge = math.cos(lamp.spread) if lamp.kind == "SPOT" else -10.0
    beam = min(max(lamp.spread, _NARROWEST_BEAM), _WIDEST_BEAM) if lamp.kind == "AREA" else _WIDEST_BEAM
    return {
        "position": np.subtract(lamp.position, eye),
        "axes": np.transpose(lamp.axes),
        "intensity": lamp.intensity,
        "radius": lamp.radius,
        "beam": math.tan(beam),
        "lobes": (lamp.diffuse, lamp.specular),
        "cone": (edge, max((1 - edge) * lamp.blend, 1e-5), *lamp.cone_scale),
        "soft_falloff": lamp.soft_falloff,
        "half_size": lamp.half_size,
        "is_round": lamp.is_round,
    }
