"""The triangles of a glTF document, and the nodes that show them."""

import copy
import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

import DracoPy
import numpy as np

from .document import INDICES, VERTICES, Document, Json

INSTANCING = "EXT_mesh_gpu_instancing"
_DRACO = "KHR_draco_mesh_compression"
_TRIANGLES, _STRIP, _FAN = 4, 5, 6


class Shown(NamedTuple):
    """A node of the default scene whose mesh has triangles."""

    node: int
    mesh: int
    copies: int  # more than one where the GPU repeats it


def all_primitives(document: Document) -> list[Json]:
    return [primitive for mesh in document.all("meshes") for primitive in mesh["primitives"]]


def surfaces_of(document: Document, mesh: int) -> list[Json]:
    """Its primitives, but for points and lines."""
    primitives = document.json["meshes"][mesh]["primitives"]
    return [
        item for item in primitives if "POSITION" in item["attributes"] and triangle_count(document, item)
    ]


def triangle_count(document: Document, primitive: Json) -> int:
    count = document.json["accessors"][primitive.get("indices", primitive["attributes"]["POSITION"])]["count"]
    mode = primitive.get("mode", _TRIANGLES)
    return int(count // 3 if mode == _TRIANGLES else max(count - 2, 0) * (mode in (_STRIP, _FAN)))


def vertex_count(document: Document, primitive: Json) -> int:
    return int(document.json["accessors"][primitive["attributes"]["POSITION"]]["count"])


def corners_of(document: Document, primitive: Json) -> np.ndarray:
    """The vertex of each, three to a triangle."""
    has_indices, mode = "indices" in primitive, primitive.get("mode", _TRIANGLES)
    order = (
        document.raw(primitive["indices"])[:, 0]
        if has_indices
        else np.arange(vertex_count(document, primitive))
    )
    n = np.arange(triangle_count(document, primitive))
    if mode == _STRIP:
        places = n, n + 1 + n % 2, n + 2 - n % 2
    else:
        places = (n + 1, n + 2, 0 * n) if mode == _FAN else (3 * n, 3 * n + 1, 3 * n + 2)
    return np.asarray(order[np.column_stack(places).reshape(-1)], np.int64)


def roots_of(document: Document) -> list[int]:
    if scenes := document.all("scenes"):
        return list(scenes[document.json.get("scene", 0)].get("nodes", ()))
    children = {child for node in document.all("nodes") for child in node.get("children", ())}
    return [index for index in range(len(document.all("nodes"))) if index not in children]


def shown_nodes(document: Document) -> Iterator[Shown]:
    waiting, seen = roots_of(document), set()
    for index in waiting:
        if index in seen:
            continue
        seen.add(index)
        node = document.json["nodes"][index]
        waiting += node.get("children", ())
        if "mesh" in node and surfaces_of(document, node["mesh"]):
            placements = node.get("extensions", {}).get(INSTANCING, {}).get("attributes", {})
            counts = (document.json["accessors"][accessor]["count"] for accessor in placements.values())
            yield Shown(index, node["mesh"], next(counts, 1))


def decompress(document: Document) -> None:
    """Draco orders the vertices anew, so nothing could be added to them."""
    for primitive in all_primitives(document):
        if packed := primitive.get("extensions", {}).pop(_DRACO, None):
            mesh = DracoPy.decode(document.view_data(packed["bufferView"]))
            for name, number in packed["attributes"].items():
                index, rows = primitive["attributes"][name], mesh.get_attribute_by_unique_id(number)["data"]
                document.write(index, rows.astype(document.raw(index).dtype))
            corners = np.asarray(mesh.faces, np.uint32).reshape(-1, 1)
            primitive |= {
                "indices": document.write(primitive.get("indices"), corners, INDICES),
                "mode": _TRIANGLES,
            }
            if not primitive["extensions"]:
                del primitive["extensions"]
    for key in ("extensionsUsed", "extensionsRequired"):
        if names := [name for name in document.json.pop(key, ()) if name != _DRACO]:
            document.json[key] = names


class Editor:
    """Changes one primitive's arrays, and none that another still uses."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._users: Counter[int | None] = Counter(
            index for item in all_primitives(document) for index in _accessors_of(item)
        )
        self._made: dict[tuple[int | None, bytes], int] = {}

    def own_mesh(self, node: Json) -> int:
        mesh = copy.deepcopy(self._document.json["meshes"][node["mesh"]])
        self._users.update(index for item in mesh["primitives"] for index in _accessors_of(item))
        node["mesh"] = self._document.add("meshes", mesh)
        return int(node["mesh"])

    def set_attribute(self, primitive: Json, name: str, rows: np.ndarray) -> None:
        old = primitive["attributes"].get(name)
        primitive["attributes"][name] = self._written(old, rows.astype(np.float32))

    def reindex(self, primitive: Json, vertices: np.ndarray, corners: np.ndarray) -> None:
        """Its vertices become those that `vertices` lists, and `corners` are places in that list."""
        document, key = self._document, hashlib.sha256(vertices.tobytes() + corners.tobytes()).digest()
        for attributes in (primitive["attributes"], *primitive.get("targets", ())):
            for name, old in attributes.items():
                attributes[name] = self._shared(old, key, partial(_rows_at, document, old, vertices))
        # The largest value of the type would restart a strip.
        indices = corners.astype(np.uint16 if len(vertices) < 0xFFFF else np.uint32)[:, None]
        primitive["indices"] = self._shared(primitive.get("indices"), key, lambda: indices, INDICES)
        primitive.pop("mode", None)

    def _shared(
        self, old: int | None, key: bytes, rows: Callable[[], np.ndarray], target: int = VERTICES
    ) -> int:
        """The copies of a mesh mostly change alike, and then go on sharing."""
        if (old, key) not in self._made:
            self._made[old, key] = self._written(old, rows(), target)
        else:
            self._users[self._made[old, key]] += 1
            self._users[old] -= 1
        return self._made[old, key]

    def _written(self, old: int | None, rows: np.ndarray, target: int = VERTICES) -> int:
        if old is not None and self._users[old] == 1:
            return self._document.write(old, rows, target)
        like = {} if old is None else self._document.json["accessors"][old]
        kept = {
            key: like[key]
            for key in ("min", "max", *["normalized"] * (rows.dtype.kind != "f"))
            if key in like
        }
        index = self._document.write(None, rows, target, **kept)
        self._users[old] -= 1
        self._users[index] += 1
        return index


def leave_out_unused_vertices(document: Document, meshes: Iterable[int]) -> None:
    """Where many primitives share one long array, each would otherwise get a changed copy of all of it."""
    editor = Editor(document)
    for primitive in (item for mesh in meshes for item in surfaces_of(document, mesh)):
        used, corners = np.unique(corners_of(document, primitive), return_inverse=True)
        if used[-1] >= (count := vertex_count(document, primitive)):
            raise IndexError(f"a primitive has no vertex {used[-1]}")
        if 2 * len(used) < count:
            editor.reindex(primitive, used, corners)


def _rows_at(document: Document, accessor: int, vertices: np.ndarray) -> np.ndarray:
    return np.asarray(document.raw(accessor)[vertices])


def _accessors_of(primitive: Json) -> Iterator[int]:
    for attributes in (primitive["attributes"], *primitive.get("targets", ())):
        yield from attributes.values()
    if "indices" in primitive:
        yield primitive["indices"]
