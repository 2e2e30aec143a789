"""Work that takes the place of a render, for a stand-in scene."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from bpy.types import Depsgraph, RenderEngine, Scene


class Errand(Protocol):
    def update(self, engine: RenderEngine, depsgraph: Depsgraph) -> None: ...

    def render(self, engine: RenderEngine, depsgraph: Depsgraph) -> None: ...


_pending: dict[int, Errand] = {}  # by the scene's session_uid


@contextmanager
def assigned(scene: Scene, errand: Errand) -> Iterator[None]:
    _pending[uid := scene.session_uid] = errand
    try:
        yield
    finally:
        del _pending[uid]


def errand_of(depsgraph: Depsgraph) -> Errand | None:
    assert depsgraph.scene is not None
    return _pending.get(depsgraph.scene.session_uid)
