"""Warnings for what a scene has and glTF cannot hold."""

from collections.abc import Iterable, Iterator
from typing import Any

import bpy
from bpy.types import Material, Object

_EXPORTED_SHADERS = (
    "BSDF_PRINCIPLED", "EMISSION", "BACKGROUND", "BSDF_TRANSPARENT", "MIX_SHADER", "ADD_SHADER", "GROUP",
    "GROUP_INPUT", "REROUTE",
)  # fmt: skip
_COMPUTED = (
    "BUMP",
    "VALTORGB",
    "CURVE_RGB",
    "HUE_SAT",
    "FRESNEL",
    "LAYER_WEIGHT",
    "AMBIENT_OCCLUSION",
    "BEVEL",
)


def of_objects(objects: Iterable[Any]) -> Iterator[str]:
    for obj in objects:
        if obj.type == "LIGHT" and obj.data.type == "AREA":
            yield f'"{obj.name}" is left out: glTF holds no area lamps'
        if any(
            item.settings.type == "HAIR" and item.settings.render_type == "PATH" for item in _particles(obj)
        ):
            yield f'The hair of "{obj.name}" is left out: glTF holds none'


def _particles(obj: Object) -> Iterator[Any]:
    modifiers: Any = obj.modifiers
    return (item.particle_system for item in modifiers if item.type == "PARTICLE_SYSTEM" and item.show_render)


def of_materials(materials: Iterable[Material]) -> Iterator[str]:
    for material in sorted(materials, key=lambda material: material.name):
        if material.node_tree and (bpy.app.version >= (5, 0, 0) or material.use_nodes):
            output = material.node_tree.get_output_node("ALL")
            if lost := sorted({node.bl_label for node in _feeding(output, set()) if _is_lost(node)}):
                yield f'Material "{material.name}" will look different: glTF has no {", ".join(lost)}'


def _feeding(node: Any, seen: set[Any]) -> Iterator[Any]:
    if node is None or node in seen:
        return
    seen.add(node)
    yield node
    for link in (link for socket in node.inputs for link in socket.links if not link.is_muted):
        yield from _feeding(link.from_node, seen)
    for inner in node.node_tree.nodes if node.type == "GROUP" and node.node_tree else ():
        if inner.type == "GROUP_OUTPUT" and inner.is_active_output:
            yield from _feeding(inner, seen)


def _is_lost(node: Any) -> bool:
    is_shader = any(socket.type == "SHADER" for socket in node.outputs)
    is_procedural = node.type.startswith("TEX_") and node.type not in ("TEX_IMAGE", "TEX_COORD")
    return not node.mute and (
        is_procedural or node.type in _COMPUTED or (is_shader and node.type not in _EXPORTED_SHADERS)
    )
