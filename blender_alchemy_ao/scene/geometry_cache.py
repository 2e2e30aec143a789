"""Exports each evaluated geometry once, and again only when its object's geometry changes."""

from collections.abc import Callable
from typing import Any

from ..counters import work
from ..data.scene import Attribute, Mesh
from . import mesh, strands

Wanted = tuple[Attribute, ...]
_EXPORTERS: dict[str, Callable[[Any, Wanted, int], Mesh | None]] = {
    "MESH": mesh.export,
    "CURVES": strands.export_curves,
    "POINTCLOUD": strands.export_points,
}
# Text, curves, surfaces and metaballs also come as mesh instances, and are drawn as those.
DRAWN_TYPES = frozenset(_EXPORTERS)


class GeometryCache:
    """An address alone may be reused, so an entry outlives a scan only under the object that owns it."""

    def __init__(self) -> None:
        self._earlier: dict[tuple[int, Any], Mesh | None] = {}
        self._owned: dict[tuple[int, Any], Mesh | None] = {}
        self._shared: dict[Any, Mesh | None] = {}

    def begin_scan(self, changed_objects: set[int]) -> None:
        self._earlier = {key: value for key, value in self._owned.items() if key[0] not in changed_objects}
        self._owned, self._shared = {}, {}

    def end_scan(self) -> None:
        self._earlier, self._shared = {}, {}

    def surface(self, obj: Any, owner: int, wanted: Wanted, slots: int) -> Mesh | None:
        return self._get(owner, (obj.data.as_pointer(), wanted, slots), lambda: _export(obj, wanted, slots))

    def hair(
        self, obj: Any, modifier: Any, owner: int, wanted: Wanted, slots: int, render: bool
    ) -> Mesh | None:
        key = (owner, modifier.name, wanted, slots)
        return self._get(
            owner, key, lambda: strands.export_particle_hair(obj, modifier, wanted, slots, render)
        )

    def _get(self, owner: int, key: Any, export: Callable[[], Mesh | None]) -> Mesh | None:
        if (owner, key) not in self._owned:
            if key not in self._shared:
                if (owner, key) in self._earlier:
                    self._shared[key] = self._earlier[owner, key]
                else:
                    work["mesh_exports"] += 1
                    self._shared[key] = export()
            self._owned[owner, key] = self._shared[key]
        return self._owned[owner, key]


def _export(obj: Any, wanted: Wanted, slots: int) -> Mesh | None:
    if obj.type == "MESH" and obj.data.is_editmode:
        # The evaluated mesh only wraps the edit mesh, and has no arrays of its own.
        try:
            return mesh.export(obj.to_mesh(), wanted, slots)
        finally:
            obj.to_mesh_clear()
    return _EXPORTERS[obj.type](obj.data, wanted, slots)
