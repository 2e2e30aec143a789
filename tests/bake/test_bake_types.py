"""Each type of bake, against Cycles' or a formula."""

import bpy
import numpy as np
import pytest
from support import exhaustive

from harness import baking, rooms
from harness import building as b
from harness import rendering as r

LIT = {"DIRECT", "INDIRECT"}


def _monkey_on_a_floor(material=None):
    b.plane(20, (0, 0, -0.6), material=b.matte((0.7, 0.3, 0.2)))
    monkey = b.monkey((0, 0, 0), 1, material=material or b.matte(), rotation_euler=(-0.5, 0, 0.4))
    b.apply_modifiers(monkey)
    baking.unwrap(monkey)
    return monkey


def _varied_material():
    material = b.material(inputs={"Emission Strength": 2})
    tree = material.node_tree
    noise = b.node(tree, "TexNoise", {"Scale": 3, "Detail": 0})
    for name, output in (("Base Color", "Color"), ("Emission Color", "Color"), ("Roughness", "Fac")):
        b.feed(tree, tree.nodes["Shader"].inputs[name], noise.outputs[output])
    normal = b.node(tree, "NormalMap", {"Color": (0.7, 0.4, 0.9)}).outputs[0]
    b.feed(tree, tree.nodes["Shader"].inputs["Normal"], normal)
    return material


@pytest.mark.parametrize("radius", [0.3, pytest.param(2, marks=pytest.mark.core)])
def test_ao(scene, radius):
    scene.alchemy_ao.radius = radius
    ours, theirs = baking.both(baking.target_image(256, _monkey_on_a_floor()), "AO", 128)
    assert theirs.std() > 0.1
    assert r.rms(ours, theirs) < 0.04


@pytest.mark.parametrize("domain", ["POINT", "CORNER"])
def test_ao_on_vertices(domain):
    monkey = _monkey_on_a_floor()
    monkey.data.color_attributes.active_color = monkey.data.color_attributes.new("AO", "FLOAT_COLOR", domain)
    baking.cycles("AO", 512, target="VERTEX_COLORS")
    theirs = baking.colors_of(monkey)
    baking.alchemy("AO", target="VERTEX_COLORS")
    assert r.rms(baking.colors_of(monkey)[:, :3], theirs[:, :3]) < 0.025


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("EMIT", {}),
        ("ROUGHNESS", {}),
        ("POSITION", {}),
        ("DIFFUSE", {"pass_filter": {"COLOR"}}),
        ("COMBINED", {"pass_filter": {"EMIT"}}),
        ("NORMAL", {}),
        ("NORMAL", {"normal_space": "OBJECT", "normal_g": "NEG_Z", "normal_b": "POS_Y"}),
    ],
)
@pytest.mark.parametrize("scale", [(1, 1, 1), (-1, 2, 0.7)])
def test_what_the_material_holds(kind, options, scale):
    monkey = b.assign(_monkey_on_a_floor(_varied_material()), scale=scale)
    if options.get("normal_space") == "OBJECT":
        # Blender's bake skews these under an uneven scale, and its own Normal Map node then misreads them.
        monkey.scale = np.sign(scale)
    # Cycles adds up the samples of Position.
    ours, theirs = baking.both(baking.target_image(128, monkey), kind, 1, **options)
    assert np.abs(ours - theirs).mean() < 0.015


@pytest.mark.parametrize(
    ("kind", "lobes"),
    [
        pytest.param("COMBINED", {*LIT, "DIFFUSE", "GLOSSY", "EMIT"}, marks=pytest.mark.core),
        exhaustive("DIFFUSE", {*LIT, "COLOR"}),
        exhaustive("DIFFUSE", LIT),
        ("DIFFUSE", {"DIRECT"}),
        ("DIFFUSE", {"INDIRECT"}),
        ("SHADOW", LIT),
    ],
)
def test_light(kind, lobes):
    b.world((0.3, 0.4, 0.5))
    b.lamp("SUN", (2, -1, 3), energy=2, angle=0.1)
    b.lamp("POINT", (-2, -2, 1), energy=60, shadow_soft_size=0.2)
    b.cube(1, (-1.5, 1, 0), material=rooms.glow((1, 0.6, 0.2), 3))
    b.cube(0.8, (0.9, -0.5, 1.5), material=b.matte())
    monkey = _monkey_on_a_floor(rooms.paint((0.3, 0.6, 0.8), 0.5))
    ours, theirs = baking.both(baking.target_image(96, monkey), kind, 256, pass_filter=lobes)
    assert r.relative_error(ours, theirs) < 0.15
    assert ours.mean() == pytest.approx(theirs.mean(), rel=0.1)


