"""The phantom cameras of the MULTI_VIEW estimator: the camera, swung four ways about what it looks at."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...data.view import Vector3, View, as_vector, unit
from ...device import drawing
from ...device.textures import Texture
from ..geometry.surfaces import CAMERA_RAY, SHADOW_RAY
from .depth_maps import DepthMaps, resized

_SWING = math.radians(35)
_WAYS = ((1, 0), (-1, 0), (0, 1), (0, -1))
_WIDENING = 1.8  # so that they also see what is just out of frame
_CLEARING = 0.1  # they look through what is nearer than this share of the way, such as a wall they stand in
_LONGEST_SIDE = 1024
_SURVEY_SIDE = 64


class Phantoms(NamedTuple):
    phantom_map: Texture
    phantom_size: tuple[int, int]
    phantom_plane: tuple[float, ...]
    rig_eye: Vector3
    phantom_rows: np.ndarray


def draw_phantoms(maps: DepthMaps, camera: View) -> Phantoms:
    lens = resized(camera, min(max(camera.size), _LONGEST_SIDE), _WIDENING)
    focus = _typical_depth(maps, camera)
    views = [_swung(lens, way, focus) for way in _WAYS]
    rows = [np.column_stack([v.to_view, v.to_view @ np.subtract(camera.eye, v.eye)]) for v in views]
    depths = maps.draw("phantom depths", views, SHADOW_RAY)
    return Phantoms(depths, lens.size, (*lens.pixel, *lens.corner), camera.eye, np.concatenate(rows))


def _typical_depth(maps: DepthMaps, camera: View) -> float:
    """A harmonic mean: it follows a moving camera smoothly, and the horizon does not draw it away."""
    survey = resized(camera, _SURVEY_SIDE)
    texture = maps.draw("survey", [survey], CAMERA_RAY)
    depths = drawing.read_area(texture, (0, 0, *survey.size))[..., 0]
    depths = depths[depths > 0].astype(float)
    return float(1 / np.mean(1 / depths)) if depths.size else camera.far


def _swung(view: View, way: tuple[int, int], focus: float) -> View:
    back = np.array([way[0] * math.sin(_SWING), way[1] * math.sin(_SWING), math.cos(_SWING)])
    right = unit(np.cross((0.0, 1.0, 0.0), back))
    axes = np.array([right, np.cross(back, right), back]) @ view.to_view
    eye = view.eye + (axes[2] - view.to_view[2]) * focus
    near = view.near if view.orthographic else max(view.near, _CLEARING * focus)
    return replace(
        view, eye=as_vector(eye), axes=(as_vector(axes[0]), as_vector(axes[1]), as_vector(axes[2])), near=near
    )
