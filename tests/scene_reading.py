"""Reads a scene as the engine does, for tests of the data that the passes are given."""

import bpy
import pytest

from blender_alchemy_ao import ENGINE_ID
from blender_alchemy_ao.nodes.images import ImageCache
from blender_alchemy_ao.renders.final_render import FinalRender
from blender_alchemy_ao.scene.sync import SceneSync
from harness import building as b


def read():
    return SceneSync(ImageCache()).read(bpy.context.evaluated_depsgraph_get())


def instanced(*objects):
    """Move objects into a collection, and return the empty that instances it."""
    collection = bpy.data.collections.new("Asset")
    for obj in objects:
        b.scene().collection.objects.unlink(obj)
        collection.objects.link(obj)
    return b.add(None, instance_type="COLLECTION", instance_collection=collection)


def read_in_render(reading):
    """What `reading(sync, engine, depsgraph)` returns inside a final render."""
    results = []

    def render(_final, engine, depsgraph):
        results.append(reading(SceneSync(ImageCache()), engine, depsgraph))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(FinalRender, "render", render)
        b.scene().render.engine = ENGINE_ID
        bpy.ops.render.render()
    return results[0]
