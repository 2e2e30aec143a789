"""Trees for surfaces and worlds that have no nodes, or whose nodes cannot be used."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import bpy

from ..data.scene import ShaderTree
from .builder import Builder
from .values import COLOR, FLOAT, SHADER, Value


def matte_tree(name: str, color: Any, pass_index: int = 0) -> ShaderTree:
    builder = Builder(name)
    surface = Value(SHADER, f"diffuse_surface({builder.data(COLOR, color)}, point.normal)")
    return builder.finish(name, surface, pass_index)


def glowing_tree(name: str, color: Any) -> ShaderTree:
    builder = Builder(name)
    return builder.finish(name, Value(SHADER, f"emission_surface({builder.data(COLOR, color)})"))


@lru_cache(maxsize=1)
def default_tree() -> ShaderTree:
    """Cycles' surface for an empty material slot."""
    if bpy.app.version < (5, 0, 0):
        return matte_tree("Default", (0.8, 0.8, 0.8))
    builder = Builder("")
    builder.include("principled")
    return builder.finish(
        "Default", Value(SHADER, "principled_surface(default_principled(point.normal), point.incoming)")
    )


@lru_cache(maxsize=256)
def plain_tree(opacity: float) -> ShaderTree:
    """Stands in for any material of even opacity, where only its outline matters."""
    builder = Builder("")
    surface = Value(SHADER, f"transparent_surface(vec3({builder.data(FLOAT, 1 - opacity)}))")
    return builder.finish("Outline", replace(surface, transparency=1 - opacity))
