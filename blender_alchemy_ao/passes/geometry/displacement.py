"""True displacement. Vertices move before any other pass sees them, so rays and shadows get the same mesh."""

from collections.abc import Hashable, Mapping
from dataclasses import replace

import numpy as np

from ...counters import work
from ...data.constants import ITEM_ROW_BITS, VERTEX_ROW_BITS
from ...data.scene import BatchKey, Group, Mesh, SceneData, ShaderTree
from ...data.shot import CameraInputs
from ...data.view import NO_CAMERA, group_boxes
from ...device import drawing, textures
from ...device.inputs import Inputs
from .scene_buffers import listed_attributes, tree_inputs

_WORK_PER_VERTEX = 96


class DisplacementPass:
    def __init__(self, device: drawing.Device, interactive: bool) -> None:
        self._device = device
        self._interactive = interactive
        self._meshes: dict[Hashable, Mesh] = {}
        self._groups: tuple[Group, ...] = ()
        self._latest: tuple[SceneData, SceneData] | None = None

    def applied_to(self, scene: SceneData) -> SceneData:
        if not any(tree.displacement for tree in scene.materials.values()):
            self._meshes, self._groups, self._latest = {}, (), None
            return scene
        if self._latest is None or self._latest[0] is not scene:
            self._latest = scene, self._displaced(scene)
        return self._latest[1]

    def _displaced(self, scene: SceneData) -> SceneData:
        known, self._meshes = self._meshes, {}
        groups, boxes = list(scene.groups), scene.boxes.copy()
        found: dict[Hashable, Mesh] = {}
        for number, (key, first, count) in enumerate(scene.groups):
            if not (trees := _displacing(scene, key)):
                continue
            if (key.mesh, key.materials) not in found:
                # As in Cycles, an object that is dragged in the viewport keeps its shape.
                record = scene.records[first]
                shapes = (
                    (slot, t.has_bump, t.displacement and t.displacement.signature)
                    for slot, t in trees.items()
                )
                name = key.mesh.digest, self._interactive or record.tobytes(), *shapes
                self._meshes[name] = found[key.mesh, key.materials] = known.get(name) or self._displace(
                    key.mesh, trees, record
                )
            mesh = found[key.mesh, key.materials]
            groups[number] = Group(key._replace(mesh=mesh), first, count)
            boxes[number] = group_boxes(
                scene.records[first : first + count], mesh.box[None], np.zeros(1, int)
            )[0]
        # Other passes keep their work for as long as this is the same object.
        self._groups = self._groups if self._groups == tuple(groups) else tuple(groups)
        return replace(scene, groups=self._groups, boxes=boxes)

    def _displace(self, mesh: Mesh, trees: Mapping[int, ShaderTree], record: np.ndarray) -> Mesh:
        """Vertices in one place move as one, or the mesh would tear at its seams and sharp edges."""
        work["displacements"] += 1
        triangles, places = np.concatenate(list(mesh.triangles.values())), _classes(mesh.positions)
        directions, shifts = _smooth_normals(mesh.positions, triangles, places), np.zeros_like(mesh.positions)
        for slot, tree in trees.items():
            leaders = np.full(len(places), -1)
            leaders[places[mesh.triangles[slot]]] = mesh.triangles[slot]
            chosen = leaders[leaders >= 0]
            shifts[places[chosen]] = self._shifts(mesh, tree, chosen, directions[chosen], record)
        positions = mesh.positions + shifts[places]
        normals = mesh.normals.copy()
        changed = [mesh.triangles[slot] for slot, tree in trees.items() if not tree.has_bump]
        if changed:
            fans, moved = (
                _classes(np.hstack([mesh.positions, mesh.normals])),
                np.concatenate(changed).reshape(-1),
            )
            normals[moved] = 0 if mesh.is_flat else _smooth_normals(positions, triangles, fans)[moved]
        return replace(
            mesh,
            positions=positions,
            normals=normals,
            box=np.array([positions.min(axis=0), positions.max(axis=0)], float),
        )

    def _shifts(
        self, mesh: Mesh, material: ShaderTree, chosen: np.ndarray, normals: np.ndarray, record: np.ndarray
    ) -> np.ndarray:
        device, tree = self._device, material.displacement
        assert tree is not None
        texels = [np.pad(values, ((0, 0), (0, 1))) for values in (mesh.positions[chosen], normals)]
        texels += [mesh.attributes[item][chosen] for item in tree.attributes]
        inputs = Inputs(
            CameraInputs(), NO_CAMERA.uniforms, tree_inputs(tree), texels=len(texels),
            vertex_map=textures.from_list(np.stack(texels, axis=1).reshape(-1, 4), ITEM_ROW_BITS),
            record_map=textures.from_array(record[None]),
        )  # fmt: skip
        program = device.programs.get(
            "geometry/displace.glsl", ["RAY_HITS", "TRIANGLES"], tree=tree.source,
            attributes=listed_attributes(len(tree.attributes)),
        )  # fmt: skip
        target = textures.create(textures.size_for_list(len(chosen), VERTEX_ROW_BITS))
        device.fill(program, [target], inputs, work=_WORK_PER_VERTEX)
        return drawing.read_whole(target).reshape(-1, 4)[: len(chosen), :3]


def without_displacement(scene: SceneData, records: set[int]) -> tuple[SceneData, list[str]]:
    """For these instances' materials, since a bake's texels lie on the mesh as it was. And their names."""
    own = (
        key
        for key, first, count in scene.groups
        if any(first <= record < first + count for record in records)
    )
    trees = {material: scene.materials[material] for key in own for material in key.materials}
    flat = {key: replace(tree, displacement=None) for key, tree in trees.items() if tree.displacement}
    return replace(scene, materials=scene.materials | flat) if flat else scene, [
        tree.name for tree in flat.values()
    ]


def _displacing(scene: SceneData, key: BatchKey) -> dict[int, ShaderTree]:
    trees = {slot: scene.materials[key.materials[slot]] for slot in key.mesh.triangles}
    return {slot: tree for slot, tree in trees.items() if tree.displacement and key.mesh.shape == "TRIANGLES"}


def _classes(rows: np.ndarray) -> np.ndarray:
    """A number for each row, the same for equal ones."""
    packed = np.ascontiguousarray(rows + np.float32(0))  # so that -0 is 0
    return np.unique(packed.view(f"V{packed.strides[0]}").reshape(-1), return_inverse=True)[1]


def _smooth_normals(positions: np.ndarray, triangles: np.ndarray, classes: np.ndarray) -> np.ndarray:
    """Of the faces around each vertex and the others of its class, weighted by their angles there."""
    corners = positions.take(triangles, axis=0).astype(float)
    after, before = (np.roll(corners, turn, axis=1) - corners for turn in (-1, 1))
    faces = np.cross(after[:, :1], before[:, :1])
    areas = np.linalg.norm(faces, axis=2) + 1e-300
    weighted = faces * (np.arctan2(areas, (after * before).sum(axis=2)) / areas)[..., None]
    owners = classes[triangles].reshape(-1)
    sums = np.column_stack(
        [np.bincount(owners, column, len(classes)) for column in weighted.reshape(-1, 3).T]
    )[classes]
    return np.asarray(sums / np.maximum(np.linalg.norm(sums, axis=1, keepdims=True), 1e-300), np.float32)
