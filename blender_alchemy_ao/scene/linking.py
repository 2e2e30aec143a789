"""Light and shadow linking: sorts objects into classes that every lamp treats alike."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from collections.abc import Iterator
from dataclasses import replace

from bpy.types import Collection, CollectionChild, CollectionObject, Object

from ..data.scene import MOST_LINK_CLASSES, Lamp

Members = frozenset[tuple[int, bool]]  # the objects of a linking collection, and whether each is included
_GEOMETRY = ("MESH", "CURVE", "SURFACE", "FONT", "META", "CURVES", "POINTCLOUD", "VOLUME", "GREASEPENCIL")


class Classes:
    """Of receivers, or of blockers."""

    def __init__(self, collections: frozenset[Members] = frozenset()) -> None:
        self.collections = collections
        self.met: dict[int, Members] = {}  # the collections of the lamps read since, by session_uid
        states: dict[int, list[tuple[int, bool]]] = {}
        for index, members in enumerate(sorted(collections, key=sorted)):
            for uid, included in members:
                states.setdefault(uid, []).append((index, included))
        numbers: dict[tuple[tuple[int, bool], ...], int] = {}
        found = {uid: numbers.setdefault(tuple(states[uid]), len(numbers) + 1) for uid in sorted(states)}
        self.overflows = len(numbers) > MOST_LINK_CLASSES
        self._classes = {uid: number for uid, number in found.items() if number <= MOST_LINK_CLASSES}

    def of(self, obj: Object, holder: Object) -> int:
        """An instancer's links come before those of what it instances."""
        if not self._classes:
            return 0
        return self._classes.get(holder.original.session_uid) or self._classes.get(
            obj.original.session_uid, 0
        )

    def left_out_by(self, collection: Collection | None) -> frozenset[int]:
        """A collection that includes anything leaves out all else."""
        if collection is None:
            return frozenset()
        if collection.session_uid not in self.met:
            self.met[collection.session_uid] = frozenset(dict(_members(collection)).items())
        members = self.met[collection.session_uid]
        included = {self._classes.get(uid) for uid, is_included in members if is_included}
        if included:
            return frozenset({0, *self._classes.values()} - included)
        return frozenset(self._classes[uid] for uid, _ in members if uid in self._classes)


class Linking:
    """The classes depend on the lamps, which a walk may meet last. So it starts with the last walk's."""

    def __init__(self) -> None:
        self.receivers, self.blockers = Classes(), Classes()

    def applied_to(self, lamp: Lamp, obj: Object) -> Lamp:
        links = obj.original.light_linking
        if not (links.receiver_collection or links.blocker_collection):
            return lamp
        return replace(
            lamp,
            unlit_classes=self.receivers.left_out_by(links.receiver_collection),
            unblocking_classes=self.blockers.left_out_by(links.blocker_collection),
        )

    def catch_up(self) -> bool:
        """Call after a walk. Returns whether its classes were out of date."""
        before = self.receivers, self.blockers
        self.receivers, self.blockers = (Classes(frozenset(old.met.values())) for old in before)
        return (self.receivers.collections, self.blockers.collections) != tuple(
            old.collections for old in before
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(
            f"{kind} linking has over {MOST_LINK_CLASSES} sets of objects: the rest count as unlinked"
            for kind, classes in (("Light", self.receivers), ("Shadow", self.blockers))
            if classes.overflows
        )


def _members(collection: Collection) -> Iterator[tuple[int, bool]]:
    """A later entry overrules an earlier one."""
    children = zip(collection.children, collection.collection_children, strict=True)
    entries: list[tuple[Object, CollectionChild | CollectionObject]] = [
        (obj, link) for child, link in children for obj in child.all_objects
    ]
    entries += zip(collection.objects, collection.collection_objects, strict=True)
    for obj, link in entries:
        if obj.type in _GEOMETRY or obj.instance_collection:
            yield obj.session_uid, link.light_linking.link_state == "INCLUDE"
