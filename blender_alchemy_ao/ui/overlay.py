"""Finds the compositor's AO overlay, rests it while the engine has AO of its own, and removes it."""

import bpy
from bpy.types import Node, NodeTree, Scene

from .. import ENGINE_ID
from ..settings import helper_scene
from . import compositor_trees as trees

GROUP = "Alchemy AO Overlay"
_RESTING = "alchemy_ao_resting"  # on a node that we muted, unlike one that the user did
_HANDLERS = ("depsgraph_update_post", "render_init")


def _groups(scene: Scene) -> list[tuple[NodeTree, Node]]:
    return [
        (tree, node)
        for tree in trees.existing_trees(scene)
        for node in tree.nodes
        if trees.role_of(node) == GROUP
    ]


def _helper_layers(scene: Scene) -> list[tuple[NodeTree, Node]]:
    """The Render Layers nodes that feed nothing but the overlay."""
    return [
        (tree, node)
        for tree in trees.existing_trees(scene)
        for node in tree.nodes
        if isinstance(node, bpy.types.CompositorNodeRLayers)
        and node.scene
        and helper_scene.source_of(node.scene)
        if all(trees.role_of(link.to_node) == GROUP for link in tree.links if link.from_node == node)
    ]


def is_present(scene: Scene | None) -> bool:
    return scene is not None and bool(_groups(scene))


def remove(scene: Scene) -> None:
    for tree, node in _helper_layers(scene):
        tree.nodes.remove(node)
    for tree, node in _groups(scene):
        trees.take_out(tree, node)
    helper = helper_scene.of(scene)
    nodes = [node for other in bpy.data.scenes for tree in trees.existing_trees(other) for node in tree.nodes]
    if helper and not any(getattr(node, "scene", None) == helper for node in nodes):
        bpy.data.scenes.remove(helper)


@bpy.app.handlers.persistent
def _rest_or_wake(scene: Scene, *_: object) -> None:
    """Under our own engine, the overlay would apply AO a second time."""
    scene = bpy.data.scenes.get(scene.name) or scene
    groups = _groups(scene)
    for _tree, node in [*groups, *(_helper_layers(scene) if groups else ())]:
        if scene.render.engine == ENGINE_ID:
            if not node.mute:
                node.mute = node[_RESTING] = True
        elif node.get(_RESTING):
            node.mute = False
            del node[_RESTING]


def register() -> None:
    for name in _HANDLERS:
        getattr(bpy.app.handlers, name).append(_rest_or_wake)


def unregister() -> None:
    for name in _HANDLERS:
        getattr(bpy.app.handlers, name).remove(_rest_or_wake)
