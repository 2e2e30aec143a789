"""The top level: a tree over the instances, in world space. ``shaders/rays/scene.glsl`` has the layout."""

from collections.abc import Callable, Mapping

import numpy as np

from ...data import constants
from ...data.scene import BatchKey, Dependence, Lobes, Mesh, SceneData
from . import bvh
from .mesh_trees import primitive_count
from .parts import Parts
from .rebraiding import Entries

# A flattened instance has no inverse, so it keeps this much of its thickness.
_LEAST_SCALE_RATIO = 1e-6
# Of a box's coordinates. It covers the rounding of a ray's origin in world space.
_MARGIN = 2.0**-21
# Only the largest meshes are worth cutting up.
_MOST_REBRAIDED, _FEWEST_REBRAIDED_PRIMITIVES = 128, 200


def build_instance_tree(
    scene: SceneData, roots: Mapping[Mesh, int], parts: Parts, entries_of: Callable[[Mesh], Entries]
) -> tuple[np.ndarray, np.ndarray]:
    """Its items followed by those of the parts, and an item of each instance."""
    counts = [group.instances for group in scene.groups]
    keys = [group.batch_key for group in scene.groups]
    linear, positions = scene.records[:, :3, :3].astype(float), scene.records[:, :3, 3]
    records, entries, local = _leaves(scene, entries_of)
    centres = np.einsum("nij,nj->ni", linear[records], local.mean(axis=1)) + positions[records]
    halves = np.einsum("nij,nj->ni", np.abs(linear[records]), np.ptp(local, axis=1) / 2)
    halves += _MARGIN * (np.abs(centres) + halves).max(axis=1, keepdims=True)
    boxes = np.concatenate([centres - halves, centres + halves], axis=1).T.astype(np.float32, order="C")
    ((items, leaves),) = bvh.build(boxes, np.array([len(records)]))

    own = np.empty((len(linear), 4, 4), np.float32)
    own[:, :3, :3], is_solid = _inverses(linear)
    own[:, 0, 3] = np.repeat([-1 - len(items) - parts.first_of(key) for key in keys], counts)
    own[:, 1, 3] = np.repeat([roots[key.mesh] for key in keys], counts)
    own[:, 2, 3] = np.repeat([_flags(scene, key) for key in keys], counts) * is_solid
    own[:, 3, :3], own[:, 3, 3] = positions, np.arange(len(linear))
    items[leaves] = own[records]
    items[leaves, 2, 3] += entries << constants.ENTRY_SHIFT
    return np.concatenate([items, parts.items]), leaves[: len(linear)]


def _leaves(
    scene: SceneData, entries_of: Callable[[Mesh], Entries]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each leaf's record, entry and box in its mesh's space. The first have one of each record, in order."""
    meshes = [group.batch_key.mesh for group in scene.groups]
    boxes = [
        np.repeat([mesh.box for mesh in meshes], [group.instances for group in scene.groups], axis=0).astype(
            float
        )
    ]
    records, entries = [np.arange(len(boxes[0]))], [np.zeros(len(boxes[0]), int)]
    for index in np.argsort(-np.ptp(scene.boxes, axis=1).sum(axis=1), kind="stable")[
        :_MOST_REBRAIDED
    ].tolist():
        _, first, instances = scene.groups[index]
        if instances == 1 and primitive_count(meshes[index]) >= _FEWEST_REBRAIDED_PRIMITIVES:
            items, own = entries_of(meshes[index])
            entries[0][first], boxes[0][first] = items[0], own[0]
            records.append(np.full(len(items) - 1, first))
            entries.append(items[1:])
            boxes.append(own[1:])
    return np.concatenate(records), np.concatenate(entries), np.concatenate(boxes)


def _inverses(linear: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """And which instances are more than a point."""
    sizes = np.abs(linear).max(axis=(1, 2))
    is_solid = sizes > 1e-15
    scaled = np.where(is_solid[:, None, None], linear / np.maximum(sizes, 1e-15)[:, None, None], np.eye(3))
    if (is_flat := np.abs(np.linalg.det(scaled)) < _LEAST_SCALE_RATIO).any():
        left, scales, right = np.linalg.svd(scaled[is_flat])
        scaled[is_flat] = left * np.maximum(scales, _LEAST_SCALE_RATIO)[:, None] @ right
    return np.linalg.inv(scaled) / np.where(is_solid, sizes, 1)[:, None, None], is_solid


def _flags(scene: SceneData, key: BatchKey) -> int:
    trees = [scene.materials[key.materials[slot]] for slot in key.mesh.triangles]
    return (
        key.camera_visible << constants.CAMERA_RAY
        | key.diffuse_visible << constants.DIFFUSE_RAY
        | key.casts_shadow << constants.SHADOW_RAY
        | key.glossy_visible << constants.GLOSSY_RAY
        | key.transmission_visible << constants.TRANSMISSION_RAY
        | any(tree.opacity != 1 for tree in trees) * constants.HAS_ALPHA_BIT
        | any(Lobes.GLASS in tree.lobes for tree in trees) * constants.HAS_GLASS_BIT
        | all(Lobes.GLASS in tree.lobes and Dependence.MESH not in tree.depends for tree in trees)
        * constants.ALL_GLASS_BIT
        | constants.SOLID_BIT
        | key.blocker_class << constants.INSTANCE_FLAG_BITS
    )
