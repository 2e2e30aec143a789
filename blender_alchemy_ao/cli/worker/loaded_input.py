"""What rendering and baking an input share: loading it, its warnings, and the outputs that may be kept."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path

import bpy

from ... import ENGINE_ID
from ...studio.handles import assign, scene_of
from ..errors import InputError
from ..events import Event
from ..job import Job
from ..output import files, formats, recipes
from . import importing, options, staging
from .importing import axes, scripts

Emit = Callable[[Event], None]


class LoadedInput:
    def __init__(self, job: Job, emit: Emit, *, imports_gltf: bool = True) -> None:
        self._job, self._emit = job, emit
        self._warned: set[str] = set()
        self._source = importing.load(
            Path(job.source), run_scripts=job.run_scripts, imports_gltf=imports_gltf
        )
        if job.scene:
            staging.choose_scene(job.scene)
        self._scene = scene_of(bpy.context)
        assign(self._scene.render, engine=ENGINE_ID)
        self._skips_scripts = job.is_blend and not job.run_scripts
        if self._skips_scripts:
            self._source.warnings += scripts.disable(self._scene)

    def _stand_upright(self) -> None:
        if up := self._job.up:
            staging.carry(self._scene, self._scene.objects).matrix_world = axes.upright(
                Path(self._job.source), up
            )

    def _prepare_outputs(self, paths: Iterable[Path], frames: Iterable[int] = ()) -> recipes.Stamp:
        """Fails now if one could not be written. The stamp is for each of them."""
        job, distinct = self._job, list(dict.fromkeys(paths))
        read = {
            *self._source.files,
            *map(Path, filter(None, [job.hdri, job.preset and options.preset_file(job.preset)])),
        }
        for path in read:
            if path.suffix.lower() in formats.PICTURES:
                self._emit(Event("read", str(path)))
        protected = files.identities([*job.protected, *read])
        for path in distinct:
            if files.identities([path]) & protected:
                raise InputError(f"the output {path} is an input, and is not overwritten")
        stamp = recipes.Stamp(recipes.digest(job, read, frames), job.run, recipes.owner_of(job))
        for path in distinct:
            # A name that the user wrote out may replace a file. One that is made up here may not.
            if job.is_name_made_up or (job.bake and path != job.path_of(0)):
                _require_ours(path, stamp)
        if not all(self._can_keep(path, stamp) for path in distinct):
            files.prepare(distinct)
        return stamp

    def _can_keep(self, path: Path, stamp: recipes.Stamp) -> bool:
        if not (self._job.resume or stamp.run) or (found := recipes.read(path)) is None:
            return False
        return found.recipe == stamp.recipe and (self._job.resume or found.run == stamp.run)

    def _warn(self, warnings: Iterable[str]) -> None:
        for warning in [*warnings, *(scripts.driver_warnings() if self._skips_scripts else ())]:
            if warning not in self._warned:
                self._warned.add(warning)
                self._emit(Event("warning", warning))
        if self._warned and self._job.strict:
            raise InputError("gave a warning, which --strict does not allow")


def _require_ours(path: Path, stamp: recipes.Stamp) -> None:
    if not (os.path.isfile(path) and path.stat().st_size):  # noqa: PTH113  (false, not an error, for a bad name)
        return
    found = recipes.find(path)
    if found is None:
        raise InputError(
            f"{path} was not made by this command, and is not replaced: move it, or choose another -o"
        )
    if stamp.owner and found.owner not in ("", stamp.owner):
        raise InputError(
            f"{path} is the map of another model, and is not replaced: move it, or choose another -o"
        )


def is_from_an_earlier_run(path: Path, stamp: recipes.Stamp) -> bool:
    """Rather than from a cluster's first try at this chunk."""
    return not stamp.run or recipes.read(path) != stamp
