"""Cuts emissive meshes into triangles that are small enough to have one radiance each."""

import math
from typing import NamedTuple

import numpy as np

from ...data.scene import Dependence, Group, Mesh, SceneData
from ...data.traits import traits_of
from ...data.view import Vector3
from ..rays.mesh_trees import primitive_vertices
from ..rays.ray_scene import RayScene

# Past this, a share of the triangles stands for all.
_MOST_PIECES = 1 << 15
_FEWEST_PER_PART = 16
_PLAIN_PIECES, _TEXTURED_PIECES = 64, 2048  # that a part is cut into
_MOST_CUTS = 16

# A ribbon or a sphere shines as a prism or an octahedron around it. Their corners are given across the axis
# in radii, and along it from 0 to 1.
_RING = [(2 * math.cos(turn * math.tau / 3), 2 * math.sin(turn * math.tau / 3)) for turn in range(4)]
_PRISM = np.array(
    [
        [(*_RING[side + turn], 0, end) for turn, end in corners]
        for side in range(3)
        for corners in (((0, 0), (1, 0), (1, 1)), ((0, 0), (1, 1), (0, 1)))
    ]
)
_OCTAHEDRON = np.array(
    [
        (math.sqrt(3) * np.diag([x, y, z, 0])[:3])[:: x * y * z]
        for x in (-1, 1)
        for y in (-1, 1)
        for z in (-1, 1)
    ]
)
# With the true surface's area over theirs.
_HULLS = {"RIBBONS": (_PRISM, math.pi / math.sqrt(27)), "SPHERES": (_OCTAHEDRON, math.pi / math.sqrt(27))}


class Pieces(NamedTuple):
    corners: np.ndarray  # (pieces, 3, 5): the position, and the primitive's barycentric coordinates
    items: np.ndarray  # the instance's and the primitive's
    gains: np.ndarray  # on the radiance of the front and of the back
    outsides: np.ndarray  # of a closed mesh: 1 for the front and -1 for the back. Or else 0
    lobes: np.ndarray  # 1 where diffuse rays see it, plus 2 where glossy ones do
    parts: np.ndarray

    def taken(self, chosen: np.ndarray) -> "Pieces":
        return Pieces(*(values[chosen] for values in self))

    @property
    def normals(self) -> np.ndarray:
        """As long as twice their area."""
        return _normals(self.corners)


EmissiveParts = list[tuple[Group, int]]


def emissive_parts(scene: SceneData) -> EmissiveParts:
    """Each group's material slots whose light any ray can see."""
    emitting = {key for key, tree in scene.materials.items() if tree.emits and not tree.stages}
    return [
        (group, slot)
        for group in (scene.groups if emitting else ())
        for slot in group.batch_key.mesh.triangles
        if group.batch_key.materials[slot] in emitting
        and (group.batch_key.mesh, slot) not in traits_of(scene).outlines
        and (group.batch_key.diffuse_visible or group.batch_key.glossy_visible)
    ]


