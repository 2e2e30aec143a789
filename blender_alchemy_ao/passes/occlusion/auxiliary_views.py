"""The auxiliary views of the MULTI_VIEW estimator: the camera, swung to four sides about what it looks at."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...data.constants import CAMERA_RAY, SHADOW_RAY
from ...data.view import Vector3, View, as_vector, unit
from ...device import drawing
from ...device.textures import Texture
from ..geometry.scene_drawing import Geometry
from .depth_maps import draw_depth_maps, resized

_SWING = math.radians(35)
_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1))  # one for each of the AUXILIARY_VIEWS
_WIDENING = 1.8  # so that they also see what is just out of frame
_CLEARING = (
    0.1  # they look through what is nearer than this share of the distance, such as a wall they stand in
)
_LONGEST_SIDE = 1024
_PREPASS_SIDE = 64


class AuxiliaryViews(NamedTuple):
    auxiliary_map: Texture
    auxiliary_size: tuple[int, int]
    auxiliary_plane: tuple[float, ...]
    rig_eye: Vector3
    auxiliary_rows: np.ndarray


def draw_auxiliary_views(geometry: Geometry, camera: View) -> AuxiliaryViews:
    lens = resized(camera, min(max(camera.size), _LONGEST_SIDE), _WIDENING)
    focus = _typical_depth(geometry, camera)
    views = [_swung(lens, side, focus) for side in _SIDES]
    rows = [np.column_stack([v.to_view, v.to_view @ np.subtract(camera.eye, v.eye)]) for v in views]
    depths = draw_depth_maps(geometry, views, SHADOW_RAY)
    return AuxiliaryViews(depths, lens.size, (*lens.pixel, *lens.corner), camera.eye, np.concatenate(rows))


def _typical_depth(geometry: Geometry, camera: View) -> float:
    """A harmonic mean: it follows a moving camera smoothly, and the horizon does not draw it away."""
    prepass = resized(camera, _PREPASS_SIDE)
    texture = draw_depth_maps(geometry, [prepass], CAMERA_RAY)
    depths = drawing.read_area(texture, (0, 0, *prepass.size))[..., 0]
    depths = depths[depths > 0].astype(float)
    return float(1 / np.mean(1 / depths)) if depths.size else camera.far


def _swung(view: View, side: tuple[int, int], focus: float) -> View:
    back = np.array([side[0] * math.sin(_SWING), side[1] * math.sin(_SWING), math.cos(_SWING)])
    right = unit(np.cross((0.0, 1.0, 0.0), back))
    axes = np.array([right, np.cross(back, right), back]) @ view.to_view
    eye = view.eye + (axes[2] - view.to_view[2]) * focus
    near = view.near if view.orthographic else max(view.near, _CLEARING * focus)
    return replace(
        view, eye=as_vector(eye), axes=(as_vector(axes[0]), as_vector(axes[1]), as_vector(axes[2])),
        near=near, ranges=None,
    )  # fmt: skip
