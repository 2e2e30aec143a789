"""Which of a material's images a bake goes to."""

from collections.abc import Iterator
from typing import Any

import bpy
from bpy.types import Image, Material


def active_image(material: Material | None) -> Image | None:
    """Never one that Cycles would leave alone."""
    if not (material and material.node_tree) or (bpy.app.version < (5, 0, 0) and not material.use_nodes):
        return None
    node = _active_texture(material.node_tree)
    if node is None:
        # Cycles then takes the first. It is only a target if it feeds nothing.
        node = next(_textures(material.node_tree), None)
        node = node if node and not any(socket.is_linked for socket in node.outputs) else None
    is_target = node and node.type == "TEX_IMAGE" and (node.select or bpy.app.version < (5, 0, 0))
    return node.image if is_target else None


def _textures(tree: Any) -> Iterator[Any]:
    return (node for node in tree.nodes if node.type.startswith("TEX_") or node.show_texture)


def _active_texture(tree: Any) -> Any:
    """The texture node that was last active, in the active group if that has one."""
    active = tree.nodes.active
    if active and active.type == "GROUP" and active.node_tree and any(_textures(active.node_tree)):
        return _active_texture(active.node_tree) or active
    marked = [node for node in tree.nodes if node.show_texture]
    return active if active in marked else marked[-1] if marked else None
