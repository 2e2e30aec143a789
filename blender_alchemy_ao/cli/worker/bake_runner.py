"""Bakes one input, and writes it as glTF or as maps."""

import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ...baking.one_click import OneClickPlan
from ...baking.options import BakeOptions
from ...baking.plans import AttributePlan, FilePlan, Plan, materials_of
from ...baking.run import Bake
from ...data.bake import BakeType, PassFilter
from ...errors import BakeError
from ...scene import arrays
from ...studio.handles import mesh_of
from ..errors import InputError
from ..events import Event
from ..output import glb, recipes
from . import options, plain_meshes, saving, staging
from .loaded_input import LoadedInput, is_from_an_earlier_run

_COLOR_NAME = "AO"
_MAP_STEM = "map"


class BakeRunner(LoadedInput):
    def run(self) -> None:
        job = self._job
        assert job.size is not None
        self._warn(self._source.warnings)
        self._stand_upright()
        options.apply(self._scene, job)
        objects = plain_meshes.prepare(bpy.context)
        staging.fit_radius(self._scene, staging.subject_box())
        try:
            if job.bake == "maps":
                self._write_maps(objects, job.size)
            else:
                self._write_model(objects, job.size[0])
        except BakeError as error:
            raise InputError(str(error)) from error

    def _keeps(self, paths: Sequence[Path], stamp: recipes.Stamp) -> bool:
        if not all(self._can_keep(path, stamp) for path in paths):
            return False
        for path in paths:
            self._emit(Event("kept" if is_from_an_earlier_run(path, stamp) else "frame", str(path)))
        return True

    def _bake(self, plan: Plan) -> None:
        warnings = Bake(bpy.context, plan).finish()
        if warnings is None:
            raise InputError("Blender cancelled the bake")
        self._warn(warnings)

    def _write_maps(self, objects: Sequence[Object], size: Sequence[int]) -> None:
        output, kind = self._job.path_of(0), BakeType[self._job.bake_type or "AO"]
        if kind.is_lit:
            staging.complete(self._scene)
        with tempfile.TemporaryDirectory() as folder:
            chosen = BakeOptions(
                type=kind.name, pass_filter=frozenset(PassFilter.__members__), width=size[0], height=size[1],
                filepath=str(Path(folder, _MAP_STEM + output.suffix.lower())),
                use_split_materials=len({material for obj in objects for material in materials_of(obj)}) > 1,
            )  # fmt: skip
            plan = FilePlan(objects, chosen, None)
            paths = [output.with_stem(output.stem + made.stem.removeprefix(_MAP_STEM)) for made in plan.paths]
            if self._keeps(paths, stamp := self._prepare_outputs(paths)):
                return
            self._bake(plan)
            for made, path in zip(plan.paths, paths, strict=True):
                with saving.drafting(path) as draft:
                    shutil.copyfile(made, draft)
                    recipes.write(draft, stamp)
                self._emit(Event("frame", str(path)))

    def _write_model(self, objects: Sequence[Object], size: int) -> None:
        path, is_texture = self._job.path_of(0), self._job.bake == "texture"
        if self._keeps([path], stamp := self._prepare_outputs([path])):
            return
        if is_texture:
            self._bake(plan := OneClickPlan(bpy.context, [objects], size, replaces=True))
            _keep_red_alone(plan.images[0])
        else:
            self._bake_colors(objects)
        colors: dict[str, Any] = (
            {} if is_texture else {"export_vertex_color": "ACTIVE", "export_all_vertex_colors": False}
        )
        with saving.drafting(path) as draft:
            bpy.ops.export_scene.gltf(
                filepath=str(draft), export_format="GLB", use_renderable=True, use_visible=True,
                use_active_scene=True, export_cameras=True, export_lights=True, **colors,
            )  # fmt: skip
            if is_texture:
                self._warn(_use_as_orm(draft))
            recipes.write(draft, stamp)
        self._emit(Event("frame", str(path)))

    def _bake_colors(self, objects: Sequence[Object]) -> None:
        """glTF multiplies by one set of colours, so AO is multiplied into those that the mesh has."""
        earlier = []
        for obj in objects:
            if mesh_of(obj).users > 1:
                obj.data = mesh_of(obj).copy()
            earlier.append(_corner_colors(mesh_of(obj)))
            layers: Any = mesh_of(obj).color_attributes
            # Under the same name, which the material may read.
            name = mesh_of(obj).attributes.default_color_name or _COLOR_NAME
            if name in layers:
                layers.remove(layers[name])
            layers.active_color = layers.new(name, "FLOAT_COLOR", "CORNER")
            layers.render_color_index = layers.active_color_index
        self._bake(AttributePlan(objects, BakeOptions(type="AO"), None))
        for obj, colors in zip(objects, earlier, strict=True):
            baked: Any = mesh_of(obj).color_attributes.active_color
            baked.data.foreach_set("color", (arrays.gather(baked.data, "color", 4) * colors).reshape(-1))


def _keep_red_alone(image: Any) -> None:
    """In an ORM texture, white in the other two channels leaves roughness and metalness as they are."""
    pixels = np.empty(len(image.pixels), np.float32)
    image.pixels.foreach_get(pixels)
    pixels.reshape(-1, 4)[:, 1:] = 1
    image.pixels.foreach_set(pixels)
    image.pack()


def _use_as_orm(path: Path) -> list[str]:
    """Viewers built on VTK, such as F3D, show occlusion only beside a roughness texture. Returns warnings."""
    (document, rest), warnings = glb.read(path), []
    for material in document.get("materials", ()):
        if (occlusion := material.get("occlusionTexture")) is None:
            warnings.append(
                f'Material "{material.get("name")}" is unlit, and has no AO in glTF: use --as vertex-colors'
            )
        elif not occlusion.get("texCoord"):
            factors = material.setdefault("pbrMetallicRoughness", {})
            factors.setdefault("metallicRoughnessTexture", {"index": occlusion["index"]})
    glb.write(path, document, rest)
    return warnings


def _corner_colors(mesh: bpy.types.Mesh) -> np.ndarray:
    layer = arrays.numeric_layer(mesh, mesh.attributes.default_color_name)
    if layer is None:
        return np.ones(4, np.float32)
    colors = arrays.attribute_values(layer)
    return colors if layer.domain == "CORNER" else colors[arrays.corner_vertices(mesh)]
