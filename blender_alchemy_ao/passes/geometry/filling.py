"""Finds the voxels that lie inside a mesh, by counting its faces along each column."""

import numpy as np

from ...data.scene import Mesh

# Keeps the columns off the edges of faces at round coordinates.
_NUDGE = np.array([1.3e-4, 2.9e-4])


def is_box(mesh: Mesh) -> bool:
    """Whether it fills its own bounding box."""
    a, b, c = (mesh.positions - mesh.box[0])[np.concatenate(list(mesh.triangles.values()))].transpose(1, 0, 2)
    return bool(abs((np.cross(a, b) * c).sum()) / 6 > 0.999 * np.prod(mesh.box[1] - mesh.box[0]))


def _in_voxels(mesh: Mesh, box: np.ndarray, size: np.ndarray) -> np.ndarray:
    """Its vertices. The grid fills `box`, for which the mesh's own box is the unit cube."""
    places = (mesh.positions.astype(float) - mesh.box[0]) / (mesh.box[1] - mesh.box[0])
    return np.asarray((places - box[0]) / (box[1] - box[0]) * size)


def touched(mesh: Mesh, box: np.ndarray, size: np.ndarray) -> np.ndarray:
    """The voxels that hold a vertex, which finds the parts that are too small to meet a column."""
    places, marks = _in_voxels(mesh, box, size), np.zeros(size[::-1], bool)
    inside = places[((places > -0.01) & (places < size + 0.01)).all(axis=1)]
    marks[tuple(inside.astype(np.intp).clip(0, size - 1).T[::-1])] = True
    return marks


def filled_share(mesh: Mesh, box: np.ndarray, size: np.ndarray) -> np.ndarray:
    """Of each voxel, by z, y and x."""
    corners = _in_voxels(mesh, box, size)[np.concatenate(list(mesh.triangles.values()))]
    flat = corners[..., :2] - 0.5 - _NUDGE
    low = np.ceil(flat.min(axis=1)).astype(np.intp).clip(0)
    extent = (np.minimum(np.floor(flat.max(axis=1)).astype(np.intp), size[:2] - 1) - low + 1).clip(0)
    counts = extent.prod(axis=1)
    faces = np.repeat(np.arange(len(counts)), counts)
    numbers = np.arange(len(faces)) - np.repeat(np.cumsum(counts) - counts, counts)
    columns = low[faces] + np.column_stack(np.divmod(numbers, extent[faces, 0])[::-1])
    x, y = np.moveaxis(flat[faces] - columns[:, None], 2, 0)
    weights = np.roll(x, -1, axis=1) * np.roll(y, -2, axis=1) - np.roll(x, -2, axis=1) * np.roll(
        y, -1, axis=1
    )
    hits = np.flatnonzero((weights > 0).all(axis=1) | (weights < 0).all(axis=1))
    areas = weights[hits].sum(axis=1)
    heights = np.clip((weights[hits] * corners[faces[hits], :, 2]).sum(axis=1) / areas, 0, size[2])
    (levels, above), crossings = np.divmod(heights, 1), np.zeros((size[2] + 2, size[1], size[0]))
    for step, share in ((0, 1 - above), (1, above)):
        np.add.at(crossings, (levels.astype(np.intp) + step, *columns[hits].T[::-1]), np.sign(areas) * share)
    return np.asarray(np.minimum(np.abs(crossings.cumsum(axis=0)[:-2]), 1).round(6), np.float32)
