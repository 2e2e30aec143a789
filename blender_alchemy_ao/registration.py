"""Everything the extension adds to Blender, and its removal."""

import atexit

import bpy

from . import engine, final_render, helper_scene, settings, ui, viewport


def register() -> None:
    if engine.AlchemyEngine.is_registered:
        return
    settings.register()
    bpy.utils.register_class(engine.AlchemyEngine)
    ui.register()
    helper_scene.register()
    # The bpy module hangs at exit while an engine class is registered.
    atexit.register(unregister)


def unregister() -> None:
    if not engine.AlchemyEngine.is_registered:
        return
    atexit.unregister(unregister)
    helper_scene.unregister()
    ui.unregister()
    bpy.utils.unregister_class(engine.AlchemyEngine)
    settings.unregister()
    final_render.release()
    viewport.release()
