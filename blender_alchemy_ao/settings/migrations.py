"""Keeps a file of an earlier format looking as it did.

Blender saves only properties that were assigned, so a changed default would change old files too.
"""

from typing import Any

import bpy

FORMAT_VERSION = 3
# For each earlier format, its defaults that are others today.
_FORMAT_2_DEFAULTS: dict[str, float] = {"use_backface_culling": False}
_FORMAT_1_DEFAULTS = _FORMAT_2_DEFAULTS | {"use_world_shadows": False, "bounces": 0, "use_reflections": False}
# These have the same defaults today, but while none is assigned the estimator's fit stands in for them.
_FORMAT_1_DEFAULTS |= {"scale": 0.7, "contrast": 6.0, "falloff": 0.1}
_OLD_DEFAULTS = {1: _FORMAT_1_DEFAULTS, 2: _FORMAT_2_DEFAULTS}
# An appended scene comes without a load. Blender 4.2 has no handler for that.
_LOAD_HANDLERS = [name for name in ("load_post", "blend_import_post") if hasattr(bpy.app.handlers, name)]


def migrate(group: Any) -> None:
    if group.format_version < FORMAT_VERSION:
        for name, value in unassigned_defaults(group).items():
            setattr(group, name, value)
        group.format_version = FORMAT_VERSION


def unassigned_defaults(group: Any) -> dict[str, float]:
    old = _OLD_DEFAULTS.get(group.format_version, {})
    return {name: value for name, value in old.items() if not group.is_property_set(name)}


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
