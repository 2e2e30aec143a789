"""Bakes one input, and writes it as glTF or as maps."""

import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

import bpy
from bpy.types import Object
from mathutils import Matrix

from ...baking.options import BakeOptions
from ...baking.plans import FilePlan, Plan, materials_of
from ...baking.run import Bake
from ...data.bake import BakeType, PassFilter
from ...errors import BakeError
from ...studio.handles import add_object, assign
from ..errors import InputError
from ..events import Event
from ..job import Job, map_path
from ..output import recipes
from . import options, saving, staging
from .importing import axes
from .loaded_input import Emit, LoadedInput, is_from_an_earlier_run
from .model import converting, instances
from .model.document import Document
from .model.occlusion import Occluding
from .model.rendered import Rendered

_MAP_STEM = "map"
_MAP_SETTINGS = {"color_mode": "RGB", "color_depth": "8"}


class BakeRunner(LoadedInput):
    def __init__(self, job: Job, emit: Emit) -> None:
        super().__init__(job, emit, imports_gltf=job.bake == "maps")

    def run(self) -> None:
        job = self._job
        assert job.size is not None
        self._warn(self._source.warnings)
        options.apply(self._scene, job)
        if bpy.context.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        try:
            if job.bake == "maps":
                self._write_maps(job.size)
            else:
                self._write_model(job.size[0])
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

    def _write_maps(self, size: Sequence[int]) -> None:
        output, kind = self._job.path_of(0), BakeType[self._job.bake_type or "AO"]
        self._stand_upright()
        staging.show_what_renders(self._scene)
        objects = self._meshes_for_maps()
        staging.fit_radius(self._scene, staging.subject_box())
        if kind.is_lit:
            staging.complete(self._scene)
        with tempfile.TemporaryDirectory() as folder:
            chosen = BakeOptions(
                type=kind.name, pass_filter=frozenset(PassFilter.__members__), width=size[0], height=size[1],
                filepath=str(Path(folder, _MAP_STEM + output.suffix.lower())),
                use_split_materials=len({material for obj in objects for material in materials_of(obj)}) > 1,
            )  # fmt: skip
            plan = FilePlan(objects, chosen, None, _MAP_SETTINGS)
            paths = [map_path(self._job, made.stem.removeprefix(_MAP_STEM)) for made in plan.paths]
            if self._keeps(paths, stamp := self._prepare_outputs(paths)):
                return
            self._bake(plan)
            for made, path in zip(plan.paths, paths, strict=True):
                with saving.drafting(path) as draft:
                    shutil.copyfile(made, draft)
                    recipes.write(draft, stamp)
                self._emit(Event("frame", str(path)))

    def _meshes_for_maps(self) -> list[Object]:
        """Instances share their UVs, so the first of each is baked, on a twin that no ray of light meets."""
        rendered = Rendered(bpy.context, is_for_export=False)
        objects = [obj for obj, shows in rendered.objects.items() if shows and obj in rendered.with_faces]
        for item in rendered.instanced:
            objects.append(twin := add_object(self._scene, item.name, item.mesh))
            assign(twin, parent=item.holder, matrix_basis=Matrix(next(iter(item.matrices.values())).tolist()))
            assign(
                twin,
                visible_shadow=False,
                visible_diffuse=False,
                visible_glossy=False,
                visible_transmission=False,
            )
        if not objects:
            raise InputError("has no faces to bake to")
        return objects

    def _write_model(self, size: int) -> None:
        job, path = self._job, self._job.path_of(0)
        if self._keeps([path], stamp := self._prepare_outputs([path])):
            return
        try:
            document = self._document()
            occluding = Occluding(document, self._bake, self._warn)
        except (LookupError, TypeError, ValueError) as error:
            if not self._source.gltf:
                raise
            raise InputError(f"is damaged: it is not valid glTF ({type(error).__name__}: {error})") from error
        if job.bake == "texture":
            occluding.as_texture(size)
        else:
            occluding.as_vertex_colors()
        if job.up:
            instances.stand_upright(document, axes.upright(Path(job.source), job.up))
        with saving.drafting(path) as draft:
            document.save(draft)
            recipes.write(draft, stamp)
        self._emit(Event("frame", str(path)))

    def _document(self) -> Document:
        if self._source.gltf:
            return Document(*self._source.gltf)
        if bpy.data.libraries:
            bpy.ops.object.make_local(type="ALL")
        document, warnings = converting.to_document(bpy.context)
        self._warn(warnings)
        return document
