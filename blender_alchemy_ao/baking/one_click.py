"""Bakes AO for objects that are not set up for it: it unwraps them, makes the image, and wires it."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from collections.abc import Sequence
from contextlib import ExitStack

import bpy
import numpy as np
from bpy.types import Context, Image, Material, Mesh, Object

from ..data.bake import BakeMesh, Canvas, Projection
from ..errors import BakeError
from ..studio.handles import mesh_of, tree_of
from . import image_writing, occlusion_nodes, unwrapping
from .encoding import BakedImages, Storage
from .options import BakeOptions
from .plans import CanvasPlan, check_editable, materials_of, request_for, target_of
from .unwrapping import Fitness

UV_NAME = "AO"
_OPTIONS = BakeOptions(type="AO")


class OneClickPlan(CanvasPlan):
    def __init__(
        self, context: Context, groups: Sequence[Sequence[Object]], size: int, projection: Projection | None
    ) -> None:
        """Each group of objects shares an image."""
        self._groups, self._size, self.warnings = groups, size, []
        canvases = [Canvas(number, (size, size)) for number in range(len(groups))]
        self.baked = BakedImages(canvases, [Storage()] * len(groups), _OPTIONS)
        with ExitStack() as changes:
            self._uv_names = [self._uv_map_for(context, group, changes) for group in groups]
            self._changes = changes.pop_all()
        targets = [
            target_of(obj, self._uv_names[number], [number])
            for number, group in enumerate(groups)
            for obj in group
        ]
        self.request = request_for(_OPTIONS, targets, canvases, projection)

    def abandon(self) -> None:
        self._changes.close()

    def _uv_map_for(self, context: Context, group: Sequence[Object], changes: ExitStack) -> str:
        for obj in group:
            check_editable(obj)
            if not mesh_of(obj).polygons:
                raise BakeError(f'Object "{obj.name}" has no faces of its own: apply its modifiers first')
        meshes: list[Mesh] = [mesh_of(obj) for obj in group]
        common = [
            layer.name
            for layer in meshes[0].uv_layers
            if all(layer.name in mesh.uv_layers for mesh in meshes)
        ]
        fitnesses = set()
        for name in sorted(common, key=lambda name: name != meshes[0].uv_layers.active.name):
            fitnesses.add(
                fitness := unwrapping.fitness_of([unwrapping.triangle_uvs(mesh, name) for mesh in meshes])
            )
            if fitness is Fitness.USABLE:
                return name
        name = next(
            name
            for name in (UV_NAME, *(f"{UV_NAME} {n}" for n in range(2, 1000)))
            if all(name not in mesh.attributes for mesh in meshes)
        )
        if Fitness.OVERLAPPING in fitnesses:
            self.warnings.append(
                f'The UVs of "{group[0].name}" overlap or repeat, so AO has a new UV map, "{name}"'
            )
        shapes = list(map(unwrapping.Polygons.of, group))
        for obj, uvs in zip(group, unwrapping.unwrapped(context, shapes, self._size), strict=True):
            _add_uv_map(obj, name, uvs, changes)
        return name

    def finish(self, meshes: Sequence[BakeMesh]) -> None:
        users: dict[Material | None, set[Object]] = {}
        for obj in bpy.data.objects:
            for material in materials_of(obj):
                users.setdefault(material, set()).add(obj)
        for number, (group, uv_name) in enumerate(zip(self._groups, self._uv_names, strict=True)):
            image = self._image_for(group)
            image_writing.write(image, self.take_whole(number, image.name, meshes), (1, 1, 1))
            image.pack()
            for material in _own_materials(group, users):
                if not occlusion_nodes.wire(material, image, uv_name):
                    self.warnings.append(
                        f'Material "{material.name}" keeps its own occlusion map: the new one is beside it'
                    )

    def _image_for(self, group: Sequence[Object]) -> Image:
        """Always a new one, since undo does not bring back an image's pixels."""
        name = f"{group[0].name} AO" if len(group) == 1 else "AO"
        return bpy.data.images.new(name, self._size, self._size, is_data=True)


def _add_uv_map(obj: Object, name: str, uvs: np.ndarray, changes: ExitStack) -> None:
    mesh: Mesh = mesh_of(obj)
    if mesh.users - mesh.use_fake_user > 1:
        changes.callback(bpy.data.meshes.remove, copy := mesh.copy())
        changes.callback(setattr, obj, "data", mesh)
        obj.data = mesh = copy
    if mesh.uv_layers.new(name=name, do_init=False) is None:
        raise BakeError(f'Object "{obj.name}" has no room for another UV map')
    changes.callback(lambda: mesh.uv_layers.remove(mesh.uv_layers[name]))
    mesh.uv_layers[name].uv.foreach_set("vector", uvs.reshape(-1))


def _own_materials(group: Sequence[Object], users: dict[Material | None, set[Object]]) -> list[Material]:
    """One that other objects use too is copied, since the image is not theirs."""
    own: dict[Material | None, Material] = {}
    for obj in group:
        if not obj.material_slots:
            mesh_of(obj).materials.append(None)
        for slot in obj.material_slots:
            if (material := slot.material) not in own:
                if material is None:
                    tree_of(own.setdefault(None, bpy.data.materials.new(group[0].name)))
                elif occlusion_nodes.has_unused_nodes(material):
                    own[material] = occlusion_nodes.plain_twin(material)
                else:
                    own[material] = (
                        material.copy() if material.library or users[material] - set(group) else material
                    )
            if own[material] != material:
                # The slots of a shared mesh are its other objects' too.
                if mesh_of(obj).users - mesh_of(obj).use_fake_user > 1:
                    slot.link = "OBJECT"
                slot.material = own[material]
    for material in own:
        users.get(material, set()).difference_update(group)
    return list(own.values())
