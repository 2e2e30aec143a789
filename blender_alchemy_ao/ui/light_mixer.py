"""A compositor group that gives each light group a colour and a strength."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from collections.abc import Sequence
from typing import Any

import bpy
from bpy.types import Context, NodeTree

from .. import ENGINE_ID
from ..settings.render_passes import light_group_pass
from . import compositor_trees as trees

MIXER = "Alchemy AO Light Mixer"
_BLACK, _WHITE = (0.0, 0.0, 0.0, 1.0), (1.0, 1.0, 1.0, 1.0)


def _labels(names: Sequence[str]) -> list[str]:
    return [
        label
        for name in names
        for label in (light_group_pass(name).name, f"{name} Color", f"{name} Strength")
    ]


def _new_group(names: Sequence[str]) -> NodeTree:
    tree: Any = bpy.data.node_groups.new(MIXER, "CompositorNodeTree")
    tree[trees.ROLE] = MIXER
    tree.interface.new_socket("Image", in_out="OUTPUT", socket_type="NodeSocketColor")
    tree.interface.new_socket("Image", socket_type="NodeSocketColor")
    for name in names:
        light, color, strength = _labels([name])
        tree.interface.new_socket(light, socket_type="NodeSocketColor").default_value = _BLACK
        tree.interface.new_socket(color, socket_type="NodeSocketColor").default_value = _WHITE
        socket = tree.interface.new_socket(strength, socket_type="NodeSocketFloat")
        socket.default_value, socket.min_value = 1.0, 0.0
    g = trees.GroupBuilder(tree)
    image = g.inputs["Image"]
    # Each group is taken out and put back, so the lights that are in none stay.
    for name in names:
        light, color, strength = (g.inputs[label] for label in _labels([name]))
        mixed = g.blend(
            f"{name} × Strength", "MULTIPLY", g.blend(f"{name} × Color", "MULTIPLY", light, color), strength
        )
        image = g.blend(f"+ {name}", "ADD", g.blend(f"− {name}", "SUBTRACT", image, light), mixed)
    g.finish(g.blend("Not below black", "LIGHTEN", image, _BLACK))
    return tree


class ALCHEMY_OT_add_light_mixer(bpy.types.Operator):
    """Add a compositor group with a colour and a strength for each light group, or bring it up to date"""

    bl_idname = "alchemy_ao.add_light_mixer"
    bl_label = "Add Light Mixer"
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("The scene must render with Alchemy AO, and the view layer needs a light group")
        return bool(context.scene.render.engine == ENGINE_ID and context.view_layer.lightgroups)

    def execute(self, context: Context) -> set:
        layer = context.view_layer
        names = [group.name for group in layer.lightgroups]
        tree = trees.scene_tree(context.scene)
        source = trees.layer_node(tree, context.scene, layer.name)
        layer.update_render_passes()
        node: Any = trees.node_after(tree, source, MIXER)
        if node is None or [socket.name for socket in node.inputs[1:]] != _labels(names):
            values = (
                {s.name: s.default_value[:] if s.type == "RGBA" else s.default_value for s in node.inputs}
                if node
                else {}
            )
            if node:
                trees.take_out(tree, node)
            node = trees.insert_after(tree, source, _new_group(names))
            for socket in node.inputs:
                socket.default_value = values.get(socket.name, socket.default_value)
        for label in _labels(names)[::3]:
            tree.links.new(source.outputs[label], node.inputs[label])
        return {"FINISHED"}


CLASSES = (ALCHEMY_OT_add_light_mixer,)
