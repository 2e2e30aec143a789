"""A bake. It starts as the render of a stand-in scene, since Blender's `bake` callback has no GPU context.

From a button, that render only reads the scene. The rest runs on a thread of its own, beside the window.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
from bpy.types import Depsgraph, RenderEngine

from ..bake_pipeline import BakePipeline
from ..cancelling import CancelledError
from ..data.bake import BakeMesh, BakeRequest, BakeType, PassFilter, Store
from ..data.scene import Lobes, SceneData
from ..data.settings import FrameSettings
from ..scene.sync import SceneSync
from ..settings import properties
from .failures import describe_failure
from .workshop import Workshop, at_work


class BakeRender:
    def __init__(self, request: BakeRequest, store: Store, *, is_threaded: bool) -> None:
        self.request, self._store, self._is_threaded = request, store, is_threaded
        self.meshes: list[BakeMesh] = []
        self.is_finished = False
        self.warnings: list[str] = []
        self.error = ""
        self.progress = 0.0
        self._read: tuple[SceneData, FrameSettings] | None = None
        self._cancelled = threading.Event()
        self._thread = threading.Thread(target=self._bake, args=(self._cancelled.is_set,), daemon=True)

    @property
    def is_running(self) -> bool:
        return self._thread.is_alive()

    def cancel(self) -> None:
        self._cancelled.set()
        if self.is_running:
            self._thread.join()
        self.is_finished = False

    def update(self, engine: RenderEngine, depsgraph: Depsgraph) -> None:
        with self._noting_failure(engine.test_break) as workshop:
            scene, self.meshes = SceneSync(workshop.images).read_for_bake(depsgraph, self.request)
            self._read = scene, properties.freeze(depsgraph.scene_eval)

    def render(self, engine: RenderEngine, depsgraph: Depsgraph) -> None:
        if self._is_threaded:
            self._thread.start()
        else:
            self._bake(engine.test_break)

    def _bake(self, is_cancelled: Callable[[], bool]) -> None:
        if self._read is None:  # `update` has noted why
            return
        (scene, settings), self._read = self._read, None
        with self._noting_failure(is_cancelled) as workshop:
            pipeline = BakePipeline(workshop.programs, scene, settings, self.request, self.meshes)
            pipeline.run(self._store, lambda share: setattr(self, "progress", share))
            self.warnings = [*pipeline.warnings, *self._glass_warnings(scene)]
            self.is_finished = True

    def _glass_warnings(self, scene: SceneData) -> Iterator[str]:
        if (
            self.request.kind is not BakeType.COMBINED
            or PassFilter.TRANSMISSION not in self.request.pass_filter
        ):
            return
        records = np.array([mesh.record for mesh in self.meshes])
        for key, first, count in scene.groups:
            if (
                key.camera_visible
                if self.request.projection
                else ((first <= records) & (records < first + count)).any()
            ):
                for tree in (scene.materials[key.materials[slot]] for slot in key.mesh.triangles):
                    if Lobes.GLASS in tree.lobes:
                        yield f'Material "{tree.name}" is glass: what shows through it is not baked'

    @contextmanager
    def _noting_failure(self, is_cancelled: Callable[[], bool]) -> Iterator[Workshop]:
        try:
            with at_work(is_cancelled) as workshop:
                yield workshop
        except CancelledError:
            self.is_finished = False
        # The operator reports it. Blender would only print it.
        except Exception as error:  # noqa: BLE001
            self.is_finished, self.error = False, describe_failure(error)
