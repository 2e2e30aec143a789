"""The forms that only a Mac runs draw the same picture, and the type-check finds what Metal refuses."""

import bpy
import numpy as np
import pytest
from gpu_probes import add_shaders, on_the_gpu
from support import corner_scene

from blender_alchemy_ao.device import backend, drawing, textures, uniforms
from blender_alchemy_ao.device.description import Variant
from blender_alchemy_ao.device.inputs import Inputs
from blender_alchemy_ao.passes.occlusion import voxels
from blender_alchemy_ao.renders import final_render
from harness import building as b
from harness import rendering as r
from harness.portability import metal
from harness.portability.forcing import as_on_metal

HEADER = """
uniform sampler2D map;
layout(r32ui) uniform uimage2D counts;
out vec4 color;
struct Pair { float a; float b; };
void halve(inout vec2 v) { v *= 0.5; }
"""


def _faults(monkeypatch, source, vertex="lib/fullscreen.vert.glsl"):
    add_shaders(monkeypatch, probe=source)
    return [fault.text for fault in metal.check([Variant("probe", vertex, frozenset(), ())])]


@pytest.mark.parametrize(
    ("refused", "accepted"),
    [
        ("color.x = float(packHalf2x16(color.xy));", "color.x = float(floatBitsToUint(color.y));"),
        ("color = mat4(1.0) / 2.0 * color;", "color = mat4(1.0) * 0.5 * color;"),
        ("color = texelFetch(map, ivec2(0, 0), int(color.x));", "color = texelFetch(map, ivec2(0, 1), 0);"),
        ("imageAtomicOr(counts, ivec2(0), 1u);", "imageStore(counts, ivec2(0), uvec4(1u));"),
        ("Pair p = Pair(1.0, 2.0);", "Pair p; p.a = 1.0;"),
        ("color.xy = ivec2(1) * 0.5;", "color.xy = vec2(ivec2(1)) * 0.5;"),
        ("color = vec4(ivec2(1), 0.0, 0.0);", "color = vec4(vec2(1), 0, 0);"),
        ("halve(color.xy);", "vec2 v = color.xy; halve(v);"),
        ("float kernel = 1.0;", "float kernels = 1.0;"),
    ],
)
def test_the_type_check_refuses_what_metal_does(monkeypatch, refused, accepted):
    faults = _faults(monkeypatch, f"{HEADER}void main() {{\n{refused}\n{{\n{accepted}\n}}\n}}")
    assert faults
    assert all(fault.split(" | ")[1] in refused.replace("mat4(", "__mat4x4(") for fault in faults)


def test_the_type_check_refuses_shared_memory_and_too_many_images(monkeypatch):
    images = "".join(f"layout(r32f) writeonly uniform image2D map{i};\n" for i in range(9))
    stores = "".join(f"imageStore(map{i}, ivec2(0), vec4(run[0]));\n" for i in range(9))
    source = f"{images}shared float run[4];\nvoid main() {{\n{stores}}}"
    faults = " ".join(_faults(monkeypatch, source, vertex=None))
    assert "shared memory" in faults
    assert "9 images" in faults


def test_the_type_check_refuses_a_block_named_as_the_push_constants(monkeypatch):
    source = """uniform float u_size;
layout(push_constant) uniform int first;
out vec4 color;
void main() {
  color = vec4(u_size * float(first));
}"""
    assert not _faults(monkeypatch, source)
    monkeypatch.setattr(uniforms, "BLOCK_NAME", "uniforms")
    monkeypatch.setattr("blender_alchemy_ao.device.description.BLOCK_NAME", "uniforms")
    assert "redefinition of parameter 'uniforms'" in _faults(monkeypatch, source)[0]


def test_metals_forms_draw_the_same_picture(monkeypatch):
    corner_scene()
    b.scene().objects["Ball"].data.materials[0] = b.material(inputs={"Base Color": (0.9, 0.3, 1e-3)})
    settings = {"estimator": "VOXEL", "blur_method": "COMPUTE", "samples": 1, "voxel_memory": 1}
    usual = r.alchemy("ao", **settings)
    # Several slabs to a grid, of a size that is no multiple of a row of bricks.
    monkeypatch.setattr(voxels, "_MOST_LOOSE_VOXELS", 500_000)
    with as_on_metal():
        forced = r.alchemy("ao")
    assert usual["ao"].min() < 0.5
    for name in ("combined", "ao"):
        assert np.abs(forced[name] - usual[name]).mean() < 1e-4


def test_metals_halves_are_numpys(monkeypatch):
    source = """#include "lib/halves.glsl"
layout(rgba32f) readonly uniform image2D values;
out vec4 color;
void main() {
  uint bits = pack_halves(imageLoad(values, ivec2(gl_FragCoord.xy)).xy);
  color = vec4(unpack_halves(bits), float(bits & 0xffffu), float(bits >> 16u));
}"""
    values = np.zeros((1, 500, 4), np.float32)
    values[0, 1:, 0] = np.geomspace(1e-9, 65000, 499)
    values[..., 1] = -values[:, ::-1, 0]

    def convert(device):
        target = textures.create((500, 1))
        device.fill(device.programs.get("probe"), [target], Inputs(values=textures.from_array(values)))
        return drawing.read_area(target, (0, 0, 500, 1))

    add_shaders(monkeypatch, probe=source)
    with as_on_metal():
        found = on_the_gpu(convert)
    halves = values[..., :2].astype(np.float16)
    assert np.array_equal(found[..., :2], halves)
    assert np.array_equal(found[..., 2:], halves.view(np.uint16))


@pytest.mark.core
def test_a_mac_is_told_if_its_blender_is_too_old(monkeypatch):
    corner_scene()
    final_render.release()
    monkeypatch.setattr(backend, "name", lambda: "METAL")
    if bpy.app.version >= (4, 5, 0):
        assert not backend.refusal()
    else:
        with pytest.raises(RuntimeError, match=r"On a Mac, Alchemy AO needs Blender 4\.5 or later\."):
            r.alchemy()
