"""Gives a scene what it lacks for a picture, and the looks that the command offers."""

import math
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ..data.view import axes_facing, box_corners
from ..scene import extent
from .errors import InputError, UsageError

_DEFAULT_HDRI = "forest.exr"
_TOWARD_CAMERA = (0.55, -1.0, 0.5)
_FRAME_MARGIN = 1.08
_CLAY = (0.6, 0.58, 0.55, 1.0)


def complete(scene: Any, *, orbits: bool = False) -> None:
    if scene.world is None:
        folder = bpy.utils.system_resource("DATAFILES", path="studiolights/world")  # type: ignore[attr-defined]
        use_hdri(scene, Path(folder) / _DEFAULT_HDRI)
    if scene.camera is None:
        scene.camera = next((obj for obj in scene.objects if obj.type == "CAMERA"), None)
    if scene.camera is None:
        box = subject_box()
        _frame(scene, box, orbits)
        if not scene.alchemy_ao.is_property_set("radius"):
            scene.alchemy_ao.radius = extent.fitted_radius(box)


def subject_box() -> np.ndarray:
    box = extent.subject_box(bpy.context.evaluated_depsgraph_get())
    if box is None:
        raise InputError("has no surface to show")
    return box


def use_hdri(scene: Any, path: Path) -> None:
    image: Any = bpy.data.images.load(str(path))
    if not image.size[0]:
        raise UsageError(f"the HDRI {path} is not a readable image")
    scene.world = bpy.data.worlds.new("HDRI")
    tree = _node_tree(scene.world)
    texture = tree.nodes.new("ShaderNodeTexEnvironment")
    texture.image = image
    tree.links.new(texture.outputs["Color"], _node(tree, "BACKGROUND").inputs["Color"])


def use_clay(scene: Any) -> None:
    clay = bpy.data.materials.new("Clay")
    inputs = _node(_node_tree(clay), "BSDF_PRINCIPLED").inputs
    inputs["Base Color"].default_value = _CLAY
    inputs["Roughness"].default_value = 0.6
    for view_layer in scene.view_layers:
        view_layer.material_override = clay


class Turntable:
    """Carries a copy of the camera once around the subject's vertical axis."""

    def __init__(self, scene: Any, steps: int) -> None:
        self._steps = steps
        self._pivot = Matrix.Translation(subject_box().mean(axis=0).tolist())
        self._start = scene.camera.evaluated_get(bpy.context.evaluated_depsgraph_get()).matrix_world.copy()
        self._camera = scene.camera = bpy.data.objects.new("Turntable", scene.camera.data)
        scene.collection.objects.link(self._camera)
        for marker in scene.timeline_markers:
            marker.camera = None

    def turn_to(self, step: int) -> None:
        turn = Matrix.Rotation(math.tau * step / self._steps, 4, "Z")
        self._camera.matrix_world = self._pivot @ turn @ self._pivot.inverted() @ self._start


def _frame(scene: Any, box: np.ndarray, orbits: bool) -> None:
    data: Any = bpy.data.cameras.new("Camera")
    camera = scene.camera = bpy.data.objects.new("Camera", data)
    scene.collection.objects.link(camera)
    size = np.array([scene.render.resolution_x, scene.render.resolution_y])
    tangents = data.sensor_width / (2 * data.lens) * size / size.max() / _FRAME_MARGIN
    axes, centre = axes_facing(_TOWARD_CAMERA), box.mean(axis=0)
    corners = box_corners(box) - centre
    if orbits:
        # The subject must fit from every side.
        turns = [np.array(Matrix.Rotation(math.tau * step / 32, 3, "Z")) for step in range(32)]
        corners = np.concatenate([corners @ turn for turn in turns])
    seen = corners @ axes.T
    distance = float((np.abs(seen[:, :2]) / tangents + seen[:, 2:]).max())
    camera.location = Vector(centre + axes[2] * distance)
    camera.rotation_euler = Matrix(axes.T.tolist()).to_euler()
    data.clip_start, data.clip_end = distance / 50, distance * 100


def _node_tree(owner: Any) -> Any:
    if bpy.app.version < (5, 0, 0):
        owner.use_nodes = True
    return owner.node_tree


def _node(tree: Any, kind: str) -> Any:
    return next(node for node in tree.nodes if node.type == kind)
