"""Reads the objects that are baked to, and leaves out of the scene what a bake must not see."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from dataclasses import replace
from itertools import pairwise

import bpy
import numpy as np
from bpy.types import Depsgraph, Object

from ..cancelling import stop_if_cancelled
from ..data.bake import BakeMesh, BakeRequest, BakeTarget
from ..data.scene import Group, SceneData
from ..errors import RenderError
from . import arrays, mesh, tangents
from .topology import Topology, topology_of


def read(
    data: SceneData, entries: np.ndarray, depsgraph: Depsgraph, request: BakeRequest
) -> tuple[SceneData, list[BakeMesh]]:
    """`entries` holds each record's place among the depsgraph's instances."""
    walked = [
        ((item.parent if item.is_instance else item.object).original.session_uid, item.is_instance)
        for item in depsgraph.object_instances
    ]
    owners, is_instance = np.array(walked, np.int64).reshape(-1, 2)[entries].T
    is_surface = np.repeat(
        [group.batch_key.mesh.shape == "TRIANGLES" for group in data.groups],
        [group.instances for group in data.groups],
    ).astype(bool)
    objects = {obj.original.session_uid: obj for obj in depsgraph.objects}
    own = np.flatnonzero((is_instance == 0) & is_surface)[::-1]
    records, meshes = dict(zip(owners[own].tolist(), own.tolist(), strict=True)), []
    for target in request.targets:
        stop_if_cancelled()
        if target.uid not in records:
            raise RenderError(f'Object "{target.name}" has no faces in the render, or is hidden from it')
        baked = _bake_mesh(
            objects[target.uid], target, -1 if request.projection else records[target.uid], request
        )
        if target.base_uid is not None:
            baked = replace(baked, base=_bake_mesh(objects[target.base_uid], target, -1, request))
        meshes.append(baked)
    if projection := request.projection:
        is_source = np.isin(owners, list(projection.sources)) & is_surface
        if not is_source.any():
            raise RenderError("The other selected objects have no faces in the render")
        is_kept = ~np.isin(owners, [projection.cage_uid or -1, *(target.uid for target in request.targets)])
        data = _for_projection(data, is_kept, is_source)
    return data, meshes


def _for_projection(data: SceneData, is_kept: np.ndarray, is_source: np.ndarray) -> SceneData:
    """A bake has no camera, so visibility to camera rays is free to mark the sources."""
    groups, boxes, first = [], [], 0
    for group, box in zip(data.groups, data.boxes, strict=True):
        rows = slice(group.first, group.first + group.instances)
        marks = is_source[rows][is_kept[rows]]
        ends = [0, *(np.flatnonzero(np.diff(marks)) + 1).tolist(), len(marks)] if len(marks) else []
        for start, stop in pairwise(ends):
            groups.append(
                Group(group.batch_key._replace(camera_visible=bool(marks[start])), first, stop - start)
            )
            boxes.append(box)
            first += stop - start
    return replace(data, groups=tuple(groups), records=data.records[is_kept], boxes=np.array(boxes))


def _bake_mesh(obj: Object, target: BakeTarget, record: int, request: BakeRequest) -> BakeMesh:
    assert isinstance(obj.data, bpy.types.Mesh)
    topology = topology_of(obj.data)
    uv_name, uvs = _uvs(topology, target, is_needed=bool(request.canvases) or request.needs_tangents)
    face_slots = mesh.material_slots(obj.data, len(obj.material_slots))
    corner_slots = np.repeat(
        0 * topology.face_sizes if face_slots is None else face_slots, topology.face_sizes
    )
    is_finite = arrays.rows_in_range(topology.positions)[topology.corner_vertices] & arrays.rows_in_range(uvs)
    triangles = topology.triangles[is_finite[topology.triangles].all(axis=1)]
    layers = [topology.corner_normals, uvs, corner_slots[:, None]]
    leading, welded = mesh.weld(topology.corner_vertices, len(topology.positions), layers)
    projection = request.projection
    if projection and projection.cage_points is not None and len(projection.cage_points) != len(uvs):
        raise RenderError(f'The cage must have the same faces as "{target.name}", with its modifiers')
    return BakeMesh(
        target=target, record=int(record), matrix=np.array(obj.matrix_world, float),
        positions=np.where(arrays.in_range(topology.positions), topology.positions, 0),
        corner_vertices=topology.corner_vertices, triangles=triangles, slots=corner_slots[triangles[:, 0]],
        normals=topology.corner_normals, uvs=uvs,
        tangents=tangents.of(topology, uv_name, uvs) if request.needs_tangents else None,
        ray_normals=_ray_normals(topology, projection.is_smooth) if projection else None,
        leaders=leading[welded],
    )  # fmt: skip


def _uvs(topology: Topology, target: BakeTarget, *, is_needed: bool) -> tuple[str, np.ndarray]:
    if target.uvs is not None:
        return "", target.uvs
    layers = topology.mesh.uv_layers
    layer = layers.get(target.uv_layer) if target.uv_layer else layers.active
    if layer is not None:
        return layer.name, arrays.attribute_values(topology.mesh.attributes[layer.name])
    if is_needed:
        raise RenderError(
            f'Object "{target.name}" has no UV map' + f' "{target.uv_layer}"' * bool(target.uv_layer)
        )
    return "", np.zeros((len(topology.corner_vertices), 2), np.float32)


def _ray_normals(topology: Topology, is_smooth: bool) -> np.ndarray:
    smooth = arrays.gather(topology.mesh.vertex_normals, "vector", 3)[topology.corner_vertices]
    faces = arrays.gather(topology.mesh.polygons, "use_smooth", dtype=np.bool_) | is_smooth
    return np.where(np.repeat(faces, topology.face_sizes)[:, None], smooth, topology.corner_normals)
