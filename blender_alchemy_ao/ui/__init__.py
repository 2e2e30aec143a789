"""Panels, operators and presets."""

from typing import Any

import bpy

from . import compositor, operators, panels, preferences, presets, stock_panels

_CLASSES: tuple[Any, ...] = (
    *operators.CLASSES,
    *compositor.CLASSES,
    *presets.CLASSES,
    *panels.CLASSES,
    *preferences.CLASSES,
)


def register() -> None:
    for item in _CLASSES:
        bpy.utils.register_class(item)
    presets.register()
    stock_panels.register()


def unregister() -> None:
    stock_panels.unregister()
    presets.unregister()
    preferences.unregister()
    for item in reversed(_CLASSES):
        bpy.utils.unregister_class(item)
