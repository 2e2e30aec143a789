"""Opens a .blend, or brings a model into an empty scene with Blender's importers.

What an importer would misread is mended in a copy. An input is never written to.
"""

import tempfile
from collections.abc import Callable
from pathlib import Path

import bpy

from ....studio.handles import scene_of
from ...errors import InputError, operator_message
from .. import scene_reset
from . import finishing, gltf, text, truncation, usd, wavefront
from .source import Outcome, Source

_BINARY_FBX = b"Kaydara FBX Binary"


def load(path: Path, *, run_scripts: bool, imports_gltf: bool = True) -> Source:
    truncation.check(path)
    suffix = path.suffix.lower()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        source = Source(path, Path(scratch))
        try:
            if suffix == ".blend":
                result: Outcome = scene_reset.open_blend(path, run_scripts)
            else:
                scene_reset.reset()
                importer = _IMPORTERS.get(suffix, usd.load)
                result = (gltf.read if importer is gltf.load and not imports_gltf else importer)(source)
        except RuntimeError as error:
            cause = operator_message(error).replace(scratch, str(path.parent))
            raise InputError(f"cannot be read: {cause}") from error
    if "FINISHED" not in (result or ()):
        raise InputError("cannot be read: Blender's importer gave up")
    finishing.find_images(source)
    if suffix != ".blend":
        finishing.finish_model(scene_of(bpy.context), suffix)
    return source


def _fbx(source: Source) -> Outcome:
    # The older importer, in Python, reads no text FBX, and in Blender 5.0 no lamp.
    if bpy.app.version >= (4, 5, 0):
        return bpy.ops.wm.fbx_import(filepath=text.mended(source, b";"))
    if not source.head().startswith(_BINARY_FBX):
        raise InputError("is not a binary FBX, and a text FBX needs Blender 4.5 or later")
    return bpy.ops.import_scene.fbx(filepath=str(source.path))


_IMPORTERS: dict[str, Callable[[Source], Outcome]] = {
    ".glb": gltf.load,
    ".gltf": gltf.load,
    ".obj": lambda source: bpy.ops.wm.obj_import(filepath=wavefront.mended(source)),
    ".fbx": _fbx,
    ".stl": lambda source: bpy.ops.wm.stl_import(filepath=text.mended(source, b"solid")),
    ".ply": lambda source: bpy.ops.wm.ply_import(filepath=text.mended(source, b"ply")),
    ".abc": lambda source: bpy.ops.wm.alembic_import(filepath=str(source.path), as_background_job=False),
}
