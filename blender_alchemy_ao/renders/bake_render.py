"""A bake. It starts as the render of a stand-in scene, since Blender's `bake` callback has no GPU context.

While a render has that context, a viewport that redraws freezes the window, and Esc is not heard.
So in a window the render only reads the scene, and the rest is done in steps on the main thread.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
from bpy.types import Depsgraph, RenderEngine

from ..bake_pipeline import BakePipeline
from ..data.bake import BakeMesh, BakeRequest, BakeType, PassFilter
from ..data.scene import Lobes, SceneData
from ..data.settings import FrameSettings
from ..device.programs import Programs
from ..scene.sync import SceneSync
from ..settings import properties
from .failures import CancelledError, describe_failure, stop_if_cancelled
from .workshop import Workshop, workshop_for


class BakeRender:
    def __init__(self, request: BakeRequest, *, in_steps: bool) -> None:
        self.request, self._in_steps = request, in_steps
        self.meshes: list[BakeMesh] = []
        self.results: list[np.ndarray] | None = None  # None unless it has finished
        self.warnings: list[str] = []
        self.error = ""
        self.progress = 0.0
        self._steps: Iterator[float] = iter(())
        self._on_wait: Callable[[], None] | None = None

    def update(self, engine: RenderEngine, depsgraph: Depsgraph) -> None:
        with self._noting_failure() as workshop:
            scene, self.meshes = SceneSync(workshop.images).read_for_bake(depsgraph, self.request)
            self._steps = self._bake(workshop.programs, scene, properties.freeze(depsgraph.scene_eval))

    def render(self, engine: RenderEngine, depsgraph: Depsgraph) -> None:
        if not self._in_steps:
            self._on_wait = lambda: stop_if_cancelled(engine)
            while self.step():
                engine.update_progress(self.progress)

    def step(self) -> bool:
        """False once it has ended, in whatever way."""
        with self._noting_failure():
            if (progress := next(self._steps, None)) is not None:
                self.progress = progress
                return True
        return False

    def _bake(self, programs: Programs, scene: SceneData, settings: FrameSettings) -> Iterator[float]:
        pipeline = BakePipeline(programs, scene, settings, self.request, self.meshes)
        pipeline.device.pacer.on_wait = self._on_wait
        self.results = yield from pipeline.steps()
        self.warnings = [*pipeline.warnings, *self._glass_warnings(scene)]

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
    def _noting_failure(self) -> Iterator[Workshop]:
        workshop = workshop_for(is_preview=False)
        with workshop.lock:
            try:
                yield workshop
            except CancelledError:
                self.results = None
            # The operator reports it. Blender would only print it.
            except Exception as error:  # noqa: BLE001
                self.results, self.error = None, describe_failure(error)


pending: dict[int, BakeRender] = {}  # by the stand-in scene's session_uid
