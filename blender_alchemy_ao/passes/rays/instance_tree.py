"""The top level: a tree over the instances, in world space. ``shaders/rays/scene.glsl`` has the layout."""

from collections.abc import Mapping

import numpy as np

from ...data import constants
from ...data.scene import BatchKey, Dependence, Lobes, Mesh, SceneData
from . import bvh
from .parts import Parts

# A flattened instance has no inverse, so it keeps this much of its thickness.
_LEAST_SCALE_RATIO = 1e-6
# Of a box's coordinates. It covers the rounding of a ray's origin in world space.
_MARGIN = 2.0**-21


def build_instance_tree(
    scene: SceneData, roots: Mapping[Mesh, int], parts: Parts
) -> tuple[np.ndarray, np.ndarray]:
    """Its items followed by those of the parts, and the item of each group's first instance."""
    counts = [group.instances for group in scene.groups]
    keys = [group.batch_key for group in scene.groups]
    linear, positions = scene.records[:, :3, :3].astype(float), scene.records[:, :3, 3]
    local = np.repeat([key.mesh.box for key in keys], counts, axis=0).astype(float)
    centres = np.einsum("nij,nj->ni", linear, local.mean(axis=1)) + positions
    halves = np.einsum("nij,nj->ni", np.abs(linear), np.ptp(local, axis=1) / 2)
    halves += _MARGIN * (np.abs(centres) + halves).max(axis=1, keepdims=True)
    boxes = np.concatenate([centres - halves, centres + halves], axis=1).T.astype(np.float32, order="C")
    ((items, leaves),) = bvh.build(boxes, np.array([len(linear)]))

    own = np.empty((len(linear), 4, 4), np.float32)
    own[:, :3, :3], is_solid = _inverses(linear)
    own[:, 0, 3] = np.repeat([-1 - len(items) - parts.first_of(key) for key in keys], counts)
    own[:, 1, 3] = np.repeat([roots[key.mesh] for key in keys], counts)
    own[:, 2, 3] = np.repeat([_flags(scene, key) for key in keys], counts) * is_solid
    own[:, 3, :3], own[:, 3, 3] = positions, np.arange(len(linear))
    items[leaves] = own
    return np.concatenate([items, parts.items]), leaves[[group.first for group in scene.groups]]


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
