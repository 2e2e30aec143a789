"""Keeps the code inside a .blend from running, and says what the picture may lack for it.

With auto-run off, Blender holds back registered texts and Python drivers. It still runs OSL, and some
versions run Freestyle's style modules, so those are taken out of the open data. Python may change linked
data too, since that is never saved.
"""

from collections.abc import Iterator
from typing import Any

import bpy
from bpy.types import ID, Scene

from ....studio.handles import assign


def disable(scene: Scene) -> list[str]:
    """Disables all code, and returns warnings for what a render of `scene` would have run.

    `scene` must have our engine already: under Cycles, each change to a shader would compile it.
    """
    users = bpy.data.user_map()
    uses: dict[ID, set[ID]] = {}
    for item, its_users in users.items():
        for user in its_users:
            uses.setdefault(user, set()).add(item)
    # The compositor and the sequencer render other scenes, each with its own engine.
    rendered = {item for item in _dependencies({scene}, uses) if isinstance(item, Scene)}
    in_cycles = {other for other in rendered - {scene} if other.render.engine == "CYCLES"}
    filmed = _dependencies(in_cycles, uses)
    shaded = _dependencies({other for other in in_cycles if _may_use_osl(other)}, uses)
    skipped = [f'the registered script "{text.name}"' for text in bpy.data.texts if text.use_module]
    for take, used in (
        (_take_style_modules, rendered),
        (_take_osl_nodes, shaded),
        (_take_osl_camera, filmed),
    ):
        skipped += [name for item in users for name in take(item) if item in used]
    return [_warning(what) for what in sorted(set(skipped))]


def driver_warnings() -> list[str]:
    """Blender refuses a driver when it first evaluates it, and remembers only the last one."""
    kind, _, expression = bpy.app.autoexec_fail_message.partition(" ")
    is_refused = bpy.app.autoexec_fail and kind == "Driver"
    return (
        [_warning(f"the Python driver {expression}, like any other that needs trust,")] if is_refused else []
    )


def _warning(what: str) -> str:
    return f"{what} is skipped; if you trust the file, use --run-scripts"


def _dependencies(roots: set[Any], uses: dict[ID, set[ID]]) -> set[ID]:
    found, waiting = set(roots), list(roots)
    while waiting:
        new = uses.get(waiting.pop(), set()) - found
        found |= new
        waiting += new
    return found


def _may_use_osl(scene: Any) -> bool:
    return bool(scene.cycles.shading_system or scene.animation_data)


def _take_style_modules(scene: ID) -> Iterator[str]:
    """A keyframe could turn a module's switch back on, so the module loses its text."""
    if not isinstance(scene, Scene):
        return
    for layer in scene.view_layers:
        settings = layer.freestyle_settings
        for module in settings.modules:
            is_on = layer.use and layer.use_freestyle and settings.mode == "SCRIPT" and module.use
            if module.script and scene.render.use_freestyle and (is_on or scene.animation_data):
                yield f'the Freestyle style module "{module.script.name}"'
            assign(module, script=None, use=False)


def _take_osl_nodes(owner: Any) -> Iterator[str]:
    tree: Any = owner if isinstance(owner, bpy.types.NodeTree) else getattr(owner, "node_tree", None)
    for node in tree.nodes if tree else ():
        if node.type == "SCRIPT":
            yield f'the OSL shader "{node.script.name if node.script else node.filepath or node.name}"'
            assign(node, filepath="", script=None, bytecode="", bytecode_hash="")


def _take_osl_camera(camera: Any) -> Iterator[str]:
    if camera.id_type == "CAMERA" and hasattr(camera, "custom_mode"):
        if camera.type == "CUSTOM":
            text = camera.custom_shader
            yield f'the OSL camera "{text.name if text else camera.custom_filepath or camera.name}"'
        assign(camera, custom_filepath="", custom_shader=None, custom_bytecode="", custom_bytecode_hash="")
