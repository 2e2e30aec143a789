"""What happens where a driver refuses a program."""

import numpy as np
import pytest
from support import corner_scene, warnings

from blender_alchemy_ao.counters import work
from blender_alchemy_ao.device import glsl
from blender_alchemy_ao.renders import final_render
from harness import rendering as r


@pytest.fixture
def refuse(monkeypatch):
    def breaking(broken):
        read = glsl._read
        monkeypatch.setattr(glsl, "_read", lambda file: read(file) + "not GLSL\n" * (file == broken))
        final_render.release()

    yield breaking
    final_render.release()


def test_without_the_compute_blur_the_fragment_blur_serves(refuse):
    corner_scene()
    wanted = r.alchemy("ao", blur_method="FRAGMENT", samples=2, shading_interval=1)["ao"]
    refuse("occlusion/blur.comp.glsl")
    assert np.array_equal(r.alchemy("ao", blur_method="COMPUTE")["ao"], wanted)
    work.clear()
    r.alchemy("ao")
    assert not work["programs"]
    (warning,) = warnings()
    assert warning.startswith("The shader occlusion/blur.comp.glsl does not compile")
    assert warning.endswith("Using the fragment blur instead")


def test_the_error_for_a_needed_shader_names_it_with_the_back_end_and_driver(refuse):
    corner_scene()
    refuse("occlusion/estimate.glsl")
    with pytest.raises(RuntimeError, match=r"occlusion/estimate\.glsl .* (OpenGL|Vulkan) on \w.*, driver \S"):
        r.alchemy("ao")