def cut_pieces(scene: SceneData, parts: EmissiveParts, rays: RayScene, origin: Vector3) -> Pieces:
    most = max(_MOST_PIECES // len(parts), _FEWEST_PER_PART)
    outsides = {mesh: _outside(mesh) for mesh in {group.batch_key.mesh for group, _ in parts}}
    found = [_pieces_of(scene, rays, group, slot, outsides, origin, most) for group, slot in parts]
    pieces = Pieces(*map(np.concatenate, zip(*found, strict=True)))
    pieces = pieces._replace(parts=np.repeat(np.arange(len(parts)), [len(part.gains) for part in found]))
    varying = Dependence.MESH | Dependence.PLACE
    trees = [scene.materials[group.batch_key.materials[slot]] for group, slot in parts]
    wanted = np.array([_TEXTURED_PIECES if tree.depends & varying else _PLAIN_PIECES for tree in trees])
    return _bisected(pieces, np.minimum(wanted, most), most)


def _pieces_of(
    scene: SceneData, rays: RayScene, group: Group, slot: int, outsides: dict[Mesh, float], origin: Vector3,
    most: int,
) -> Pieces:  # fmt: skip
    key = group.batch_key
    corners, per_primitive, gain = _local_triangles(key.mesh, slot)
    matrices = scene.records[group.first : group.first + group.instances, :3].astype(float)
    instances, triangles, gains = _chosen(matrices[:, :, :3], corners, most)
    corners, matrices = corners[triangles], matrices[instances]
    corners[..., :3] = corners[..., :3] @ matrices[:, :, :3].transpose(0, 2, 1) + (
        matrices[:, None, :, 3] - origin
    )
    items = np.column_stack(
        [
            rays.items.instances[group.first + instances],
            rays.items.of_slot(key.mesh, slot)[triangles // per_primitive],
        ]
    )
    lobes = np.full(len(gains), key.diffuse_visible + 2 * key.glossy_visible)
    sides = outsides[key.mesh] * np.sign(np.linalg.det(matrices[:, :, :3]))
    # A hull is no real surface, so nothing would stop the light of its inside.
    shines = (key.mesh.shape == "TRIANGLES") | (sides[:, None] * (1, -1) > 0)
    return Pieces(corners, items, gain * gains[:, None] * shines, sides, lobes, np.zeros(len(gains), int))


def _local_triangles(mesh: Mesh, slot: int) -> tuple[np.ndarray, int, float]:
    """Their corners, how many stand for one primitive, and the gain that this calls for."""
    vertices = primitive_vertices(mesh, slot)
    if mesh.shape == "TRIANGLES":
        weights = np.broadcast_to(np.eye(3)[:, 1:], (len(vertices), 3, 2))
        return np.concatenate([mesh.positions[vertices], weights], axis=2), 1, 1.0
    hull, gain = _HULLS[mesh.shape]
    ends, radii = mesh.positions[vertices[:, :2]].astype(float), np.abs(mesh.normals[vertices[:, :2], 3])
    along = np.stack([1 - hull[..., 3], hull[..., 3]], axis=-1)
    axes = ends[:, 1] - ends[:, 0] + (0, 0, 1e-20)
    across = np.cross(axes, np.eye(3)[np.abs(axes).argmin(axis=1)])
    frames = np.stack([across, np.cross(axes, across), axes], axis=1)
    frames /= np.linalg.norm(frames, axis=2, keepdims=True)
    corners = np.zeros((len(ends), *hull.shape[:2], 5))
    corners[..., :3] = np.einsum("hce,pex->phcx", along, ends) + np.einsum(
        "hce,pe,hca,pax->phcx", along, radii, hull[..., :3], frames, optimize=True
    )
    corners[..., 3] = hull[..., 3]
    return corners.reshape(-1, 3, 5), len(hull), gain


def _chosen(linear: np.ndarray, corners: np.ndarray, most: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Pairs of an instance and a triangle, chosen by area if they are too many, and the gain of each."""
    if len(linear) * len(corners) <= most:
        instances, triangles = np.divmod(np.arange(len(linear) * len(corners)), len(corners))
        return instances, triangles, np.ones(len(instances))
    sizes = (linear**2).sum(axis=(1, 2)) + 1e-300, np.linalg.norm(_normals(corners), axis=1) + 1e-300
    shares = [size / size.sum() for size in sizes]
    places, picks = (np.arange(most) + 0.5) / most, []
    for share in shares:
        ends = np.cumsum(share)
        picks.append(np.searchsorted(ends, places).clip(max=len(ends) - 1))
        # Where it fell in the instance chooses the triangle. The turn keeps instances from choosing alike.
        places = ((ends[picks[-1]] - places) / share[picks[-1]] + picks[-1] * math.sqrt(2)) % 1
    return picks[0], picks[1], 1 / (most * shares[0][picks[0]] * shares[1][picks[1]])


def _outside(mesh: Mesh) -> float:
    """A mesh is closed if each edge is also run the other way. Its volume's sign then tells the outside."""
    if mesh.shape != "TRIANGLES":
        return 1.0
    corners = mesh.positions[np.concatenate(list(mesh.triangles.values()))] + np.float32(0)
    names = corners.view(np.uint32) @ np.array(
        [0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B1], np.uint64
    )
    mixed = names ^ names >> np.uint64(29)
    if (names * np.roll(mixed, 1, axis=1)).sum() != (names * np.roll(mixed, -1, axis=1)).sum():
        return 0.0
    return float(np.sign(np.einsum("ij,ij", _normals(corners.astype(float)), corners[:, 0] - corners[0, 0])))


def _bisected(pieces: Pieces, wanted: np.ndarray, most: int) -> Pieces:
    """Halves long edges, until each part has about the pieces that are `wanted` of it."""
    areas = np.bincount(pieces.parts, np.linalg.norm(pieces.normals, axis=1) / 2, len(wanted))
    for _ in range(_MOST_CUTS):
        points = pieces.corners[..., :3]
        lengths = ((np.roll(points, -1, axis=1) - points) ** 2).sum(axis=2)
        has_room = 2 * np.bincount(pieces.parts, minlength=len(wanted)) <= np.minimum(most, 16 * wanted)
        cut = np.flatnonzero(
            (lengths.max(axis=1) > (6 * areas / wanted)[pieces.parts]) & has_room[pieces.parts]
        )
        if not len(cut):
            break
        turned = pieces.corners[cut[:, None], (lengths[cut].argmax(axis=1)[:, None] + np.arange(3)) % 3]
        count, middles = len(pieces.parts), turned[:, :2].mean(axis=1)
        pieces = pieces.taken(np.concatenate([np.arange(count), cut]))
        pieces.corners[cut], pieces.corners[count:] = turned, turned
        pieces.corners[cut, 0], pieces.corners[count:, 1] = middles, middles
    return pieces


def _normals(corners: np.ndarray) -> np.ndarray:
    return np.cross(corners[:, 1, :3] - corners[:, 0, :3], corners[:, 2, :3] - corners[:, 0, :3])
