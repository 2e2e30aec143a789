"""A floor that shows nothing but the shadows on it."""

import bpy
import numpy as np
from bpy.types import Depsgraph, Object, Scene

from .handles import add_object, assign, feed, node_of, tree_of

_ROLE = "alchemy_ao_floor"  # marks it, whatever the user renames it to
# In diagonals of the subject. It keeps a flat underside from flickering.
_GAP = 0.001
_COLOR = (0.4, 0.4, 0.4, 1.0)  # the light that a white floor throws back would flatten the subject
_FLATNESS = 0.02


def floor_of(scene: Scene) -> Object | None:
    return next((obj for obj in scene.objects if obj.get(_ROLE)), None)


def has_ground(depsgraph: Depsgraph, box: np.ndarray) -> bool:
    """Whether the scene has a wide, level floor of its own under the subject."""
    width = np.ptp(box, axis=0).max()
    for obj in depsgraph.objects:
        if obj.type == "MESH" and not obj.get(_ROLE):
            matrix = np.array(obj.matrix_world)
            corners = np.array(obj.bound_box) @ matrix[:3, :3].T + matrix[:3, 3]
            low, high = corners.min(axis=0), corners.max(axis=0)
            is_around = (low[:2] < box[0, :2]).all() and (high[:2] > box[1, :2]).all()
            if (
                is_around
                and high[2] - low[2] < _FLATNESS * (high - low).max()
                and abs(high[2] - box[0, 2]) < width / 2
            ):
                return True
    return False


def lay_floor(scene: Scene, box: np.ndarray, reach: float = 3) -> Object:
    """Under the box, for `reach` of its diagonals. A floor that was laid before is moved there."""
    floor = floor_of(scene) or _new_floor(scene)
    diagonal = float(np.linalg.norm(box[1] - box[0]))
    x, y, _ = box.mean(axis=0)
    assign(floor, location=(x, y, box[0, 2] - _GAP * diagonal), scale=(reach * diagonal,) * 3)
    return floor


def _new_floor(scene: Scene) -> Object:
    mesh = bpy.data.meshes.new("Studio Floor")
    mesh.from_pydata([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], [], [(0, 1, 2, 3)])
    material = bpy.data.materials.new("Studio Floor")
    tree = tree_of(material)
    inputs = node_of(tree, "BSDF_PRINCIPLED").inputs
    for name, value in (("Base Color", _COLOR), ("Roughness", 1), ("Specular IOR Level", 0)):
        feed(tree, inputs[name], value)
    mesh.materials.append(material)
    floor = add_object(scene, "Studio Floor", mesh)
    floor.is_shadow_catcher = floor[_ROLE] = True
    return floor
