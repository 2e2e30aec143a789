"""Finds what the first sample hid, so that the others need not draw it (Greene et al. 1993)."""

import numpy as np

from ...data.shot import Shot
from ...data.view import View
from ...device import backend, drawing
from ...device.inputs import Inputs
from .gbuffer import GBuffer
from .surfaces import Geometry, Selection

_BLOCK = 8  # as in shaders/geometry/farthest.glsl
# How far another sample can move a thing on screen, in pixels.
_JITTER = 2
# With fewer triangles in all the samples to come, culling costs more than it saves.
_FEWEST_TRIANGLES_IN_SOFTWARE = 400_000
_FEWEST_TRIANGLES_ON_A_GPU = 200_000_000
_FEWEST_CLUSTERED_TRIANGLES = 1024


def select_visible(
    device: drawing.Device, geometry: Geometry, shot: Shot, gbuffer: GBuffer
) -> Selection | None:
    """None where all is to be drawn."""
    # Where every sample is full, a lens or the shutter may show what this one hid. A viewport cannot wait.
    if shot.full_samples == shot.settings.samples or shot.interactive:
        return None
    scene, view = shot.scene, gbuffer.view
    counts = [
        {slot: len(indices) for slot, indices in group.look.mesh.triangles.items()} for group in scene.groups
    ]
    triangles = sum(
        sum(found.values()) * group.instances for found, group in zip(counts, scene.groups, strict=True)
    )
    fewest = _FEWEST_TRIANGLES_IN_SOFTWARE if backend.is_software() else _FEWEST_TRIANGLES_ON_A_GPU
    if triangles * (shot.settings.samples - 1) < fewest:
        return None
    pyramid = _pyramid(device, gbuffer)
    groups = _nearest_visible_depths(view, pyramid, scene.boxes, np.eye(3, 4)) < np.inf
    selection = Selection(groups)
    for index in np.flatnonzero(groups).tolist():
        look, first, instances = scene.groups[index]
        for slot, count in counts[index].items():
            if instances == 1 and count >= _FEWEST_CLUSTERED_TRIANGLES and look.mesh.shape == "TRIANGLES":
                clusters = geometry.buffers_of(look.mesh).clusters(slot)
                depths = _nearest_visible_depths(view, pyramid, clusters.boxes, scene.records[first, :3])
                # Nearest first, so that the depth test spares the others' shading.
                order = np.argsort(depths, kind="stable")[: np.count_nonzero(depths < np.inf)]
                selection.parts[index, slot] = (
                    drawing.index_buffer(clusters.triangles[order].reshape(-1, 3)) if len(order) else None
                )
    return selection


def _pyramid(device: drawing.Device, gbuffer: GBuffer) -> list[np.ndarray]:
    """The farthest depth in each block of pixels, then in each four of those, and so on."""
    width, height = (-(-side // _BLOCK) for side in gbuffer.rect.size)
    target = device.targets.get("farthest depth", (width, height), "R32F")
    device.fill(device.programs.get("geometry/farthest.glsl"), [target], Inputs(gbuffer.maps), work=_BLOCK**2)
    levels = [drawing.read_numbers(target)]
    while levels[-1].size > 1:
        even = np.pad(levels[-1], [(0, side % 2) for side in levels[-1].shape], mode="edge")
        levels.append(
            np.maximum(
                np.maximum(even[::2, ::2], even[1::2, ::2]), np.maximum(even[::2, 1::2], even[1::2, 1::2])
            )
        )
    return levels


def _nearest_visible_depths(
    view: View, pyramid: list[np.ndarray], boxes: np.ndarray, matrix: np.ndarray
) -> np.ndarray:
    """Infinity for a box that is hidden or out of the view. `matrix` takes the boxes to world space."""
    to_view = view.to_view @ matrix[:, :3]
    centres = (boxes[:, 0] + boxes[:, 1]) / 2 @ to_view.T + view.to_view @ (
        matrix[:, 3].astype(float) - view.eye
    )
    halves = (boxes[:, 1] - boxes[:, 0]) * 0.5001 @ np.abs(to_view).T
    nearest, farthest = -centres[:, 2] - halves[:, 2], -centres[:, 2] + halves[:, 2]
    spreads = (
        np.ones((2, 1, 1)) if view.orthographic else np.maximum([nearest, farthest], view.near)[..., None]
    )
    low = (((centres - halves)[:, :2] / spreads).min(axis=0) - view.corner) / view.pixel - _JITTER
    high = (((centres + halves)[:, :2] / spreads).max(axis=0) - view.corner) / view.pixel + _JITTER
    in_view = (farthest >= view.near) & (high >= 0).all(axis=1) & (low < view.size).all(axis=1)
    first, last = (np.clip(end, 0, np.subtract(view.size, 1)).astype(int) // _BLOCK for end in (low, high))
    # On its level, a box spans no more than four blocks each way.
    levels = np.minimum(
        np.ceil(np.log2(np.maximum((last - first).max(axis=1), 1) / 3)).clip(0), len(pyramid) - 1
    )
    behind = np.zeros(len(boxes))
    for level in np.unique(levels).astype(int).tolist():
        chosen = levels == level
        blocks = np.minimum(
            (first[chosen] >> level)[..., None] + np.arange(4), (last[chosen] >> level)[..., None]
        )
        behind[chosen] = pyramid[level][blocks[:, 1, :, None], blocks[:, 0, None, :]].max(axis=(1, 2))
    return np.where(in_view & (nearest <= 1.01 * behind), nearest, np.inf)
