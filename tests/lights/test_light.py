"""A light's samples follow its pdf, and a ray that meets it finds the pdf that they were drawn with."""

import directions
import pytest
from gpu_probes import add_shaders
from support import warnings

from blender_alchemy_ao.device import drawing, textures
from blender_alchemy_ao.device.inputs import Inputs
from blender_alchemy_ao.pipeline import Pipeline
from harness import building as b
from harness import hard_light, rooms
from harness import rendering as r

SHADER = f"""{directions.GLSL}
#include "lights/light.glsl"
uniform float u_draws;
out vec4 out_found;
float pdf_of(vec3 point, vec3 N, vec3 L) {{
  float pdf = world_weighing_pdf(point, N, L);
  for (int row = 0; row < u_lamps; row++) {{
    Lamp lamp = lamp_from(row, point);
    LampHit hit = lamp_along(lamp, L);
    bool is_met = hit.is_inside && hit.t > 0.0 && max_of(hit.radiance) > 0.0;
    pdf += is_met ? lamp_chance(light_choice(point, N), lamp, N) * hit.pdf : 0.0;
  }}
#ifdef EMITTERS
  RayHit hit = closest_hit(make_ray(point, L, ENDLESS, DIFFUSE_RAY));
  HitSurface surface = surface_of(hit, point + L * hit.t, L);
  pdf += hit.instance == NO_HIT ? 0.0 : emitter_weighing_pdf(hit, surface, point, N, L, true);
#endif
  return pdf;
}}
void main() {{
  vec3 N = vec3(0.0, 0.0, 1.0);
  LightSample s = sample_light(vec3(0.0), N, 0, random3().xy, random3().z);
  vec4 drawn = vec4(s.L, s.weight * max_of(s.radiance));
  out_found = u_draws > 0.0 ? drawn : vec4(pdf_of(vec3(0.0), N, on_grid()));
}}"""


def _lamps():
    b.lamp("SUN", (1, 1, 2), energy=1, angle=0.5)
    b.lamp("POINT", (-2, 0, 2), energy=60, shadow_soft_size=0.7)
    b.lamp("POINT", (0, -2, 1), energy=30, shadow_soft_size=0.7, use_soft_falloff=False)
    b.lamp("AREA", (2, -1, 1), energy=20, shape="RECTANGLE", size=1, size_y=2)
    b.lamp("AREA", (0, 2, 1), energy=20, shape="ELLIPSE", size=2, size_y=1, spread=0.8)


def _emitters():
    """None hides another from the eye."""
    mesh = b.plane(1, (2, 0, 1), material=rooms.glow((1, 1, 1), 5), rotation_euler=(0, 1, 0)).data
    b.add(mesh, (-2, 1, 0.8), rotation_euler=(0.3, -1, 0), scale=(2, 1, 1))
    material = rooms.glow((1, 1, 1), 10)
    checker = b.node(material.node_tree, "TexChecker", {"Color2": (0, 0, 0), "Scale": 3})
    b.feed(material.node_tree, material.node_tree.nodes["Shader"].inputs["Color"], checker.outputs["Color"])
    b.plane(2, (0, 0, 2), material=material)


@pytest.mark.parametrize(
    "add", [lambda: b.hdri("forest"), _lamps, _emitters], ids=["world", "lamps", "emitters"]
)
def test_samples_follow_the_pdf_that_a_ray_finds(monkeypatch, add):
    add_shaders(monkeypatch, lights=SHADER)
    b.camera((0, 0, 0), (0, 1, 0))
    b.cube(1, (0, 0, -5))
    add()
    found = []

    def probe(pipeline, frame):
        device, scene, view = pipeline.device, frame.exact.scenes[0], frame.shot.view
        lights = scene.lights.seen_from(view.eye)
        program = device.programs.get("lights", lights.flags, tree=scene.lights.world.source)
        inputs = Inputs(
            scene.rays.trees.inputs, view.uniforms, frame.shot.camera_inputs, lights.inputs,
            scene.lights.world_inputs,
        )  # fmt: skip
        for size in (directions.SAMPLES, directions.GRID):
            target = textures.create(size)
            device.fill(program, [target], Inputs(inputs, draws=size == directions.SAMPLES))
            found.append(drawing.read_whole(target))
        frame.samples += 1

    monkeypatch.setattr(Pipeline, "add_sample", probe)
    r.alchemy(samples=1, use_radiance_cache=False)
    samples, pdfs = found[0].reshape(-1, 4), found[1][..., 0]
    assert directions.integral(pdfs) > 0.8
    assert directions.deviations(samples[samples[:, 3] > 0, :3], pdfs) < 4


def test_each_bright_spot_of_an_hdri_casts_a_sharp_shadow_without_rays():
    hard_light.legs_under_small_lights((192, 108))
    wanted = r.cycles(samples=64)["combined"]
    assert r.relative_error(r.alchemy(**r.PLAIN)["combined"], wanted) < 0.05
    assert not warnings()


def test_the_pieces_of_a_textured_emitter_hold_the_power_of_its_spots(monkeypatch):
    hard_light.spots_in_a_texture((32, 24))
    powers, add_sample = [], Pipeline.add_sample

    def note(pipeline, frame):
        powers.append(frame.sources.indirect.lights.emitters.uploaded.emitter_power)
        add_sample(pipeline, frame)

    monkeypatch.setattr(Pipeline, "add_sample", note)
    r.alchemy(samples=1)
    # Nine spots of 6 × 6 texels in 512 × 512, on both sides.
    assert powers == [pytest.approx(2 * 9 * (6 / 512 * 3.9) ** 2 * 150, rel=0.05)]
