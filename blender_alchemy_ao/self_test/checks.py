"""The table of checks. A new feature adds a line, and a function in `scenes` if none there fits."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import bpy

from ..studio.handles import scene_of, settings_of
from . import scenes
from .stage import CheckScene


class Check(NamedTuple):
    name: str
    measure: Callable[[CheckScene], float]
    low: float
    high: float
    settings: dict[str, object] = {}


def _ao(**settings: object) -> dict[str, object]:
    return {"debug_view": "AO", **settings}


# The estimators are calibrated for a whole picture, so a crease may be darker or lighter than the exact 0.5.
_CORNER = (0.25, 0.85)

FEATURES = (
    Check("White furnace", scenes.furnace, 0.98, 1.02),
    Check("White furnace, metal", scenes.metal_furnace, 0.96, 1.04),
    Check("White furnace, one sample", scenes.furnace, 0.98, 1.02, {"samples": 1}),
    Check("White furnace, bent normals", scenes.furnace, 0.98, 1.02, {"use_bent_normals": True}),
    Check("Corner, fragment blur", scenes.corner, *_CORNER, _ao(blur_method="FRAGMENT")),
    Check("Corner, compute blur", scenes.corner, *_CORNER, _ao(blur_method="COMPUTE")),
    Check("Corner, half resolution", scenes.corner, *_CORNER, _ao(use_half_resolution=True)),
    Check("Corner, depth mips", scenes.corner, *_CORNER, _ao(use_depth_mips=True)),
    Check("Corner, second layer", scenes.corner, *_CORNER, _ao(second_layer="ON")),
    Check("Sun", scenes.sun, 0.49, 0.51),
    Check("Point lamp", scenes.point_lamp, 0.97, 1.03),
    Check("Area lamp", scenes.area_lamp, 0.97, 1.03),
    Check("Shadow, hard", scenes.shadow, 0, 0.02, {"shadow_filter": "HARD"}),
    Check("Shadow, PCF", scenes.shadow, 0, 0.02, {"shadow_filter": "PCF"}),
    Check("Shadow, PCSS", scenes.shadow, 0, 0.02, {"shadow_filter": "PCSS"}),
    Check("Image texture", scenes.texture, 0.205, 0.225),
    Check("Transparency", scenes.transparency, 0.73, 0.77),
    Check("White furnace, glass", scenes.glass_furnace, 0.96, 1.04),
    Check("Coat", scenes.coat, 0.035, 0.045),
    Check("Shadow catcher", scenes.shadow_catcher, 0.98, 1.001),
    Check("World shadows", scenes.world_shadow, 0.41, 0.48, {"use_world_shadows": True, "bounces": 0}),
    Check("Light from a glowing surface", scenes.glow, 0.51, 0.6, {"bounces": 1}),
    Check(
        "White furnace, bounces", scenes.bounce_furnace, 0.93, 1.05, {"use_world_shadows": True, "bounces": 8}
    ),
    Check("Reflections", scenes.reflection, 0.93, 1.05, {"use_reflections": True}),
    Check("Refraction", scenes.refraction, 0.97, 1.03),
    Check("Translucent", scenes.translucency, 0.49, 0.51),
    Check("White furnace, subsurface and sheen", scenes.soft_furnace, 0.96, 1.04),
    Check("Shader to RGB", scenes.shader_to_rgb, 0.49, 0.51),
    Check("Backface culling", scenes.backface_culling, 0.99, 1.01, {"use_backface_culling": True}),
    Check("Fog", scenes.fog, 0.45, 0.5),
    Check("Hair", scenes.hair, 0.47, 0.53),
    Check("Panorama", scenes.panorama, 0.48, 0.52),
    Check("Displacement", scenes.displacement, 0.99, 1.01),
    Check("Light groups", scenes.light_groups, 0.49, 0.51),
    Check("Bake", scenes.baked_occlusion, 0.42, 0.48, {"radius": 1000}),
    Check("Light linking", scenes.light_linking, 0.49, 0.51),
    Check("Motion blur", scenes.motion_blur, 0.44, 0.56, {"samples": 32}),
    Check("Motion blur from velocity", scenes.velocity_blur, 0.44, 0.56, {"samples": 32}),
)


def all_checks() -> list[Check]:
    return [*_estimator_checks(), *FEATURES]


def _estimator_checks() -> Iterator[Check]:
    estimators = settings_of(scene_of(bpy.context)).bl_rna.properties["estimator"]
    assert isinstance(estimators, bpy.types.EnumProperty)
    for item in estimators.enum_items:
        settings = _ao(estimator=item.identifier)
        # A plane fills half of the Sphere estimator's ball, and a right angle three quarters.
        plane, corner = (
            ((0.44, 0.56), (0.15, 0.42)) if item.identifier == "SPHERE" else ((0.98, 1.001), _CORNER)
        )
        yield Check(f"{item.name}, open plane", scenes.open_plane, *plane, settings)
        yield Check(f"{item.name}, corner", scenes.corner, *corner, settings)
