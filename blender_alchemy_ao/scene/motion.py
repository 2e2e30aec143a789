"""Where instances, vertices and the camera are one frame before and after, for the Vector pass."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from bpy.types import Depsgraph, DepsgraphObjectInstance, Object, RenderEngine

from ..data.scene import TO_NEXT, TO_PREVIOUS, VELOCITY, Attribute, Motion, SceneData
from ..data.view import View
from . import arrays, camera, velocity


class _Moment(NamedTuple):
    matrices: dict[Hashable, np.ndarray]
    positions: dict[int, np.ndarray]  # of objects that may deform, by session_uid
    views: dict[str, View]


class Neighbours:
    """The frames on both sides of the current one, which the depsgraph is left at. Lives for one read."""

    def __init__(self, engine: RenderEngine, depsgraph: Depsgraph) -> None:
        scene = depsgraph.scene_eval
        frame, subframe = scene.frame_current, scene.frame_subframe
        # A marker may switch cameras, and a cut is no motion.
        chosen = scene.camera and scene.camera.original
        self._depsgraph = depsgraph
        self._moments = []
        try:
            for step in (-1, 1):
                engine.frame_set(frame + step, subframe)
                views = dict(camera.render_views(engine, depsgraph, chosen))
                self._moments.append(_Moment(*_placements(depsgraph), views))
        finally:
            engine.frame_set(frame, subframe)

    @property
    def deforming(self) -> set[int]:
        return {uid for moment in self._moments for uid in moment.positions}

    def offsets(self, obj: Object) -> dict[Attribute, np.ndarray]:
        """Per point. None are known where the number of points changes."""
        if given := velocity.read(obj):
            step = given[VELOCITY] * velocity.seconds_per_frame(self._depsgraph.scene_eval.render)
            return {TO_PREVIOUS: -step, TO_NEXT: step}
        others = [moment.positions.get(obj.original.session_uid) for moment in self._moments]
        if (
            all(other is None for other in others)
            or not _is_own(obj, self._depsgraph)
            or (now := _deformable_positions(obj)) is None
        ):
            return {}
        return {
            item: arrays.as_vec4(np.nan_to_num(other - now))
            for item, other in zip((TO_PREVIOUS, TO_NEXT), others, strict=True)
            if other is not None and other.shape == now.shape
        }

    def added_to(self, data: SceneData, entries: np.ndarray, depsgraph: Depsgraph) -> SceneData:
        """`entries` holds each record's place among the depsgraph's instances."""
        keys = [_key(item) for item in depsgraph.object_instances]
        pairs = list(zip(entries.tolist(), data.records[:, :3], strict=True))
        rows = [
            np.array([moment.matrices.get(keys[entry], now) for entry, now in pairs], np.float32).reshape(
                -1, 3, 4
            )
            for moment in self._moments
        ]
        before, after = self._moments
        motion = Motion(
            data.records.shape[1], {eye: (before.views[eye], after.views[eye]) for eye in before.views}
        )
        return replace(data, records=np.concatenate([data.records, *rows], axis=1), motion=motion)


def _placements(depsgraph: Depsgraph) -> tuple[dict[Hashable, np.ndarray], dict[int, np.ndarray]]:
    matrices, positions = {}, {}
    for item in depsgraph.object_instances:
        matrix, obj = np.array(item.matrix_world)[:3], item.object
        if arrays.in_range(matrix).all():
            matrices[_key(item)] = matrix
        if (
            obj.original.session_uid not in positions
            and _is_own(obj, depsgraph)
            and (found := _deformable_positions(obj)) is not None
        ):
            positions[obj.original.session_uid] = found
    return matrices, positions


def _key(item: DepsgraphObjectInstance) -> Hashable:
    uid = item.object.original.session_uid
    return (uid, item.parent.original.session_uid, *item.persistent_id) if item.is_instance else uid


def _is_own(obj: Object, depsgraph: Depsgraph) -> bool:
    """Whether this is the object's own geometry, and not some that its nodes instance."""
    return obj.data == obj.original.evaluated_get(depsgraph).data


def _deformable_positions(obj: Object) -> np.ndarray | None:
    """None for geometry that cannot deform."""
    original = obj.original
    may_deform = original.modifiers or getattr(original.data, "shape_keys", None)
    if not (may_deform and isinstance(obj.data, arrays.Geometry) and "position" in obj.data.attributes):
        return None
    return arrays.attribute_values(obj.data.attributes["position"])
