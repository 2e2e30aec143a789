"""With the cache off, the picture converges to Cycles'."""

import math

import bpy
import glassware
import numpy as np
import pytest
from support import exhaustive

from harness import baking, glass_shapes, hard_light, rooms
from harness import building as b
from harness import rendering as r

LIMIT = 0.03  # on blocks of 16 × 16 pixels
SIZE = (64, 48)


def error(samples=64, cycles_samples=256):
    """Both engines keep Cycles' own clamp and Filter Glossy."""
    ours = r.alchemy(samples=samples, use_radiance_cache=False)["combined"]
    b.assign(
        b.scene().cycles, device="CPU", samples=cycles_samples, use_denoising=False,
        use_adaptive_sampling=False, max_bounces=12, diffuse_bounces=8, glossy_bounces=8,
    )  # fmt: skip
    wanted = r.render_with("CYCLES")["combined"]
    assert np.abs(glassware.blocks(ours, 16)[..., 3] - glassware.blocks(wanted, 16)[..., 3]).max() < 0.01
    return r.relative_error(glassware.blocks(ours, 16), glassware.blocks(wanted, 16))


def _yard():
    b.resize(SIZE)
    b.camera((0, -5, 2.5), (0, 0, 0.6))
    b.world((0.3, 0.3, 0.3))
    b.lamp("SUN", (1, -1, 2), energy=2, angle=0.3)
    return b.plane(material=b.matte((0.5,) * 3))


@pytest.mark.slow
@pytest.mark.parametrize("walls", hard_light.WALLS)
def test_a_room_with_a_lamp_an_hdri_an_emitter_and_glass(walls):
    hard_light.room_of_all_lights(SIZE, walls)
    assert error(samples=256) < LIMIT


@pytest.mark.core
def test_a_ball_in_a_yard():
    _yard()
    b.ball(1, (0, 0, 1), material=rooms.paint((0.7, 0.2, 0.1), 0.3))
    assert error(samples=16, cycles_samples=64) < LIMIT


def test_mixed_shaders_keep_their_own_normals_and_roughnesses():
    b.resize(SIZE)
    material = b.material("MixShader", {"Fac": 0.4})
    tree = material.node_tree
    for number, (x, roughness) in enumerate(((0.25, 0.2), (-0.25, 0.45)), 1):
        normal = b.node(tree, "CombineXYZ", {"X": x, "Z": math.sqrt(1 - x * x)}).outputs[0]
        lobe = b.node(tree, "BsdfAnisotropic", {"Roughness": roughness, "Normal": normal})
        b.feed(tree, tree.nodes["Shader"].inputs[number], lobe.outputs[0])
    b.plane(material=material)
    b.lamp("POINT", (0, 0, 2), energy=100, shadow_soft_size=0.1)
    b.camera((0, 0, 4), (0, 0.001, 0), lens=30)
    assert error() < LIMIT


def _lamps():
    _yard().active_material = rooms.paint((0.5,) * 3, 0.3)
    b.cube(1, (0, 0, 0.51), material=b.matte())
    b.lamp("SPOT", (2, -1, 3), energy=400, spot_size=0.7, spot_blend=0.5, shadow_soft_size=0.3)
    b.lamp("POINT", (-1.5, 1, 0.6), energy=40, shadow_soft_size=0.5, use_soft_falloff=False)
    b.lamp("POINT", (1.5, 1, 1), energy=40, shadow_soft_size=0, use_shadow=False)
    b.lamp("AREA", (-1, -1, 2), (-1, -1, 0), energy=15, shape="DISK", spread=0.6).visible_glossy = False
    tinted = b.lamp("AREA", (0, 2, 2), energy=60, size=2)
    tree = b.nodes_of(tinted.data)
    checker = b.node(
        tree, "TexChecker", {0: b.node(tree, "NewGeometry").outputs["Position"], 1: (1, 0, 0), 3: 1}
    )
    b.feed(tree, tree.nodes["Emission"].inputs["Color"], checker.outputs["Color"])


