"""Runs the materials at hits that Python has listed, as diffuse rays see them."""

from typing import NamedTuple

import numpy as np

from ...data.shot import CameraInputs
from ...data.view import Rect, View
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.surface_buffer import PointBuffer
from .hit_shading import PathMaps
from .hit_sorting import sort_hits
from .ray_scene import RayScene

_ROW_BITS = 8


class ListedHits(NamedTuple):
    hits: np.ndarray  # the instance's item, the primitive's, and two barycentric coordinates
    points: np.ndarray  # from the eye
    directions: np.ndarray  # of the rays


def upload_list(*columns: np.ndarray) -> Texture:
    """Columns that make up to four numbers for each item, laid out as the hits' buffer is."""
    rows = np.column_stack(columns)
    return textures.from_list(np.pad(rows, ((0, 0), (0, 4 - rows.shape[1]))), _ROW_BITS)


def read_list(texture: Texture, count: int) -> np.ndarray:
    return drawing.read_whole(texture).reshape(-1, 4)[:count]


def shade_hits(
    device: drawing.Device,
    scene: RayScene,
    listed: ListedHits,
    view: View,
    camera: CameraInputs,
    footprint: float,
) -> tuple[PointBuffer, Texture]:
    """The hits as a surface buffer, and its transmittance. Those of one material should lie together."""
    hit_map = upload_list(listed.hits)
    rect = Rect(0, 0, hit_map.width, hit_map.height)
    paths, weights = PathMaps.acquire(device, rect.size), device.targets.acquire(rect.size, "R32F")
    inputs = Inputs(
        point_map=upload_list(listed.points, np.full(len(listed.hits), max(footprint, 1e-30))),
        direction_map=upload_list(listed.directions),
    )
    device.fill(device.programs.get("rays/listed_hits.glsl"), [*paths, weights], inputs)
    shared = Inputs(scene.trees.inputs, view.uniforms, camera)
    order = sort_hits(device, shared, len(scene.parts.shaders), hit_map, weights, rect)
    inputs = Inputs(
        shared, paths, hit_map=hit_map, segment_map=device.black, bounces=(0, 0), frame_offset=(0, 0),
        from_above=False, is_image=False,
    )  # fmt: skip
    surfaces = scene.run_materials(order, inputs)
    points = PointBuffer(
        rect=rect, drawn=order.levels, maps=surfaces.maps, origin=view.eye, point_map=surfaces.point_map,
        covered=order.area,
    )  # fmt: skip
    return points, surfaces.transmittance_map
