"""Renders through the paths that only a Mac or a GPU takes, on whatever back end runs here."""

from collections.abc import Iterator
from contextlib import contextmanager
from unittest.mock import patch

from blender_alchemy_ao.device import backend
from blender_alchemy_ao.renders import final_render


@contextmanager
def as_on_metal() -> Iterator[None]:
    # Programs that were compiled for one path must not serve the other.
    final_render.release()
    with patch.object(backend, "is_metal", lambda: True), patch.object(backend, "refusal", lambda: ""):
        yield
    final_render.release()


@contextmanager
def as_on_a_gpu() -> Iterator[None]:
    final_render.release()
    with patch.object(backend, "is_software", lambda: False):
        yield
    final_render.release()
