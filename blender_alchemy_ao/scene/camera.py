"""Turns a scene's camera, or a viewport, into a `View` and the region of it to draw."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import cast

import numpy as np
from bpy.types import Camera, Context, Depsgraph, Object, RenderEngine, RenderSettings, SpaceView3D
from mathutils import Matrix, Vector

from ..data.view import Lens, Rect, Vector3, View, as_vector
from ..errors import RenderError
from . import panoramas


def render_views(
    engine: RenderEngine, depsgraph: Depsgraph, chosen: Object | None = None
) -> Iterator[tuple[str, View]]:
    """The whole frame: one view with no name, or one per stereo eye."""
    scene = depsgraph.scene_eval
    render, size = scene.render, (engine.resolution_x, engine.resolution_y)
    listed = render.stereo_views if render.views_format == "STEREO_3D" else render.views
    for name in [view.name for view in listed if view.use] if render.use_multiview else [""]:
        engine.active_view_set(name)
        camera = engine.camera_override or chosen or scene.camera
        if camera is None or camera.type != "CAMERA":
            raise RenderError(f'"{camera.name}" is not a camera' if camera else "The scene has no camera")
        camera = camera.evaluated_get(depsgraph)
        matrix, shift = camera.matrix_world, _data(camera).shift_x
        is_panorama = _data(camera).type == "PANO"
        is_spherical = is_panorama and name in ("left", "right") and _data(camera).stereo.use_spherical_stereo
        if name:
            matrix = engine.camera_model_matrix(camera, use_spherical_stereo=is_spherical)
            shift = engine.camera_shift_x(camera)
        if not is_panorama:
            _require_planar(camera)
        view = _frame(camera, render, size, matrix, shift)
        if is_panorama:
            aspect = size[0] * render.pixel_aspect_x / (size[1] * render.pixel_aspect_y)
            view = replace(view, lens=None, panorama=panoramas.read(camera.data, aspect, name * is_spherical))
        yield name, view


def _frame(
    camera: Object, render: RenderSettings, size: tuple[int, int], matrix: Matrix, shift_x: float
) -> View:
    data, (width, height) = _data(camera), size
    if not data.clip_end > data.clip_start:
        raise RenderError(f'Camera "{camera.name}": Clip End must lie beyond Clip Start')
    aspect = np.array([width * render.pixel_aspect_x, height * render.pixel_aspect_y])
    vertical = data.sensor_fit == "VERTICAL" or (data.sensor_fit == "AUTO" and aspect[1] > aspect[0])
    sensor = data.sensor_height if data.sensor_fit == "VERTICAL" else data.sensor_width
    fitted = data.ortho_scale if data.type == "ORTHO" else sensor / data.lens
    extent = aspect * fitted / aspect[int(vertical)]
    corner = np.array([shift_x, data.shift_y]) * fitted - extent / 2
    if not (np.isfinite(corner).all() and extent.min() > 0):
        raise RenderError(f'Camera "{camera.name}" has no field of view')
    eye, axes = _placement(np.array(matrix), f'Camera "{camera.name}"')
    pixel = (float(extent[0] / width), float(extent[1] / height))
    view = View(
        eye, axes, data.type == "ORTHO", (width, height), (float(corner[0]), float(corner[1])), pixel,
        data.clip_start, data.clip_end,
    )  # fmt: skip
    return replace(view, lens=_lens(camera, view))


def render_region(render: RenderSettings, frame: View) -> Rect:
    if not render.use_border:
        return frame.rect
    # Blender truncates a single-precision product.
    return _pixels(frame, np.floor(_border(render).astype(np.float32) * np.array(frame.size, np.float32)))


def _border(render: RenderSettings) -> np.ndarray:
    return np.array([(render.border_min_x, render.border_min_y), (render.border_max_x, render.border_max_y)])


def viewport_view(context: Context, depsgraph: Depsgraph) -> tuple[View, Rect]:
    region, state, space = context.region, context.region_data, cast(SpaceView3D, context.space_data)
    window = np.array(state.window_matrix, float)
    orthographic = not state.is_perspective
    extent = 2 / window.diagonal()[:2]
    centre = (-window[:2, 3] if orthographic else window[:2, 2]) * extent / 2
    camera = (
        space.camera.evaluated_get(depsgraph) if state.view_perspective == "CAMERA" and space.camera else None
    )
    camera = camera if camera and camera.type == "CAMERA" else None
    if camera:
        _require_planar(camera)
        near, far = _data(camera).clip_start, _data(camera).clip_end
    else:
        near, far = (
            (-space.clip_end / 2, space.clip_end / 2) if orthographic else (space.clip_start, space.clip_end)
        )
    view_matrix = np.array(state.view_matrix, float)
    if not (np.isfinite(view_matrix).all() and np.linalg.det(view_matrix) and far > near):
        raise RenderError("The view is degenerate: check the camera's scale and clipping")
    eye, axes = _placement(
        np.array(camera.matrix_world) if camera else np.linalg.inv(view_matrix), "The view"
    )
    corner = centre - extent / 2
    pixel = (float(extent[0] / region.width), float(extent[1] / region.height))
    size = (region.width, region.height)
    view = View(eye, axes, orthographic, size, (float(corner[0]), float(corner[1])), pixel, near, far)
    if camera:
        return replace(view, lens=_lens(camera, view)), _camera_border(view, camera, depsgraph)
    if space.use_render_border:
        low = (space.render_border_min_x, space.render_border_min_y)
        high = (space.render_border_max_x, space.render_border_max_y)
        return view, _pixels(view, np.array([low, high]) * size)
    return view, view.rect


def _camera_border(view: View, camera: Object, depsgraph: Depsgraph) -> Rect:
    render = depsgraph.scene.render
    if not render.use_border:
        return view.rect
    size = (render.resolution_x, render.resolution_y)
    low, high = _frame(camera, render, size, camera.matrix_world, _data(camera).shift_x).extent
    return _pixels(view, (low + _border(render) * (high - low) - view.corner) / view.pixel)


def _pixels(view: View, corners: np.ndarray) -> Rect:
    (left, bottom), (right, top) = np.round(corners).astype(int).tolist()
    return Rect(left, bottom, right - left, top - bottom).within(view.rect)


def _data(camera: Object) -> Camera:
    return cast(Camera, camera.data)


def _require_planar(camera: Object) -> None:
    if _data(camera).type == "PANO":
        raise RenderError(f'Camera "{camera.name}" is panoramic, which shows only in a render')
    if _data(camera).type not in ("PERSP", "ORTHO"):
        raise RenderError(f'Camera "{camera.name}" is of a custom type, which does not work')


def _placement(matrix: np.ndarray, subject: str) -> tuple[Vector3, tuple[Vector3, Vector3, Vector3]]:
    """The eye and unit axes. Scale is dropped, and mirroring is kept."""
    right, up, back = (Vector(axis).normalized() for axis in matrix[:3, :3].T.tolist())
    if not (np.isfinite(matrix).all() and abs(np.linalg.det([right[:], up[:], back[:]])) > 1e-6):
        raise RenderError(f"{subject} has a zero scale or an invalid transform")
    # A scaled parent can shear the axes.
    up = (up - up.project(back)).normalized()
    right = (right - right.project(back) - right.project(up)).normalized()
    return as_vector(matrix[:3, 3]), (as_vector(right), as_vector(up), as_vector(back))


def _lens(camera: Object, view: View) -> Lens | None:
    dof = _data(camera).dof
    if not dof.use_dof:
        return None
    distance = dof.focus_distance
    if target := dof.focus_object:
        matrix = target.matrix_world
        if target.pose and dof.focus_subtarget in target.pose.bones:
            matrix = matrix @ target.pose.bones[dof.focus_subtarget].matrix
        distance = abs(float((np.array(matrix.translation) - view.eye) @ view.to_view[2]))
    radius = (1.0 if view.orthographic else _data(camera).lens / 1000) / (2 * max(dof.aperture_fstop, 1e-5))
    radii = (radius / dof.aperture_ratio, radius)
    return Lens(max(distance, 1e-5), radii, dof.aperture_blades, dof.aperture_rotation % math.tau)
