"""Keeps a file of an earlier format looking as it did.

Blender saves only properties that were assigned, so a changed default would change old files too.
"""

from typing import Any

import bpy
from bpy.types import PropertyGroup

FORMAT_VERSION = 2
# The defaults of format 1 that are others today.
_FORMAT_1_DEFAULTS: dict[str, float] = {"use_world_shadows": False, "bounces": 0, "use_reflections": False}
# These have the same defaults today, but while none is assigned the estimator's fit stands in for them.
_FORMAT_1_DEFAULTS |= {"scale": 0.7, "contrast": 6.0, "falloff": 0.1}
# An appended scene comes without a load. Blender 4.2 has no handler for that.
_LOAD_HANDLERS = [name for name in ("load_post", "blend_import_post") if hasattr(bpy.app.handlers, name)]


def current_value(group: PropertyGroup, name: str) -> Any:
    """Right also for a scene that is not migrated: a linked one, or one loaded before the extension."""
    return _FORMAT_1_DEFAULTS[name] if _has_old_default(group, name) else getattr(group, name)


def migrate(group: Any) -> None:
    if group.format_version < FORMAT_VERSION:
        for name in [name for name in _FORMAT_1_DEFAULTS if _has_old_default(group, name)]:
            setattr(group, name, _FORMAT_1_DEFAULTS[name])
        group.format_version = FORMAT_VERSION


def _has_old_default(group: Any, name: str) -> bool:
    return name in _FORMAT_1_DEFAULTS and group.format_version == 1 and not group.is_property_set(name)


def _local_groups() -> list[Any]:
    scenes: Any = bpy.data.scenes
    return [scene.alchemy_ao for scene in scenes if scene.library is None]


@bpy.app.handlers.persistent
def _migrate_all(*_: object) -> None:
    for group in _local_groups():
        migrate(group)


@bpy.app.handlers.persistent
def _stamp_all(*_: object) -> None:
    for group in _local_groups():
        migrate(group)
        # The default alone would leave no trace in the file.
        if not group.is_property_set("format_version"):
            group.format_version = FORMAT_VERSION


def register() -> None:
    for name in _LOAD_HANDLERS:
        getattr(bpy.app.handlers, name).append(_migrate_all)
    bpy.app.handlers.save_pre.append(_stamp_all)
    # While Blender enables an extension, it hides the open file from it.
    if isinstance(bpy.data, bpy.types.BlendData):
        _migrate_all()
    else:
        bpy.app.timers.register(_migrate_all)


def unregister() -> None:
    for name in _LOAD_HANDLERS:
        getattr(bpy.app.handlers, name).remove(_migrate_all)
    bpy.app.handlers.save_pre.remove(_stamp_all)
    if bpy.app.timers.is_registered(_migrate_all):
        bpy.app.timers.unregister(_migrate_all)
