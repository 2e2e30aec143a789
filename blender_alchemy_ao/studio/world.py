"""A world of ordinary nodes that shows one HDRI, and so looks the same in every engine."""

from pathlib import Path
from typing import NamedTuple

import bpy
from bpy.types import Image, Node, Scene, ShaderNodeTexEnvironment, World

from .handles import add_node, feed, node_of, tree_of

_ROLE = "alchemy_ao_hdri"  # marks our worlds, whatever the user renames them to
_MIST = ("start", "depth", "falloff")


class HdriNodes(NamedTuple):
    texture: ShaderNodeTexEnvironment
    background: Node
    mapping: Node | None


def bundled_hdri(name: str) -> Path:
    return Path(bpy.utils.system_resource("DATAFILES", path="studiolights/world")) / name  # type: ignore[attr-defined]


def hdri_world(image: Image) -> World:
    world = bpy.data.worlds.new("HDRI")
    tree = tree_of(world)
    background = node_of(tree, "BACKGROUND")
    x, y = background.location[:]
    place = add_node(tree, "ShaderNodeTexCoord", location=(x - 700, y))
    mapping = add_node(tree, "ShaderNodeMapping", {0: place.outputs["Generated"]}, location=(x - 500, y))
    texture = add_node(
        tree, "ShaderNodeTexEnvironment", {0: mapping.outputs[0]}, image=image, location=(x - 300, y)
    )
    feed(tree, background.inputs["Color"], texture.outputs["Color"])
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


def show_hdri(scene: Scene, image: Image) -> None:
    """A world that this made before only changes its image. Any other is set aside, and stays in the file."""
    old = scene.world
    nodes = hdri_nodes(old)
    if old and nodes and old.get(_ROLE) and old.library is None and old.users == 1:
        nodes.texture.image = image
        return
    if old and old.library is None:
        old.use_fake_user = True
    scene.world = hdri_world(image)
    scene.world[_ROLE] = True
    for name in _MIST if old else ():
        setattr(scene.world.mist_settings, name, getattr(old and old.mist_settings, name))
