"""Motion that a `velocity` attribute gives, as cached fluids and Alembic files have it."""

from dataclasses import replace

import numpy as np
from bpy.types import Object, RenderSettings

from ..data.scene import VELOCITY, Mesh, SceneData
from ..data.view import group_boxes
from . import arrays


def read(obj: Object) -> arrays.PerPoint:
    layer = arrays.numeric_layer(obj.data, "velocity") if isinstance(obj.data, arrays.Geometry) else None
    if layer is None or layer.domain != "POINT" or layer.data_type != "FLOAT_VECTOR":
        return {}
    values = arrays.attribute_values(layer)
    return {VELOCITY: arrays.as_vec4(np.where(arrays.in_range(values), values, 0))}


def seconds_per_frame(render: RenderSettings) -> float:
    return render.fps_base / render.fps


def drifted(moment: SceneData, still: SceneData, seconds: float) -> SceneData:
    """Between its frames, a cache has other points or none. So those of the `still` frame are moved."""
    numbers, sources = _drifting(moment), _drifting(still)
    if not numbers:
        return moment
    origin = still if len(sources) == len(numbers) else moment
    groups, boxes, moved = list(moment.groups), moment.boxes.copy(), {}
    for number, source in zip(numbers, _drifting(origin), strict=True):
        (_, first, count), mesh = groups[number], origin.groups[source].batch_key.mesh
        if mesh not in moved:
            moved[mesh] = _moved(mesh, seconds)
        groups[number] = groups[number]._replace(
            batch_key=origin.groups[source].batch_key._replace(mesh=moved[mesh])
        )
        boxes[number] = group_boxes(
            moment.records[first : first + count], moved[mesh].box[None], np.zeros(1, int)
        )[0]
    return replace(moment, groups=tuple(groups), boxes=boxes, materials=origin.materials | moment.materials)


def _drifting(scene: SceneData) -> list[int]:
    return [
        number for number, group in enumerate(scene.groups) if VELOCITY in group.batch_key.mesh.attributes
    ]


def _moved(mesh: Mesh, seconds: float) -> Mesh:
    shifts = mesh.attributes[VELOCITY][:, :3] * np.float32(seconds)
    return replace(mesh, positions=mesh.positions + shifts, box=mesh.box + arrays.bounds(shifts))
