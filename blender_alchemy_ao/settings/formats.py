"""The defaults that each file format had. Like ``callbacks.py``, this must not import ``bpy``."""

from typing import Any

FORMAT_VERSION = 3
# For each earlier format, its defaults that are others today.
_FORMAT_2_DEFAULTS: dict[str, float] = {"use_backface_culling": False}
_FORMAT_1_DEFAULTS = _FORMAT_2_DEFAULTS | {"use_world_shadows": False, "bounces": 0, "use_reflections": False}
# These have the same defaults today, but while none is assigned the estimator's fit stands in for them.
_FORMAT_1_DEFAULTS |= {"scale": 0.7, "contrast": 6.0, "falloff": 0.1}
_OLD_DEFAULTS = {1: _FORMAT_1_DEFAULTS, 2: _FORMAT_2_DEFAULTS}


def unassigned_defaults(group: Any) -> dict[str, float]:
    old = _OLD_DEFAULTS.get(group.format_version, {})
    return {name: value for name, value in old.items() if not group.is_property_set(name)}


def current(group: Any, name: str) -> Any:
    """Right also for a scene that is not migrated: a linked one, or one loaded before the extension."""
    return unassigned_defaults(group).get(name, getattr(group, name))
