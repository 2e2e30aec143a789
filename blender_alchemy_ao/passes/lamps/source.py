"""A lamp as the shaders know it."""

import math
from typing import NamedTuple

import numpy as np

from ...data.scene import Lamp
from ...data.view import Vector2, Vector3

_WIDEST_BEAM = math.radians(89.9)
_NARROWEST_BEAM = math.radians(0.25)


class LampUniforms(NamedTuple):
    position: np.ndarray
    axes: np.ndarray
    intensity: Vector3
    radius: float
    beam: float
    lobes: tuple[bool, bool]
    cone: tuple[float, float, float, float]
    soft_falloff: bool
    half_size: Vector2
    is_round: bool
    unlit: np.ndarray


def lamp_flags(lamp: Lamp) -> list[str]:
    if lamp.kind == "AREA":
        return ["AREA", "NARROW"] if lamp.spread < _WIDEST_BEAM else ["AREA"]
    return ["SUN"] if lamp.kind == "SUN" else []


def lamp_uniforms(lamp: Lamp, origin: Vector3) -> LampUniforms:
    edge = math.cos(lamp.spread) if lamp.kind == "SPOT" else -10.0
    beam = min(max(lamp.spread, _NARROWEST_BEAM), _WIDEST_BEAM) if lamp.kind == "AREA" else _WIDEST_BEAM
    return LampUniforms(
        position=np.subtract(lamp.position, origin),
        axes=np.transpose(lamp.axes),
        intensity=lamp.intensity,
        radius=lamp.radius,
        beam=math.tan(beam),
        lobes=(lamp.diffuse, lamp.specular),
        cone=(edge, max((1 - edge) * lamp.blend, 1e-5), *lamp.cone_scale),
        soft_falloff=lamp.soft_falloff,
        half_size=lamp.half_size,
        is_round=lamp.is_round,
        unlit=class_bits(lamp.unlit_classes),
    )


def class_bits(classes: frozenset[int]) -> np.ndarray:
    return np.frombuffer(sum(1 << number for number in classes).to_bytes(16, "little"), "<i4")
