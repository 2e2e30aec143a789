"""Everything the extension adds to Blender, and its removal."""

import atexit

import bpy

from . import engine, ui
from .baking import stand_in
from .device import handover
from .renders import final_render, viewport
from .scene import tangents
from .settings import bake_properties, helper_scene, migrations, properties


def _is_registered() -> bool:
    return bool(engine.AlchemyEngine.is_registered)  # type: ignore[attr-defined]


def register() -> None:
    if _is_registered():
        return
    properties.register()
    bake_properties.register()
    migrations.register()
    handover.register()
    bpy.utils.register_class(engine.AlchemyEngine)
    ui.register()
    helper_scene.register()
    stand_in.register()
    # The bpy module hangs at exit while an engine class is registered.
    atexit.register(unregister)


def unregister() -> None:
    if not _is_registered():
        return
    atexit.unregister(unregister)
    stand_in.unregister()
    helper_scene.unregister()
    ui.unregister()
    bpy.utils.unregister_class(engine.AlchemyEngine)
    migrations.unregister()
    bake_properties.unregister()
    properties.unregister()
    final_render.release()
    viewport.release()
    tangents.release()
    handover.unregister()
