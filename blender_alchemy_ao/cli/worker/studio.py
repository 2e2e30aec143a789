"""`--studio`: a picture for a catalogue."""

import math
from contextlib import suppress

import bpy
import numpy as np
from bpy.types import Scene
from mathutils import Matrix

from ...scene import arrays
from ...settings.properties import DATA_VIEWS
from ...studio import floor, outline, softboxes, world
from ...studio.handles import assign, settings_of
from ..errors import InputError
from ..job import Job
from . import framing, scene_reset, staging

_BACKDROP = "#f2f2f2"
_DATA_BACKDROP = "#8c9096"  # AO is white where nothing occludes
_CLAY = (0.42, 0.36, 0.31, 1.0)
_BARE = (0.5, 0.5, 0.5, 1.0)
_LOOK = {"shadow_filter": "PCSS", "blur_radius": 8, "glass_backdrop": softboxes.BACKDROP}
_FLOOR_REACH = 15  # past the top of the frame
_MOST_POSES = 16


class Studio:
    """On its turntable the subject turns, while the camera and the light stay."""

    def __init__(self, scene: Scene, job: Job) -> None:
        is_data = settings_of(scene).debug_view in DATA_VIEWS
        self.backdrop = _DATA_BACKDROP if is_data else _BACKDROP
        self.shadow_margin = 0.0
        self._steps = job.turntable or 1
        if not job.hdri:
            scene.world = world.hdri_world(scene_reset.hdri(None))
        if job.clay:
            staging.use_clay(scene, _CLAY)
        if not is_data:
            _use_look(scene, job)
        for obj in scene.objects:
            obj.hide_render |= obj.type == "LIGHT"
        staging.show_what_renders(scene)
        if len(job.frames) == 1 and not (job.turntable or job.digits):
            scene.frame_set(job.frames[0])
        is_animated = not job.turntable and (job.digits > 0 or job.is_movie)
        points = _subject(scene, is_animated)
        box = arrays.bounds(points)
        self._pivot = Matrix.Translation(box.mean(axis=0).tolist())
        has_ground = floor.has_ground(bpy.context.evaluated_depsgraph_get(), box)
        if not job.camera:
            framing.frame_tightly(scene, points, self._steps)
        elif job.turntable:
            staging.copy_camera(scene)
        if job.turntable:
            self._carrier = staging.carry(scene, [obj for obj in scene.objects if obj != scene.camera])
        # A data view would show the floor itself.
        if not (has_ground or is_data):
            floor.lay_floor(scene, box, _FLOOR_REACH)
            self.shadow_margin = 0 if job.camera else framing.STUDIO_MARGIN
        staging.fit_radius(scene, box)

    def turn_to(self, step: int) -> None:
        turn = Matrix.Rotation(-math.tau * step / self._steps, 4, "Z")
        self._carrier.matrix_world = self._pivot @ turn @ self._pivot.inverted()


def _use_look(scene: Scene, job: Job) -> None:
    given = {name for name, _ in job.settings}
    assign(settings_of(scene), **{name: value for name, value in _LOOK.items() if name not in given})
    assign(
        scene.view_settings,
        view_transform=softboxes.VIEW_TRANSFORM,
        look="None",
        exposure=0,
        gamma=1,
        use_curve_mapping=False,
    )
    # Blender's default surface is as light as the backdrop.
    grey = staging.plain_material("Grey", _BARE)
    for obj in scene.objects:
        if isinstance(obj.data, bpy.types.Mesh) and not obj.data.materials:
            obj.data.materials.append(grey)


def _subject(scene: Scene, is_animated: bool) -> np.ndarray:
    """Over the scene's whole range, so that each chunk of a sequence gets the same camera."""

    def now() -> np.ndarray:
        return outline.outline(bpy.context.evaluated_depsgraph_get(), staging.subject_box())

    poses, current = [now()], scene.frame_current
    if is_animated:
        for frame in np.unique(np.linspace(scene.frame_start, scene.frame_end, _MOST_POSES).round()):
            scene.frame_set(int(frame))
            with suppress(InputError):  # nothing shows in this frame
                poses.append(now())
        scene.frame_set(current)
    return outline.extremes(np.concatenate(poses))
