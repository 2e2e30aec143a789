"""Wires an AO image into a material, where the glTF exporter takes it for occlusion."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

import bpy
from bpy.types import Image, Material, Node, NodeTree

from ..studio.handles import add_node, assign, feed, node_of, tree_of

# The exporter knows the group by the start of its name.
_GROUP_NAMES = ("glTF Material Output", "glTF Settings")
_SOCKET = "Occlusion"
_IMAGE_NODE, _UV_NODE = "Alchemy AO Image", "Alchemy AO UV Map"
_SPACING = 300


def wire(material: Material, image: Image, uv_name: str) -> bool:
    """False if the material has an occlusion map of its own, which stays."""
    tree = material.node_tree or _nodes_like(material)
    active = tree.nodes.active
    left, bottom = (min((node.location[axis] for node in tree.nodes), default=0) for axis in (0, 1))
    texture = tree.nodes.get(_IMAGE_NODE) or add_node(
        tree,
        "ShaderNodeTexImage",
        name=_IMAGE_NODE,
        label="Baked AO",
        location=(left, bottom - 1.5 * _SPACING),
    )
    x, y = texture.location[:]
    uvs = tree.nodes.get(_UV_NODE) or add_node(
        tree, "ShaderNodeUVMap", name=_UV_NODE, location=(x - _SPACING, y)
    )
    assign(texture, image=image, extension="EXTEND", select=False)
    assign(uvs, uv_map=uv_name, select=False)
    tree.links.new(uvs.outputs[0], texture.inputs[0])
    socket = _output(tree, (x + _SPACING, y)).inputs[_SOCKET]
    tree.nodes.active = active
    if socket.is_linked and socket.links[0].from_node != texture:
        return False
    tree.links.new(texture.outputs["Color"], socket)
    return True


def has_unused_nodes(material: Material) -> bool:
    return bpy.app.version < (5, 0, 0) and not material.use_nodes and material.node_tree is not None


def plain_twin(material: Material) -> Material:
    """It looks as the material does with its nodes off. The material stays in the file, for those nodes."""
    twin, material.use_fake_user = material.copy(), True
    twin.node_tree.nodes.clear()
    shader = add_node(twin.node_tree, "ShaderNodeBsdfPrincipled")
    add_node(twin.node_tree, "ShaderNodeOutputMaterial", {0: shader.outputs[0]}, location=(_SPACING, 0))
    _nodes_like(twin)
    return twin


def _nodes_like(material: Material) -> NodeTree:
    """Turns its nodes on, and gives them its plain colour."""
    tree = tree_of(material)
    inputs = node_of(tree, "BSDF_PRINCIPLED").inputs
    feed(tree, inputs["Base Color"], material.diffuse_color)
    feed(tree, inputs["Metallic"], material.metallic)
    feed(tree, inputs["Roughness"], material.roughness)
    return tree


def _is_output_group(group: NodeTree | None) -> bool:
    return bool(group and group.name.startswith(_GROUP_NAMES) and _SOCKET in group.interface.items_tree)


def _output(tree: NodeTree, location: tuple[float, float]) -> Node:
    for node in tree.nodes:
        if isinstance(node, bpy.types.ShaderNodeGroup) and _is_output_group(node.node_tree):
            return node
    group = next(filter(_is_output_group, bpy.data.node_groups), None)
    if group is None:
        group = bpy.data.node_groups.new(_GROUP_NAMES[0], "ShaderNodeTree")
        group.interface.new_socket(_SOCKET, socket_type="NodeSocketFloat")
    return add_node(tree, "ShaderNodeGroup", node_tree=group, location=location, select=False)
