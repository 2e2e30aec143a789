"""A bake, run as the render of a stand-in scene. Blender's own `bake` callback has no GPU context."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
from bpy.types import Depsgraph, RenderEngine

from ..bake_pipeline import BakePipeline
from ..data.bake import BakeMesh, BakeRequest, BakeType, PassFilter
from ..data.scene import Lobes, SceneData
from ..data.settings import FrameSettings
from ..scene.sync import SceneSync
from ..settings import properties
from .failures import CancelledError, describe_failure, stop_if_cancelled
from .workshop import Workshop, workshop_for


@dataclass
class BakeRender:
    request: BakeRequest
    meshes: list[BakeMesh] = field(default_factory=list)
    results: list[np.ndarray] | None = None  # for each canvas, or else each mesh. None unless it has finished
    warnings: list[str] = field(default_factory=list)
    error: str = ""
    _prepared: tuple[SceneData, FrameSettings] | None = None

    def update(self, engine: RenderEngine, depsgraph: Depsgraph) -> None:
        with self._noting_failure() as workshop:
            scene, self.meshes = SceneSync(workshop.images).read_for_bake(depsgraph, self.request)
            self._prepared = scene, properties.freeze(depsgraph.scene_eval)

    def render(self, engine: RenderEngine, depsgraph: Depsgraph) -> None:
        prepared, self._prepared = self._prepared, None
        if prepared is None:
            return
        with self._noting_failure() as workshop:
            engine.update_stats("", "Baking")
            pipeline = BakePipeline(
                workshop.programs, *prepared, self.request, self.meshes, engine.update_progress
            )
            pipeline.device.pacer.on_wait = lambda: stop_if_cancelled(engine)
            self.results = pipeline.images() if self.request.canvases else pipeline.corners()
            self.warnings += [*pipeline.warnings, *self._glass_warnings(prepared[0])]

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
