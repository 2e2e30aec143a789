"""Writes and reads glTF by hand, apart from the product's code for it."""

import base64
import io
import json
import struct

import numpy as np
from PIL import Image

_KINDS = {5121: "u1", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}
# A floor, and a wall that stands on its far edge.
CORNER = [(-1, 0, 1), (1, 0, 1), (1, 0, -1), (-1, 0, -1), (1, 2, -1), (-1, 2, -1)]
CORNER_TRIANGLES = [0, 1, 2, 0, 2, 3, 3, 2, 4, 3, 4, 5]


class Writer:
    def __init__(self):
        self.json, self.data = {"asset": {"version": "2.0"}, "accessors": [], "bufferViews": []}, b""

    def view(self, data):
        self.json["bufferViews"].append({"buffer": 0, "byteOffset": len(self.data), "byteLength": len(data)})
        self.data += data + bytes(-len(data) % 4)
        return len(self.json["bufferViews"]) - 1

    def array(self, rows, component=5126):
        rows = np.array(rows, _KINDS[component]).reshape(len(rows), -1)
        kind = next(name for name, width in _WIDTHS.items() if width == rows.shape[1])
        self.json["accessors"].append(
            {
                "bufferView": self.view(rows.tobytes()),
                "componentType": component,
                "count": len(rows),
                "type": kind,
            }
            | {"min": rows.min(axis=0).tolist(), "max": rows.max(axis=0).tolist()}
        )
        return len(self.json["accessors"]) - 1

    def corner(self, **attributes):
        """A primitive."""
        named = {name: self.array(rows) for name, rows in ({"POSITION": CORNER} | attributes).items()}
        return {"attributes": named, "indices": self.array(CORNER_TRIANGLES, 5123)}

    def save(self, path, *primitives, **more):
        uri = f"data:application/octet-stream;base64,{base64.b64encode(self.data).decode()}"
        self.json |= {"meshes": [{"primitives": list(primitives)}], "nodes": [{"mesh": 0}], "scene": 0}
        self.json |= {
            "scenes": [{"nodes": [0]}],
            "buffers": [{"byteLength": len(self.data), "uri": uri}],
        } | more
        path.write_text(json.dumps(self.json))
        return path.name


class Model:
    def __init__(self, path):
        content = path.read_bytes()
        (length,) = struct.unpack_from("<I", content, 12)
        self.json, self._data = json.loads(content[20 : 20 + length]), content[28 + length :]

    def view(self, number):
        view = self.json["bufferViews"][number]
        return self._data[view.get("byteOffset", 0) :][: view["byteLength"]]

    def array(self, number):
        accessor = self.json["accessors"][number]
        kind, width = np.dtype(_KINDS[accessor["componentType"]]), _WIDTHS[accessor["type"]]
        stride = self.json["bufferViews"][accessor["bufferView"]].get("byteStride", kind.itemsize * width)
        data, start = self.view(accessor["bufferView"]), accessor.get("byteOffset", 0)
        return np.ndarray((accessor["count"], width), kind, data, start, (stride, kind.itemsize))

    def corners(self, primitive, name="POSITION", target=None):
        attributes = primitive["attributes"] if target is None else primitive["targets"][target]
        return self.array(attributes[name])[self.array(primitive["indices"])[:, 0]]

    def node(self, name):
        return next(node for node in self.json["nodes"] if node.get("name") == name)

    def primitives(self, node=None):
        meshes = self.json["meshes"] if node is None else [self.json["meshes"][node["mesh"]]]
        return [primitive for mesh in meshes for primitive in mesh["primitives"]]

    def occlusion(self, primitive):
        """At the middle of each triangle, as a viewer finds it."""
        used = self.json["materials"][primitive["material"]]["occlusionTexture"]
        image = self.json["images"][self.json["textures"][used["index"]]["source"]]
        red = np.asarray(Image.open(io.BytesIO(self.view(image["bufferView"]))))[..., 0] / 255
        uvs = self.corners(primitive, f"TEXCOORD_{used.get('texCoord', 0)}").reshape(-1, 3, 2).mean(axis=1)
        columns, rows = (uvs * len(red)).astype(int).T
        return red[rows, columns]
