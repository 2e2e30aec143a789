"""Says which Blender, system and GPU this is."""

import platform

import bpy
import gpu

from ..device import backend
from ..studio.handles import assign, scene_of


class _Probe(bpy.types.RenderEngine):
    """The one way to get a GPU context in every version of bpy."""

    bl_idname = "ALCHEMY_AO_PROBE"
    bl_label = "Probe"
    bl_use_gpu_context = True
    report_lines: list[str] = []

    def render(self, depsgraph: bpy.types.Depsgraph) -> None:  # type: ignore[override]
        self.report_lines[:] = [
            f"GPU back end: {gpu.platform.backend_type_get()}",
            f"Driver: {backend.device_name()}, {gpu.platform.version_get()}",
        ]


def describe_machine() -> list[str]:
    """Without a driver, the process ends here."""
    bpy.utils.register_class(_Probe)
    scene = scene_of(bpy.context)
    assign(scene.render, engine=_Probe.bl_idname, resolution_percentage=1)
    bpy.ops.render.render()
    bpy.utils.unregister_class(_Probe)
    if not _Probe.report_lines:
        raise SystemExit("Blender got no GPU context")
    system = f"System: {platform.platform()}, Python {platform.python_version()}"
    return [f"Blender: {bpy.app.version_string}", system, *_Probe.report_lines]
