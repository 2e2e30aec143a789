"""Motion blur: each sample sees the scene at a time of its own."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

import math
from dataclasses import replace

import numpy as np
from bpy.types import Depsgraph, RenderEngine, RenderSettings

from ..data.sampling import radical_inverse
from ..data.scene import SceneData
from ..data.view import View
from ..scene import camera, velocity
from ..scene.sync import SceneSync

_OPENING = {"START": 0.0, "CENTER": -0.5, "END": -1.0}  # in shutter times from the frame
_CURVE_STEPS = 256


def is_open(depsgraph: Depsgraph) -> bool:
    render = depsgraph.scene_eval.render
    wanted = render.use_motion_blur and depsgraph.view_layer_eval.use_motion_blur
    return bool(wanted and render.motion_blur_shutter > 0)


def warnings(depsgraph: Depsgraph, samples: int) -> list[str]:
    if not is_open(depsgraph):
        return []
    if samples == 1:
        return ["Motion Blur is not drawn with one sample"]
    return ["The Vector pass is empty while Motion Blur is on"] * depsgraph.view_layer_eval.use_pass_vector


def sample_times(render: RenderSettings, samples: int) -> list[float]:
    """In frames from this one. The first, which the unfiltered passes show, is the nearest to it."""
    mapping, edges = render.motion_blur_shutter_curve, np.linspace(0, 1, _CURVE_STEPS + 1)
    mapping.initialize()
    openness = [max(mapping.evaluate(mapping.curves[0], x), 1e-9) for x in (edges[1:] + edges[:-1]) / 2]
    light = np.cumsum([0, *openness])
    shares = np.interp((np.arange(samples) + 0.5) / samples, light / light[-1], edges)
    times = (shares + _OPENING[render.motion_blur_position]) * render.motion_blur_shutter
    # Shuffled, since the samples go over the lens in order.
    times = times[np.argsort([radical_inverse(index) for index in range(samples)])]
    return np.roll(times, -np.abs(times).argmin()).tolist()


class Shutter:
    """Moves the depsgraph in time. `close` brings it back."""

    def __init__(self, engine: RenderEngine, depsgraph: Depsgraph, sync: SceneSync, samples: int) -> None:
        scene = depsgraph.scene_eval
        self._engine, self._depsgraph, self._sync = engine, depsgraph, sync
        self._frame = scene.frame_current, scene.frame_subframe
        self._seconds = velocity.seconds_per_frame(scene.render)
        self._times = sample_times(scene.render, samples)
        # A marker may switch cameras, and a cut is no motion.
        self._camera = scene.camera and scene.camera.original
        self._still = sync.read(depsgraph)

    def sees_motion(self) -> bool:
        views = dict(camera.render_views(self._engine, self._depsgraph))
        for time in (min(self._times), max(self._times)):
            scene, moved = self._read(time)
            if moved != views or not _stands_like(scene, self._still):
                return True
        return False

    def at(self, sample: int, eye: str) -> tuple[SceneData, View]:
        """As in Cycles, lamps, materials and the world stay as they are on the frame itself."""
        (scene, views), still = self._read(self._times[sample]), self._still
        materials = {key: still.materials.get(key, tree) for key, tree in scene.materials.items()}
        materials = still.materials if materials == still.materials else materials
        return replace(scene, materials=materials, lamps=still.lamps, world=still.world), views[eye]

    def close(self) -> None:
        self._engine.frame_set(*self._frame)
        self._sync.note(self._depsgraph)

    def _read(self, offset: float) -> tuple[SceneData, dict[str, View]]:
        time = sum(self._frame) + offset
        self._engine.frame_set(math.floor(time), time % 1)
        self._sync.note(self._depsgraph)
        views = dict(camera.render_views(self._engine, self._depsgraph, self._camera))
        return velocity.drifted(self._sync.read(self._depsgraph), self._still, offset * self._seconds), views


def _stands_like(scene: SceneData, other: SceneData) -> bool:
    meshes, others = ([group.batch_key.mesh.digest for group in data.groups] for data in (scene, other))
    return meshes == others and np.array_equal(scene.records[:, :3], other.records[:, :3])
