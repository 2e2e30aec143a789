"""What the child process does with Blender."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import bpy
import gpu

from .. import ENGINE_ID, register
from ..renders import status
from . import formats, importing, options, staging
from .errors import InputError
from .job import Job


class _Probe(bpy.types.RenderEngine):
    """The one way to get a GPU context in every version of bpy."""

    bl_idname = "ALCHEMY_AO_PROBE"
    bl_label = "Probe"
    bl_use_gpu_context = True
    report_lines: list[str] = []

    def render(self, depsgraph: Any) -> None:  # type: ignore[override]
        platform = gpu.platform
        self.report_lines[:] = [
            f"GPU back end: {platform.backend_type_get()}",
            f"Driver: {platform.renderer_get()}, {platform.version_get()}",
        ]


def start() -> str:
    """Describe Blender and its GPU. Without a driver, the process ends here."""
    register()
    bpy.utils.register_class(_Probe)
    scene: Any = bpy.context.scene
    scene.render.engine, scene.render.resolution_percentage = _Probe.bl_idname, 1
    bpy.ops.render.render()
    bpy.utils.unregister_class(_Probe)
    if not _Probe.report_lines:
        raise SystemExit("Blender got no GPU context")
    return "\n".join([f"Blender: {bpy.app.version_string}", *_Probe.report_lines])


def describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}"
    return importing.operator_message(error)


def render(job: Job, emit: Callable[[str, str], None]) -> None:
    # On the start-up scene first, so that a mistake in the command shows before a long import.
    options.apply(bpy.context.scene, job)
    importing.load(Path(job.source), run_scripts=job.run_scripts)
    scene: Any = bpy.context.scene
    scene.render.engine = ENGINE_ID
    options.apply(scene, job)
    staging.complete(scene, orbits=bool(job.turntable))
    turntable = staging.Turntable(scene, job.turntable) if job.turntable else None
    images = [bpy.path.abspath(image.filepath, library=image.library) for image in bpy.data.images]
    protected = _identities([*job.protected, *images])

    warned: set[str] = set()
    for frame in job.frames or [scene.frame_current]:
        path = job.path_of(frame)
        if _identities([str(path)]) & protected:
            raise InputError(f"the output {path} is an input, and is not overwritten")
        if job.resume and formats.is_whole_frame(path):
            emit("kept", str(path))
            continue
        if turntable:
            turntable.turn_to(frame - 1)
        elif frame != scene.frame_current:
            scene.frame_set(frame)
        _render_to(scene, path)
        for warning in set(status.latest.warnings) - warned:
            emit("warning", warning)
        warned.update(status.latest.warnings)
        emit("frame", str(path))


def _identities(paths: list[str]) -> set[tuple[int, int]]:
    """The same for every name and link that leads to one file."""
    found = [Path(path).stat() for path in paths if os.path.isfile(path)]  # noqa: PTH113  (false, not an error, for a bad name)
    return {(item.st_dev, item.st_ino) for item in found}


def _render_to(scene: Any, path: Path) -> None:
    """A frame has its own name only once it is whole."""
    partial = path.with_name(f".{path.stem}.partial{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.touch()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error
    try:
        bpy.ops.render.render()
        result: Any = next(image for image in bpy.data.images if image.type == "RENDER_RESULT")
        result.save_render(str(partial), scene=scene)
        if not formats.is_whole_frame(partial):
            raise InputError(f"cannot write all of {path}: is the disk full?")
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
