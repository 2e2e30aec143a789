"""A world of ordinary nodes that shows one HDRI, and so looks the same in every engine."""

from pathlib import Path
from typing import NamedTuple

import bpy
from bpy.types import Image, Node, ShaderNodeTexEnvironment, World

from .handles import add_node, feed, node_of, tree_of


class HdriNodes(NamedTuple):
    texture: ShaderNodeTexEnvironment
    background: Node
    mapping: Node | None


def bundled_hdri(name: str) -> Path:
    return Path(bpy.utils.system_resource("DATAFILES", path="studiolights/world")) / name  # type: ignore[attr-defined]


def hdri_world(image: Image, turn: float = 0, strength: float = 1) -> World:
    world = bpy.data.worlds.new("HDRI")
    tree = tree_of(world)
    background = node_of(tree, "BACKGROUND")
    x, y = background.location[:]
    place = add_node(tree, "ShaderNodeTexCoord", location=(x - 700, y))
    inputs = {"Vector": place.outputs["Generated"], "Rotation": (0, 0, turn)}
    mapping = add_node(tree, "ShaderNodeMapping", inputs, location=(x - 500, y))
    texture = add_node(
        tree, "ShaderNodeTexEnvironment", {0: mapping.outputs[0]}, image=image, location=(x - 300, y)
    )
    feed(tree, background.inputs["Color"], texture.outputs["Color"])
    feed(tree, background.inputs["Strength"], strength)
    return world


def hdri_nodes(world: World | None) -> HdriNodes | None:
    """The nodes of a world, ours or the user's, that shows one HDRI and nothing else."""
    if world is None or world.node_tree is None or (bpy.app.version < (5, 0, 0) and not world.use_nodes):
        return None
    background = _source(world.node_tree.get_output_node("ALL"), "BACKGROUND")
    texture = _source(background, "TEX_ENVIRONMENT")
    if background and isinstance(texture, ShaderNodeTexEnvironment):
        return HdriNodes(texture, background, _source(texture, "MAPPING"))
    return None


def _source(node: Node | None, kind: str) -> Node | None:
    """What feeds a node's first input, if it is of this kind."""
    links = node.inputs[0].links if node else None
    source = links[0].from_node if links else None
    return source if source and source.type == kind else None
