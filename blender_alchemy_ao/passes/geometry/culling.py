"""Finds what the first sample hid, so that the others need not draw it."""

from collections.abc import Iterator

import numpy as np

from ...data.scene import Mesh
from ...data.shot import Shot
from ...device import backend, drawing
from .depth_pyramid import DepthPyramid
from .scene_drawing import Geometry, Selection
from .surface_buffer import GBuffer

# With fewer triangles in all the samples to come, culling costs more than it saves.
_FEWEST_TRIANGLES_IN_SOFTWARE = 400_000
_FEWEST_TRIANGLES_ON_A_GPU = 200_000_000
_FEWEST_CLUSTERED_TRIANGLES = 1024


def select_visible(
    device: drawing.Device, geometry: Geometry, shot: Shot, gbuffer: GBuffer
) -> Selection | None:
    """For the partial samples. None where all is to be drawn."""
    # A viewport cannot wait for the read-back.
    if shot.interactive:
        return None
    scene = shot.scene
    triangles = sum(
        sum(map(len, batch_key.mesh.triangles.values())) * count for batch_key, _, count in scene.groups
    )
    fewest = _FEWEST_TRIANGLES_IN_SOFTWARE if backend.is_software() else _FEWEST_TRIANGLES_ON_A_GPU
    if triangles * (shot.settings.samples - 1) < fewest:
        return None
    pyramid = DepthPyramid(device, gbuffer)
    groups = pyramid.nearest_visible_depths(scene.boxes, np.eye(3, 4)) < np.inf
    selection = Selection(groups)
    for index in np.flatnonzero(groups).tolist():
        batch_key, first, instances = scene.groups[index]
        if instances == 1 and batch_key.mesh.shape == "TRIANGLES":
            for slot, kept in _visible_parts(pyramid, geometry, batch_key.mesh, scene.records[first, :3]):
                selection.parts[index, slot] = drawing.index_buffer(kept) if len(kept) else None
    return selection


def _visible_parts(
    pyramid: DepthPyramid, geometry: Geometry, mesh: Mesh, matrix: np.ndarray
) -> Iterator[tuple[int, np.ndarray]]:
    slots = [slot for slot, indices in mesh.triangles.items() if len(indices) >= _FEWEST_CLUSTERED_TRIANGLES]
    # A GPU draws a triangle faster than NumPy tests it.
    places = pyramid.places(mesh.positions, matrix) if slots and backend.is_software() else None
    for slot in slots:
        clusters = geometry.buffers_of(mesh).clusters(slot)
        depths = pyramid.nearest_visible_depths(clusters.boxes, matrix)
        # Nearest first, so that the depth test spares the others' shading.
        order = np.argsort(depths, kind="stable")[: np.count_nonzero(depths < np.inf)]
        kept = clusters.triangles[order].reshape(-1, 3)
        yield slot, kept if places is None else pyramid.visible_triangles(places, kept)
