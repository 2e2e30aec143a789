"""Direct light and its shadows."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from support import FAR, animate, corner_scene, needs, pixel_of, work_per_frame

from blender_alchemy_ao.data.scene import Lamp
from blender_alchemy_ao.passes.lamps import lamp_parts, shadows
from blender_alchemy_ao.renders import final_render
from blender_alchemy_ao.renders.workshop import workshop_for
from harness import building as b
from harness import rendering as r

ABOVE = (2.5, 1, 4)
LAMPS = {
    "sun": ("SUN", {"energy": 3}),
    "wide sun": ("SUN", {"energy": 3, "angle": 0.3, "color": (1, 0.6, 0.3)}),
    "point": ("POINT", {"energy": 500, "shadow_soft_size": 0}),
    "large point": ("POINT", {"energy": 500, "shadow_soft_size": 0.5}),
    "sphere": ("POINT", {"energy": 500, "shadow_soft_size": 0.5, "use_soft_falloff": False}),
    "spot": ("SPOT", {"energy": 800, "spot_size": 0.9, "spot_blend": 0.4, "shadow_soft_size": 0.05}),
    "wide spot": ("SPOT", {"energy": 800, "spot_size": 2.6, "spot_blend": 1.0, "shadow_soft_size": 0.2}),
    "square": ("AREA", {"energy": 150, "size": 1}),
    "rectangle": ("AREA", {"energy": 150, "shape": "RECTANGLE", "size": 2, "size_y": 0.7}),
    "disk": ("AREA", {"energy": 150, "shape": "DISK", "size": 1.5}),
    "ellipse": ("AREA", {"energy": 150, "shape": "ELLIPSE", "size": 0.5, "size_y": 1.5}),
    "narrow spread": ("AREA", {"energy": 50, "size": 1, "spread": 1.0}),
}
CORE = ("sun", "large point", "spot", "narrow spread")


def _stage(scale=1.0):
    corner_scene(scale, lens=35)
    b.world((0, 0, 0))
    b.resize((128, 96))
    b.scene().objects["Ball"].data.materials[0] = b.material(
        inputs={"Base Color": (0.7, 0.3, 0.2), "Roughness": 0.4}
    )


def _lamp(name, place=ABOVE, **values):
    kind, defaults = LAMPS[name]
    return b.lamp(kind, place, **defaults | values)


def _error():
    return r.relative_error(r.alchemy()["combined"], r.cycles(samples=128)["combined"])


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.core] * (name in CORE)) for name in LAMPS]
)
@pytest.mark.plain_product
def test_a_lamp_and_its_shadow_match_cycles(name):
    _stage()
    _lamp(name)
    assert _error() <= (0.08 if LAMPS[name][0] == "AREA" else 0.05)


@pytest.mark.parametrize("name", ["sun", "large point", "square", "disk"])
@pytest.mark.parametrize("roughness", [0.25, 0.6])
def test_highlights_match_cycles(name, roughness):
    b.world((0, 0, 0))
    b.plane(20, material=b.material(inputs={"Metallic": 1, "Roughness": roughness}))
    b.camera((0, -4, 3), (0, 0, 0), lens=30)
    _lamp(name, (0, 4, 3))
    assert _error() <= 0.15


@pytest.mark.plain_product
def test_a_low_caster_keeps_its_shadow_in_the_penumbra_of_a_high_one():
    b.world((0, 0, 0))
    b.plane(20, material=b.matte())
    b.plane(6, (3.3, 0, 6)).visible_camera = False
    b.plane(0.2, (0, 0, 0.2)).visible_camera = False
    b.lamp("SUN", (0, 0, 10), angle=0.3, energy=3)
    b.camera((0, -1, 2), (0, 0, 0))
    ours, theirs = r.alchemy()["combined"][..., 0], r.cycles(samples=128)["combined"][..., 0]
    assert theirs[pixel_of((0, 0, 0))] < 0.01
    assert ours[pixel_of((0, 0, 0))] < 0.05 * theirs[pixel_of((-0.2, 0, 0))]
    assert r.relative_error(ours, theirs) < 0.08


@pytest.mark.parametrize("name", ["point", "square"])
@pytest.mark.plain_product
def test_a_lamp_among_the_objects_shadows_in_every_direction(name):
    _stage()
    _lamp(name, (0.6, 0.9, 1.0), energy=60)
    assert _error() <= 0.08


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("square", {"size": 3}),
        ("disk", {"size": 3}),
        ("rectangle", {"size": 4, "size_y": 0.2}),
        pytest.param("sun", {"angle": 1.05}, marks=pytest.mark.core),
        ("point", {"shadow_soft_size": 1.2}),
    ],
)
@pytest.mark.plain_product
def test_a_large_lamp_behind_the_objects_keeps_their_shadows(name, values):
    _stage()
    _lamp(name, (-2, 3, 2), **values)
    theirs = r.cycles(samples=128)["combined"]
    split, whole = (r.relative_error(r.alchemy(shadow_parts=n)["combined"], theirs) for n in (8, 1))
    assert split <= 0.05
    assert split < 0.75 * whole


@pytest.mark.parametrize("is_round", [False, True])
@pytest.mark.parametrize("half_size", [(1, 1), (0.3, 1), (1, 0.02)])
def test_parts_lie_inside_their_lamp(half_size, is_round):
    axes = ((1, 0, 0), (0, 1, 0), (0, 0, 1))
    lamp = Lamp("AREA", (0, 0, 0), axes, (1, 1, 1), 1, half_size, is_round, spread=math.pi / 2)
    near = SimpleNamespace(casters=np.array([True]), boxes=np.zeros((1, 2, 3)))
    for most in range(3, 17):
        places = np.array([part.position[:2] for part in lamp_parts.split([lamp], near, most)[0]])
        assert len(places) == most
        assert np.linalg.norm(places / half_size, 2 if is_round else np.inf, axis=1).max() < 1


def test_parts_change_nothing_where_there_is_no_shadow():
    b.world((0, 0, 0))
    b.plane(20, material=b.material(inputs={"Metallic": 0.5, "Roughness": 0.2}))
    b.camera((0, -4, 3), (0, 0, 0), lens=30)
    _lamp("disk", (0, 4, 3), size=4)
    split, whole = (r.alchemy(samples=1, shadow_parts=n)["combined"] for n in (8, 1))
    assert np.allclose(split, whole, rtol=1e-3)


def test_many_large_lamps_share_a_limited_number_of_parts(tmp_path, scene):
    _stage()
    for i in range(6):
        _lamp("square", (2 * math.cos(i), 2 * math.sin(i), 3), size=3)
    animate(scene.camera, "location", (3, -4, 2.6), (3, -5, 2.6))
    first, second = work_per_frame(tmp_path, 2)
    assert 6 < first["shadow_maps"] <= 6 + lamp_parts.MOST_EXTRA_PARTS
    assert not second["shadow_maps"]


@pytest.mark.parametrize(
    ("name", "scale"), [("square", (-1, 1, 1)), ("square", (2, -0.5, 1)), ("spot", (-1, 0.5, 1))]
)
@pytest.mark.plain_product
def test_a_mirrored_or_scaled_lamp_matches_cycles(name, scale):
    _stage()
    _lamp(name).scale = scale
    assert _error() <= 0.08


@pytest.mark.plain_product
def test_lamps_instanced_on_vertices_each_shine_from_their_own_place():
    _stage()
    holder = b.plane(4, (0, 0, 3), instance_type="VERTS", show_instancer_for_render=False)
    _lamp("point", (0, 0, 0), energy=100).parent = holder
    assert _error() <= 0.05


@needs(4, 5)
@pytest.mark.parametrize("name", ["wide sun", "large point", "rectangle"])
@pytest.mark.plain_product
def test_exposure_temperature_and_normalize_match_cycles(name):
    _stage()
    _lamp(name, exposure=-1.5, use_temperature=True, temperature=3500, normalize=False)
    assert _error() <= 0.08


@pytest.mark.plain_product
def test_a_lamp_takes_its_colour_from_nodes():
    _stage()
    tree = b.nodes_of(_lamp("point").data)
    b.feed(tree, tree.nodes["Emission"].inputs["Color"], b.node(tree, "Blackbody", {0: 3000}).outputs[0])
    tree.nodes["Emission"].inputs["Strength"].default_value = 2
    assert _error() <= 0.05
    b.feed(tree, tree.nodes["Emission"].inputs["Color"], b.node(tree, "TexNoise").outputs["Color"])
    assert _error() <= 0.05


@pytest.mark.plain_product
def test_the_part_of_a_lamp_that_is_sunk_in_a_ceiling_gives_no_light():
    b.world((0, 0, 0))
    b.plane(material=b.matte())
    b.cube(1, (0, 0, 3.2), scale=(9, 9, 0.4), material=b.matte((0, 0, 0)))
    b.lamp("AREA", (0, 0, 2.96), (1.5, 0, 0), energy=50, size=0.6)
    b.camera((0, -2, 2), (0, 0, 0))
    assert r.relative_error(r.alchemy()["combined"], r.cycles(samples=256)["combined"]) < 0.15


@pytest.mark.parametrize("switch", ["lamp", "object"])
@pytest.mark.plain_product
def test_shadow_switches(switch, scene):
    _stage()
    lamp = _lamp("sun", (0, 3, 3))
    place = pixel_of((-0.5, -0.9, 0))
    assert r.alchemy()["combined"][place][0] == 0
    b.assign(lamp.data, use_shadow=False) if switch == "lamp" else b.assign(
        scene.objects["Cube"], visible_shadow=False
    )
    assert r.alchemy()["combined"][place][0] > 0.4


@pytest.mark.plain_product
def test_cut_outs_and_partial_alpha_reach_the_shadow(scene):
    _stage()
    _lamp("sun")
    holed = b.material()
    checker = b.node(holed.node_tree, "TexChecker", {"Scale": 3})
    b.feed(holed.node_tree, holed.node_tree.nodes["Shader"].inputs["Alpha"], checker.outputs["Fac"])
    b.plane(2, (1, -1, 2), material=holed, visible_camera=False)
    b.plane(2, (3, 2, 2), material=b.material(inputs={"Alpha": 0.5}), visible_camera=False)
    assert _error() <= 0.05


@pytest.mark.parametrize(
    "change",
    [
        {"radius": 4},
        {"scale": 3, "contrast": 1},
        {"estimator": "VOXEL"},
        {"guard_band": 0.3},
        {"blur": "NONE", "taps": 2},
        {"use_bent_normals": True, "use_multi_bounce": True, "tint": (1, 0, 0), "use_half_resolution": True},
    ],
)
@pytest.mark.plain_product
def test_with_a_black_world_no_ao_setting_changes_a_pixel(change, scene):
    _stage()
    _lamp("large point")
    scene.objects["Cube"].data.materials[0] = b.material("Emission")
    before = r.alchemy()["combined"]
    assert np.array_equal(r.alchemy(**change)["combined"], before)


@pytest.mark.core
def test_combined_is_ao_times_ambient_plus_direct_plus_emission(scene):
    _stage()
    b.hdri("sunrise")
    _lamp("large point")
    scene.objects["Cube"].data.materials[0] = b.material(
        inputs={"Emission Color": (1, 0.5, 0), "Emission Strength": 2}
    )
    p = r.alchemy("ao", "ambient", "direct", "emission", "depth", samples=1)
    assert p["ao"].min() < 0.7
    assert min(p[name].max() for name in ("ambient", "direct", "emission")) > 0.1
    rebuilt = p["ao"][..., None] * p["ambient"] + p["direct"] + p["emission"]
    assert np.allclose(
        p["combined"][..., :3][p["depth"] < FAR], rebuilt[p["depth"] < FAR], rtol=1e-4, atol=1e-5
    )


@pytest.mark.core
@pytest.mark.parametrize("name", ["sun", "point"])
def test_a_lamp_of_no_size_gives_the_hard_shadow(name):
    _stage()
    _lamp(name, **({"angle": 0} if name == "sun" else {}))
    hard, pcf, pcss = (r.alchemy(shadow_filter=kind)["combined"] for kind in ("HARD", "PCF", "PCSS"))
    assert np.abs(pcss - hard).max() < 1e-5
    assert np.abs(pcf - hard).max() < 1e-5


def test_pcf_is_softer_than_hard_and_harder_than_a_large_lamp():
    _stage()
    _lamp("large point")
    scene = b.scene()
    scene.alchemy_ao.shadow_resolution = 256
    steps = [
        np.sum(np.diff(r.alchemy(shadow_filter=kind)["combined"][:30, :, 0]) ** 2)
        for kind in ("HARD", "PCF", "PCSS")
    ]
    assert steps[0] > steps[1]
    assert steps[0] > steps[2]


@pytest.mark.parametrize("kind", ["SUN", "POINT"])
@pytest.mark.parametrize(("size", "height"), [(0.05, 2), (0.1, 1), (0.1, 2)])
@pytest.mark.plain_product
def test_the_penumbra_is_as_wide_as_geometry_says(kind, size, height):
    b.resize((400, 8))
    b.world((0, 0, 0))
    b.plane(10, material=b.matte())
    b.plane(4, (-2, 0, height), visible_camera=False)
    b.camera((0, 0, 9), (0, 0, 0), type="ORTHO", ortho_scale=2)
    lamp = b.lamp(
        kind,
        (0, 0, 6),
        **({"angle": 2 * math.atan(size)} if kind == "SUN" else {"shadow_soft_size": 4 * size}),
    )
    width = 2 * size * height * (1 if kind == "SUN" else 4 / (6 - height))
    shadowed = r.alchemy()["combined"][..., 0].mean(axis=0)
    lamp.data.use_shadow = False
    lit = shadowed / r.alchemy()["combined"][..., 0].mean(axis=0)
    # A disc goes from 10% to 90% uncovered over 0.687 of its width.
    measured = ((lit > 0.1) & (lit < 0.9)).sum() * 2 / 400 / 0.687
    assert measured == pytest.approx(width, rel=0.25)


@pytest.mark.parametrize("scale", [0.001, 1, 1000])
@pytest.mark.parametrize("kind", ["SUN", "POINT"])
def test_no_acne_and_no_gap_at_contact(scale, kind):
    _stage(scale)
    lamp = b.lamp(
        kind,
        np.array((-1, 6, 2.5)) * scale,
        **({} if kind == "SUN" else {"energy": 1000 * scale**2, "shadow_soft_size": 0.05 * scale}),
    )
    b.resize((256, 192))
    passes = r.alchemy("position", "normal", samples=1)
    lamp.data.use_shadow = False
    lit = passes["combined"][..., 0] / np.maximum(r.alchemy()["combined"][..., 0], 1e-12)
    x, y, z = np.moveaxis(passes["position"] / scale, -1, 0)
    floor = (np.abs(z) < 1e-3) & (passes["normal"][..., 2] > 0.9)
    assert lit[floor & (y > 1.5)].min() > 0.98
    assert lit[(z > 1.399) & (passes["normal"][..., 2] > 0.9)].min() > 0.98
    behind_cube = floor & (np.abs(x + 0.5) < 0.5) & (y < -0.4) & (y > -0.6)
    assert behind_cube.sum() > 20
    assert lit[behind_cube].max() < 0.05


@pytest.mark.plain_product
def test_a_sun_shadow_is_sharp_near_the_camera_in_a_large_scene(scene):
    _stage()
    scene.objects["Plane"].scale = (200,) * 3
    scene.camera.data.clip_end = 5000
    b.aim(scene.camera, (0, 0, 1.4))
    _lamp("sun")
    assert _error() <= 0.03


def test_a_map_is_redrawn_only_when_its_lamp_or_a_caster_changes(scene, tmp_path):
    _stage()
    moving, still = _lamp("point"), _lamp("spot", (-3, 1, 4))
    ghost = b.cube(0.2, visible_shadow=False)
    animate(scene.camera, "location", (3, -4, 2.6), *[(3, -5, 2.6)] * 4)
    animate(still.data, "energy", 100, 100, 300, 300, 300)
    animate(ghost, "location", (0, 0, 2), (0, 0, 2), *[(0, 1, 2)] * 3)
    animate(moving, "location", *[ABOVE] * 3, (2, 1, 4), (2, 1, 4))
    animate(scene.objects["Ball"], "location", *[(1, 0, 0.6)] * 4, (1.2, 0, 0.6))
    assert [frame["shadow_maps"] for frame in work_per_frame(tmp_path, 5)] == [2, 0, 0, 1, 2]


@pytest.mark.slow
@pytest.mark.plain_product
def test_a_hundred_lamps_fit_the_memory_budget(monkeypatch):
    _stage()
    for x, y in np.random.default_rng(0).uniform(-4, 4, (100, 2)):
        _lamp("point", (x, y, 2), energy=5)
    monkeypatch.setattr(final_render, "_MOST_KEPT_BYTES", math.inf)
    assert _error() <= 0.05
    assert 0 < workshop_for(is_preview=False).pipeline._sources._shadows.bytes <= shadows.MEMORY_BUDGET
