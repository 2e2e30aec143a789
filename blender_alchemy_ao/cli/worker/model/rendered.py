"""What a scene renders, as meshes: with render levels, modifiers and instances, through its frames."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

import zlib
from collections.abc import Hashable
from dataclasses import dataclass, field

import bpy
import numpy as np
from bpy.types import Context, Depsgraph, DepsgraphObjectInstance, Mesh, Object, RenderEngine

from ....baking import stand_in
from ....scene import arrays
from ....studio.handles import mesh_of
from . import meshes

_MOST_PLACEMENTS = 5_000_000  # instances times frames
# The exporter keeps the skins, shape keys and lamps of an instanced collection, which its meshes alone lack.
_MORE_THAN_MESHES = ("ARMATURE", "LIGHT")


@dataclass
class Instanced:
    """One mesh, wherever one object has put it. A text's or curve's faces come as an instance too."""

    holder: Object
    name: str
    mesh: Mesh
    matrices: dict[Hashable, np.ndarray] = field(default_factory=dict)  # in the holder's space
    moves: np.ndarray | None = None  # those by frame, if they change; all 0 where an instance is missing


class Rendered:
    """Read in a render of its own. Without `is_for_export`, only this frame's objects and instances are."""

    def __init__(self, context: Context, *, is_for_export: bool) -> None:
        self.frames = range(context.scene.frame_start, context.scene.frame_end + 1)
        self.objects: dict[Object, bool] = {}  # and whether each shows geometry of its own
        self.with_faces: set[Object] = set()  # the meshes among them that have any
        self.kept_whole: set[Object] = set()  # those whose instanced collection is left to the exporter
        self.meshes: dict[Object, Mesh] = {}  # of the objects that modifiers change
        self.instanced: list[Instanced] = []
        self.warnings: dict[str, None] = {}
        self._is_for_export = is_for_export
        self._error: Exception | None = None
        stand_in.render(context, self)
        if self._error:
            raise self._error

    def update(self, engine: RenderEngine, depsgraph: Depsgraph) -> None:
        try:
            shown = self._read(depsgraph)
            if self._is_for_export:
                modified = [obj for obj in shown if meshes.is_modified(obj)]
                rigid = [obj for obj in modified if not meshes.deforms(obj)]
                self.meshes = {obj: meshes.copy_of(obj.evaluated_get(depsgraph)) for obj in rigid}
                self._follow(engine, depsgraph, [obj for obj in shown if not meshes.deforms(obj)])
                rigged = [obj for obj in modified if meshes.deforms(obj)]
                self.meshes |= meshes.at_rest(engine, depsgraph, rigged, self.warnings)
        except Exception as error:  # noqa: BLE001  (Blender would only print it)
            self._error = error

    def render(self, engine: RenderEngine, depsgraph: Depsgraph) -> None:
        pass

    def _read(self, depsgraph: Depsgraph) -> list[Object]:
        """Returns the objects that the exporter will draw."""
        found: dict[Hashable, Instanced] = {}
        inner: dict[Object, None] = {}
        for item in depsgraph.object_instances:
            obj, holder = item.object, (item.parent if item.is_instance else item.object).original
            if holder not in self.objects and self._is_for_export and _has_more_than_meshes(holder):
                self.kept_whole.add(holder)
            self.objects[holder] = self.objects.get(holder, False) or (
                item.show_self and not item.is_instance
            )
            has_faces = obj.type == "MESH" and bool(mesh_of(obj).polygons)
            if not item.is_instance:
                self.with_faces.update([holder] * has_faces)
            elif holder in self.kept_whole:
                inner[obj.original] = None
            elif has_faces:
                key = holder, obj.data.as_pointer(), tuple(slot.material for slot in obj.material_slots)
                if key not in found:
                    found[key] = Instanced(holder, obj.name, meshes.copy_of(obj))
                found[key].matrices[_key_of(item)] = _matrix_of(item)
            if obj.type in meshes.NOT_IN_GLTF and obj.original.type not in meshes.CURVE_TYPES:
                self.warnings[
                    f'"{holder.name}" is left out: glTF holds no {meshes.NOT_IN_GLTF[obj.type]}'
                ] = None
        self.objects.pop(depsgraph.scene.camera, None)  # the stand-in's
        self.instanced = list(found.values())
        return [*(obj for obj, shows in self.objects.items() if shows), *inner]

    def _follow(self, engine: RenderEngine, depsgraph: Depsgraph, rigid: list[Object]) -> None:
        """Finds how the instances move, and what else changes that glTF cannot play."""
        scene = depsgraph.scene_eval
        now, shapes = (
            (scene.frame_current, scene.frame_subframe),
            {obj: _shape_of(obj, depsgraph) for obj in rigid},
        )
        places = {key: matrix for item in self.instanced for key, matrix in item.matrices.items()}
        is_affordable, moved = len(places) * len(self.frames) <= _MOST_PLACEMENTS, []
        placed = still = _stacked(places, places)
        for frame in self.frames:
            engine.frame_set(frame, 0)
            updates = [(update.id.original, update.is_updated_geometry) for update in depsgraph.updates]
            for data, has_new_geometry in updates:
                if isinstance(data, bpy.types.Material):
                    self.warnings[f'The animation of material "{data.name}" is left out'] = None
                elif has_new_geometry and data in shapes and _shape_of(data, depsgraph) != shapes[data]:
                    self.warnings[f'"{data.name}" changes its shape in a way that glTF cannot play'] = None
            if any(isinstance(data, Object) for data, _ in updates) and (is_affordable or placed is still):
                found = self._placements(depsgraph)
                if not found.keys() <= places.keys():
                    self.warnings[f"Instances that frame {now[0]} does not have are left out"] = None
                if not np.allclose(stacked := _stacked(found, places), placed, atol=1e-5):
                    placed = stacked
            moved.append(placed)
        engine.frame_set(*now)
        if any(placed is not still for placed in moved):
            self._share_out(np.array(moved) if is_affordable else None, still)

    def _placements(self, depsgraph: Depsgraph) -> dict[Hashable, np.ndarray]:
        return {
            _key_of(item): _matrix_of(item)
            for item in depsgraph.object_instances
            if item.is_instance and item.object.type == "MESH" and item.parent.original not in self.kept_whole
            if mesh_of(item.object).polygons
        }

    def _share_out(self, moved: np.ndarray | None, still: np.ndarray) -> None:
        if moved is None:
            self.warnings[f"The instances' own motion is left out: it has over {_MOST_PLACEMENTS:,} keys"] = (
                None
            )
            return
        first = 0
        for item in self.instanced:
            own = np.s_[first : (first := first + len(item.matrices))]
            item.moves = None if np.allclose(moved[:, own], still[own], atol=1e-5) else moved[:, own]


