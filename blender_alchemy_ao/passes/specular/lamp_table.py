"""The lamps as shapes that a ray can meet. ``shaders/specular/lamps.glsl`` has the layout."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...data.constants import DISC_LAMP, DISTANT_LAMP, RECTANGLE_LAMP, ROUND_LAMP
from ...data.scene import Lamp
from ...data.view import Vector3
from ...device import textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..lamps.source import lamp_flags, lamp_uniforms

_COLUMNS = 6


class LampTable(NamedTuple):
    texture: Texture
    suns: int
    lamps: int  # the suns too
    origin: Vector3

    @property
    def flags(self) -> list[str]:
        return ["LOCAL_LAMPS"] * (self.lamps > self.suns)

    def inputs(self, eye: Vector3) -> Inputs:
        return Inputs(
            lamp_map=self.texture, suns=self.suns, lamps=self.lamps, lamp_shift=np.subtract(eye, self.origin)
        )


def lamp_table(lamps: Sequence[Lamp], origin: Vector3) -> LampTable:
    seen = sorted(
        (lamp for lamp in lamps if lamp.specular or lamp.transmission), key=lambda lamp: lamp.kind != "SUN"
    )
    rows = np.array([_row(lamp, origin) for lamp in seen]) if seen else np.zeros((1, _COLUMNS, 4))
    return LampTable(textures.from_array(rows), sum(lamp.kind == "SUN" for lamp in seen), len(seen), origin)


def _row(lamp: Lamp, origin: Vector3) -> list[tuple[float, ...]]:
    kind, size, gain = DISTANT_LAMP if lamp.kind == "SUN" else ROUND_LAMP, (lamp.radius, lamp.radius), 1.0
    edge, blend, *_ = lamp_uniforms(lamp, origin).cone
    if lamp.kind == "AREA":
        kind, size, edge, blend = DISC_LAMP if lamp.is_round else RECTANGLE_LAMP, lamp.half_size, 0.0, 1e-5
    if "NARROW" in lamp_flags(lamp):
        # The beam fades to its edge, and carries all of the lamp's power.
        edge = min(math.cos(lamp.spread), 1 - 1e-5)
        blend, gain = 1 - edge, 2 / (1 - edge**2)
    return [
        (*np.subtract(lamp.position, origin), kind),
        *((*axis, number) for axis, number in zip(lamp.axes, (*size, edge), strict=True)),
        (*np.multiply(lamp.intensity, gain), blend),
        (lamp.specular, lamp.transmission, 0, 0),
    ]
