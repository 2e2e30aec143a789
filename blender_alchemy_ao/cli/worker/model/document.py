"""A glTF document whose arrays can be read and changed.

It stays plain JSON, and nothing in it is ever renumbered, so extensions that are not known here stay whole.
"""

import copy
import mimetypes
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Self
from urllib.parse import unquote
from urllib.request import urlopen

import numpy as np

from ...output import glb

Json = dict[str, Any]
VERTICES, INDICES = 34962, 34963  # what a buffer view holds
_COMPONENTS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4}
_CHUNK_HEADER = 8


class Document:
    def __init__(self, json: Json, chunks: bytes | None) -> None:
        """`chunks` follow a .glb's JSON. Files are named by absolute paths, and are taken in."""
        self.json = json
        buffers = [
            _content(item["uri"]) if "uri" in item else (chunks or b"")[_CHUNK_HEADER:]
            for item in json.get("buffers", ())
        ]
        # Each part of a buffer, which a compression's extension may name too, with its bytes.
        self._parts: list[tuple[Json, bytes]] = [
            (part, buffers[part["buffer"]][(start := part.get("byteOffset", 0)) : start + part["byteLength"]])
            for view in self.all("bufferViews")
            for part in (view, *view.get("extensions", {}).values())
            if "buffer" in part
        ]
        self._data = {id(part): data for part, data in self._parts}
        self._used_views = _view_numbers(json)
        self._arrays: dict[int, tuple[np.ndarray, int | None]] = {}  # of the accessors that were written
        self._embedded: list[tuple[Json, bytes]] = []
        for image in self.all("images"):
            if (path := Path(unquote(image.get("uri", "")))).is_absolute() and path.is_file():
                del image["uri"]
                self.embed(
                    image, path.read_bytes(), mimetypes.guess_type(path)[0] or f"image/{path.suffix[1:]}"
                )

    def copy(self) -> Self:
        twin = copy.copy(self)
        memo: dict[int, Any] = {}
        twin.json, twin._arrays = copy.deepcopy(self.json, memo), dict(self._arrays)
        twin._parts, twin._embedded = (
            [(memo[id(item)], data) for item, data in items] for items in (self._parts, self._embedded)
        )
        twin._data = {id(part): data for part, data in twin._parts}
        return twin

    def all(self, kind: str) -> list[Json]:
        return self.json.get(kind, [])

    def add(self, kind: str, item: Json) -> int:
        self.json.setdefault(kind, []).append(item)
        return len(self.json[kind]) - 1

    def embed(self, image: Json, data: bytes, mime_type: str) -> Json:
        image.setdefault("mimeType", mime_type)
        self._embedded.append((image, data))
        return image

    def view_data(self, view: int) -> bytes:
        return self._data[id(self.json["bufferViews"][view])]

    def raw(self, index: int) -> np.ndarray:
        """An accessor's rows, in its own type."""
        if index in self._arrays:
            return self._arrays[index][0]
        accessor = self.json["accessors"][index]
        shape = accessor["count"], _WIDTHS[accessor["type"]]
        rows = self._rows(accessor, accessor["componentType"], shape)
        if sparse := accessor.get("sparse"):
            rows = rows.copy()
            places = self._rows(sparse["indices"], sparse["indices"]["componentType"], (sparse["count"], 1))
            rows[places[:, 0]] = self._rows(
                sparse["values"], accessor["componentType"], (len(places), shape[1])
            )
        return rows

    def floats(self, index: int) -> np.ndarray:
        rows = self.raw(index)
        if self.json["accessors"][index].get("normalized"):
            return np.maximum(rows / np.float32(np.iinfo(rows.dtype).max), -1)
        return rows.astype(np.float32)

    def write(self, index: int | None, rows: np.ndarray, target: int | None = VERTICES, **more: Any) -> int:
        """Over an accessor, or else as a new one."""
        index = self.add("accessors", {}) if index is None else index
        accessor = self.json["accessors"][index]
        for key in ("bufferView", "byteOffset", "sparse", *["normalized"] * (rows.dtype.kind == "f")):
            accessor.pop(key, None)
        accessor |= more | {
            "componentType": next(code for code, kind in _COMPONENTS.items() if rows.dtype == kind),
            "type": next(name for name, width in _WIDTHS.items() if rows.shape[1] == width),
            "count": len(rows),
        }
        if "min" in accessor or "max" in accessor:
            accessor |= {"min": rows.min(axis=0).tolist(), "max": rows.max(axis=0).tolist()}
        self._arrays[index] = rows, target
        return index

    def save(self, path: Path) -> None:
        """As a .glb, once only."""
        # The views that nothing names any more take the new data, so that the old is not left in the file.
        free = sorted(self._used_views - _view_numbers(self.json), reverse=True)
        unused = {id(self.json["bufferViews"][number]) for number in free}
        parts = [(part, data) for part, data in self._parts if id(part) not in unused]
        new: list[tuple[Json, Json, bytes]] = [(image, {}, data) for image, data in self._embedded]
        new += [(self.json["accessors"][index], *_as_view(*array)) for index, array in self._arrays.items()]
        for owner, view, data in new:
            owner["bufferView"] = free.pop() if free else self.add("bufferViews", {})
            self.json["bufferViews"][owner["bufferView"]] = view
            parts.append((view, data))
        parts += [(self.json["bufferViews"][number], bytes(4)) for number in free]
        binary = bytearray()
        for part, data in parts:
            part |= {"buffer": 0, "byteOffset": len(binary), "byteLength": len(data)}
            binary += data + bytes(-len(data) % 4)
        first = (self.all("buffers") or [{}])[0]
        self.json["buffers"] = [{k: v for k, v in first.items() if k != "uri"} | {"byteLength": len(binary)}]
        glb.write(path, self.json, glb.binary_chunk(binary))

    def _rows(self, place: Mapping[str, Any], component: int, shape: tuple[int, int]) -> np.ndarray:
        kind = np.dtype(_COMPONENTS[component])
        if "bufferView" not in place:
            return np.zeros(shape, kind)
        stride = self.json["bufferViews"][place["bufferView"]].get("byteStride", kind.itemsize * shape[1])
        data, start = self.view_data(place["bufferView"]), place.get("byteOffset", 0)
        return np.ndarray(shape, kind, data, start, (stride, kind.itemsize))


def _content(uri: str) -> bytes:
    if not uri.startswith("data:"):
        return Path(unquote(uri)).read_bytes()
    with urlopen(uri) as response:
        return bytes(response.read())


def _as_view(rows: np.ndarray, target: int | None) -> tuple[Json, bytes]:
    view: Json = {"target": target} if target else {}
    if target == VERTICES and (spare := -rows[0].nbytes % 4):
        view["byteStride"] = rows[0].nbytes + spare
        rows = np.pad(rows, ((0, 0), (0, spare // rows.itemsize)))
    return view, rows.tobytes()


def objects_in(value: Any, key: str = "") -> Iterator[tuple[str, Json]]:
    """Every JSON object at any depth, with the key that holds it. Extras are the user's, and mean nothing."""
    if isinstance(value, dict):
        yield key, value
        for name, item in value.items():
            if name != "extras" and isinstance(item, dict | list):
                yield from objects_in(item, name)
    elif isinstance(value, list):
        for item in value:
            yield from objects_in(item, key)


def _view_numbers(json: Json) -> set[int]:
    return {item["bufferView"] for _, item in objects_in(json) if "bufferView" in item}
