"""Exports a particle system's hair, with the attributes of its emitter at each root."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from array import array
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, cast

import bpy
import numpy as np
from bpy.types import Object, ParticleSettings, ParticleSystemModifier
from mathutils import Color
from mathutils.bvhtree import BVHTree

from ..data.scene import Attribute, Mesh
from . import arrays, mesh_attributes
from .strands import ribbons, strand_info
from .topology import Topology, topology_of


def export(
    obj: Object, modifier: ParticleSystemModifier, wanted: Iterable[Attribute], slots: int, for_render: bool
) -> Mesh | None:
    system = modifier.particle_system
    settings = system.settings
    parents, children = len(system.particles), len(system.child_particles)
    strands = range(parents if settings.child_type != "NONE" and children else 0, parents + children)
    if not strands:
        return None
    keys = 2 ** (settings.render_step if for_render else settings.display_step) + 1
    if settings.kink == "SPIRAL":
        keys += settings.kink_extra_steps
    # Blender offers no bulk read of particle paths.
    read, numbers = system.co_hair, array("f")
    for strand in strands:
        for key in range(keys):
            numbers.extend(read(obj, particle_no=strand, step=key)[:])
    paths = np.array(numbers).reshape(-1, keys, 3)
    for key in range(1, keys):
        # A path that was cut short reports the origin for its missing keys.
        missing = ~paths[:, key].any(axis=1)
        paths[missing, key] = paths[missing, key - 1]
    to_local = np.array(obj.matrix_world.inverted_safe())
    paths = paths @ to_local[:3, :3].T + to_local[:3, 3]
    points = np.column_stack([paths.reshape(-1, 3), np.tile(_hair_radii(settings, keys), len(strands))])
    sizes = np.full(len(strands), keys)
    roots = _Roots(obj, modifier, strands, paths[:, 0])
    layers = {
        item: strand_info(points, sizes)
        if item.kind == "STRAND"
        else np.repeat(roots.values(item), keys, axis=0)
        for item in wanted
    }
    return ribbons(
        points, sizes, np.full(len(strands), min(max(settings.material - 1, 0), slots - 1)), layers
    )


def _hair_radii(settings: ParticleSettings, keys: int) -> np.ndarray:
    shape = settings.shape
    taper = np.linspace(1, 0, keys) ** (1 + shape if shape < 0 else 1 / max(1 - shape, 1e-3))
    radii = (
        (settings.tip_radius + taper * (settings.root_radius - settings.tip_radius))
        * settings.radius_scale
        / 2
    )
    if settings.use_close_tip:
        radii[-1] = 0
    return radii


class _Roots:
    """Where the strands leave their emitter."""

    def __init__(
        self, obj: Object, modifier: ParticleSystemModifier, strands: range, places: np.ndarray
    ) -> None:
        self._mesh = cast(bpy.types.Mesh, obj.data)
        self._modifier = modifier
        self._strands = strands
        self._places = places

    def values(self, item: Attribute) -> np.ndarray:
        """Blender's own lookups come first: they give a simple child its parent's value, as in Cycles."""
        mesh, system = self._mesh, self._modifier.particle_system
        if item.kind == "GENERATED":
            return arrays.as_vec4(mesh_attributes.in_texture_space(mesh, self._places))
        name = mesh_attributes.layer_name(mesh, item)
        if item.kind == "TANGENT" or arrays.numeric_layer(mesh, name) is None or not len(mesh.polygons):
            return np.zeros((len(self._places), 4), np.float32)
        if name in mesh.uv_layers:
            return arrays.as_vec4(self._looked_up(system.uv_on_emitter, uv_no=mesh.uv_layers.find(name)))
        byte_layers = [a.name for a in mesh.attributes if (a.domain, a.data_type) == ("CORNER", "BYTE_COLOR")]
        if name in byte_layers:
            colors = self._looked_up(system.mcol_on_emitter, vcol_no=byte_layers.index(name))
            return arrays.as_vec4(
                np.array([Color(rgb).from_srgb_to_scene_linear()[:] for rgb in colors.tolist()])
            )
        corners, weights = self._nearest
        domain, values = mesh_attributes.read(self._topology, item)
        rows = corners if domain == "CORNER" else self._topology.corner_vertices[corners]
        return np.einsum("nc,ncv->nv", weights, values[rows])

    def _looked_up(self, lookup: Callable[..., Any], **layer: int) -> np.ndarray:
        particles = self._modifier.particle_system.particles
        last = len(particles) - 1
        return np.array(
            [
                tuple(lookup(self._modifier, particle=particles[min(i, last)], particle_no=i, **layer))
                for i in self._strands
            ]
        )

    @cached_property
    def _topology(self) -> Topology:
        return topology_of(self._mesh)

    @cached_property
    def _nearest(self) -> tuple[np.ndarray, np.ndarray]:
        """The corners of the triangle nearest to each root, and their weights there."""
        topology = self._topology
        vertices = topology.corner_vertices[topology.triangles]
        tree: Any = BVHTree.FromPolygons(topology.positions.tolist(), vertices.tolist(), all_triangles=True)
        found = [tree.find_nearest(place)[2] or 0 for place in self._places.tolist()]
        spokes = topology.positions[vertices[found]] - self._places[:, None]
        areas = np.cross(np.roll(spokes, -1, axis=1), np.roll(spokes, -2, axis=1))
        weights = np.maximum(np.einsum("ncv,nv->nc", areas, areas.sum(axis=1)), 1e-30)
        return topology.triangles[found], weights / weights.sum(axis=1, keepdims=True)
