"""Blender shows its own panels only for the engines that they list."""

from typing import Any

import bpy

from .. import ENGINE_ID

# Besides all that any engine gets. They edit nodes and data that this engine reads.
_ALSO = frozenset(
    {
        "DATA_PT_EEVEE_light",
        "DATA_PT_spot",
        "DATA_PT_preview",
        "DATA_PT_camera_dof",
        "DATA_PT_camera_dof_aperture",
        "EEVEE_MATERIAL_PT_context_material",
        "EEVEE_MATERIAL_PT_surface",
        "EEVEE_MATERIAL_PT_displacement",
        "MATERIAL_PT_preview",
        "EEVEE_WORLD_PT_surface",
        "EEVEE_WORLD_PT_mist",
        "VIEWLAYER_PT_layer",
    }
)
# The plain lamp panel gives way to the one that has the lamp's power and size.
_NOT = frozenset({"DATA_PT_light"})


def _panels() -> list[Any]:
    found: list[Any] = bpy.types.Panel.__subclasses__()
    for panel in found:
        found += panel.__subclasses__()
    return [panel for panel in found if isinstance(getattr(panel, "COMPAT_ENGINES", None), set)]


def register() -> None:
    panels = _panels()
    for panel in panels:
        if panel.__name__ in _ALSO or "BLENDER_RENDER" in panel.COMPAT_ENGINES:
            panel.COMPAT_ENGINES.add(ENGINE_ID)
    # Afterwards, since a panel can share its set with a twin in the node editor.
    for panel in panels:
        if panel.__name__ in _NOT:
            panel.COMPAT_ENGINES.discard(ENGINE_ID)


def unregister() -> None:
    for panel in _panels():
        panel.COMPAT_ENGINES.discard(ENGINE_ID)
