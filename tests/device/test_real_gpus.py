"""What a real GPU or a Mac demands, and a software rasteriser forgives."""

import re

import gpu
import numpy as np
import pytest
from gpu_probes import add_shaders, on_the_gpu
from support import corner_scene

from blender_alchemy_ao.counters import work
from blender_alchemy_ao.device import backend, drawing, glsl, textures
from blender_alchemy_ao.device.inputs import Inputs
from blender_alchemy_ao.errors import ShaderError
from blender_alchemy_ao.renders import final_render
from blender_alchemy_ao.scene.sync import SceneSync
from harness import building as b
from harness import rendering as r
from harness.portability.forcing import as_on_a_gpu, as_on_metal
from harness.portability.stores import UnorderedAccessError


@pytest.mark.core
def test_a_shader_that_writes_depth_is_declared_to(monkeypatch):
    """The driver refuses a second declaration that differs from Blender's own."""
    source = "layout(depth_{}) out float gl_FragDepth ;\nvoid main() {{\n  gl_FragDepth = 0.5;\n}}"
    add_shaders(monkeypatch, changes=source.format("any"), grows=source.format("greater"))

    def compile_both(device):
        if backend.name() != "OPENGL":
            return None
        device.programs.get("changes")
        with pytest.raises(ShaderError):
            device.programs.get("grows")
        return True

    if not on_the_gpu(compile_both):
        pytest.skip("only OpenGL takes a second declaration")


def test_reading_back_what_a_shader_stored_is_found(monkeypatch):
    store = "layout(r32f) writeonly uniform image2D image;\nuniform int u_first_row;\n"
    add_shaders(monkeypatch, store=store + "void main() {\n  imageStore(image, ivec2(0), vec4(1.0));\n}")

    def store_and_read(device):
        image = textures.create((1, 1), "R32F")
        device.dispatch(device.programs.get("store", vertex=None), (1, 1), Inputs(image=image))
        with pytest.raises(UnorderedAccessError) as caught:
            drawing.read_numbers(image)
        return str(caught.value)

    assert '"image"' in on_the_gpu(store_and_read)


def test_no_more_is_read_back_with_more_samples(scene):
    corner_scene()
    b.assign(scene.view_layers[0], use_pass_cryptomatte_object=True).aovs.add()
    read = []
    # The radiance cache is read once for each frame, and has one round's walks here.
    for samples in (2, 2, 32):
        work.clear()
        r.alchemy("uv", "vector", samples=samples, shading_interval=32)
        read.append(work["bytes_read_back"])
    assert 0 < read[2] <= read[1]


def test_on_metal_the_gpu_is_named_by_its_vendor_string():
    with as_on_metal():
        summary, vendor = on_the_gpu(lambda _: (backend.summary(), gpu.platform.vendor_get()))
    assert f" on {vendor}, driver" in summary


@pytest.mark.core
def test_the_scene_is_read_while_blender_holds_its_lock(monkeypatch):
    events, read, render = [], SceneSync.read, final_render.FinalRender.render
    monkeypatch.setattr(SceneSync, "read", lambda *given: events.append("read") or read(*given))
    monkeypatch.setattr(
        final_render.FinalRender, "render", lambda *given: events.append("render") or render(*given)
    )
    corner_scene()
    r.alchemy("vector")
    assert events == ["read", "render"]


def test_with_a_gpus_limit_on_images_the_picture_is_the_same(scene):
    corner_scene()
    scene.objects["Ball"].data.materials[0] = b.material("BsdfGlass", {"Roughness": 0})
    scene.objects["Cube"].data.materials[0] = b.material(inputs={"Coat Weight": 1, "Emission Strength": 1})
    b.lamp("SUN", (1, -2, 3))
    usual = r.alchemy()["combined"]
    with as_on_a_gpu():
        assert np.allclose(r.alchemy()["combined"], usual, atol=1e-4)


def test_no_shader_relies_on_the_order_in_which_the_eye_is_subtracted():
    texts = [path.read_text() for path in glsl.SHADER_FOLDER.rglob("*.glsl")]
    assert sum("place_difference(" in text for text in texts) > 1
    assert not [found for text in texts for found in re.findall(r".*(?:- u_eye\)|\(u_eye -).*", text)]
