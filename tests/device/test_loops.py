"""No loop runs for ever, whatever a ray or a texture holds."""

import numpy as np
import pytest
from gpu_probes import add_shaders, on_the_gpu
from support import corner_scene

from blender_alchemy_ao.data.view import EyeUniforms
from blender_alchemy_ao.device import drawing, glsl, textures
from blender_alchemy_ao.device.inputs import Inputs
from blender_alchemy_ao.pipeline import Pipeline
from harness import building as b
from harness import rendering as r
from harness import rooms
from harness.portability.loops import trials_on_garbage, watched_loops

CAST = """#include "rays/query.glsl"
uniform sampler2D direction_map;
out vec4 out_found;
void main() {
  vec3 direction = texelFetch(direction_map, ivec2(gl_FragCoord.xy), 0).xyz;
  out_found = vec4(closest_hit(make_ray(vec3(0.0), direction, ENDLESS, ANY_RAY)).t);
}"""


def _overruns(monkeypatch, watch, also=lambda pipeline: None, **settings):
    found, add_sample = [], Pipeline.add_sample

    def add_and_look(pipeline, frame):
        add_sample(pipeline, frame)
        also(pipeline)
        found.extend(watch.overran(pipeline.device))

    with monkeypatch.context() as patch:
        patch.setattr(Pipeline, "add_sample", add_and_look)
        r.alchemy(samples=1, **settings)
    return found


def test_an_endless_loop_is_found(monkeypatch):
    body = "x = vec4(0.0);\n  while (texelFetch(map, ivec2(0), 0).x < 1.0) {\n    x += 1.0;\n  }"
    add_shaders(monkeypatch, spin=f"uniform sampler2D map;\nout vec4 x;\nvoid main() {{\n  {body}\n}}")

    def spin(device):
        inputs = Inputs(map=textures.from_array(np.ones((1, 1))))
        device.fill(device.programs.get("spin"), [textures.create((1, 1))], inputs)
        return watch.overran(device)

    with watched_loops(10_000) as watch, trials_on_garbage():
        assert on_the_gpu(spin) == ["main: while (texelFetch(map, ivec2(0), 0).x < 1.0) {"]


@pytest.fixture
def short_walks(monkeypatch):
    """The walk's own limit is llvmpipe's too, which would end it first."""
    monkeypatch.setitem(glsl._CONSTANTS, "MOST_WALK_STEPS", "64")
    glsl._plain.cache_clear()
    yield
    glsl._plain.cache_clear()


def _overrun_walks(monkeypatch, distance, most_turns, change=lambda tree: tree):
    """Of rays whose directions are also zero, tiny, huge or no number, at meshes of a few triangles."""
    add_shaders(monkeypatch, cast=CAST)
    random = np.random.default_rng(0)
    for count in (2, 3, 5, 6, 7, 7):
        corners = random.uniform(-1, 1, (3 * count, 3))
        b.add(b.mesh(corners, np.arange(3 * count).reshape(-1, 3)), (0, distance, 0))
    b.camera((0, 0, 0), (0, 1, 0))
    odd = [0, -0.0, 1e-40, 1e-20, 1, 1e30, np.inf, np.nan]
    directions = np.stack(np.meshgrid(odd, odd, odd, [0]), axis=-1).reshape(-1, 8, 4)

    def cast(pipeline):
        device, trees = pipeline.device, pipeline._sources.rays.get().trees
        changed = {
            name: textures.from_array(change(drawing.read_whole(trees.inputs.value(name, ""))))
            for name in ("mesh_tree_map", "instance_tree_map")
        }
        rays = textures.from_array(directions)
        inputs = Inputs(trees.inputs, EyeUniforms.at((0, 0, 0)), direction_map=rays, **changed)
        device.fill(device.programs.get("cast", trees.flags), [textures.create((8, 64))], inputs)

    with watched_loops(most_turns) as watch:
        overruns = _overruns(monkeypatch, watch, cast, debug_view="DEPTH")
    assert sum(loop.startswith("walk_") for loop in watch.loops) == 3
    return [loop for loop in overruns if loop.startswith("walk_")]


@pytest.mark.parametrize("distance", [0, 3e7])
def test_a_walk_reads_no_more_items_than_its_tree_has(monkeypatch, distance):
    assert not _overrun_walks(monkeypatch, distance, most_turns=2 * 7)


@pytest.mark.usefixtures("short_walks")
def test_a_walk_ends_in_a_tree_whose_nodes_are_their_own_children(monkeypatch):
    def tied_in_knots(tree):
        tree[:, ::4, 3] = np.minimum(tree[:, ::4, 3], 0)
        return tree

    assert not _overrun_walks(monkeypatch, 0, 64, tied_in_knots)


def _everything():
    corner_scene()
    objects = b.scene().objects
    b.hdri("sunrise")
    b.lamp("AREA", (1, -2, 3), size=1)
    objects["Ball"].data.materials[0] = b.material("BsdfGlass", {"Roughness": 0.1})
    b.plane(0.5, (0, -1.5, 0.01), material=rooms.glow((1, 0.5, 0.1), 2)).modifiers.new("Fine", "SUBSURF")
    skin = objects["Cube"].data.materials[0] = b.material(inputs={"Subsurface Weight": 1, "Roughness": 0.2})
    tree = skin.node_tree
    detail = b.node(tree, "TexImage", image=b.image(np.ones((8, 8, 4)))).outputs[0]
    for kind in ("TexNoise", "TexVoronoi"):
        detail = b.node(tree, kind, {"Detail": detail}).outputs[0]
    b.feed(tree, tree.nodes["Shader"].inputs["Base Color"], detail)
    fog = b.ball(
        2, (0, 0, 1), 8, material=b.material("VolumeScatter", {"Density": 0.1})
    ).active_material.node_tree
    fog.links.new(fog.links[0].from_socket, fog.get_output_node("ALL").inputs["Volume"])
    fog.links.remove(fog.links[0])


@pytest.mark.usefixtures("short_walks")
def test_every_loop_ends_on_textures_of_garbage(monkeypatch):
    _everything()
    with watched_loops(most_turns=10_000) as watch, trials_on_garbage():
        assert not _overruns(monkeypatch, watch, estimator="VOXEL")
        assert not _overruns(
            monkeypatch, watch, use_radiance_cache=False, bounces=1, glass_bounces=1, reflection_bounces=1
        )
    functions = {loop.partition(":")[0] for loop in watch.loops}
    assert {"walk_mesh", "sample_emitter", "next_filled", "media_depth", "fractal_noise"} <= functions
    assert {"free_flight", "leaf_chance", "piece_at", "place_of_share"} <= functions
