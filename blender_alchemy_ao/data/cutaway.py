"""Where the view enters a room through the backs of its walls, light does too: they are taken away."""

from collections.abc import Hashable, Iterator
from dataclasses import replace

import numpy as np

from .outlines import is_solid
from .rooms import Rooms, Walls, normals_of
from .scene import BatchKey, Culling, Group, Mesh, SceneData
from .traits import traits_of
from .view import View

_MOST_REPEATED_TRIANGLES = 200_000  # in all the instances of one mesh. More are foliage, and no walls


class Cutaway:
    """Other passes keep their work for as long as they get the same objects, so those are kept here."""

    def __init__(self) -> None:
        self._scene: SceneData | None = None
        self._slots: dict[int, list[int]] = {}  # of the walls, by their groups
        self._rooms: tuple[Hashable, Rooms] | None = None
        self._keys: dict[Hashable, BatchKey] = {}
        self._cut: SceneData | None = None
        self._groups: tuple[Group, ...] = ()

    def applied_to(self, scene: SceneData, view: View) -> SceneData:
        if scene is not self._scene:
            self._find_rooms(scene)
        if not (self._rooms and self._rooms[1].are_looked_into(view)):
            self._keys, self._cut, self._groups = {}, None, ()
            return scene
        known, self._keys, box = self._keys, {}, self._rooms[1].box
        margin = 0.05 * np.ptp(box, axis=0).max()
        is_near = ((scene.boxes[:, 0] < box[1] + margin) & (scene.boxes[:, 1] > box[0] - margin)).all(axis=1)
        groups, origins = [], []
        for number, group in enumerate(scene.groups):
            slots = self._slots.get(number) if is_near[number] else None
            own = list(self._opened(scene, group, slots, view, known)) if slots else [group]
            groups += own
            origins += [number] * len(own)
        if self._groups != tuple(groups):
            self._groups, self._cut = tuple(groups), None
        self._cut = self._cut or replace(scene, groups=self._groups, boxes=scene.boxes[origins])
        return self._cut

    def _find_rooms(self, scene: SceneData) -> None:
        self._scene, self._cut, self._slots = scene, None, dict(_wall_slots(scene))
        walls = [
            Walls(key.mesh, slot, scene.records[first : first + count, :3].astype(float))
            for number, slots in self._slots.items()
            for key, first, count in [scene.groups[number]]
            for slot in slots
        ]
        signature = [(item.mesh.digest, item.slot, item.matrices.tobytes()) for item in walls]
        if not (self._rooms and self._rooms[0] == tuple(signature)):
            self._rooms = (tuple(signature), Rooms(walls)) if walls else None

    def _opened(
        self, scene: SceneData, group: Group, slots: list[int], view: View, known: dict[Hashable, BatchKey]
    ) -> Iterator[Group]:
        """Each instance keeps the triangles that face the view, and those that give light."""
        key, mesh = group.batch_key, group.batch_key.mesh
        slots = [slot for slot in slots if not scene.materials[key.materials[slot]].emits]
        for row in range(group.first, group.first + group.instances):
            matrix = scene.records[row, :3].astype(float)
            facing = {slot: _faces(view, mesh, slot, matrix) for slot in slots}
            name = key, *(np.packbits(kept).tobytes() for kept in facing.values())
            if name not in self._keys:
                self._keys[name] = known.get(name) or _with_only(key, facing)
            yield Group(self._keys[name], row, 1)


def _faces(view: View, mesh: Mesh, slot: int, matrix: np.ndarray) -> np.ndarray:
    to_object, normals = np.linalg.pinv(matrix[:, :3]), normals_of(mesh, slot)
    if view.orthographic:
        return np.asarray(normals @ (to_object @ view.to_view[2]) >= 0)
    to_eye = to_object @ (view.eye - matrix[:, 3]) - mesh.positions[mesh.triangles[slot][:, 0]]
    return np.asarray((to_eye * normals).sum(axis=1) >= 0)


def _with_only(key: BatchKey, kept: dict[int, np.ndarray]) -> BatchKey:
    if all(own.all() for own in kept.values()):
        return key
    left = {slot: own[kept[slot]] if slot in kept else own for slot, own in key.mesh.triangles.items()}
    left = {slot: own for slot, own in left.items() if len(own)}
    if left:
        return key._replace(mesh=replace(key.mesh, triangles=left))
    return key._replace(
        camera_visible=False, casts_shadow=False, diffuse_visible=False, glossy_visible=False,
        transmission_visible=False,
    )  # fmt: skip


def _wall_slots(scene: SceneData) -> Iterator[tuple[int, list[int]]]:
    culled = {key for key, tree in scene.materials.items() if Culling.CAMERA in tree.culling}
    for number, (key, _, instances) in enumerate(scene.groups) if culled else ():
        mesh, outlines = key.mesh, traits_of(scene).outlines
        slots = [s for s in mesh.triangles if key.materials[s] in culled and (mesh, s) not in outlines]
        repeated = (instances - 1) * sum(len(mesh.triangles[slot]) for slot in slots)
        is_seen = mesh.shape == "TRIANGLES" and key.camera_visible
        if slots and is_seen and repeated <= _MOST_REPEATED_TRIANGLES and not is_solid(mesh):
            yield number, slots
