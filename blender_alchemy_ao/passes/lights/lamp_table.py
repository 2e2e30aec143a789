"""The lamps as shapes that a ray can meet. ``shaders/lights/lamps.glsl`` has the layout."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...data import constants as c
from ...data.scene import Lamp
from ...data.shot import Sample
from ...data.view import Vector3
from ...device import textures
from ...device.drawing import Device
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..lamps.lamp_trees import mean_color
from ..lamps.source import class_bits, lamp_uniforms

_COLUMNS = 11


class LampTable(NamedTuple):
    texture: Texture
    lamps: list[Lamp]  # by row. The suns come first
    origin: Vector3

    @property
    def suns(self) -> int:
        return sum(lamp.kind == "SUN" for lamp in self.lamps)

    @property
    def flags(self) -> tuple[str, ...]:
        return ("LINKED",) * any(lamp.unlit_classes or lamp.unblocking_classes for lamp in self.lamps)

    def inputs(self, eye: Vector3) -> Inputs:
        return Inputs(_LampInputs(self.texture, len(self.lamps), self.suns, np.subtract(eye, self.origin)))


class _LampInputs(NamedTuple):
    lamp_map: Texture
    lamps: int
    suns: int
    lamp_eye: np.ndarray


def lamp_table(device: Device, sample: Sample, lamps: Sequence[Lamp]) -> LampTable:
    listed, origin = sorted(lamps, key=lambda lamp: lamp.kind != "SUN"), sample.view.eye
    rows = [_row(lamp, origin, mean_color(device, sample, lamp)) for lamp in listed]
    return LampTable(textures.from_array(np.array(rows or np.zeros((1, _COLUMNS, 4)))), listed, origin)


def _row(lamp: Lamp, origin: Vector3, color: Vector3) -> list[Sequence[float]]:
    given = lamp_uniforms(lamp, origin)
    size = lamp.half_size if lamp.kind == "AREA" else (lamp.radius, lamp.radius)
    linking = np.concatenate([class_bits(lamp.unlit_classes), class_bits(lamp.unblocking_classes)])
    return [
        (*given.position, _shape(lamp)),
        *((*axis, number) for axis, number in zip(lamp.axes, (*size, given.beam), strict=True)),
        (*lamp.intensity, _flags(lamp)),
        given.cone,
        (*color, 0),
        *linking.view("<u2").reshape(2, 4, 2).swapaxes(1, 2).reshape(4, 4),
    ]


def _shape(lamp: Lamp) -> int:
    if lamp.kind == "AREA":
        return c.DISC_LAMP if lamp.is_round else c.RECTANGLE_LAMP
    return c.DISTANT_LAMP if lamp.kind == "SUN" else c.SOFT_LAMP if lamp.soft_falloff else c.SPHERE_LAMP


def _flags(lamp: Lamp) -> int:
    # A ray that meets it knows only the mean of its tree, and is stopped by what casts no shadow from it.
    stands_in = bool(lamp.tree or lamp.unblocking_classes or not lamp.casts_shadow)
    return (
        c.LIGHTS_DIFFUSE * lamp.diffuse + c.LIGHTS_GLOSSY * lamp.specular
        + c.LIGHTS_TRANSMISSION * lamp.transmission + c.LIGHTS_FOG * lamp.lights_volumes
        + c.CASTS_SHADOW * lamp.casts_shadow + c.LAMP_STANDS_IN * stands_in
    )  # fmt: skip
