"""Loads one input, stages it, and renders its frames."""

import json
from collections.abc import Sequence
from pathlib import Path

import bpy
from bpy.types import Scene

from ...renders import reports
from ..errors import InputError
from ..events import Event
from ..output import photo_sphere, recipes
from . import movie_frames, options, saving, staging, studio
from .backdrop import Backdrop
from .loaded_input import LoadedInput, is_from_an_earlier_run


class JobRunner(LoadedInput):
    _turntable: staging.Turntable | studio.Studio | None = None
    _backdrop: Backdrop | None = None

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
        paths = {frame: job.path_of(frame) for frame in frames}
        stamp = self._prepare_outputs(paths.values(), frames if job.is_movie else ())
        if job.is_movie:
            self._make_movie(job.path_of(0), frames, stamp)
        else:
            for frame, path in paths.items():
                self._emit(Event("kept" if self._make_frame(frame, path, stamp) else "frame", str(path)))

    def _stage(self, scene: Scene) -> None:
        job = self._job
        self._stand_upright()
        if job.camera:
            staging.choose_camera(scene, job.camera)
        options.apply(scene, job)
        if job.studio:
            stage = studio.Studio(scene, job)
            self._turntable = stage if job.turntable else None
            self._use_background(job.background or stage.backdrop, stage.shadow_margin)
        else:
            has_camera = any(obj.type == "CAMERA" for obj in scene.objects)
            staging.complete(scene, orbits=bool(job.turntable))
            if job.panorama:
                staging.use_panorama(scene, from_inside=not has_camera)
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

    def _make_frame(self, frame: int, path: Path, stamp: recipes.Stamp) -> bool:
        """Returns whether an earlier run's picture was kept."""
        if self._can_keep(path, stamp):
            return is_from_an_earlier_run(path, stamp)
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
            if self._job.panorama:
                photo_sphere.mark(draft)
            recipes.write(draft, stamp)
        return False

    def _make_movie(self, movie: Path, frames: Sequence[int], stamp: recipes.Stamp) -> None:
        if self._can_keep(movie, stamp):
            self._emit(Event("kept" if is_from_an_earlier_run(movie, stamp) else "frame", str(movie)))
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
