"""Painting, reloading, replacing and scrubbing images, in the real program's window."""

import pytest

from harness.program import BlenderProgram, finish, virtual_display, window_arguments
from harness.window import PASSED


@pytest.mark.program
@pytest.mark.parametrize("scenario", ["window.painting.changing_images", "nodes.viewport_images.memory"])
def test_the_viewport_follows_its_images(scenario, tmp_path):
    blender = BlenderProgram(tmp_path / "home")
    blender.install_extension()
    with virtual_display(tmp_path) as display:
        arguments = window_arguments(scenario, tmp_path, (800, 600))
        result = finish(blender.start("--enable-event-simulate", *arguments, **display), 240)
    assert PASSED in result.stdout, result.stdout
    assert "Traceback" not in result.stdout
    assert "Alchemy AO: error" not in result.stdout
