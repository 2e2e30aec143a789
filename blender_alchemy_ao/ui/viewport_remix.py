"""Keeps the remix and the light mixer out of the viewport's compositor, which has no passes for them."""

import bpy
from bpy.types import Depsgraph, Scene

from . import compositor_trees as trees
from .compositor import REMIX
from .light_mixer import MIXER

_NEED_PASSES = {REMIX, MIXER}
_HANDLERS = ("depsgraph_update_post", "frame_change_post")


@bpy.app.handlers.persistent
def _mute_in_viewport(_scene: Scene, depsgraph: Depsgraph | None = None) -> None:
    """Only the viewport's own copy of the tree changes: not the file, F12 or the node editor."""
    if depsgraph is None or depsgraph.mode != "VIEWPORT":
        return
    for tree in trees.existing_trees(depsgraph.scene_eval):
        if tree.is_evaluated and _NEED_PASSES.intersection(map(trees.role_of, tree.nodes)):
            # Assigning `mute` would tag the original for an update, and so start over.
            tree.nodes.foreach_set(
                "mute", [node.mute or trees.role_of(node) in _NEED_PASSES for node in tree.nodes]
            )


def register() -> None:
    for name in _HANDLERS:
        getattr(bpy.app.handlers, name).append(_mute_in_viewport)


def unregister() -> None:
    for name in _HANDLERS:
        getattr(bpy.app.handlers, name).remove(_mute_in_viewport)
