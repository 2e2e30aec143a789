"""The trees that stand in for a material where its shading does not matter."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...data.scene import DEFAULT_UV, TO_NEXT, TO_PREVIOUS, SceneData, ShaderTree
from ...data.surface_data import Quantity, SurfaceData

_ATTRIBUTES = {Quantity.UV: (DEFAULT_UV,), Quantity.VECTOR: (TO_PREVIOUS, TO_NEXT)}


@lru_cache(maxsize=256)
def even_opacity_tree(opacity: float) -> ShaderTree:
    """For any material of even opacity."""
    values = np.array([(0, 0, 0, 0), (1 - opacity, 0, 0, 0)], np.float32)
    return ShaderTree("Outline", '#include "geometry/even_opacity.glsl"', values, opacity=opacity)


def data_tree(scene: SceneData, key: int, item: SurfaceData) -> ShaderTree:
    """For ``shaders/output/surface_data.glsl``."""
    if item.quantity is Quantity.AOV:
        # Where a material writes no such AOV, a clear tree leaves it empty.
        return scene.materials[key].aovs.get(item.aov, even_opacity_tree(0.0))
    values = np.zeros((2, 4), np.float32)
    values[1, 1] = scene.mattes.materials[key] if scene.mattes else 0
    return replace(even_opacity_tree(1.0), values=values, attributes=_ATTRIBUTES.get(item.quantity, ()))