def _has_more_than_meshes(holder: Object) -> bool:
    collection = holder.instance_collection if holder.instance_type == "COLLECTION" else None
    return any(
        obj.type in _MORE_THAN_MESHES or meshes.deforms(obj) or _has_more_than_meshes(obj)
        for obj in (collection.all_objects if collection else ())
    )


def _key_of(item: DepsgraphObjectInstance) -> Hashable:
    return item.parent.original.session_uid, item.object.original.session_uid, *item.persistent_id


def _matrix_of(item: DepsgraphObjectInstance) -> np.ndarray:
    return np.array(item.parent.matrix_world.inverted_safe() @ item.matrix_world, np.float32)


def _stacked(found: dict[Hashable, np.ndarray], keys: dict[Hashable, np.ndarray]) -> np.ndarray:
    missing = np.zeros((4, 4), np.float32)
    return np.array([found.get(key, missing) for key in keys]).reshape(-1, 4, 4)


def _shape_of(obj: Object, depsgraph: Depsgraph) -> Hashable:
    evaluated = obj.evaluated_get(depsgraph)
    if obj.type == "MESH":
        return zlib.crc32(arrays.gather(mesh_of(evaluated).vertices, "co", 3).data)
    return np.array(evaluated.bound_box).tobytes() if obj.type in meshes.CURVE_TYPES else None
