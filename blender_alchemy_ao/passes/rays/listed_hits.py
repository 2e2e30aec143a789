"""Runs the materials at hits that Python has listed, as diffuse rays see them."""

from typing import NamedTuple

import numpy as np

from ...data.shot import CameraInputs
from ...data.view import Rect, View
from ...device import drawing, textures
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from .hit_shading import PathMaps
from .ray_scene import HitImage, RayScene, ShadedHits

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
) -> ShadedHits:
    """The hits of one material should lie together."""
    hit_map = upload_list(listed.hits)
    rect = Rect(0, 0, hit_map.width, hit_map.height)
    paths, weights = PathMaps.acquire(device, rect.size), device.targets.acquire(rect.size, "R32F")
    inputs = Inputs(
        point_map=upload_list(listed.points, np.full(len(listed.hits), max(footprint, 1e-30))),
        direction_map=upload_list(listed.directions),
    )
    device.fill(device.programs.get("rays/listed_hits.glsl"), [*paths, weights], inputs)
    inputs = Inputs(
        view.uniforms, camera, segment_map=device.black, bounces=(0, 0), from_above=False, is_image=False
    )
    return scene.shade(HitImage(Binding(Inputs(paths)), hit_map, weights, rect, rect), view.eye, inputs)
