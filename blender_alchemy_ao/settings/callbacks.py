"""The functions that the property groups hand to Blender.

This module must not import ``bpy``. Blender holds these functions, and so their globals, until it shuts down.
As a Python module, version 4.2 shuts down only once nothing holds ``bpy``, and otherwise crashes at exit.
"""

from typing import Any

from ..data.settings import ABSOLUTE_SHAPE, QUALITY


def redraw(group: Any, context: Any) -> None:
    # A script that sets a property defined in Python does not tag the depsgraph by itself.
    group.id_data.update_tag()


def passes_changed(group: Any, context: Any) -> None:
    for view_layer in group.id_data.view_layers:
        view_layer.update_render_passes()


def is_shape_fitted(group: Any) -> bool:
    # Format 1 had no fits, and a linked scene is not migrated.
    return group.format_version > 1 and not any(map(group.is_property_set, ABSOLUTE_SHAPE))


def set_shape_fitted(group: Any, fitted: bool) -> None:
    for name in ABSOLUTE_SHAPE:
        if fitted:
            group.property_unset(name)
        else:
            setattr(group, name, getattr(group, name))


def reset_quality(group: Any) -> None:
    """What the bundled presets start from. They leave the look alone."""
    for name in QUALITY:
        group.property_unset(name)
    redraw(group, None)
