"""Typed ways to the parts of Blender's data that its stubs leave optional, or do not know."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, cast

import bpy
from bpy.types import Context, Material, Mesh, Node, NodeSocket, NodeTree, Object, Scene, World

if TYPE_CHECKING:
    from ..settings.properties import AlchemySettings


def scene_of(context: Context) -> Scene:
    assert context.scene is not None
    return context.scene


def settings_of(scene: Scene) -> "AlchemySettings":
    return cast("AlchemySettings", scene.alchemy_ao)  # type: ignore[attr-defined]


def assign(target: object, /, **values: object) -> None:
    for name, value in values.items():
        setattr(target, name, value)


def add_object(scene: Scene, name: str, data: bpy.types.ID | None) -> Object:
    obj = bpy.data.objects.new(name, data)
    scene.collection.objects.link(obj)
    return obj


def mesh_of(obj: Object) -> Mesh:
    assert isinstance(obj.data, Mesh)
    return obj.data


def tree_of(owner: Material | World) -> NodeTree:
    if bpy.app.version < (5, 0, 0):
        owner.use_nodes = True
    assert owner.node_tree is not None
    return owner.node_tree


def node_of(tree: NodeTree, kind: str) -> Node:
    return next(node for node in tree.nodes if node.type == kind)


def feed(tree: NodeTree, socket: NodeSocket, value: object) -> None:
    """Link an output to the socket, or give it a value."""
    if isinstance(value, NodeSocket):
        tree.links.new(value, socket)
    else:
        assign(socket, default_value=value)


def add_node(tree: NodeTree, kind: str, inputs: Mapping[Any, object] | None = None, **values: object) -> Node:
    """An input goes by its name or its index."""
    node = tree.nodes.new(kind)
    assign(node, **values)
    for key, value in (inputs or {}).items():
        feed(tree, node.inputs[key], value)
    return node
