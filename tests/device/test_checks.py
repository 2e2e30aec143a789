"""The checks for unwritten memory, missing barriers and AMD's compiler each find a fault that is put in."""

import subprocess
import sys

import numpy as np
import pytest
from gpu_probes import add_shaders, on_the_gpu
from support import corner_scene

from blender_alchemy_ao.device import drawing, textures, timing
from blender_alchemy_ao.device.description import Variant
from blender_alchemy_ao.device.inputs import Inputs
from blender_alchemy_ao.renders import final_render
from harness import rendering as r
from harness.program import ROOT

IMAGE_USER = "layout(rgba32f) {} uniform image2D image;\nout vec4 color;\nvoid main() {{\n{}\n}}"


@pytest.fixture
def _on_vulkan(validation):
    if validation is None:
        pytest.skip("needs --backend VULKAN")


@pytest.mark.plain_product
def test_a_target_that_is_not_cleared_spoils_the_picture(monkeypatch):
    corner_scene(lens=15)
    assert np.isfinite(r.alchemy("ao", samples=1, blur_method="FRAGMENT")["ao"]).all()
    final_render.release()
    fill = drawing.Device.fill
    monkeypatch.setattr(drawing.Device, "fill", lambda *given, clear=False, **named: fill(*given, **named))
    assert np.isnan(r.alchemy("ao")["ao"]).any()
    final_render.release()


@pytest.mark.core
@pytest.mark.usefixtures("_on_vulkan")
def test_a_load_straight_after_a_store_is_a_hazard(monkeypatch, validation):
    add_shaders(
        monkeypatch,
        store=IMAGE_USER.format("writeonly", "color = vec4(1.0); imageStore(image, ivec2(0), color);"),
        load=IMAGE_USER.format("readonly", "color = imageLoad(image, ivec2(0));"),
    )

    def store_and_load(device):
        inputs = Inputs(image=textures.create((8, 8)))
        # Beforehand, since compiling waits for the GPU, which would order the two.
        programs = [device.programs.get(name) for name in ("store", "load")]
        with drawing.drawing_to([target := textures.create((8, 8))]):
            for program in programs:
                device.cover(program, inputs)
        timing.wait_for_gpu()
        return target.width

    on_the_gpu(store_and_load)
    assert "READ-AFTER-WRITE" in validation.new_hazards()[0]


@pytest.mark.core
@pytest.mark.usefixtures("_on_vulkan")
def test_the_amd_check_names_the_program_that_fails(tmp_path):
    from harness.portability import amd

    vertex = "lib/fullscreen.vert.glsl"
    Variant("occlusion/depth_mips.glsl", vertex, frozenset(), ()).save_in(tmp_path)
    Variant("occlusion/blur.glsl", vertex, frozenset({"BOX"}), (("reach", "1"),)).save_in(tmp_path)
    Variant("occlusion/estimate.glsl", vertex, frozenset(), (("estimator", "not GLSL"),)).save_in(tmp_path)
    command = [sys.executable, "-m", "harness.portability", "AMD", tmp_path]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=200)
    assert result.returncode == 1
    assert "in occlusion/estimate.glsl\nAMD: 1 faults in 3 programs" in result.stdout

    damaged, whole = tmp_path.glob("*/programs/*")
    module = (damaged / "fragment.spv").read_bytes()
    # The first instruction after the header becomes one that no compiler knows.
    (damaged / "fragment.spv").write_bytes(module[:20] + b"\xff\x7f" + module[22:])
    faults = amd.compile_exported({damaged: "damaged", whole: "whole"})
    assert [fault.file for fault in faults] == ["damaged"]
