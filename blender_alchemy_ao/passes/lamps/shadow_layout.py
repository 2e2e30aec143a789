"""Chooses the views that a lamp's shadow is drawn from. The same scene and camera give the same views."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...data.constants import MOST_SHADOW_CASCADES
from ...data.scene import BatchKey, Lamp, SceneData
from ...data.view import View, axes_facing, box_corners, enclosing_box
from ..geometry.depth_range import visible_depths

_CASCADE_RATIO = 3.0
_WIDEST_CONE = math.radians(60)
_NEAR_OVER_FAR = 1e-5


def shadow_views(lamp: Lamp, scene: SceneData, camera: View) -> tuple[View, ...]:
    """One view per layer of the map, each one pixel large. Empty where nothing casts a shadow."""
    if not (lamp.casts_shadow and scene.casters.any()):
        return ()
    casters = enclosing_box(scene.boxes[scene.casters])
    if not (casters[1] > casters[0]).any():
        return ()
    return _cascades(lamp, scene, casters, camera) if lamp.kind == "SUN" else _faces(lamp, casters)


def with_casters(scene: SceneData, casts: Callable[[BatchKey], bool]) -> SceneData:
    """The scene with only some of its casters."""
    groups = (
        g if casts(g.batch_key) else g._replace(batch_key=g.batch_key._replace(casts_shadow=False))
        for g in scene.groups
    )
    return replace(scene, groups=tuple(groups))


def blockers_of(lamp: Lamp, scene: SceneData) -> SceneData:
    """The scene with the casters that shadow linking leaves the lamp."""
    spared = lamp.unblocking_classes
    return with_casters(scene, lambda batch_key: batch_key.blocker_class not in spared) if spared else scene


def _cascades(lamp: Lamp, scene: SceneData, casters: np.ndarray, camera: View) -> tuple[View, ...]:
    axes = axes_facing(lamp.axes[2])
    corners = box_corners(casters) @ axes.T
    low, high = corners.min(axis=0), corners.max(axis=0)
    margin = 0.01 * float((high - low).max())
    whole = float((high - low)[:2].max()) / 2 + margin

    def cascade(centre: np.ndarray, half_width: float) -> View:
        eye = np.array([*centre, high[2] + margin]) @ axes
        return View.square(eye, axes, 1, half_width, (0, high[2] - low[2] + 2 * margin), orthographic=True)

    views: list[View] = []
    for near, far in _slices(scene, camera):
        seen = camera.slice_corners(near, far) @ axes[:2].T
        first, last = np.clip([seen.min(axis=0), seen.max(axis=0)], low[:2], high[:2])
        # Coarse steps in size and place let the camera move a little without a redraw.
        needed = max(float((last - first).max()) * 0.57, whole * 1e-6)
        half_width = 2 ** (math.ceil(2 * math.log2(needed)) / 2)
        if half_width > 0.6 * whole:
            return (*views, cascade((low + high)[:2] / 2, whole))
        step = half_width / 8
        views.append(cascade(np.round((first + last) / 2 / step) * step, half_width))
    if scene.has_media or (views and lamp.radius * views[-1].far > 0.1 * -views[-1].corner[0]):
        # Fog lies anywhere, and penumbrae reach into the view from casters beyond it.
        views.append(cascade((low + high)[:2] / 2, whole))
    return tuple(dict.fromkeys(views))


def _slices(scene: SceneData, camera: View) -> list[tuple[float, float]]:
    depths = visible_depths(scene, camera)
    if depths is None or camera.orthographic:
        return [depths] if depths else []
    near, far = depths
    # Inside a room the bounds say nothing, and the clip distance hints at the scene's scale.
    start = max(near, min(10 * camera.near, far / 30))
    ratio = max(_CASCADE_RATIO, (far / start) ** (1 / (MOST_SHADOW_CASCADES - 1)))
    count = max(math.ceil(math.log(max(far / start, 1), ratio) - 1e-6), 1)
    ends = [min(start * ratio ** (index + 1), far) for index in range(count)]
    return list(zip([near, *ends], ends, strict=False))


def _faces(lamp: Lamp, casters: np.ndarray) -> tuple[View, ...]:
    spans = box_corners(casters) - lamp.position
    ranges = np.linalg.norm(spans, axis=1)
    far = 1.01 * float(ranges.max())
    cones = []
    middle = spans.mean(axis=0)
    if ranges.all() and middle.any():
        cosine = float((spans @ middle / ranges).min() / np.linalg.norm(middle))
        cones.append((math.acos(min(max(cosine, -1), 1)) * 1.02, -middle))
    if lamp.kind == "SPOT" and lamp.spread < _WIDEST_CONE:
        cones.append((math.atan(math.tan(lamp.spread) * max(lamp.cone_scale)) * 1.1, np.array(lamp.axes[2])))
    angle, back = min(cones, key=lambda cone: cone[0], default=(math.pi, middle))
    depths = (far * _NEAR_OVER_FAR, far)
    if angle < _WIDEST_CONE:
        return (View.square(lamp.position, axes_facing(back), 1, math.tan(max(angle, 1e-4)), depths, False),)
    # The faces look down -X, +X, -Y, +Y, -Z and +Z.
    cube = (
        np.roll(np.eye(3), -axis - 1, axis=0) * [[side], [1], [side]] for axis in range(3) for side in (1, -1)
    )
    return tuple(View.square(lamp.position, axes, 1, 1.0, depths, False) for axes in cube)


def at_resolution(view: View, size: int) -> View:
    return replace(view, size=(size, size), pixel=(view.pixel[0] / size, view.pixel[1] / size))
