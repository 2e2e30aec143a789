"""Adds nodes to a document: one for each instance, and one that stands the model upright."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from mathutils import Matrix

from .document import Document, Json
from .rendered import Instanced

_TO_GLTF = np.array([(1, 0, 0, 0), (0, 0, 1, 0), (0, -1, 0, 0), (0, 0, 0, 1)], float)
_PATHS = ("translation", "rotation", "scale")


def add(document: Document, marked: Mapping[str, Instanced], frames: range, rate: float) -> None:
    """The nodes of those names have the meshes, and become the instances' parents.

    The exporter would take minutes for as many objects, and give each an animation of its own.
    """
    animation: Json = {"name": "Instances", "channels": [], "samplers": []}
    times = None
    for node in [node for node in document.all("nodes") if node.get("name") in marked]:
        item, mesh = marked[node["name"]], node.pop("mesh")
        node["name"] = item.name
        node["children"] = [
            document.add("nodes", {"name": item.name, "mesh": mesh} | _placement(matrix))
            for matrix in item.matrices.values()
        ]
        if item.moves is not None:
            if times is None:
                times = document.write(
                    None, np.array(frames, np.float32)[:, None] / np.float32(rate), None, min=[], max=[]
                )
            for child, matrices in zip(node["children"], item.moves.swapaxes(0, 1), strict=True):
                _animate(document, animation, child, times, matrices)
    if animation["channels"]:
        document.add("animations", animation)


def stand_upright(document: Document, turn: Matrix) -> None:
    for scene in document.all("scenes"):
        if roots := scene.get("nodes"):
            scene["nodes"] = [
                document.add("nodes", {"name": "Upright", "children": roots} | _placement(np.array(turn)))
            ]


def _placement(matrix: np.ndarray) -> dict[str, Any]:
    place, turn, scale = Matrix((_TO_GLTF @ matrix @ _TO_GLTF.T).tolist()).decompose()
    turn.normalize()
    return dict(zip(_PATHS, (list(place[:]), [turn.x, turn.y, turn.z, turn.w], list(scale[:])), strict=True))


def _animate(document: Document, animation: Json, node: int, times: int, matrices: np.ndarray) -> None:
    placements = list(map(_placement, matrices))
    for path in _PATHS:
        rows = np.array([placement[path] for placement in placements], np.float32)
        if not np.allclose(rows, document.json["nodes"][node][path], atol=1e-5):
            animation["channels"].append(
                {"sampler": len(animation["samplers"]), "target": {"node": node, "path": path}}
            )
            animation["samplers"].append({"input": times, "output": document.write(None, rows, None)})
