"""Renders through the paths that only a Mac takes, on whatever back end runs here."""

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
