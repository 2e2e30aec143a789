"""Emissive meshes as lights: their pieces' radiance, under a light tree.

``shaders/lights/emitters.glsl`` has the layout.
"""

import zlib
from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...counters import work
from ...data.constants import BRIGHTEST_INDIRECT, ITEM_ROW_BITS
from ...data.scene import SceneData
from ...data.shot import CameraInputs
from ...data.view import NO_CAMERA, Vector3, as_vector
from ...device import textures
from ...device.drawing import Device
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..rays.clustering import cluster
from ..rays.listed_hits import ListedHits, read_list, shade_hits
from ..rays.ray_scene import RayScene
from .emitter_pieces import EmissiveParts, Pieces, cut_pieces, items_of, varies
from .emitter_radiance import with_radiance

# The inside of a closed mesh mostly lights nothing. It is sampled this much less, but counts in full.
_INSIDE_IMPORTANCE = 0.01
_ANY_DIRECTION = (0.21, 0.47, 0.86)  # that few planes hold


class _EmitterInputs(NamedTuple):
    light_tree_map: Texture
    light_parent_map: Texture
    first_piece: int
    emitter_power: float  # their area times their radiance
    emitter_eye: ArrayLike = (0, 0, 0)


class Emitters(NamedTuple):
    uploaded: _EmitterInputs
    origin: Vector3
    pieces: Pieces
    cuts: np.ndarray
    leaves: np.ndarray  # each piece's node

    def inputs(self, eye: Vector3) -> Inputs:
        return Inputs(self.uploaded._replace(emitter_eye=np.subtract(eye, self.origin)))


def signature_of(scene: SceneData, parts: EmissiveParts) -> Hashable:
    """Changes when the emitters do."""
    return tuple(
        (
            key.mesh.digest, slot, key.diffuse_visible, key.glossy_visible, key.transmission_visible,
            scene.materials[key.materials[slot]].signature,
            zlib.crc32(np.ascontiguousarray(scene.records[first : first + count]).data),
        )
        for (key, first, count), slot in parts
    )  # fmt: skip


def find_emitters(device: Device, scene: SceneData, parts: EmissiveParts, rays: RayScene) -> Emitters | None:
    """None where nothing shines."""
    if not parts:
        return None
    work["light_trees"] += 1
    origin = as_vector(np.median([scene.records[group.first, :3, 3] for group, _ in parts], axis=0))
    pieces, cuts = cut_pieces(scene, parts, origin)
    pieces = pieces.taken(np.linalg.norm(pieces.normals, axis=1) > 1e-18)
    if not len(pieces.gains):
        return None
    varying = np.array([varies(scene.materials[group.batch_key.materials[slot]]) for group, slot in parts])
    pieces, cuts, radiance = with_radiance(
        pieces, cuts, varying, partial(_radiance, device, rays, parts, origin)
    )
    shines = np.flatnonzero(radiance.any(axis=(1, 2)))
    if not len(shines):
        return None
    pieces, radiance = pieces.taken(shines), radiance[shines]
    texels = np.empty((len(radiance), 4, 4), np.float32)
    texels[:, :3, :3], texels[:, :3, 3] = pieces.corners[..., :3], radiance[:, 1]
    texels[:, 3, :3], texels[:, 3, 3] = radiance[:, 0], pieces.flags
    nodes, power = _light_tree(pieces, radiance)
    children = nodes[:, 1, 2].astype(int)
    parents = np.insert(np.repeat(np.flatnonzero(children >= 0), 2), 0, 0)
    leaves = np.flatnonzero(children < 0)[np.argsort(-children[children < 0])]
    # An odd number of nodes, and one to spare, take as many texels as a whole number of pieces.
    tree = textures.from_lists([nodes.reshape(-1, 4), np.zeros((2, 4)), texels.reshape(-1, 4)], ITEM_ROW_BITS)
    uploaded = _EmitterInputs(tree, textures.from_list(parents, ITEM_ROW_BITS), (len(nodes) + 1) // 2, power)
    return Emitters(uploaded, origin, pieces, cuts, leaves)


def _radiance(
    device: Device, rays: RayScene, parts: EmissiveParts, origin: Vector3, pieces: Pieces, weights: np.ndarray
) -> np.ndarray:
    """By piece, side and point."""
    normals, shape = pieces.normals, (len(pieces.gains), 2, len(weights))
    spots = np.broadcast_to((weights @ pieces.corners)[:, None], (*shape, 5)).reshape(-1, 5)
    directions = (normals / np.linalg.norm(normals, axis=1, keepdims=True))[:, None] * np.array([[-1], [1]])
    items = np.repeat(items_of(pieces, parts, rays)[1], 2 * len(weights), axis=0)
    listed = ListedHits(
        np.column_stack([items, spots[:, 3:]]),
        spots[:, :3],
        np.repeat(directions.reshape(-1, 3), len(weights), axis=0),
    )
    points = shade_hits(device, rays, listed, replace(NO_CAMERA, eye=origin), CameraInputs(), 0).points
    found = read_list(points.maps.emission_map, len(spots))[:, :3].reshape(*shape, 3)
    return np.asarray(np.minimum(found * pieces.gains[..., None, None], BRIGHTEST_INDIRECT))


def _light_tree(pieces: Pieces, radiance: np.ndarray) -> tuple[np.ndarray, float]:
    """Its nodes level by level, with siblings side by side; and the power of them all."""
    points, normals, count = pieces.corners[..., :3], pieces.normals, len(radiance)
    boxes = np.hstack([points.min(axis=1), points.max(axis=1)]).T.astype(np.float32, order="C")
    tree = cluster(boxes, np.array([count]))
    sides = radiance.mean(axis=2) * np.where(pieces.outsides[:, None] * (1, -1) < 0, _INSIDE_IMPORTANCE, 1)
    # Each node's facing, its power, and its axis, which is the same for both sides.
    sums = np.zeros((tree.boxes.shape[1], 7))
    sums[:count, :3] = normals * (sides[:, :1] - sides[:, 1:])
    sums[:count, 3] = np.linalg.norm(normals, axis=1) * sides.sum(axis=1)
    sums[:count, 4:] = normals * (np.sign(normals @ _ANY_DIRECTION) * sides.sum(axis=1))[:, None]
    levels = [tree.roots]
    while len(inner := levels[-1][levels[-1] >= count]):
        levels.append(tree.children[:, inner].T.reshape(-1))
    for level in reversed(levels):
        inner = level[level >= count]
        sums[inner] = sums[tree.children[:, inner]].sum(axis=0)
    order = np.concatenate(levels)
    sums, (low, high), is_inner = sums[order], np.split(tree.boxes[:, order].T, 2, axis=1), order >= count
    nodes = np.zeros((len(order), 2, 4), np.float32)
    nodes[:, 0, :3], nodes[:, 0, 3] = (low + high) / 2, np.linalg.norm(high - low, axis=1) / 2
    for place, vectors in ((0, sums[:, :3]), (3, sums[:, 4:])):
        nodes[:, 1, place] = np.floor(vectors / sums[:, 3:4] * 127 + 127.5) @ (1, 1 << 8, 1 << 16)
    nodes[:, 1, 1] = sums[:, 3] / sums[0, 3]
    nodes[:, 1, 2] = np.where(is_inner, 2 * np.cumsum(is_inner) - 1, -1 - order)
    return nodes, float(sums[0, 3]) / 2
