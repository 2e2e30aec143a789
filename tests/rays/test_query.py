"""The ray query, against Blender's own BVH."""

import bpy
import numpy as np
import pytest
from gpu_probes import add_shaders
from mathutils.bvhtree import BVHTree

from blender_alchemy_ao.data.constants import GLOSSY_RAY
from blender_alchemy_ao.data.scene import Mesh
from blender_alchemy_ao.data.view import EyeUniforms
from blender_alchemy_ao.device import drawing, textures
from blender_alchemy_ao.device.inputs import Inputs
from blender_alchemy_ao.passes.rays import bvh, clustering, mesh_trees
from blender_alchemy_ao.pipeline import Pipeline
from harness import building as b
from harness import rendering as r

SHADER = """#include "rays/cutouts.glsl"
uniform sampler2D origin_map;
uniform sampler2D direction_map;
uniform int u_kind;
out vec4 out_found;
void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec3 origin = texelFetch(origin_map, pixel, 0).xyz;
  Ray ray = make_ray(origin, texelFetch(direction_map, pixel, 0).xyz, ENDLESS, u_kind);
  RayHit hit = closest_hit(ray);
  float passed = mean_of(transmittance_along(ray, ANY_DEFLECTION));
  out_found = vec4(hit.instance == NO_HIT ? -1.0 : hit.t, passed, 0.0, 0.0);
}"""
MISS = -1


@pytest.fixture
def cast(monkeypatch):
    """Gives each ray's distance to its closest hit, and the light that gets all the way along it."""
    add_shaders(monkeypatch, cast=SHADER)
    add_sample = Pipeline.add_sample

    def cast_rays(origins, directions, kind=GLOSSY_RAY):
        origins, directions = np.broadcast_arrays(origins, directions)
        eye, found = tuple(origins.mean(axis=0).tolist()), []
        units = directions / np.linalg.norm(directions, axis=1, keepdims=True)

        def query(pipeline, frame):
            device, scene = pipeline.device, pipeline._sources.rays.get()
            maps = [textures.from_list(np.pad(v, ((0, 0), (0, 1))), 6) for v in (origins - eye, units)]
            target = device.targets.acquire((maps[0].width, maps[0].height))
            inputs = Inputs(
                scene.query.inputs, EyeUniforms.at(eye), origin_map=maps[0], direction_map=maps[1], kind=kind
            )
            device.fill(device.programs.get("cast", scene.query.flags), [target], inputs)
            found.append(drawing.read_whole(target).reshape(-1, 4)[: len(units), :2].T)
            add_sample(pipeline, frame)

        monkeypatch.setattr(Pipeline, "add_sample", query)
        b.camera()
        r.alchemy(samples=1, **r.PLAIN)
        return found[0]

    return cast_rays


def _clutter(scale=1.0, place=(0, 0, 0)):
    random = np.random.default_rng(3)
    shapes = [b.monkey().data, b.ball().data, b.cube().data, b.menger_sponge(1, 1, (0, 0, 0)).data]
    for obj in list(b.scene().objects):
        bpy.data.objects.remove(obj)
    for index in range(24):
        b.add(
            shapes[index % 4], (np.add(place, scale * random.uniform(-3, 3, 3))).tolist(),
            rotation_euler=random.uniform(0, 6, 3),
            scale=scale * random.uniform(0.3, 1, 3) * random.choice([-1, 1], 3),
        )  # fmt: skip


def _blenders_distances(origins, directions, scale):
    """It too works in floats, so it is given the scene at its usual place and size."""
    bpy.context.view_layer.update()
    middle, points, triangles = origins.mean(axis=0), [], []
    for obj in (obj for obj in b.scene().objects if obj.type == "MESH"):
        matrix = np.array(obj.matrix_world, float)
        triangles += [[len(points) + i for i in item.vertices] for item in obj.data.loop_triangles]
        local = np.array([vertex.co for vertex in obj.data.vertices], float)
        points += ((local @ matrix[:3, :3].T + matrix[:3, 3] - middle) / scale).tolist()
    tree = BVHTree.FromPolygons(points, triangles)
    hits = (tree.ray_cast(o, d)[3] for o, d in zip((origins - middle) / scale, directions, strict=True))
    return np.array([MISS if t is None else t * scale for t in hits])