def test_thickness_is_the_mean_chord_of_a_ball(scene):
    scene.alchemy_ao.radius = 4
    image = baking.target_image(64, b.ball(1.5))
    b.cube(1, (0, 0, 0))  # another object inside does not count
    baking.alchemy("THICKNESS")
    assert baking.pixels_of(image)[8:56, :, 0] == pytest.approx(4 / 3 * 1.5 / 4, abs=0.03)


@pytest.mark.parametrize("is_inside_out", [False, True])
def test_curvature_marks_ridges_light_and_creases_dark(is_inside_out):
    cube = b.cube(2, (0, 0, 0))
    if is_inside_out:
        cube.data.flip_normals()
    image = baking.target_image(128, cube)
    baking.wipe(image)
    baking.alchemy("POSITION", margin=0, use_clear=False)
    places = baking.pixels_of(image)
    baking.alchemy("CURVATURE")
    found, from_middle = (
        baking.pixels_of(image)[places[..., 3] > 0, 0],
        np.sort(np.abs(places[places[..., 3] > 0, :3]))[:, 1],
    )
    assert found[from_middle < 0.7] == pytest.approx(0.5, abs=0.005)
    assert ((found[from_middle > 0.95] - 0.5) * (-1 if is_inside_out else 1)).min() > 0.1


def test_a_bent_normal_leans_away_from_a_wall(scene):
    scene.alchemy_ao.radius = 1000
    b.plane(2000, (0.6, 0, 0), rotation_euler=(0, np.pi / 2, 0))
    image = baking.target_image(32, b.plane(1))
    baking.alchemy("BENT_NORMAL", normal_space="OBJECT")
    # Over a quarter of the sphere, the cosine-weighted mean direction is (-2 / pi, 0, 1).
    wanted = np.array([-2 / np.pi, 0, 1]) / np.hypot(2 / np.pi, 1)
    assert 2 * baking.pixels_of(image)[..., :3].mean(axis=(0, 1)) - 1 == pytest.approx(wanted, abs=0.02)


@pytest.mark.parametrize(("size", "place"), [(1e-3, (0, 0, 0)), (1e3, (0, 0, 0)), (1, (1e4, 0, 0))])
def test_ao_is_the_same_at_any_size_and_place(scene, size, place):
    monkey = b.monkey((0, 0, 0))
    image = baking.target_image(96, monkey)
    baking.alchemy("AO")
    usual = baking.pixels_of(image)
    b.assign(monkey, scale=(size,) * 3, location=place)
    scene.alchemy_ao.radius = size
    baking.alchemy("AO")
    assert r.rms(baking.pixels_of(image), usual) < 0.01


def test_the_sliders_shape_baked_ao(scene):
    image = baking.target_image(64, _monkey_on_a_floor())
    baking.alchemy("AO", margin=0)
    plain = baking.pixels_of(image)
    scene.alchemy_ao.relative_contrast = 2
    baking.alchemy("AO", margin=0)
    assert baking.pixels_of(image) == pytest.approx(plain**2, abs=1e-4)


def test_tiles_leave_no_trace(scene):
    image = baking.target_image(200, _monkey_on_a_floor())
    baking.alchemy("AO")
    whole = baking.pixels_of(image)
    scene.alchemy_ao.memory_budget = 1
    baking.alchemy("AO")
    assert r.rms(baking.pixels_of(image), whole) < 0.005


@pytest.mark.parametrize("how", ["extrusion", "smooth extrusion", "cage", "short rays"])
@pytest.mark.parametrize("kind", ["NORMAL", "AO"])
def test_selected_to_active(kind, how):
    high = b.ball(0.5, (0, 0, 0.55), material=b.matte(), scale=(1, 1.5, 1))
    floor, low = b.plane(4, (0, 0, 0.02), material=b.matte()), b.plane(2)
    b.cube(0.3, (0.7, 0.7, 0.5))  # not selected: it occludes, and is not baked
    options = {"cage_extrusion": 1.2, "use_cage": how in ("smooth extrusion", "cage")}
    if how == "cage":
        options["cage_object"] = b.plane(2.4, (0, 0, 1.3)).name
    options["max_ray_distance"] = 0.5 * (how == "short rays")
    image = baking.target_image(128, low)
    baking.select(high, floor, low)
    ours, theirs = baking.both(image, kind, 64, use_selected_to_active=True, **options)
    assert (len(ours) < 0.5 * 128**2) == (how == "short rays")
    assert np.abs(ours - theirs).mean() < 0.02


def test_baking_leaves_nothing_behind(scene):
    baking.target_image(32, b.cube())
    before = (
        [len(kind) for kind in (bpy.data.scenes, bpy.data.objects, bpy.data.cameras)],
        scene.render.engine,
    )
    baking.alchemy("AO")
    assert (
        [len(kind) for kind in (bpy.data.scenes, bpy.data.objects, bpy.data.cameras)],
        scene.render.engine,
    ) == before
