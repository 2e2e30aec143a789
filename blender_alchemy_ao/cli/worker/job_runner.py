"""Loads one input, stages it, and renders its frames."""

import json
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import bpy
from bpy.types import Scene

from ... import ENGINE_ID
from ...renders import reports
from ...studio.handles import assign, scene_of
from ..errors import InputError
from ..events import Event
from ..job import Job
from ..output import files, formats, recipes
from . import importing, movie_frames, options, saving, staging, studio
from .backdrop import Backdrop
from .importing import axes, scripts

Emit = Callable[[Event], None]


class JobRunner:
    def __init__(self, job: Job, emit: Emit) -> None:
        self._job, self._emit = job, emit
        self._warned: set[str] = set()
        self._turntable: staging.Turntable | studio.Studio | None = None
        self._backdrop: Backdrop | None = None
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
        paths = {frame: job.path_of(frame) for frame in frames}
        for path in set(paths.values()):
            if files.identities([path]) & protected:
                raise InputError(f"the output {path} is an input, and is not overwritten")
        stamp = recipes.Stamp(recipes.digest(job, read, frames if job.is_movie else ()), job.run)
        if not all(self._can_keep(path, stamp) for path in set(paths.values())):
            files.prepare(list(paths.values()))
        if job.is_movie:
            self._make_movie(job.path_of(0), frames, stamp)
        else:
            for frame, path in paths.items():
                self._emit(Event("kept" if self._make_frame(frame, path, stamp) else "frame", str(path)))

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
            self._backdrop = Backdrop(background, margin)
        elif margin and self._job.extension != ".exr":
            self._backdrop = Backdrop(None, margin)

    def _can_keep(self, path: Path, stamp: recipes.Stamp) -> bool:
        if not (self._job.resume or stamp.run) or (found := recipes.read(path)) is None:
            return False
        return found.recipe == stamp.recipe and (self._job.resume or found.run == stamp.run)

    def _make_frame(self, frame: int, path: Path, stamp: recipes.Stamp) -> bool:
        """Returns whether an earlier run's picture was kept."""
        if self._can_keep(path, stamp):
            return _is_from_an_earlier_run(path, stamp)
        if self._turntable:
            self._turntable.turn_to(frame - 1)
        elif frame != self._scene.frame_current:
            self._scene.frame_set(frame)
        with reports.collected() as report:
            bpy.ops.render.render()
        self._warn(report.warnings)
        with saving.drafting(path) as draft:
            saving.save_picture(
                self._scene, draft, has_passes=bool(self._job.passes), backdrop=self._backdrop
            )
            recipes.write(draft, stamp)
        return False

    def _make_movie(self, movie: Path, frames: Sequence[int], stamp: recipes.Stamp) -> None:
        if self._can_keep(movie, stamp):
            self._emit(Event("kept" if _is_from_an_earlier_run(movie, stamp) else "frame", str(movie)))
            return
        if recipes.is_broken_output(movie):
            movie.unlink(missing_ok=True)
        with movie_frames.reserved(movie, len(frames), lambda path: self._can_keep(path, stamp)) as pictures:
            for frame, picture in zip(frames, pictures, strict=True):
                verb = "kept" if self._make_frame(frame, picture, stamp) else "drew"
                self._emit(Event("step", f"{verb} frame {frame} of {movie.name}"))
            self._encode(pictures, movie, stamp)
        self._emit(Event("frame", str(movie)))

    def _encode(self, pictures: Sequence[Path], movie: Path, stamp: recipes.Stamp) -> None:
        render = self._scene.render
        try:
            with saving.drafting(movie) as draft:
                try:
                    saving.save_movie(pictures, draft, render.fps / render.fps_base)
                finally:
                    # Blender would encode a missing frame as black.
                    if not all(picture.is_file() for picture in pictures):
                        raise InputError(f"frames of {movie} are gone: did another run resume it?")
                recipes.write(draft, stamp)
        except InputError as error:
            raise InputError(f"{error}; the finished frames are kept for --resume") from error

    def _warn(self, warnings: Iterable[str]) -> None:
        for warning in [*warnings, *(scripts.driver_warnings() if self._skips_scripts else ())]:
            if warning not in self._warned:
                self._warned.add(warning)
                self._emit(Event("warning", warning))
        if self._warned and self._job.strict:
            raise InputError("gave a warning, which --strict does not allow")


def _is_from_an_earlier_run(path: Path, stamp: recipes.Stamp) -> bool:
    """Rather than from a cluster's first try at this chunk."""
    return not stamp.run or recipes.read(path) != stamp
