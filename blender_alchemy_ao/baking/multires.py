"""As in Cycles, a sculpt's directions are baked into the tangent space of its mesh without Multires."""

from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import bpy
from bpy.types import Object

from ..data.bake import BakeRequest
from ..studio.handles import assign

_RAYS = ("camera", "diffuse", "glossy", "transmission", "volume_scatter", "shadow")


def with_bases(request: BakeRequest, changes: ExitStack) -> tuple[BakeRequest, list[Object]]:
    """And the unseen copies that stand for those meshes, until `changes` is closed."""
    if not (request.needs_tangents and request.canvases) or request.projection:
        return request, []
    objects = {obj.session_uid: obj for obj in bpy.data.objects}
    bases = {t.uid: _base_of(objects[t.uid], changes) for t in request.targets if _multires(objects[t.uid])}
    targets = [
        t._replace(base_uid=bases[t.uid].session_uid) if t.uid in bases else t for t in request.targets
    ]
    return replace(request, targets=tuple(targets)), list(bases.values())


def _multires(obj: Object) -> Any:
    return next((item for item in obj.modifiers if item.type == "MULTIRES" and item.show_render), None)


def _base_of(obj: Object, changes: ExitStack) -> Object:
    changes.callback(bpy.data.objects.remove, base := obj.copy())
    # To remove the modifier would delete the sculpt from the mesh, which the two share.
    _multires(base).show_render = False
    assign(base, **{f"visible_{ray}": False for ray in _RAYS})
    # Smoothed UVs would put the detail elsewhere than the base mesh has it.
    sculpt = _multires(obj)
    changes.callback(setattr, sculpt, "uv_smooth", sculpt.uv_smooth)
    sculpt.uv_smooth = "NONE"
    return base
