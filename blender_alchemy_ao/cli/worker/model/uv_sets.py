"""Which of a document's UV sets holds AO. Viewers need read only the first two."""

from collections.abc import Callable, Sequence

import numpy as np

from ....baking import unwrapping
from ....baking.unwrapping import Fitness, Polygons
from . import materials, primitives
from .document import Document, Json
from .primitives import Editor, Shown

_READ_BY_ALL = (0, 1)


def _name(uv_set: int) -> str:
    return f"TEXCOORD_{uv_set}"


def _flipped(uvs: np.ndarray) -> np.ndarray:
    """glTF's V runs down, and Blender's up."""
    return np.asarray(uvs * (1, -1) + (0, 1), np.float32)


def corner_uvs(document: Document, mesh: int, uv_set: int) -> np.ndarray:
    parts = [
        document.floats(item["attributes"][_name(uv_set)])[primitives.corners_of(document, item)]
        for item in primitives.surfaces_of(document, mesh)
    ]
    return _flipped(np.concatenate(parts))


def usable_set(document: Document, shown: Sequence[Shown]) -> int | None:
    """One that gives each triangle of the whole model a place of its own."""
    meshes = {item.mesh for item in shown}
    surfaces = [item for mesh in meshes for item in primitives.surfaces_of(document, mesh)]
    for uv_set in _READ_BY_ALL if len(meshes) == len(shown) else ():
        if all(_name(uv_set) in item["attributes"] for item in surfaces):
            parts = [corner_uvs(document, mesh, uv_set).reshape(-1, 3, 2) for mesh in meshes]
            if unwrapping.fitness_of(parts) is Fitness.USABLE:
                return uv_set
    return None


def shape_of(document: Document, mesh: int) -> Polygons:
    """In Blender's axes. glTF parts its vertices at each seam and sharp edge, so they are joined again."""
    corners = np.concatenate(
        [
            document.floats(item["attributes"]["POSITION"])[primitives.corners_of(document, item)]
            for item in primitives.surfaces_of(document, mesh)
        ]
    )
    corners = (
        np.nan_to_num(corners[:, [0, 2, 1]] * np.array((1, -1, 1), np.float32), posinf=0, neginf=0) + 0
    )  # no -0
    _, firsts, vertices = np.unique(
        np.ascontiguousarray(corners).view("V12"), return_index=True, return_inverse=True
    )
    triangles = vertices.reshape(-1, 3)
    # Blender drops a face that has one vertex twice.
    flat = np.flatnonzero((triangles == np.roll(triangles, 1, axis=1)).any(axis=1))
    triangles[flat] = len(firsts) + np.arange(3 * len(flat)).reshape(-1, 3)
    points = np.concatenate([corners[firsts], corners.reshape(-1, 3, 3)[flat].reshape(-1, 3)])
    return Polygons(points, triangles.reshape(-1), np.arange(0, len(corners), 3))


def add_set(
    document: Document, editor: Editor, meshes: Sequence[int], uvs: Sequence[np.ndarray],
    warn: Callable[[list[str]], None],
) -> int:  # fmt: skip
    """`uvs` are for each mesh's corners. Returns the set's number."""
    surfaces = [primitives.surfaces_of(document, mesh) for mesh in meshes]
    sets = max(_count(item) for own in surfaces for item in own)
    uv_set = 1 if sets > 1 and 1 not in materials.uv_sets_in_use(document) else sets
    if uv_set < sets:
        warn(
            [f"AO takes the second UV set, which viewers read. The one that was there is now set {sets + 1}"]
        )
    elif uv_set > 1:
        warn(
            [f"Textures use the second UV set, so AO is on set {uv_set + 1}, which some viewers do not read"]
        )
    for own, left in zip(surfaces, uvs, strict=True):
        for primitive in own:
            corners = primitives.corners_of(document, primitive)
            _add(document, editor, primitive, corners, _flipped(left[: len(corners)]), uv_set, sets)
            left = left[len(corners) :]
    return uv_set


def _count(primitive: Json) -> int:
    return sum(name.startswith("TEXCOORD_") for name in primitive["attributes"])


def _add(
    document: Document, editor: Editor, primitive: Json, corners: np.ndarray, uvs: np.ndarray, uv_set: int,
    spare_set: int,
) -> None:  # fmt: skip
    """A vertex on a seam gets copies. They come last, so that every vertex keeps its number."""
    count, keys = (
        primitives.vertex_count(document, primitive),
        np.column_stack([corners, uvs.view("i8")[:, 0]]),
    )
    _, firsts, kinds = np.unique(keys.view("V16"), return_index=True, return_inverse=True)
    ranks = np.argsort(firsts)
    firsts, is_copy = firsts[ranks], np.ones(len(ranks), bool)
    is_copy[np.unique(corners[firsts], return_index=True)[1]] = False
    places = np.where(is_copy, count + np.cumsum(is_copy) - 1, corners[firsts])
    rows = np.zeros((count + np.count_nonzero(is_copy), 2), np.float32)
    rows[places] = uvs[firsts]
    if is_copy.any():
        vertices = np.concatenate([np.arange(count), corners[firsts[is_copy]]])
        editor.reindex(primitive, vertices, places[np.argsort(ranks)][kinds.reshape(-1)])
    for attributes in (primitive["attributes"], *primitive.get("targets", ())):
        if _name(uv_set) in attributes:
            attributes[_name(spare_set)] = attributes.pop(_name(uv_set))
    # A primitive's sets may have no gap in their numbers.
    for number in range(max(uv_set + 1, spare_set * (_name(spare_set) in primitive["attributes"]))):
        if _name(number) not in primitive["attributes"]:
            editor.set_attribute(primitive, _name(number), rows if number == uv_set else 0 * rows)
