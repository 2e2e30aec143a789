"""Places a camera so that it sees all of the subject."""

import math

import bpy
import numpy as np
from bpy.types import Camera, Object, Scene
from mathutils import Matrix, Vector

from ...data.view import axes_facing, box_corners
from ...studio.handles import add_object
from ...studio.outline import bounds

_TOWARD_CAMERA = (0.55, -1.0, 0.5)
_BOX_MARGIN = 1.08
_TOWARD_STUDIO_CAMERA = (0.55, -1.0, 0.42)
_STUDIO_LENS = 70
STUDIO_MARGIN = 0.09  # of the frame's shorter side
_MOST_SIDES = 120


def look_through(scene: Scene, camera: Object) -> None:
    scene.camera = camera
    # A marker would switch back.
    for marker in scene.timeline_markers:
        marker.camera = None


def frame_box(scene: Scene, box: np.ndarray, orbits: bool) -> None:
    """Looks at the box's centre."""
    data = bpy.data.cameras.new("Camera")
    axes, centre = axes_facing(_TOWARD_CAMERA), box.mean(axis=0)
    seen = _from_all_sides(box_corners(box) - centre, 32 if orbits else 1) @ axes.T
    distance = float((np.abs(seen[:, :2]) / _tangents(scene, data) * _BOX_MARGIN + seen[:, 2:]).max())
    _place(scene, data, centre + axes[2] * distance, axes, distance)


def _from_all_sides(points: np.ndarray, steps: int) -> np.ndarray:
    turns = [np.array(Matrix.Rotation(math.tau * step / steps, 3, "Z")) for step in range(steps)]
    return np.concatenate([points @ turn for turn in turns])


def _tangents(scene: Scene, data: Camera) -> np.ndarray:
    """Of half the field of view, across and up."""
    render = scene.render
    size = np.array(
        [render.resolution_x * render.pixel_aspect_x, render.resolution_y * render.pixel_aspect_y]
    )
    return data.sensor_width / (2 * data.lens) * size / size.max()


def _place(scene: Scene, data: Camera, location: np.ndarray, axes: np.ndarray, distance: float) -> None:
    camera = add_object(scene, "Camera", data)
    camera.location = Vector(location.tolist())
    camera.rotation_euler = Matrix(axes.T.tolist()).to_euler()
    data.clip_start, data.clip_end = distance / 50, distance * 100
    look_through(scene, camera)


def frame_tightly(scene: Scene, points: np.ndarray, steps: int) -> None:
    """The same margin on opposite sides, through a whole turn of `steps` about the points' centre."""
    data = bpy.data.cameras.new("Camera")
    data.lens = _STUDIO_LENS
    axes, centre = axes_facing(_TOWARD_STUDIO_CAMERA), bounds(points).mean(axis=0)
    seen = _from_all_sides(points - centre, min(steps, _MOST_SIDES)) @ axes.T
    tangents = _tangents(scene, data)
    tangents -= 2 * STUDIO_MARGIN * tangents.min()
    distance = max(_nearest_eye(seen, axis, tangents[axis])[0] for axis in (0, 1))
    # No nearer than this, or a long thing that points at the camera would touch it.
    distance = max(distance, seen[:, 2].max() + 0.1 * np.ptp(seen[:, 2]))
    eye = [*(_centred(seen, axis, tangents[axis], distance) for axis in (0, 1)), distance]
    _place(scene, data, centre + eye @ axes, axes, distance)


def _nearest_eye(seen: np.ndarray, axis: int, tangent: float) -> tuple[float, float]:
    """How far back and aside the two planes meet that touch the points at this slope."""
    right, left = ((side * seen[:, axis] + tangent * seen[:, 2]).max() for side in (1, -1))
    return float((right + left) / (2 * tangent)), float((right - left) / 2)


def _centred(seen: np.ndarray, axis: int, tangent: float, distance: float) -> float:
    low, high = 0.0, tangent
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (middle, high) if _nearest_eye(seen, axis, middle)[0] > distance else (low, middle)
    return _nearest_eye(seen, axis, high)[1]
