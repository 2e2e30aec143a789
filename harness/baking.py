"""Bakes the selected objects with this engine or with Cycles, and returns the result as an array."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np

from . import building as b
from . import rendering


def select(*objects: Any) -> None:
    """The last becomes the active one."""
    layer: Any = bpy.context.view_layer
    layer.update()
    for obj in layer.objects:
        obj.select_set(obj in objects)
    layer.objects.active = objects[-1]


def unwrap(*objects: Any, gap: float = 0.02) -> None:
    select(*objects)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.uv.smart_project(island_margin=gap)
    bpy.ops.object.mode_set(mode="OBJECT")


def bake_to(image: Any, *objects: Any) -> Any:
    """Makes the image their materials' active one, and selects them."""
    for obj in objects:
        if not obj.data.materials:
            obj.data.materials.append(b.matte())
        for material in obj.data.materials:
            material.node_tree.nodes.active = b.node(material.node_tree, "TexImage", image=image)
    select(*objects)
    return image


def target_image(size: int, *objects: Any) -> Any:
    return bake_to(bpy.data.images.new("Baked", size, size, alpha=True, float_buffer=True), *objects)


def pixels_of(image: Any) -> np.ndarray:
    pixels = np.empty((image.size[1], image.size[0], 4), np.float32)
    image.pixels.foreach_get(pixels.reshape(-1))
    return pixels


def wipe(image: Any) -> None:
    image.pixels.foreach_set(np.zeros(len(image.pixels), np.float32))


def colors_of(obj: Any) -> np.ndarray:
    data = obj.data.color_attributes.active_color.data
    colors = np.empty((len(data), 4), np.float32)
    data.foreach_get("color", colors.reshape(-1))
    return colors


def alchemy(kind: str, **options: Any) -> None:
    operators: Any = bpy.ops
    assert operators.alchemy_ao.bake(type=kind, **options) == {"FINISHED"}


def cycles(kind: Any, samples: int, **options: Any) -> None:
    scene = b.scene()
    scene.render.engine = "CYCLES"
    rendering.use_cycles(samples, 8)
    (scene.world or b.world()).light_settings.distance = scene.alchemy_ao.radius
    bpy.ops.object.bake(type=kind, **options)


def both(image: Any, kind: str, samples: int, **options: Any) -> Sequence[np.ndarray]:
    """Ours and Cycles', at the texels that both bake."""
    options = {"margin": 0, "use_clear": False} | options
    wipe(image)
    cycles(kind, samples, **options)
    theirs = pixels_of(image)
    wipe(image)
    alchemy(kind, **options)
    ours, is_baked = pixels_of(image), theirs[..., 3] > 0.5
    # From Blender 5.3, Cycles also bakes the texels that a face barely touches.
    is_shared = is_baked & (ours[..., 3] > 0.5)
    assert is_shared.sum() > (0.9 if bpy.app.version >= (5, 3, 0) else 0.995) * is_baked.sum()
    return ours[is_shared, :3], theirs[is_shared, :3]
