"""Panels, operators and presets."""

import bpy

from . import (
    bake_operators,
    compositor,
    hdri,
    light_mixer,
    operators,
    overlay,
    panels,
    preferences,
    presets,
    split_labels,
    stock_panels,
    stock_settings,
    view_render,
    viewport_remix,
)

_CLASSES: list[type] = [
    item
    for module in (
        operators,
        bake_operators,
        compositor,
        light_mixer,
        hdri,
        presets,
        panels,
        stock_settings,
        preferences,
        view_render,
    )
    for item in module.CLASSES
]
_HOOKED = (presets, stock_panels, hdri, overlay, split_labels, view_render, viewport_remix)


def register() -> None:
    for item in _CLASSES:
        bpy.utils.register_class(item)
    for module in _HOOKED:
        module.register()


def unregister() -> None:
    preferences.unregister()
    for module in reversed(_HOOKED):
        module.unregister()
    for item in reversed(_CLASSES):
        bpy.utils.unregister_class(item)