def _glass_and_alpha():
    _yard()
    b.ball(0.7, (-1.3, 0, 0.71), material=glass_shapes.glass(roughness=0.4))
    b.ball(0.7, (0.2, 0.5, 0.71), material=glass_shapes.glass(absorbs=(0.2, 0.6, 0.9), density=1))
    b.cube(1, (1.4, -0.5, 0.51), material=b.material(inputs={"Base Color": (0.8, 0.1, 0.1), "Alpha": 0.5}))


def _clear_film_with_a_holdout():
    _glass_and_alpha()
    b.cube(1, (0, -1.5, 0.51), is_holdout=True)
    b.cube(0.6, (-1.2, -1.5, 0.31), material=b.material("Holdout"))
    b.scene().objects["Plane"].scale = (0.12,) * 3
    b.scene().render.film_transparent = b.scene().cycles.film_transparent_glass = True


def _shadow_catcher():
    _yard().is_shadow_catcher = True
    b.ball(1, (0, 0, 1), material=b.matte((0.7, 0.2, 0.1)))


def _skin():
    _yard()
    b.ball(1, (0, 0, 1.01), material=b.material(inputs={"Subsurface Weight": 1, "Subsurface Scale": 2}))


def _linked_lamps():
    floor, ball = _yard(), b.ball(1, (0, 0, 1), material=rooms.paint((0.7, 0.2, 0.1), 0.3))
    for x, role, member in ((-2, "receiver_collection", ball), (2, "blocker_collection", floor)):
        collection = bpy.data.collections.new(role)
        collection.objects.link(member)
        setattr(b.lamp("AREA", (x, -2, 3), energy=150).light_linking, role, collection)


def _fire_and_a_fine_emitter_in_a_clipped_orthographic_view():
    _yard()
    b.assign(b.scene().camera.data, type="ORTHO", ortho_scale=5, clip_start=3.5, clip_end=8)
    tree = b.cube(1, (1.2, 0, 0.6), material=rooms.glow((1, 0.5, 0.1), 3)).active_material.node_tree
    tree.links.new(tree.links[0].from_socket, tree.get_output_node("ALL").inputs["Volume"])
    tree.links.remove(tree.links[0])
    # It has more triangles than are listed as lights.
    b.monkey((-1, 0, 0.8), 3, material=rooms.glow((0.3, 0.5, 1), 3), scale=(0.6,) * 3)


def _hard(build):
    return lambda: build(SIZE)


@pytest.mark.parametrize(
    "build",
    [
        _lamps, _glass_and_alpha, _clear_film_with_a_holdout, _shadow_catcher, _skin, _linked_lamps,
        _fire_and_a_fine_emitter_in_a_clipped_orthographic_view,
        pytest.param(_hard(hard_light.tubes_in_fog), id="tubes_in_fog"),
        pytest.param(_hard(hard_light.hdri_on_a_dome), id="hdri_on_a_dome"),
        pytest.param(_hard(hard_light.dim_room_in_fog), id="dim_room_in_fog", marks=pytest.mark.exhaustive),
    ],
)  # fmt: skip
def test_each_kind_of_scene(build):
    build()
    assert error() < LIMIT


def test_more_samples_keep_lowering_the_error():
    _yard()
    b.ball(1, (0, 0, 1), material=rooms.paint((0.7,) * 3, 0.5))
    r.use_cycles(2048, 8)
    few, many = (r.alchemy(samples=count, use_radiance_cache=False)["combined"] for count in (8, 128))
    wanted = r.render_with("CYCLES")["combined"]
    # Sixteen times the samples leave a quarter of the noise, or less.
    assert r.relative_error(many, wanted) < 0.3 * r.relative_error(few, wanted)


@pytest.mark.parametrize("paths", [{"DIRECT", "INDIRECT"}, {"INDIRECT"}, exhaustive({"DIRECT"})])
def test_a_light_map(paths):
    floor = _yard()
    floor.scale = (0.1,) * 3
    b.cube(1, (0, 0, 0.8), material=b.matte((0.8, 0.2, 0.1)))
    b.assign(b.scene().alchemy_ao, use_radiance_cache=False, samples=64)
    found = baking.both(baking.target_image(32, floor), "DIFFUSE", 256, pass_filter=paths)
    assert r.relative_error(*(glassware.blocks(texels.reshape(32, 32, 3), 16) for texels in found)) < LIMIT
