"""Warns of each setting that is set to a value which Cycles would honour, and this engine ignores."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from collections.abc import Iterable, Iterator
from operator import attrgetter

from bpy.types import ID, Depsgraph, Object, ViewLayer, World

from . import ignored_settings
from .ignored_settings import Rule


class Checks:
    """The rules that can matter in one scene, for one kind of owner."""

    def __init__(self, rules: Iterable[Rule], depsgraph: Depsgraph) -> None:
        final = depsgraph.mode == "RENDER"
        chosen = [
            rule for rule in rules if (final or not rule.final_only) and rule.applies(depsgraph.scene_eval)
        ]
        self._has_cycles = hasattr(Object, "cycles")
        self._all = [(attrgetter(rule.path), rule) for rule in chosen]
        self._built_in = [check for check in self._all if not check[1].path.startswith("cycles.")]

    def messages(self, owner: ID | ViewLayer) -> tuple[str, ...]:
        # Reading Cycles' group would create it. Without one, all its values are the defaults.
        untouched = isinstance(owner, Object) and not (self._has_cycles and owner.is_property_set("cycles"))
        found: dict[str, None] = {}
        for read, rule in self._built_in if untouched else self._all:
            try:
                if rule.matters(read(owner)):
                    found[rule.message] = None
            except AttributeError:  # another version's, or Cycles' add-on is off
                continue
        return tuple(found)


def of_scene(depsgraph: Depsgraph, world: World | None) -> Iterator[str]:
    scene = depsgraph.scene_eval
    owners: list[tuple[str, ID | ViewLayer, Iterable[Rule]]] = [
        ("Scene", scene, ignored_settings.SCENE),
        ("View layer", depsgraph.view_layer_eval, ignored_settings.VIEW_LAYER),
        ("World", world, ignored_settings.WORLD),
        ("Camera", scene.camera.data if scene.camera else None, ignored_settings.CAMERA),
    ]
    for kind, owner, rules in owners:
        if owner is not None:
            yield from (f'{kind} "{owner.name}": {text}' for text in Checks(rules, depsgraph).messages(owner))


def of_objects(found: Iterable[tuple[str, tuple[str, ...]]]) -> Iterator[str]:
    """One warning for each message, however many objects have it. `found` holds names and their messages."""
    names: dict[str, dict[str, None]] = {}
    for name, messages in found:
        for message in messages:
            names.setdefault(message, {})[name] = None
    for message, objects in names.items():
        others = f" and {len(objects) - 1} more" if len(objects) > 1 else ""
        yield f'Object "{min(objects)}"{others}: {message}'
