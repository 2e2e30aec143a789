"""Reads lamps in Cycles' units."""

import math
from collections.abc import Callable, Iterator
from typing import Any, cast

import numpy as np
from bpy.types import AreaLight, Light, Object, PointLight, SpotLight, SunLight
from mathutils import Matrix

from ..data.scene import Lamp
from ..data.view import as_vector
from ..nodes.context import TreeContext
from ..nodes.lamp_tree import read_lamp_tree
from . import arrays

AnyLight = SunLight | PointLight | SpotLight | AreaLight
Shape = tuple[dict[str, Any], float]  # fields of a Lamp, and its intensity per watt


def read(
    obj: Object, holder: Object, matrix_world: Matrix, context: TreeContext, warnings: dict[str, None]
) -> Iterator[Lamp]:
    """Yields nothing for a lamp that gives no light."""
    light, matrix = cast(AnyLight, obj.data), np.array(matrix_world)
    # A portal only guides Cycles' sampling of the world.
    if light.type == "AREA" and getattr(getattr(light, "cycles", None), "is_portal", False):
        return
    scale = np.linalg.norm(matrix[:3, :3], axis=0)
    if not arrays.in_range(matrix).all() or (light.type != "POINT" and not scale.all()):
        return
    tree = read_lamp_tree(light, context)
    warnings |= dict.fromkeys(tree.warnings)
    is_turned = light.type != "POINT" or (tree.varying and scale.all())
    x, y, z = (matrix[:3, :3] / scale).T if is_turned else np.eye(3)
    shape, per_watt = _SHAPES[light.type](light, scale)
    intensity = _color(light) * per_watt * tree.color
    if intensity.any() and np.isfinite(intensity).all():
        yield Lamp(
            light.type,
            as_vector(matrix[:3, 3]),
            (as_vector(x), as_vector(y), as_vector(z)),
            as_vector(intensity),
            casts_shadow=light.use_shadow,
            diffuse=obj.visible_diffuse and holder.visible_diffuse,
            specular=obj.visible_glossy and holder.visible_glossy,
            transmission=obj.visible_transmission and holder.visible_transmission,
            lights_volumes=obj.visible_volume_scatter and holder.visible_volume_scatter,
            tree=tree.varying,
            scale=as_vector(scale) if tree.varying and is_turned else (1.0, 1.0, 1.0),
            **shape,
        )


def _color(light: AnyLight) -> np.ndarray:
    color = np.array(light.color) * light.energy * 2 ** getattr(light, "exposure", 0.0)
    if getattr(light, "use_temperature", False):
        color *= light.temperature_color
    return color


def _is_normalized(light: Light) -> bool:
    return bool(getattr(light, "normalize", True))


def _sun(light: SunLight, _scale: np.ndarray) -> Shape:
    half_angle = min(light.angle, math.radians(170)) / 2
    disc = math.pi * math.sin(half_angle) ** 2
    return {"radius": math.tan(half_angle)}, 1.0 if _is_normalized(light) or not disc else disc


def _point(light: PointLight | SpotLight, _scale: np.ndarray) -> Shape:
    radius = light.shadow_soft_size
    area = 1.0 if _is_normalized(light) else 4 * math.pi * radius**2 or 4.0
    return {"radius": radius, "soft_falloff": light.use_soft_falloff}, area / (4 * math.pi)


def _spot(light: SpotLight, scale: np.ndarray) -> Shape:
    shape, per_watt = _point(light, scale)
    cone_scale = (float(scale[0] / scale[2]), float(scale[1] / scale[2]))
    return shape | {
        "spread": light.spot_size / 2,
        "blend": light.spot_blend,
        "cone_scale": cone_scale,
    }, per_watt


def _area(light: AreaLight, scale: np.ndarray) -> Shape:
    width = float(light.size * scale[0])
    height = float((light.size_y if light.shape in ("RECTANGLE", "ELLIPSE") else light.size) * scale[1])
    is_round = light.shape in ("DISK", "ELLIPSE")
    area = width * height * (math.pi / 4 if is_round else 1)
    shape = {"half_size": (width / 2, height / 2), "is_round": is_round, "spread": light.spread / 2}
    per_watt = (float(area > 0) if _is_normalized(light) else area) / math.pi
    return shape | {"radius": math.sqrt(area / math.pi)}, per_watt


_SHAPES: dict[str, Callable[..., Shape]] = {"SUN": _sun, "POINT": _point, "SPOT": _spot, "AREA": _area}
