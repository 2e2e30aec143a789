"""Brings a document into Blender so that each baked value can be told its place in the document."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import bpy
import numpy as np
from bpy.types import Object

from ....studio.handles import assign, mesh_of, scene_of, settings_of
from ...errors import InputError
from .. import importing
from . import primitives
from .document import Document
from .primitives import INSTANCING, Shown

_PLACEMENTS = {"TRANSLATION": "translation", "ROTATION": "rotation", "SCALE": "scale"}


def import_shown(
    document: Document, shown: Sequence[Shown], *, splits: bool
) -> tuple[list[Object], list[str]]:
    """An object for each node, in a scene with the present one's settings; and the importer's warnings.

    A mesh's vertices are those that its primitives use, in their order. With `splits`, each corner is one.
    """
    staged = document.copy()
    _keep_surfaces(staged, {item.mesh for item in shown}, splits)
    _name_the_meshes(staged, shown)
    settings = settings_of(scene_of(bpy.context))
    assigned = {
        name: value[:] if name == "tint" else value
        for name in settings.bl_rna.properties.keys()  # noqa: SIM118  (it is no dict)
        if settings.is_property_set(name) and name not in ("rna_type", "use_fitted_shape")
        for value in [getattr(settings, name)]
    }
    with tempfile.TemporaryDirectory() as folder:
        staged.save(path := Path(folder, "staged.glb"))
        warnings = importing.load(path, run_scripts=False).warnings
    assign(settings_of(scene_of(bpy.context)), **assigned)
    by_name = {obj.name: obj for obj in bpy.data.objects}
    objects = [by_name[_name_of(item.node)] for item in shown]
    for obj, mesh in {obj.data: (obj, item.mesh) for obj, item in zip(objects, shown, strict=True)}.values():
        used = (np.unique(primitives.corners_of(staged, p)) for p in primitives.surfaces_of(staged, mesh))
        if len(mesh_of(obj).vertices) != sum(map(len, used)):
            raise InputError(f"Blender's importer has changed the vertices of its mesh {mesh}")
    return objects, warnings


def _keep_surfaces(document: Document, meshes: set[int], splits: bool) -> None:
    editor = primitives.Editor(document)
    for mesh in meshes:
        surfaces = document.json["meshes"][mesh]["primitives"] = primitives.surfaces_of(document, mesh)
        for primitive in surfaces if splits else ():
            corners = primitives.corners_of(document, primitive)
            editor.reindex(primitive, corners, np.arange(len(corners)))


def _name_of(node: int) -> str:
    return f"Baked {node}"


def _name_the_meshes(document: Document, shown: Sequence[Shown]) -> None:
    """Each goes to a node of its own, which the importer has no reason to rename. All stands at rest."""
    roots, nodes = primitives.roots_of(document), document.json["nodes"]
    document.json |= {"scenes": [{"nodes": roots}], "scene": 0}
    document.json.pop("animations", None)
    leaves = {}
    for index, node in enumerate(nodes):
        leaves[index] = {key: node.pop(key) for key in ("mesh", "skin", "weights") if key in node}
        for key in ("name", "camera"):
            node.pop(key, None)
    for item in shown:
        placements = nodes[item.node].get("extensions", {}).get(INSTANCING, {}).get("attributes", {})
        rows = {
            key: document.floats(placements[name]).tolist()
            for name, key in _PLACEMENTS.items()
            if name in placements
        }
        for number in range(item.copies):
            leaf = leaves[item.node] | {key: values[number] for key, values in rows.items()}
            leaf |= {"name": f"Copy {item.node} {number}" if number else _name_of(item.node)}
            nodes[item.node].setdefault("children", []).append(document.add("nodes", leaf))
    for node in nodes:
        node.pop("extensions", None)
    for mesh in document.all("meshes"):
        mesh.pop("name", None)
