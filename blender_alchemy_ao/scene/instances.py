"""Walks every instance in the depsgraph and sorts them into groups that are drawn in one call."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from bpy.types import Depsgraph, DepsgraphObjectInstance, Object

from ..cancelling import stop_if_cancelled
from ..data.constants import COLOR_COLUMN, FIXED_COLUMNS, INFO_COLUMN
from ..data.scene import BatchKey, Group, Lamp, Medium
from ..data.view import group_boxes
from . import arrays, differences, lamps
from .hashes import name_randoms
from .instance_attributes import InstanceAttributes
from .objects import ObjectEntry, ObjectReader

# Large groups are split, so that the parts out of view can be skipped.
_MOST_INSTANCES_PER_GROUP = 1024


@dataclass(frozen=True)
class Instances:
    groups: tuple[Group, ...]
    records: np.ndarray
    local_boxes: np.ndarray  # per record
    boxes: np.ndarray  # per group, in world space
    lamps: tuple[Lamp, ...]
    warnings: tuple[str, ...]
    plain_objects: dict[int, tuple[int, ObjectEntry]]  # their entry in the walk, by session_uid
    involved: frozenset[int]  # objects whose change needs a new walk
    entries: np.ndarray  # each record's entry in the walk
    walked: int  # how many entries it had
    media: tuple[Medium, ...]
    undrawn_materials: set[int]  # of objects that have no surface, but may get one or a volume

    @cached_property
    def materials(self) -> set[int]:
        return {key for group in self.groups for key in group.batch_key.materials} | self.undrawn_materials

    def patched(self, objects: list[Object], reader: ObjectReader) -> "Instances | None":
        """These instances after some objects moved, or None if more changed than their records."""
        records, boxes = self.records.copy(), self.boxes.copy()
        for obj in objects:
            uid = obj.original.session_uid
            if uid in self.involved or uid not in self.plain_objects:
                return None
            entry, before = self.plain_objects[uid]
            now = reader.describe(obj, obj, show_self=True, show_particles=True)
            if ((now.batch_keys, now.ignored) if now else ((), ())) != (before.batch_keys, before.ignored):
                return None
            if now and now.medium:
                return None
            if now is None or not now.batch_keys:
                continue
            matrix = np.array(obj.matrix_world)
            if not arrays.in_range(matrix).all():
                return None
            for row in np.flatnonzero(self.entries == entry):
                records[row, :3] = matrix[:3]
                records[row, COLOR_COLUMN:FIXED_COLUMNS] = np.reshape(now.values, (2, 4))
                records[row, INFO_COLUMN, 0] = name_randoms([now.name])[0]
                index = int(np.searchsorted(self._firsts, row, side="right")) - 1
                rows = slice(
                    self.groups[index].first, self.groups[index].first + self.groups[index].instances
                )
                boxes[index] = group_boxes(records[rows], self.local_boxes[rows], np.zeros(1, int))[0]
        if np.array_equal(records, self.records):  # animated, but at rest
            return self
        result = replace(self, records=records, boxes=boxes)
        result.__dict__.update(materials=self.materials, _firsts=self._firsts)
        return result

    @cached_property
    def _firsts(self) -> np.ndarray:
        return np.array([group.first for group in self.groups])


class _Walk:
    """The one Python loop over instances. It does the least it can for those that repeat an earlier one."""

    def __init__(self, depsgraph: Depsgraph, reader: ObjectReader, attributes: InstanceAttributes) -> None:
        self.descriptions: list[ObjectEntry] = []
        self.kinds: list[int] = []  # each entry's index in `descriptions`
        self.matrices = bytearray()
        self.random_ids: list[int] = []  # 0 for an object that is no instance
        self.lamps: list[Lamp] = []
        self.warnings: dict[str, None] = {}
        self.plain_objects: dict[int, tuple[int, ObjectEntry]] = {}
        self.involved: set[int] = set()
        self._reader = reader
        known: dict[Hashable, int] = {}
        matrix = np.empty(16, np.float32).data
        for item in depsgraph.object_instances:
            # foreach_get on the whole collection is no faster, and leaks in Blender 4.
            item.path_resolve("matrix_world", False).foreach_get(matrix)
            self.matrices += matrix
            self.random_ids.append(item.random_id)
            if item.is_instance:
                data = item.object.data
                key = (
                    item.parent.as_pointer(),
                    item.instance_object.as_pointer(),
                    data and data.as_pointer(),
                )
                kind = known.get(key)
                if kind is None:
                    kind = self._add(item)
                    if item.object.type != "LIGHT":
                        known[key] = kind
            else:
                kind = self._add(item)
            self.kinds.append(kind)
            if attributes.requests:
                attributes.visit(item)

    def _add(self, item: DepsgraphObjectInstance) -> int:
        stop_if_cancelled()
        obj = item.object
        holder = item.parent if item.is_instance else obj
        description = self._reader.describe(obj, holder, item.show_self, item.show_particles)
        description = description or ObjectEntry((), (0.0,) * 8, "")
        uid = obj.original.session_uid
        if item.is_instance:
            self.involved.update((uid, holder.original.session_uid))
        elif obj.is_instancer or obj.type == "LIGHT" or description.medium:
            self.involved.add(uid)
        else:
            self.plain_objects[uid] = len(self.kinds), description
        if obj.type == "LIGHT" and self._reader.is_shown(holder):
            for lamp in lamps.read(obj, holder, item.matrix_world, self._reader.context, self.warnings):
                linked = self._reader.linking.applied_to(lamp, obj)
                self.lamps.append(replace(linked, light_group=self._reader.light_group(obj, holder)))
                ignored = self._reader.lamp_checks.messages(obj)
                description = description._replace(name=obj.original.name, ignored=ignored)
        self.descriptions.append(description)
        return len(self.descriptions) - 1


def scan(depsgraph: Depsgraph, reader: ObjectReader, attributes: InstanceAttributes) -> Instances:
    walk = _Walk(depsgraph, reader, attributes)
    if reader.linking.catch_up() or attributes.is_behind:
        # A lamp met on the way has new links, or a material asked for a new attribute.
        walk = _Walk(depsgraph, reader, attributes.restarted())
        reader.linking.catch_up()
    records = _records(walk, attributes)
    finite = arrays.rows_in_range(records[:, :3].reshape(-1, 12))
    batch_keys, entries, entry_batches = _sort_by_batch(walk, finite)
    groups = _groups(batch_keys, np.bincount(entry_batches, minlength=len(batch_keys)))
    kinds = np.flatnonzero([description.medium is not None for description in walk.descriptions])
    filled = np.flatnonzero(np.isin(walk.kinds, kinds) & finite)
    media = tuple(
        replace(walk.descriptions[walk.kinds[entry]].medium, record=records[entry].copy()) for entry in filled
    )
    undrawn = {key for description in walk.descriptions for key in description.undrawn_materials}
    records = records[entries]
    local_boxes = np.array([batch_key.mesh.box for batch_key in batch_keys]).reshape(-1, 2, 3)[entry_batches]
    boxes = group_boxes(records, local_boxes, np.array([group.first for group in groups], int))
    involved = walk.involved | {uid for uid, (entry, _) in walk.plain_objects.items() if not finite[entry]}
    ignored = differences.of_objects((item.name, item.ignored) for item in walk.descriptions if item.ignored)
    warnings = (*walk.warnings, *ignored, *attributes.warnings, *reader.linking.warnings)
    return Instances(
        groups, records, local_boxes, boxes, tuple(walk.lamps), warnings, walk.plain_objects,
        frozenset(involved), entries, len(walk.kinds), media, undrawn,
    )  # fmt: skip


def _records(walk: _Walk, attributes: InstanceAttributes) -> np.ndarray:
    count = len(walk.kinds)
    records = np.zeros((count, FIXED_COLUMNS + len(attributes.requests), 4), np.float32)
    if not count:
        return records
    records[:, :3] = np.frombuffer(walk.matrices, np.float32).reshape(count, 4, 4).transpose(0, 2, 1)[:, :3]
    values = np.array([description.values for description in walk.descriptions], np.float32).reshape(-1, 2, 4)
    values[:, 1, 0] = name_randoms([description.name for description in walk.descriptions])
    records[:, COLOR_COLUMN:FIXED_COLUMNS] = values[walk.kinds]
    randoms = np.array(walk.random_ids, np.int64) & 0xFFFFFFFF
    records[randoms != 0, INFO_COLUMN, 0] = randoms[randoms != 0] / 0xFFFFFFFF
    if attributes.requests:
        records[:, FIXED_COLUMNS:] = attributes.values
    return records


def _sort_by_batch(walk: _Walk, usable: np.ndarray) -> tuple[list[BatchKey], np.ndarray, np.ndarray]:
    """The looks, and the walk's entry and the look for each record. Hair gives an entry several records."""
    numbers: dict[BatchKey, int] = {}
    width = max((len(description.batch_keys) for description in walk.descriptions), default=0)
    table = np.full((len(walk.descriptions), width), -1)
    for kind, description in enumerate(walk.descriptions):
        for column, batch_key in enumerate(description.batch_keys):
            table[kind, column] = numbers.setdefault(batch_key, len(numbers))
    per_entry = table[np.array(walk.kinds, int)]
    entries, columns = np.nonzero((per_entry >= 0) & usable[:, None])
    batch_keys = per_entry[entries, columns]
    order = np.argsort(batch_keys, kind="stable")
    return list(numbers), entries[order], batch_keys[order]


def _groups(batch_keys: list[BatchKey], counts: np.ndarray) -> tuple[Group, ...]:
    groups, first = [], 0
    for batch_key, count in zip(batch_keys, counts.tolist(), strict=True):
        for start in range(0, count, _MOST_INSTANCES_PER_GROUP):
            groups.append(Group(batch_key, first + start, min(count - start, _MOST_INSTANCES_PER_GROUP)))
        first += count
    return tuple(groups)
