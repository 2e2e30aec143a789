"""Loads one input, stages it, and renders its frames."""

import json
import shutil
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import bpy
from bpy.types import Scene

from .. import ENGINE_ID
from ..renders import status
from ..studio.handles import assign, scene_of
from . import files, formats, importing, options, recipes, saving, staging, studio
from .errors import InputError
from .events import Event
from .importing import axes, scripts
from .job import Job
from .mounting import Mount

Emit = Callable[[Event], None]


class Shoot:
    def __init__(self, job: Job, emit: Emit) -> None:
        self._job, self._emit = job, emit
        self._warned: set[str] = set()
        self._turntable: staging.Turntable | studio.Studio | None = None
        self._mount: Mount | None = None
        self._source = importing.load(Path(job.source), run_scripts=job.run_scripts)
        if job.scene:
            staging.choose_scene(job.scene)
        self._scene = scene_of(bpy.context)
        assign(self._scene.render, engine=ENGINE_ID)
        self._skips_scripts = job.is_blend and not job.run_scripts
        if self._skips_scripts:
            self._source.warnings += scripts.disable(self._scene)

    def run(self) -> None:
        job, scene = self._job, self._scene
        frames = job.frames or [scene.frame_current]
        if job.all_frames:
            frames = list(range(scene.frame_start, scene.frame_end + 1, scene.frame_step))
            self._emit(Event("planned", json.dumps(frames)))
        if job.plan_only:
            return
        self._warn(self._source.warnings)
        self._stage(scene)
        read = {
            *self._source.files,
            *map(Path, filter(None, [job.hdri, job.preset and options.preset_file(job.preset)])),
        }
        for path in read:
            if path.suffix.lower() in formats.PICTURES:
                self._emit(Event("read", str(path)))
        protected = files.identities([*job.protected, *read])
        for path in {job.path_of(frame) for frame in frames}:
            if files.identities([path]) & protected:
                raise InputError(f"the output {path} is an input, and is not overwritten")
        stamp = recipes.Stamp(recipes.digest(job, read, frames if job.is_movie else ()), job.run)
        if job.is_movie:
            self._make(job.path_of(0), stamp, lambda partial: self._film(frames, stamp, partial))
        else:
            for frame in frames:
                self._make(job.path_of(frame), stamp, self._drawer(frame))

    def _stage(self, scene: Scene) -> None:
        job = self._job
        if job.up:
            staging.carry(scene, scene.objects).matrix_world = axes.upright(Path(job.source), job.up)
        if job.camera:
            staging.choose_camera(scene, job.camera)
        options.apply(scene, job)
        if job.studio:
            stage = studio.Studio(scene, job)
            self._turntable = stage if job.turntable else None
            self._use_background(job.background or stage.backdrop, stage.shadow_margin)
        else:
            staging.complete(scene, orbits=bool(job.turntable))
            self._turntable = staging.Turntable(scene, job.turntable) if job.turntable else None
            self._use_background(job.background)

    def _use_background(self, background: str | None, margin: float = 0) -> None:
        scene = self._scene
        if background is None:
            return
        # EXR has no view transform in the way, and keeps light brighter than white.
        in_world = background != "transparent" and self._job.extension == ".exr"
        scene.render.film_transparent = not in_world
        if in_world:
            assert scene.world is not None
            staging.show_color_behind(scene.world, background)
        elif background != "transparent":
            self._mount = Mount(background, margin)
        elif margin and self._job.extension != ".exr":
            self._mount = Mount(None, margin)

    def _make(self, path: Path, stamp: recipes.Stamp, write: Callable[[Path], None], step: str = "") -> None:
        """Writes a file unless it can be kept. A movie's frame is reported as a `step`."""
        found = recipes.read(path)
        is_this_runs = bool(stamp.run) and found == stamp
        is_kept = not is_this_runs and self._job.resume and found is not None and found.recipe == stamp.recipe
        if not (is_this_runs or is_kept):
            with files.replacing(path) as partial:
                write(partial)
                recipes.write(partial, stamp)
        self._emit(Event("step", step) if step else Event("kept" if is_kept else "frame", str(path)))

    def _drawer(self, frame: int) -> Callable[[Path], None]:
        def draw(path: Path) -> None:
            if self._turntable:
                self._turntable.turn_to(frame - 1)
            elif frame != self._scene.frame_current:
                self._scene.frame_set(frame)
            bpy.ops.render.render()
            self._warn(status.latest.warnings)
            saving.save_picture(self._scene, path, has_passes=bool(self._job.passes), mount=self._mount)

        return draw

    def _film(self, frames: Sequence[int], stamp: recipes.Stamp, path: Path) -> None:
        """The frames wait in a hidden folder, where `--resume` finds them after an interruption."""
        movie, render = self._job.path_of(0), self._scene.render
        folder = movie.with_name(f".{movie.name}.frames")
        pictures = [folder / f"{index:06d}.png" for index in range(len(frames))]
        for frame, picture in zip(frames, pictures, strict=True):
            self._make(picture, stamp, self._drawer(frame), f"frame {frame} of {movie.name}")
        saving.save_movie(pictures, path, render.fps / render.fps_base)
        shutil.rmtree(folder)

    def _warn(self, warnings: Iterable[str]) -> None:
        for warning in [*warnings, *(scripts.driver_warnings() if self._skips_scripts else ())]:
            if warning not in self._warned:
                self._warned.add(warning)
                self._emit(Event("warning", warning))
        if self._warned and self._job.strict:
            raise InputError("gave a warning, which --strict does not allow")
