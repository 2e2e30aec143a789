"""Everything the extension adds to Blender, and its removal."""

import atexit

import bpy

from . import engine, final_render, helper_scene, settings, ui, viewport


def _is_registered() -> bool:
    return bool(engine.AlchemyEngine.is_registered)  # type: ignore[attr-defined]


def register() -> None:
    if _is_registered():
        return
    settings.register()
    bpy.utils.register_class(engine.AlchemyEngine)
    ui.register()
    helper_scene.register()
    # The bpy module hangs at exit while an engine class is registered.
    atexit.register(unregister)


def unregister() -> None:
    if not _is_registered():
        return
    atexit.unregister(unregister)
    helper_scene.unregister()
    ui.unregister()
    bpy.utils.unregister_class(engine.AlchemyEngine)
    settings.unregister()
    final_render.release()
    viewport.release()
