"""Panels, operators and presets."""

from typing import Any

import bpy

from . import operators, panels, stock_panels

_CLASSES: tuple[Any, ...] = (*operators.CLASSES, *panels.CLASSES)


def register() -> None:
    for item in _CLASSES:
        bpy.utils.register_class(item)
    stock_panels.register()


def unregister() -> None:
    stock_panels.unregister()
    for item in reversed(_CLASSES):
        bpy.utils.unregister_class(item)
