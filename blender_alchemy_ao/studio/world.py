"""A world of ordinary nodes that shows one HDRI, and so looks the same in every engine."""

from pathlib import Path
from typing import NamedTuple

import bpy
from bpy.types import Image, Node, Scene, ShaderNodeTexEnvironment, World

from .handles import add_node, assign, feed, node_of, tree_of

_ROLE = "alchemy_ao_hdri"  # marks our worlds, whatever the user renames them to
_BACKDROP_ROLE = "alchemy_ao_backdrop"
_MIST = ("start", "depth", "falloff")


class BackdropNodes(NamedTuple):
    """An even colour that the camera sees in place of the HDRI."""

    mix: Node  # muted, it shows the HDRI
    background: Node


class HdriNodes(NamedTuple):
    texture: ShaderNodeTexEnvironment
    background: Node
    mapping: Node | None
    backdrop: BackdropNodes | None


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
    output, backdrop = world.node_tree.get_output_node("ALL"), None
    mix = _source(output, "MIX_SHADER")
    if mix and mix.get(_BACKDROP_ROLE) and (even := _source(mix, "BACKGROUND", 2)):
        backdrop = BackdropNodes(mix, even)
    background = _source(mix, "BACKGROUND", 1) if backdrop else _source(output, "BACKGROUND")
    texture = _source(background, "TEX_ENVIRONMENT")
    if background and isinstance(texture, ShaderNodeTexEnvironment):
        return HdriNodes(texture, background, _source(texture, "MAPPING"), backdrop)
    return None


def _source(node: Node | None, kind: str, socket: int = 0) -> Node | None:
    """What feeds a node's input, if it is of this kind."""
    links = node.inputs[socket].links if node else None
    source = links[0].from_node if links else None
    return source if source and source.type == kind else None


def add_backdrop(world: World | None, radiance: float) -> None:
    """To a world that `show_hdri` has made, unless it has one. Its light and its reflections stay."""
    nodes = hdri_nodes(world)
    if not (world and nodes and world.get(_ROLE)) or nodes.backdrop or world.library:
        return
    tree = tree_of(world)
    output, (x, y) = node_of(tree, "OUTPUT_WORLD"), nodes.background.location[:]
    path = add_node(tree, "ShaderNodeLightPath", location=(x, y + 400))
    even = add_node(
        tree, "ShaderNodeBackground", {"Color": (1, 1, 1, 1), "Strength": radiance}, label="Backdrop",
        location=(x, y - 150),
    )  # fmt: skip
    shaders = {0: path.outputs["Is Camera Ray"], 1: nodes.background.outputs[0], 2: even.outputs[0]}
    mix = add_node(tree, "ShaderNodeMixShader", shaders, location=(x + 200, y))
    mix[_BACKDROP_ROLE] = True
    assign(output, location=(x + 400, y))
    feed(tree, output.inputs["Surface"], mix.outputs[0])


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
