"""Keeps a file of an earlier format looking as it did.

Blender saves only properties that were assigned, so a changed default would change old files too.
"""

from typing import Any

import bpy

from .formats import FORMAT_VERSION, unassigned_defaults

# An appended scene comes without a load. Blender 4.2 has no handler for that.
_LOAD_HANDLERS = [name for name in ("load_post", "blend_import_post") if hasattr(bpy.app.handlers, name)]


def migrate(group: Any) -> None:
    if group.format_version < FORMAT_VERSION:
        for name, value in unassigned_defaults(group).items():
            setattr(group, name, value)
        group.format_version = FORMAT_VERSION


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
