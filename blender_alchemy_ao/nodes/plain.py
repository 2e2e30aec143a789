"""Trees for surfaces and worlds that have no nodes, or whose nodes cannot be used."""

from dataclasses import replace
from functools import lru_cache

import bpy

from ..data.scene import ShaderTree
from .builder import Builder, Numbers
from .values import COLOR, SHADER, Value


def matte_tree(name: str, color: Numbers, pass_index: int = 0) -> ShaderTree:
    builder = Builder(name)
    surface = Value(SHADER, f"diffuse_surface({builder.data(COLOR, color)}, point.normal)")
    return builder.finish(name, surface, pass_index)


def glowing_tree(name: str, color: Numbers) -> ShaderTree:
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
        "Default", Value(SHADER, "principled_surface(default_principled(point.normal), point)")
    )


def without_emission(tree: ShaderTree) -> ShaderTree:
    source = (
        tree.source.replace("Surface node_tree(", "Surface emitting_tree(") + '\n#include "nodes/unlit.glsl"'
    )
    return replace(tree, source=source, emits=False)


@lru_cache(maxsize=1)
def default_volume() -> ShaderTree:
    """Cycles' smoke for a Volume object with no material."""
    builder = Builder("")
    builder.include("volume")
    code = (
        f"principled_volume(vec3(0.5), {builder.attribute('NAMED', 'density')}.x, 0.0, vec3(0.0), vec3(0.0))"
    )
    return builder.finish("Default", Value(SHADER, code))
