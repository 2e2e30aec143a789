"""Exports each evaluated geometry once, and again only when its object's geometry changes."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from collections.abc import Callable, Hashable
from typing import TypeVar, cast

import bpy
from bpy.types import Curves, Object, ParticleSystemModifier, PointCloud

from ..counters import work
from ..data.scene import Attribute, Grids, Mesh
from . import grids, mesh, particle_hair, strands, velocity
from .arrays import PerPoint
from .motion import Neighbours

Shape = TypeVar("Shape", Mesh, Grids)
Wanted = tuple[Attribute, ...]
# Text, curves, surfaces and metaballs also come as mesh instances, and are drawn as those.
DRAWN_TYPES = frozenset(("MESH", "CURVES", "POINTCLOUD"))


class GeometryCache:
    """An address alone may be reused, so an entry outlives a scan only under the object that owns it."""

    def __init__(self) -> None:
        self.neighbours: Neighbours | None = None
        self._earlier: dict[tuple[int, Hashable], object] = {}
        self._owned: dict[tuple[int, Hashable], object] = {}
        self._shared: dict[Hashable, object] = {}

    def begin_scan(self, changed_objects: set[int]) -> None:
        self._earlier = {key: value for key, value in self._owned.items() if key[0] not in changed_objects}
        self._owned, self._shared = {}, {}

    def end_scan(self) -> None:
        self._earlier, self._shared = {}, {}

    def surface(self, obj: Object, owner: int, wanted: Wanted, slots: int) -> Mesh | None:
        return self._get(
            owner,
            (obj.data.as_pointer(), wanted, slots),
            lambda: _export(obj, wanted, slots, self.neighbours.offsets(obj) if self.neighbours else {}),
        )

    def hair(
        self,
        obj: Object,
        modifier: ParticleSystemModifier,
        owner: int,
        wanted: Wanted,
        slots: int,
        render: bool,
    ) -> Mesh | None:
        key = (owner, modifier.name, wanted, slots)
        return self._get(owner, key, lambda: particle_hair.export(obj, modifier, wanted, slots, render))

    def grids(self, obj: Object, owner: int, names: frozenset[str]) -> Grids | None:
        def read() -> Grids | None:
            domain = grids.smoke_domain(obj)
            return grids.of_smoke(obj, domain, names) if domain else grids.of_volume(obj.data, names)

        return self._get(owner, (obj.data.as_pointer(), names), read)

    def _get(self, owner: int, key: Hashable, export: Callable[[], Shape | None]) -> Shape | None:
        if (owner, key) not in self._owned:
            if key not in self._shared:
                if (owner, key) in self._earlier:
                    self._shared[key] = self._earlier[owner, key]
                else:
                    work["mesh_exports"] += 1
                    self._shared[key] = export()
            self._owned[owner, key] = self._shared[key]
        return cast(Shape | None, self._owned[owner, key])


def _export(obj: Object, wanted: Wanted, slots: int, given: PerPoint) -> Mesh | None:
    data, given = obj.data, given | velocity.read(obj)
    if isinstance(data, Curves):
        return strands.export_curves(data, wanted, slots, given)
    if isinstance(data, PointCloud):
        return strands.export_points(data, wanted, slots, given)
    assert isinstance(data, bpy.types.Mesh)
    if data.is_editmode:
        # The evaluated mesh only wraps the edit mesh, and has no arrays of its own.
        try:
            return mesh.export(obj.to_mesh(), wanted, slots, given)
        finally:
            obj.to_mesh_clear()
    return mesh.export(data, wanted, slots, given)
