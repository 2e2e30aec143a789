"""Painting, reloading, replacing and scrubbing images, in the real program's window."""

import pytest

from harness.program import BlenderProgram
from harness.window import PASSED


@pytest.mark.program
@pytest.mark.parametrize("scenario", ["window.painting.changing_images", "nodes.viewport_images.memory"])
def test_the_viewport_follows_its_images(scenario, tmp_path):
    blender = BlenderProgram(tmp_path / "home")
    blender.install_extension()
    result = blender.play(scenario, tmp_path, "--enable-event-simulate", size=(800, 600))
    assert PASSED in result.stdout, result.stdout
    assert "Traceback" not in result.stdout
    assert "Alchemy AO: error" not in result.stdout
