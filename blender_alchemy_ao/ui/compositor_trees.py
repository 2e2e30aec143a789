"""Finds and edits a scene's compositor tree, which Blender 4 and 5 keep in different places."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from itertools import product
from typing import Any

import bpy
from bpy.types import Node, NodeSocket, NodeTree, Scene

Input = NodeSocket | float | tuple[float, ...]
ROLE = "alchemy_ao_role"  # marks our groups, whatever the user renames them to
_IS_BLENDER_5 = bpy.app.version >= (5, 0, 0)
_COLUMN = 260


def scene_tree(scene: Any) -> NodeTree:
    """The scene's tree, made and switched on if need be."""
    scene.render.use_compositing = True
    if not _IS_BLENDER_5:
        scene.use_nodes = True
        return scene.node_tree
    if hasattr(scene, "compositor_effects"):
        # From Blender 5.3 there is a stack of trees. The passes go into the first.
        effects = scene.compositor_effects
        effect = next((effect for effect in effects if effect.enable_for_render), None) or effects.new(
            "Alchemy AO"
        )
        effect.node_group = effect.node_group or bpy.data.node_groups.new("Compositor", "CompositorNodeTree")
        return effect.node_group
    if scene.compositing_node_group is None:
        scene.compositing_node_group = bpy.data.node_groups.new("Compositor", "CompositorNodeTree")
    return scene.compositing_node_group


def existing_trees(scene: Any) -> list[NodeTree]:
    if hasattr(scene, "compositor_effects"):
        return [effect.node_group for effect in scene.compositor_effects if effect.node_group]
    return list(filter(None, [scene.compositing_node_group if _IS_BLENDER_5 else scene.node_tree]))


def role_of(node: Node | None) -> str | None:
    group = getattr(node, "node_tree", None)
    return group.get(ROLE) if group else None


def take_out(tree: NodeTree, node: Node) -> None:
    """Remove a node, and join its image's source to all that used its result."""
    sources = [link.from_socket for link in node.inputs["Image"].links or ()]
    users = [link.to_socket for link in node.outputs["Image"].links or ()]
    tree.nodes.remove(node)
    for source, user in product(sources, users):
        tree.links.new(source, user)


def layer_node(tree: Any, scene: Scene, layer: str, beside: Node | None = None) -> Node:
    for node in tree.nodes:
        if node.type == "R_LAYERS" and node.scene == scene and node.layer == layer:
            return node
    node = tree.nodes.new("CompositorNodeRLayers")
    node.scene, node.layer = scene, layer
    lowest = min(other.location.y for other in tree.nodes)
    node.location = (beside.location.x if beside else 0, lowest - 2 * _COLUMN if len(tree.nodes) > 1 else 0)
    return node


def insert_after(tree: Any, source: Node, group: NodeTree) -> Node:
    """Put a group between a Render Layers node's image and all that uses it, unless it is there already."""
    for node in tree.nodes:
        if node.type == "GROUP" and node.node_tree == group and source in _upstream(node.inputs["Image"]):
            return node
    node = tree.nodes.new("CompositorNodeGroup")
    node.node_tree, node.width = group, 0.75 * _COLUMN
    node.location = (source.location.x + source.width + 40, source.location.y)
    for other in tree.nodes:
        if other != node and other.parent is None and other.location.x > source.location.x + source.width / 2:
            other.location.x += _COLUMN
    users = [link.to_socket for link in source.outputs["Image"].links]
    output = _output_socket(tree, node)
    for socket in users if output.is_linked else [*users, output]:
        tree.links.new(node.outputs["Image"], socket)
    tree.links.new(source.outputs["Image"], node.inputs["Image"])
    return node


def node_after(tree: NodeTree, source: Node, role: str) -> Node | None:
    """Our group of that role which works on a Render Layers node's image."""
    return next(
        (n for n in tree.nodes if role_of(n) == role and source in _upstream(n.inputs["Image"])), None
    )


def _upstream(socket: NodeSocket) -> set[Node]:
    found, pending = set(), [socket]
    while pending:
        for link in pending.pop().links:
            if link.from_node not in found:
                found.add(link.from_node)
                pending += link.from_node.inputs
    return found


def _output_socket(tree: Any, after: Node) -> NodeSocket:
    kind = "NodeGroupOutput" if _IS_BLENDER_5 else "CompositorNodeComposite"
    node = next((node for node in tree.nodes if node.bl_idname == kind), None)
    if _IS_BLENDER_5 and not any(
        getattr(item, "in_out", "") == "OUTPUT" for item in tree.interface.items_tree
    ):
        tree.interface.new_socket("Image", in_out="OUTPUT", socket_type="NodeSocketColor")
    if node is None:
        node = tree.nodes.new(kind)
        node.location = (after.location.x + _COLUMN, after.location.y)
    return node.inputs[0]


class GroupBuilder:
    """Lays each new node one column to the right of its inputs."""

    def __init__(self, tree: Any) -> None:
        self._tree = tree
        self._rows: dict[int, int] = {}
        self.inputs = tree.nodes.new("NodeGroupInput").outputs

    def blend(self, label: str, mode: str, a: Input, b: Input, factor: Input = 1.0) -> NodeSocket:
        """The result has the alpha of `a`."""
        if _IS_BLENDER_5:
            node = self._tree.nodes.new("ShaderNodeMix")
            node.data_type = "RGBA"
        else:
            node = self._tree.nodes.new("CompositorNodeMixRGB")
        node.blend_type = mode
        return self._wire(node, label, (factor, a, b))

    def math(self, label: str, operation: str, *values: Input) -> NodeSocket:
        node = self._tree.nodes.new("ShaderNodeMath" if _IS_BLENDER_5 else "CompositorNodeMath")
        node.operation, node.use_clamp = operation, True
        return self._wire(node, label, values)

    def finish(self, image: NodeSocket) -> None:
        self._wire(self._tree.nodes.new("NodeGroupOutput"), "", (image,))

    def _wire(self, node: Any, label: str, values: tuple[Input, ...]) -> NodeSocket:
        column = 0
        for socket, value in zip((s for s in node.inputs if s.enabled), values, strict=False):
            if isinstance(value, bpy.types.NodeSocket):
                self._tree.links.new(value, socket)
                column = max(column, round(value.node.location.x / _COLUMN) + 1)
            else:
                socket.default_value = value
        self._rows[column] = self._rows.get(column, -1) + 1
        node.label, node.location = label, (column * _COLUMN, -self._rows[column] * _COLUMN)
        return next((socket for socket in node.outputs if socket.enabled), None)
