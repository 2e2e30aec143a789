"""The two one-click compositor set-ups."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from collections.abc import Callable
from typing import Any

import bpy
from bpy.types import Context, Node, NodeSocket, NodeTree

from .. import ENGINE_ID
from ..settings import helper_scene
from ..settings.render_passes import BY_KEY
from . import compositor_trees as trees
from . import overlay
from .compositor_trees import GroupBuilder

REMIX = "Alchemy AO Remix"
_BLACK, _WHITE = (0.0, 0.0, 0.0, 1.0), (1.0, 1.0, 1.0, 1.0)
_REMIX_PASSES = {
    "AO": "ao",
    "Ambient": "ambient",
    "Direct": "direct",
    "Emission": "emission",
    "Background": "environment",
}


def _group(name: str, lights: tuple[str, ...], build: Callable[[GroupBuilder], NodeSocket]) -> NodeTree:
    for group in bpy.data.node_groups:
        if group.get(trees.ROLE) == name:
            return group
    tree: Any = bpy.data.node_groups.new(name, "CompositorNodeTree")
    tree[trees.ROLE] = name
    tree.interface.new_socket("Image", in_out="OUTPUT", socket_type="NodeSocketColor")
    for label in ("Image", "AO", *lights, "Strength", "Contrast", "Tint"):
        is_number = label in ("AO", "Strength", "Contrast")
        socket = tree.interface.new_socket(
            label, socket_type="NodeSocketFloat" if is_number else "NodeSocketColor"
        )
        socket.default_value = 1.0 if is_number else _BLACK
        if is_number:
            socket.min_value, socket.max_value = 0.0, 10.0
    builder = GroupBuilder(tree)
    builder.finish(build(builder))
    return tree


def _shaped_occlusion(g: GroupBuilder) -> NodeSocket:
    darkness = g.math(
        "Darkness", "SUBTRACT", 1.0, g.math("Contrast", "POWER", g.inputs["AO"], g.inputs["Contrast"])
    )
    return g.blend(
        "Tint",
        "MIX",
        _WHITE,
        g.inputs["Tint"],
        g.math("Strength", "MULTIPLY", darkness, g.inputs["Strength"]),
    )


def _sum_of_light(g: GroupBuilder, occlusion: NodeSocket, label: str) -> NodeSocket:
    light = g.blend(f"{label}AO × Ambient", "MULTIPLY", g.inputs["Ambient"], occlusion)
    for name in ("Direct", "Emission", "Background"):
        light = g.blend(f"{label}+ {name}", "ADD", light, g.inputs[name])
    return light


def _remix(g: GroupBuilder) -> NodeSocket:
    remixed = _sum_of_light(g, _shaped_occlusion(g), "")
    # On an edge, the mean of AO × ambient is not the product of the means. This is what the passes miss.
    rest = g.blend("Edges", "SUBTRACT", g.inputs["Image"], _sum_of_light(g, g.inputs["AO"], "As rendered: "))
    return g.blend("Not below black", "LIGHTEN", g.blend("+ Edges", "ADD", rest, remixed), _BLACK)


def _overlay(g: GroupBuilder) -> NodeSocket:
    return g.blend("Image × AO", "MULTIPLY", g.inputs["Image"], _shaped_occlusion(g))


def _pass_socket(node: Node, key: str) -> NodeSocket:
    return next(socket for socket in node.outputs if socket.enabled and socket.name == BY_KEY[key].name)


class ALCHEMY_OT_add_remix_nodes(bpy.types.Operator):
    """Add a compositor group that remixes AO, ambient, direct, emission and background"""

    bl_idname = "alchemy_ao.add_remix_nodes"
    bl_label = "Add Remix Nodes"
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("The scene must render with Alchemy AO")
        return bool(context.scene.render.engine == ENGINE_ID)

    def execute(self, context: Context) -> set:
        scene, layer = context.scene, context.view_layer
        for key in _REMIX_PASSES.values():
            BY_KEY[key].enable(layer)
        tree = trees.scene_tree(scene)
        source = trees.layer_node(tree, scene, layer.name)
        layer.update_render_passes()
        node = trees.insert_after(tree, source, _group(REMIX, tuple(_REMIX_PASSES)[1:], _remix))
        for label, key in _REMIX_PASSES.items():
            if label in node.inputs and not node.inputs[label].is_linked:
                tree.links.new(_pass_socket(source, key), node.inputs[label])
        return {"FINISHED"}


class ALCHEMY_OT_add_ao_overlay(bpy.types.Operator):
    """Multiply this engine's AO over a scene that keeps rendering with another engine"""

    bl_idname = "alchemy_ao.add_ao_overlay"
    bl_label = "Add AO in the Compositor"
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("This scene renders with Alchemy AO already")
        return bool(context.scene.render.engine != ENGINE_ID)

    def execute(self, context: Context) -> set:
        scene = context.scene
        helper = helper_scene.of(scene) or helper_scene.create(scene)
        tree = trees.scene_tree(scene)
        source = trees.layer_node(tree, scene, context.view_layer.name)
        node = trees.insert_after(tree, source, _group(overlay.GROUP, (), _overlay))
        if not any(
            link.from_node.type != "R_LAYERS" or getattr(link.from_node, "scene", None) == helper
            for link in node.inputs["AO"].links
        ):
            occlusion = trees.layer_node(tree, helper, helper.view_layers[0].name, beside=source)
            tree.links.new(_pass_socket(occlusion, "ao"), node.inputs["AO"])
        return {"FINISHED"}


class ALCHEMY_OT_remove_ao_overlay(bpy.types.Operator):
    """Take the AO overlay out of the compositor, and delete its helper scene"""

    bl_idname = "alchemy_ao.remove_ao_overlay"
    bl_label = "Remove AO Overlay"
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("This scene has no AO overlay")
        return overlay.is_present(context.scene) or helper_scene.of(context.scene) is not None

    def execute(self, context: Context) -> set:
        overlay.remove(context.scene)
        return {"FINISHED"}


CLASSES = (ALCHEMY_OT_add_remix_nodes, ALCHEMY_OT_add_ao_overlay, ALCHEMY_OT_remove_ao_overlay)
