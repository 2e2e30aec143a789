"""Each lobe's `sample`, `evaluate` and `pdf` agree, and a white one keeps all its light."""

import math

import directions
import numpy as np
import pytest
from gpu_probes import add_shaders, on_the_gpu

from blender_alchemy_ao.data.scene import Lobes
from blender_alchemy_ao.device import drawing, textures
from blender_alchemy_ao.device.inputs import Inputs
from blender_alchemy_ao.passes.paths.scene import PathScenePass
from blender_alchemy_ao.passes.world.environment import EnvironmentPass

_WHITE_PLASTIC = "under_dielectric(diffuse_surface(W, N), vec3(0.04), 0.4, N)"
_HAIR = "principled_hair_surface(vec3({}), vec2(0.4), 0.0, 1.55, 0.03, W, T, point)"
# Each with its albedo, where that is known. W is white, N the normal and T a tangent.
LOBES = {
    "Lambert": ("diffuse_surface(W, N)", 1),
    "rough diffuse": ("rough_diffuse_surface(W, 1.0, 1.0, N, V)", 1),
    "translucent": ("weighted_sum(0.6, diffuse_surface(W, N), 0.4, translucent_surface(W, N))", 1),
    "metal": ("metal_surface(W, 0.35, N)", 1),
    "rough metal": ("metal_surface(W, 1.0, N)", 1),
    "brushed metal": ("stretched(metal_surface(W, 0.5, N), 2.0, T, 0.1, N)", None),
    "plastic": (_WHITE_PLASTIC, 1),
    "coat": (f"under_coat({_WHITE_PLASTIC}, 0.3, 0.35, N, 0.0)", None),
    "sheen": ("sheen_surface(W, 0.6, N, V)", None),
    "toon": ("toon_surface(W, 0.5, 0.0, 0.0, N)", 1),
    "glass": ("glass_surface(W, W, 0.5, 1.5, N, point)", 1),
    "glass from inside": ("glass_surface(W, W, 0.5, 1.0 / 1.5, N, point)", 1),
    "refraction": ("refracting_surface(W, 0.6, 1.5, N)", None),
    "thin wall": ("thin_wall_surface(pane, V)", 1),
    "clear hair": (_HAIR.format(0), 1),
    "dark hair": (_HAIR.format(0.7), None),
    "Cauchy's hair": ("cauchy_hair_surface(W, 0.5, 0.05, vec2(0.2, 0.7), T, point)", None),
    "fog": ("no_surface()", 1),
}
_CHOICE = "\n".join(f"  if (u_lobe == {n}) s = {code};" for n, (code, _) in enumerate(LOBES.values()))
SHADER = f"""out vec4 out_first;
out vec4 out_second;
{directions.GLSL}
#include "nodes/interface.glsl"
#include "nodes/surface.glsl"
#include "nodes/principled.glsl"
#include "nodes/hair.glsl"
#include "geometry/surface_outputs.glsl"
#include "lib/surface_transmittance.glsl"
#include "bsdf/bsdf.glsl"
uniform int u_lobe;
uniform vec3 u_view;
uniform float u_draws;
void main() {{
  vec3 N = vec3(0.0, 0.0, 1.0), T = vec3(0.6, 0.8, 0.0), W = vec3(1.0), V = u_view;
  ShadingPoint point = new_point(CAMERA_RAY);
  point.normal = N;
  point.incoming = V;
  Principled pane = default_principled(N);
  pane.base_color = W;
  pane.roughness = 0.6;
  Surface s = no_surface();
{_CHOICE}
  Material m = material_of(s, 1.0, 0u);
  Coat coat = coat_of(m, packed_coat_of(s, 1.0), uvec4(pack_normal(N)));
  Transmittance t = unpack_transmittance(pack_transmittance(transmittance_of(s, point)));
  Bsdf b = surface_bsdf(m, coat, t, s.glass > 0.0 && s.f90_gain > 0.0, N, N, V);
  if (u_lobe == {list(LOBES).index("fog")}) {{
    make_matte(b, N);
    b.is_fog = true;
    b.anisotropy = 0.6;
  }}
  BsdfSample drawn = sample_bsdf(b, random3().xy, random3().z);
  Scattering found = evaluate_bsdf(b, on_grid(), vec3(1.0));
  out_first = u_draws > 0.0 ? vec4(drawn.L, mean_of(drawn.weight)) : vec4(mean_of(found.values * vec3(1.0)));
  out_second = vec4(u_draws > 0.0 ? drawn.pdf : dot(found.pdfs, vec3(1.0)));
}}"""
FLAGS = [*Lobes.RECORDED.flags, "ONE_SHADER", "GLASS", "COAT", "MEDIA"]
ANGLES = (20, 65)


@pytest.fixture
def found(monkeypatch):
    """For each lobe and angle of view: its samples and their weights, and its values and pdfs on a grid."""
    add_shaders(monkeypatch, lobes=SHADER)

    def run(device):
        tables = Inputs(
            reflectance_table=EnvironmentPass(device)._reflectance_table,
            glass_table=PathScenePass(device)._glass_table,
        )

        def drawn(size, **given):
            targets = [textures.create(size) for _ in range(2)]
            device.fill(device.programs.get("lobes", FLAGS), targets, Inputs(tables, **given))
            return [drawing.read_whole(target) for target in targets]

        results = {}
        for number, name in enumerate(LOBES):
            for angle in ANGLES:
                view = (math.sin(math.radians(angle)), 0, math.cos(math.radians(angle)))
                samples, _ = drawn(directions.SAMPLES, lobe=number, view=view, draws=True)
                values, pdfs = drawn(directions.GRID, lobe=number, view=view, draws=False)
                results[name, angle] = samples.reshape(-1, 4), values[..., 0].copy(), pdfs[..., 0].copy()
        return results

    return on_the_gpu(run)


def test_each_lobes_samples_follow_its_pdf_and_carry_its_albedo(found):
    faults = {}
    for (name, angle), (samples, values, pdfs) in found.items():
        albedo, white = directions.integral(values), LOBES[name][1]
        checks = {
            "χ²": (directions.deviations(samples[samples[:, 3] > 0, :3], pdfs * (values > 0)), 4),
            "pdf over 1": (directions.integral(pdfs) - 1, 0.01),
            "weights": (abs(samples[:, 3].mean(dtype=float) / albedo - 1), 0.02),
            "furnace": (abs(albedo - (white or albedo)), 0.03),
            "gain": (albedo - 1, 0.03),
            "black": (-albedo, -0.02),
        }
        faults |= {(name, angle, key): round(x, 3) for key, (x, limit) in checks.items() if not x < limit}
    assert faults == {}

    # The test can tell one lobe from a similar one.
    samples, _, pdfs = found["plastic", 65]
    assert directions.deviations(samples[:, :3], found["coat", 65][2]) > 4
    assert np.isfinite(pdfs).all()
