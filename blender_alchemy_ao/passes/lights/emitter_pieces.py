"""Cuts emissive meshes into triangles that are small enough to have one radiance each."""

import math
from typing import NamedTuple

import numpy as np

from ...data.constants import LIGHTS_DIFFUSE, LIGHTS_GLOSSY, LIGHTS_TRANSMISSION, MOST_CUTS
from ...data.scene import Dependence, Group, Mesh, SceneData, ShaderTree
from ...data.traits import traits_of
from ...data.view import Vector3
from ..rays.mesh_trees import primitive_vertices
from ..rays.ray_scene import RayScene

# Past this, a share of the triangles stands for all.
_MOST_PIECES = 1 << 15
_FEWEST_PER_PART = 16
_PLAIN_PIECES, _TEXTURED_PIECES = 64, 2048  # that a part is cut into

_UNCUT = (0.0, 0.0, 0.0, -1.0)
MOST_EVEN_CUTS = 2 * MOST_CUTS // 3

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
    numbers: np.ndarray  # of the instance in its group, and of the primitive in its slot
    gains: np.ndarray  # on the radiance of the front and of the back
    outsides: np.ndarray  # of a closed mesh: 1 for the front and -1 for the back. Or else 0
    flags: np.ndarray  # the kinds of ray that see it
    stands_in: np.ndarray  # for triangles that were left out, or for a strand or a point
    parts: np.ndarray
    first_cuts: np.ndarray  # in a tree of cuts: its triangle's root, and its own leaf
    last_cuts: np.ndarray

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


def varies(tree: ShaderTree) -> bool:
    return bool(tree.depends & (Dependence.MESH | Dependence.PLACE))


def cut_pieces(scene: SceneData, parts: EmissiveParts, origin: Vector3) -> tuple[Pieces, np.ndarray]:
    """And the tree of their cuts, as ``shaders/lights/emitter_hits.glsl`` lists it."""
    most = max(_MOST_PIECES // len(parts), _FEWEST_PER_PART)
    outsides = {mesh: _outside(mesh) for mesh in {group.batch_key.mesh for group, _ in parts}}
    found = [_pieces_of(scene, group, slot, outsides, origin, most) for group, slot in parts]
    owners = np.repeat(np.arange(len(parts)), [len(part[0]) for part in found])
    roots = np.arange(len(owners))
    pieces = Pieces(*map(np.concatenate, zip(*found, strict=True)))._replace(
        parts=owners, first_cuts=roots, last_cuts=roots
    )
    trees = [scene.materials[group.batch_key.materials[slot]] for group, slot in parts]
    wanted = np.array([_TEXTURED_PIECES if varies(tree) else _PLAIN_PIECES for tree in trees])
    return _evenly_cut(pieces, np.tile(_UNCUT, (len(roots), 1)), np.minimum(wanted, most), most)


def items_of(pieces: Pieces, parts: EmissiveParts, rays: RayScene) -> tuple[np.ndarray, np.ndarray]:
    """Each piece's record; and the items of its instance and its primitive, which change with the trees."""
    slots = [rays.items.of_slot(group.batch_key.mesh, slot) for group, slot in parts]
    starts = np.cumsum([0, *map(len, slots)])
    records = np.array([group.first for group, _ in parts])[pieces.parts] + pieces.numbers[:, 0]
    primitives = np.concatenate(slots)[starts[pieces.parts] + pieces.numbers[:, 1]]
    return records, np.column_stack([rays.items.instances[records], primitives])


def _pieces_of(
    scene: SceneData, group: Group, slot: int, outsides: dict[Mesh, float], origin: Vector3, most: int
) -> Pieces:
    key = group.batch_key
    corners, per_primitive, gain = _local_triangles(key.mesh, slot)
    matrices = scene.records[group.first : group.first + group.instances, :3].astype(float)
    stands_in = key.mesh.shape != "TRIANGLES" or len(matrices) * len(corners) > most
    instances, triangles, gains = _chosen(matrices[:, :, :3], corners, most)
    corners, matrices = corners[triangles], matrices[instances]
    corners[..., :3] = corners[..., :3] @ matrices[:, :, :3].transpose(0, 2, 1) + (
        matrices[:, None, :, 3] - origin
    )
    flags = LIGHTS_DIFFUSE * key.diffuse_visible + LIGHTS_GLOSSY * key.glossy_visible
    flags += LIGHTS_TRANSMISSION * key.transmission_visible
    sides = outsides[key.mesh] * np.sign(np.linalg.det(matrices[:, :, :3]))
    # A hull is no real surface, so nothing would stop the light of its inside.
    shines = (key.mesh.shape == "TRIANGLES") | (sides[:, None] * (1, -1) > 0)
    return Pieces(
        corners, np.column_stack([instances, triangles // per_primitive]), gain * gains[:, None] * shines,
        sides, *(np.full(len(gains), value) for value in (flags, stands_in, 0, 0, 0)),
    )  # fmt: skip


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


def _evenly_cut(pieces: Pieces, cuts: np.ndarray, wanted: np.ndarray, most: int) -> tuple[Pieces, np.ndarray]:
    """Halves long edges, until each part has about the pieces that are `wanted` of it."""
    areas = np.bincount(pieces.parts, np.linalg.norm(pieces.normals, axis=1) / 2, len(wanted))
    for _ in range(MOST_EVEN_CUTS):
        has_room = 2 * np.bincount(pieces.parts, minlength=len(wanted)) <= np.minimum(most, 16 * wanted)
        is_long = _squared_edges(pieces.corners).max(axis=1) > (6 * areas / wanted)[pieces.parts]
        if not len(chosen := np.flatnonzero(is_long & has_room[pieces.parts])):
            break
        pieces, cuts = halved(pieces, cuts, chosen)
    return pieces, cuts


def halved(pieces: Pieces, cuts: np.ndarray, chosen: np.ndarray) -> tuple[Pieces, np.ndarray]:
    """Across their longest edges. One half of each takes its place, and the others come last."""
    longest = _squared_edges(pieces.corners[chosen]).argmax(axis=1)
    turned = pieces.corners[chosen[:, None], (longest[:, None] + np.arange(3)) % 3]
    count, middles = len(pieces.parts), turned[:, :2].mean(axis=1)
    first, middle, opposite = (
        np.insert(p[:, 3:], 2, 1, axis=1) for p in (turned[:, 0], middles, turned[:, 2])
    )
    lines = np.cross(middle, opposite)
    lines *= np.sign(np.einsum("ij,ij->i", lines, first))[:, None]
    children = len(cuts) + 2 * np.arange(len(chosen))
    cuts = np.concatenate([cuts, np.tile(_UNCUT, (2 * len(chosen), 1))])
    cuts[pieces.last_cuts[chosen]] = np.column_stack([lines, children])
    pieces = pieces.taken(np.concatenate([np.arange(count), chosen]))
    pieces.corners[chosen], pieces.corners[count:] = turned, turned
    pieces.corners[chosen, 0], pieces.corners[count:, 1] = middles, middles
    pieces.last_cuts[chosen], pieces.last_cuts[count:] = children, children + 1
    return pieces, cuts


def _squared_edges(corners: np.ndarray) -> np.ndarray:
    return np.asarray(((np.roll(corners[..., :3], -1, axis=1) - corners[..., :3]) ** 2).sum(axis=2))


def _normals(corners: np.ndarray) -> np.ndarray:
    return np.cross(corners[:, 1, :3] - corners[:, 0, :3], corners[:, 2, :3] - corners[:, 0, :3])
