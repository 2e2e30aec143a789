"""How near and how far the scene is, as a view sees it."""

from dataclasses import replace

import numpy as np

from ...data.scene import SceneData
from ...data.view import Vector3, View, as_vector


def visible_depths(scene: SceneData, view: View) -> tuple[float, float] | None:
    """Bounds on the depth of whatever the view can see."""
    boxes = scene.boxes[view.sees(scene.boxes)]
    if not len(boxes):
        return None
    nearest, farthest = view.depth_ranges(boxes)
    if not view.orthographic:
        # A floor reaches behind the camera, but no point of it is nearer than its box.
        steepest = float(np.linalg.norm([*np.abs(view.extent).max(axis=0), 1]))
        nearest = np.maximum(nearest, distances_to(boxes, view.eye) / steepest)
    return max(float(nearest.min()), view.near), min(float(farthest.max()), view.far)


def distances_to(boxes: np.ndarray, point: Vector3) -> np.ndarray:
    return np.linalg.norm(np.clip(point, boxes[:, 0], boxes[:, 1]) - point, axis=1)


def backed_off(view: View, scene: SceneData) -> View:
    """An orthographic viewport sees behind its eye. Step back until every depth is positive."""
    if view.near > 0:
        return view
    nearest, farthest = (float(depths[0]) for depths in view.depth_ranges(scene.box[None]))
    step = 0.01 * (farthest - nearest) + 1e-6 - max(nearest, view.near)
    return replace(
        view, eye=as_vector(view.eye + view.to_view[2] * step), near=view.near + step, far=view.far + step
    )
