"""What the shader nodes share: which lobes their inputs may give them."""

import math
from typing import Any

import bpy

from ...data.constants import ROUGHEST_TRACED
from ...data.scene import Dependence, Lobes
from ..registry import Call
from ..values import Value
from .inputs import default_tangent

# Whether Cycles' rough diffuse lobe gives back the light that meets several facets.
DIFFUSE_MULTISCATTERS = bpy.app.version >= (4, 3, 0)
_METHODS: Any = bpy.types.ShaderNodeBsdfPrincipled.bl_rna.properties["subsurface_method"]
# Where there is a Random Walk (Legacy), the plain one does not divide its radius by 4π, as the others do.
RANDOM_WALK_REACH = 4 * math.pi if "RANDOM_WALK_LEGACY" in _METHODS.enum_items else 1.0


def subsurface_radius(radius: Value, scale: Value, method: str) -> str:
    return f"{radius} * {scale} * {RANDOM_WALK_REACH if method == 'RANDOM_WALK' else 1.0}"


def if_positive(n: Call, lobes: Lobes, *inputs: str) -> Lobes:
    return lobes if all(name in n and _may_be_positive(n[name]) for name in inputs) else Lobes.NONE


def _may_be_positive(value: Value) -> bool:
    return value.constant is None or value.constant.max() > 0


def smoothness(n: Call) -> Lobes:
    return Lobes.SMOOTH if (n["Roughness"].number or 0) < ROUGHEST_TRACED else Lobes.NONE


def mirroring(n: Call) -> Lobes:
    """Of a metal."""
    return Lobes.MIRROR if n.highest("Roughness") < ROUGHEST_TRACED else Lobes.NONE


def roughness_range(n: Call) -> tuple[float, float]:
    return max(n.lowest("Roughness"), 0), min(n.highest("Roughness"), 1)


def anisotropy(n: Call, amount: str) -> Lobes:
    return Lobes.NONE if n[amount].number == 0 else if_positive(n, Lobes.ANISOTROPY, "Roughness")


def tangent(n: Call) -> str:
    return n.linked_or("Tangent", lambda: default_tangent(n))


def thin_film(n: Call) -> Lobes:
    return if_positive(n, Lobes.THIN_FILM, "Thin Film Thickness")


def film_depends(n: Call) -> Dependence:
    """Its colour changes with the view, so rays cannot take such glass for plain."""
    return Dependence.PLACE if thin_film(n) else Dependence.NONE


def film(n: Call) -> str:
    return f"vec2({n.arguments('Thin Film Thickness', 'Thin Film IOR')})"
