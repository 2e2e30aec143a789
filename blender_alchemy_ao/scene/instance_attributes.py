"""Values that materials read per instance: properties, instancers' attributes and places, and particles."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from typing import Any, Self

import numpy as np
from bpy.types import ID, DepsgraphObjectInstance, Object

from ..nodes.properties import MISSING, Vector4, first_property
from . import arrays

_NO_LEVEL = 2**31 - 1


class InstanceAttributes:
    """Lives for one walk over the instances."""

    def __init__(self, requests: dict[tuple[str, str], int], frame: float) -> None:
        self._frame = frame
        self._live_requests = requests
        self.restarted()

    def restarted(self) -> Self:
        self.requests = list(self._live_requests)
        self.values: list[list[Vector4]] = []
        self.warnings: dict[str, None] = {}
        self._trees: dict[int, _InstanceLevel | None] = {}
        return self

    @property
    def is_behind(self) -> bool:
        return len(self._live_requests) > len(self.requests)

    def visit(self, item: DepsgraphObjectInstance) -> None:
        self.values.append([self._value(item, kind, name) for kind, name in self.requests])

    def _value(self, item: DepsgraphObjectInstance, kind: str, name: str) -> Vector4:
        if kind == "PLACE":
            return _place(item, name)
        if kind == "PARTICLE":
            return _particle(item, name, self._frame)
        owners: list[ID] = [item.object, item.object.data]
        if kind == "INSTANCER" and item.is_instance:
            level = self._tree(item.parent)
            path = [index for index in item.persistent_id if index != _NO_LEVEL]
            if level and (found := level.find(name, path)) is not None:
                return found
            system = item.particle_system
            owners = [system.settings if system else None, item.parent, item.parent.data, *owners]
        return first_property(owners, name)

    def _tree(self, parent: Object) -> "_InstanceLevel | None":
        key = parent.as_pointer()
        if key not in self._trees:
            self._trees[key] = None
            if any(modifier.type == "NODES" for modifier in parent.modifiers):
                if hasattr(parent, "evaluated_geometry"):
                    self._trees[key] = _InstanceLevel(parent.evaluated_geometry(), parent.type)
                else:
                    self.warnings[f'Object "{parent.name}": attributes on instances need Blender 4.5'] = None
        return self._trees[key]


class _InstanceLevel:
    """One level of geometry-nodes instances."""

    def __init__(self, geometry: Any, own_type: str | None) -> None:
        """`geometry` is a GeometrySet, which the stubs lack."""
        self._geometry = geometry  # keeps the point cloud alive
        self._cloud = geometry.instances_pointcloud()
        self._layers: dict[str, np.ndarray | None] = {}
        self._children: dict[int, _InstanceLevel | None] = {}
        parts = {"MESH": geometry.mesh, "CURVES": geometry.curves, "POINTCLOUD": geometry.pointcloud}
        # Real geometry beside the instances takes up a level of the persistent id.
        self._extra_level = any(part is not None for kind, part in parts.items() if kind != own_type)
        if self._cloud is not None:
            ids = self._cloud.attributes.get("id")
            numbers = arrays.attribute_values(ids).tolist() if ids else range(len(self._cloud.points))
            self._indices = {number: index for index, number in enumerate(numbers)}
            self._references = arrays.attribute_values(self._cloud.attributes[".reference_index"])

    def find(self, name: str, path: list[int]) -> Vector4 | None:
        """The value on the innermost instance that has it. `path` lists the innermost level first."""
        path = path[:-1] if self._extra_level else path
        if self._cloud is None or not path or (index := self._indices.get(path[-1])) is None:
            return None
        child = self._child(int(self._references[index]))
        if child and (found := child.find(name, path[:-1])) is not None:
            return found
        if name not in self._layers:
            layer = arrays.numeric_layer(self._cloud, name)
            self._layers[name] = arrays.as_vec4(arrays.attribute_values(layer)) if layer else None
        values = self._layers[name]
        return None if values is None else values[index]

    def _child(self, reference: int) -> "_InstanceLevel | None":
        if reference not in self._children:
            target = self._geometry.instance_references()[reference]
            self._children[reference] = (
                _InstanceLevel(target, None) if hasattr(target, "instance_references") else None
            )
        return self._children[reference]


def _place(item: DepsgraphObjectInstance, name: str) -> Vector4:
    """On the instancer, as Cycles scales it."""
    if not item.is_instance:
        return MISSING
    return (*item.uv[:], 0.0, 0.0) if name == "UV" else (*(part / 2 - 0.5 for part in item.orco[:]), 0.0)


def _particle(item: DepsgraphObjectInstance, name: str, frame: float) -> Vector4:
    """As in Cycles, a child particle has no values."""
    system, index = item.particle_system, item.persistent_id[0]
    if not item.is_instance or system is None or index >= len(system.particles):
        return MISSING
    particle = system.particles[index]
    if name == "life":
        return index, frame - particle.birth_time, particle.lifetime, particle.size
    return *getattr(particle, name), 0.0