@pytest.mark.parametrize(
    ("scale", "place"),
    [
        pytest.param(1, (0, 0, 0), marks=pytest.mark.core),
        (1e-3, (0, 0, 0)),
        (1e4, (0, 0, 0)),
        (1, (1e5, -1e5, 3e4)),
    ],
)
def test_closest_and_any_hits_are_blenders(cast, scale, place):
    _clutter(scale, place)
    random = np.random.default_rng(1)
    origins, directions = place + scale * random.uniform(-4, 4, (4096, 3)), random.normal(size=(4096, 3))
    directions[:600] = np.repeat(np.vstack([np.eye(3), -np.eye(3)]), 100, axis=0)
    wanted = _blenders_distances(origins, directions, scale)
    found, passed = cast(origins, directions)
    assert 0.1 < (wanted > 0).mean() < 0.9
    assert (np.abs(found - wanted) > 1e-4 * scale).sum() <= 2  # rays that graze an edge
    assert np.array_equal(passed == 1, found == MISS)


@pytest.mark.core
@pytest.mark.parametrize("scale", [1e-3, 1, 1e3])
def test_no_ray_slips_through_an_edge_or_a_vertex(cast, scale):
    mesh = b.ball(scale, segments=48).data
    points = np.array([vertex.co for vertex in mesh.vertices], float)
    ends = points[np.array([edge.vertices for edge in mesh.edges])]
    aims = np.concatenate([points, ends.mean(axis=1), 0.3 * ends[:, 0] + 0.7 * ends[:, 1]])
    for origin in ((0, 0, 0), scale * np.array((0.31, -0.17, 0.23))):
        assert (cast(origin, aims - origin)[0] > 0).all()


def test_a_ray_passes_what_is_hidden_from_its_kind(cast):
    b.plane(2, (0, 0, 1), visible_glossy=False)
    b.plane(2, (0, 0, 2))
    assert cast([(0.1, 0.2, 0)], [(0, 0, 1)])[0] == pytest.approx(2)


def test_light_passes_the_clear_half_of_a_cut_out_and_half_of_even_alpha(cast):
    material = b.material()
    tree = material.node_tree
    x = b.node(tree, "SeparateXYZ", {0: b.node(tree, "TexCoord").outputs["Object"]}).outputs[0]
    alpha = b.node(tree, "Math", {0: x, 1: 0}, operation="GREATER_THAN").outputs[0]
    b.feed(tree, tree.nodes["Shader"].inputs["Alpha"], alpha)
    b.plane(2, (0, 0, 1), material=material)
    b.plane(2, (0, 1, 2), material=b.material(inputs={"Alpha": 0.5}))
    _, passed = cast([(-0.5, -0.5, 0), (0.5, -0.5, 0), (-0.5, 0.5, 0)], [(0, 0, 1)])
    assert passed == pytest.approx([1, 0, 0.5], abs=0.01)


def test_a_flattened_instance_is_hit_and_a_vanished_one_is_not(cast):
    b.cube(2, (0, 0, 3), scale=(1, 1, 0))
    b.cube(2, (0, 0, 1), scale=(0, 0, 0))
    assert cast([(0.1, 0.2, 0), (0, 0, 0)], [(0, 0, 1)])[0] == pytest.approx(3, rel=1e-4)


@pytest.mark.parametrize("layout", ["same place", "ever farther"])
def test_a_tree_of_awkward_boxes_has_them_all_and_fits_the_stack(layout):
    lows = np.zeros((3, 3000), np.float32)
    if layout == "ever farther":
        lows[0] = 1.01 ** np.arange(3000)
    ((items, leaves),) = bvh.build(np.concatenate([lows, lows + 1]), np.array([3000]))
    assert len(set(leaves.tolist())) == 3000
    inner = np.setdiff1d(np.arange(len(items)), leaves)
    firsts = items[inner, 0, 3].astype(int)
    depth, item = 0, leaves.max()
    while item:
        item, depth = inner[np.searchsorted(firsts, item, "right") - 1], depth + 1
    assert depth <= bvh.BVH_STACK_SIZE


@pytest.mark.parametrize("shape", ["TRIANGLES", "RIBBONS"])
def test_the_size_of_the_blocks_changes_no_tree(shape, monkeypatch):
    random = np.random.default_rng(2)
    points = random.uniform(-1, 1, (2, 900, 4)).astype(np.float32)
    normals = points[1, :, :3] if shape == "TRIANGLES" else points[1]
    slots = {0: random.integers(900, size=(700, 3)), 2: random.integers(900, size=(150, 3))}
    meshes = [Mesh(shape, size * points[0, :, :3], normals, slots, {}, np.zeros((2, 3))) for size in (1, 3)]
    whole = [tree.items.tobytes() for tree in mesh_trees.build_trees(meshes)]
    monkeypatch.setattr(clustering, "_BLOCK", 38)
    assert [tree.items.tobytes() for tree in mesh_trees.build_trees(meshes)] == whole
