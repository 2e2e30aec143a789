"""Bakes AO for a document's default scene, and adds it as a texture or to the vertex colours."""

import io
from collections import Counter
from collections.abc import Callable, Sequence

import bpy
import numpy as np
from bpy.types import Object
from PIL import Image

from ....baking import unwrapping
from ....baking.encoding import BakedImages, Storage
from ....baking.options import BakeOptions
from ....baking.plans import CanvasPlan, Plan, request_for, target_of
from ....data.bake import BakeMesh, Canvas, Place
from ....nodes.image_files import FIRST_TILE
from ....scene import arrays
from ....studio.handles import scene_of
from ...errors import InputError
from .. import staging
from . import materials, primitives, staged, uv_sets
from .document import Document
from .primitives import Editor

# Each copy of a mesh gets AO of its own, and takes about 100 KB as an object in Blender.
MOST_COPIES, MOST_COPIED_TRIANGLES = 25_000, 2_000_000
_OPTIONS = BakeOptions(type="AO")


class Occluding:
    def __init__(
        self, document: Document, bake: Callable[[Plan], None], warn: Callable[[list[str]], None]
    ) -> None:
        primitives.decompress(document)
        self._document, self._bake, self._warn = document, bake, warn
        self._shown = shown = list(primitives.shown_nodes(document))
        if not shown:
            raise InputError("has no faces to bake to")
        counts = {
            mesh: sum(
                primitives.triangle_count(document, item) for item in primitives.surfaces_of(document, mesh)
            )
            for mesh in {item.mesh for item in shown}
        }
        check_copies(
            sum(item.copies for item in shown), sum(counts[i.mesh] for i in shown) - sum(counts.values())
        )
        primitives.leave_out_unused_vertices(document, counts)
        names = (
            document.json["nodes"][item.node].get("name", item.node) for item in shown if item.copies > 1
        )
        warn(
            [f'The instances of node "{name}" share a mesh, so all get the AO of the first' for name in names]
        )

    def as_texture(self, size: int) -> None:
        document, objects = self._document, self._staged(splits=True)
        uv_set = uv_sets.usable_set(document, self._shown)
        if uv_set is None:
            shapes = {mesh: uv_sets.shape_of(document, mesh) for mesh in {item.mesh for item in self._shown}}
            scaled = [shapes[i.mesh].scaled_as(obj) for i, obj in zip(self._shown, objects, strict=True)]
            uvs = unwrapping.unwrapped(bpy.context, scaled, size)
        else:
            uvs = [uv_sets.corner_uvs(document, item.mesh, uv_set) for item in self._shown]
        self._bake(plan := _TexturePlan(objects, uvs, size))
        editor = Editor(document)
        meshes = self._own_meshes(editor)
        if uv_set is None:
            uv_set = uv_sets.add_set(document, editor, meshes, uvs, self._warn)
        self._warn(materials.add_occlusion(document, meshes, plan.png, uv_set))

    def as_vertex_colors(self) -> None:
        """glTF multiplies by one set of colours, so AO is multiplied into those that the mesh has."""
        self._bake(plan := _VertexPlan(self._staged(splits=False)))
        document, editor = self._document, Editor(self._document)
        for mesh, values in zip(self._own_meshes(editor), plan.values, strict=True):
            for primitive in primitives.surfaces_of(document, mesh):
                used, old = (
                    np.unique(primitives.corners_of(document, primitive)),
                    primitive["attributes"].get("COLOR_0"),
                )
                count = primitives.vertex_count(document, primitive)
                colors = np.ones((count, 3)) if old is None else document.floats(old)
                colors[used, :3] *= values[: len(used), None]
                editor.set_attribute(primitive, "COLOR_0", colors)
                values = values[len(used) :]

    def _staged(self, *, splits: bool) -> list[Object]:
        objects, warnings = staged.import_shown(self._document, self._shown, splits=splits)
        self._warn(warnings)
        staging.fit_radius(scene_of(bpy.context), staging.subject_box())
        return objects

    def _own_meshes(self, editor: Editor) -> list[int]:
        """The last of a mesh's nodes keeps it."""
        nodes, meshes = self._document.json["nodes"], []
        users = Counter(node.get("mesh") for node in nodes)
        for item in self._shown:
            users[item.mesh] -= 1
            meshes.append(editor.own_mesh(nodes[item.node]) if users[item.mesh] else item.mesh)
        return meshes


def check_copies(copies: int, triangles: int) -> None:
    if copies > MOST_COPIES or triangles > MOST_COPIED_TRIANGLES:
        raise InputError(
            f"has {copies:,} objects and instances, whose copies add {triangles:,} triangles, and each "
            f"needs AO of its own. The limits are {MOST_COPIES:,} and {MOST_COPIED_TRIANGLES:,}: "
            "bake the instanced model alone"
        )


class _TexturePlan(CanvasPlan):
    def __init__(self, objects: Sequence[Object], uvs: Sequence[np.ndarray], size: int) -> None:
        self.warnings, self.png, canvases = [], b"", [Canvas(0, (size, size))]
        self.baked = BakedImages(canvases, [Storage()], _OPTIONS)
        targets = [target_of(obj, "", [0])._replace(uvs=own) for obj, own in zip(objects, uvs, strict=True)]
        self.request = request_for(_OPTIONS, targets, canvases, None)

    def finish(self, meshes: Sequence[BakeMesh]) -> None:
        colors = self.take_whole(0, "AO", meshes)[FIRST_TILE]
        red = Image.fromarray(np.where(colors[..., 3], colors[..., 0], np.uint8(255))[::-1])
        del colors
        # In an ORM texture, white in the other two channels leaves roughness and metalness as they are.
        white = Image.new("L", red.size, 255)
        Image.merge("RGB", (red, white, white)).save(file := io.BytesIO(), "PNG")
        self.png = file.getvalue()


class _VertexPlan(Plan):
    def __init__(self, objects: Sequence[Object]) -> None:
        self.warnings = []
        self.values: list[np.ndarray] = []  # for each object's vertices
        self._corners: dict[int, np.ndarray] = {}
        self.request = request_for(_OPTIONS, [target_of(obj, "") for obj in objects], (), None)

    def store(self, number: int, place: Place, values: np.ndarray) -> None:
        self._corners[number] = values

    def finish(self, meshes: Sequence[BakeMesh]) -> None:
        for number, mesh in enumerate(meshes):
            corners = self._corners.pop(number)
            sums = arrays.sum_by(mesh.corner_vertices, corners * corners[:, 3:], len(mesh.positions))
            self.values.append(np.where(sums[:, 3] > 0, sums[:, 0] / np.maximum(sums[:, 3], 1e-9), 1))
