"""The rarer lobes against Cycles. Many materials share a picture, so that its programs compile once."""

import glassware
import lobe_cases as cases
import numpy as np
import pytest
from support import eroded, exhaustive, warnings

from blender_alchemy_ao.nodes.catalog.lobes import DIFFUSE_MULTISCATTERS
from blender_alchemy_ao.renders import final_render
from blender_alchemy_ao.renders.workshop import workshop_for
from harness import baking, rooms, soft_scenes
from harness import building as b
from harness import rendering as r

CELL, COLUMNS, SPACING = 64, 6, 2.6
ALL = [*cases.MATERIALS, *cases.HAIR]
# Checked on every version of Blender, since their inputs or formulas are the likeliest to change.
CHANGEABLE = ["rough_diffuse", "film", "skin", "velvet"]
WHITE = (1, 1, 1)


def _places(count):
    rows = -(-count // COLUMNS)
    b.resize((CELL * COLUMNS, CELL * rows))
    b.camera((0, -30, 0), (0, 0, 0), type="ORTHO", ortho_scale=SPACING * COLUMNS)
    cells = (divmod(number, COLUMNS) for number in range(count))
    return [((x + 0.5 - COLUMNS / 2) * SPACING, 0, (y + 0.5 - rows / 2) * SPACING) for y, x in cells]


def _cells(picture):
    return [cell for row in np.vsplit(picture, len(picture) // CELL) for cell in np.hsplit(row, COLUMNS)]


def _shelf(names):
    b.assign(b.scene().render, film_transparent=True)
    b.assign(b.scene().cycles, film_transparent_glass=True)
    return [cases.thing(name, place, fur=700) for name, place in zip(names, _places(len(names)), strict=True)]


def _misses(names, mirrored=False):
    r.use_cycles(96, 8)  # first, since both engines follow its Clamp Indirect Light
    ours = r.alchemy()["combined"]
    assert not warnings()
    pictures = (
        image[:, ::-1] if mirrored else image for image in (ours, r.render_with("CYCLES")["combined"])
    )
    cells = zip(names, *map(_cells, pictures), strict=False)
    errors = {name: r.relative_error(glassware.blocks(a, 8), glassware.blocks(c, 8)) for name, a, c in cells}
    return {name: round(error, 3) for name, error in errors.items() if not error <= cases.limit_of(name)}


def test_under_lamps():
    # A bubble shows nothing but glints there, too rare for so few of Cycles' samples.
    names = [name for name in ALL if name != "bubble"]
    _shelf(names)
    b.world((0, 0, 0))
    cases.lamps(10)
    assert _misses(names) == {}


@pytest.mark.parametrize(
    "names", [pytest.param(ALL, id="all"), pytest.param(CHANGEABLE, id="few", marks=pytest.mark.core)]
)
def test_under_the_world(names):
    _shelf(names)
    b.hdri("courtyard")
    assert _misses(names) == {}


def test_in_a_mirror():
    _shelf(ALL)
    b.world((0.03, 0.03, 0.03))
    cases.lamps(10)
    # The lamps' light by way of the mirror is too noisy in Cycles.
    hidden = dict.fromkeys(
        ("visible_shadow", "visible_diffuse", "visible_glossy", "visible_transmission"), False
    )
    b.assign(glassware.sheet(glassware.mirror(), -40, 20), **hidden)
    b.aim(b.scene().camera, (0, -40, 0))
    assert _misses(ALL, mirrored=True) == {}


def test_through_glass():
    _shelf(ALL)
    b.hdri("courtyard")
    # One that reflects nothing, so that its own picture does not count as theirs.
    glassware.pane(glassware.glass(kind="BsdfRefraction"), (0, -28, 0), 20)
    misses = _misses(ALL)
    assert misses.keys() <= {"bubble", "coat_normal"}
    if misses:
        pytest.xfail(f"A rim behind glass is off, as docs/materials.md says: {misses}")


def test_each_lobe_keeps_its_energy_in_a_white_furnace():
    principled = {"Base Color": WHITE}
    metal = principled | {"Metallic": 1}
    glossy = ("BsdfAnisotropic", {"Color": WHITE, "Roughness": 0.6})
    shaders = {
        "subsurface": cases.shader(cases.P, principled | {"Subsurface Weight": 1, "Subsurface Scale": 3}),
        "sheen": cases.shader(cases.P, principled | {"Sheen Weight": 1}),
        "film": cases.shader(
            cases.P, {"Transmission Weight": 1, "Roughness": 0, "Thin Film Thickness": 400} | principled
        ),
        "anisotropy": cases.shader(cases.P, metal | {"Anisotropic": 1}),
        "two lobes": cases.mix(0.5, glossy, ("BsdfAnisotropic", {"Color": WHITE, "Roughness": 0.1})),
        "toon": cases.shader("BsdfToon", {"Color": WHITE, "Size": 0.7, "Smooth": 0}),
        "translucent": cases.mix(
            0.5, ("BsdfDiffuse", {"Color": WHITE}), ("BsdfTranslucent", {"Color": WHITE})
        ),
        "hair": cases.shader(
            "BsdfHairPrincipled",
            {"Absorption Coefficient": (0, 0, 0)},
            parametrization="ABSORPTION",
            model="CHIANG",
        ),
    }
    if DIFFUSE_MULTISCATTERS:
        shaders["rough diffuse"] = cases.shader("BsdfDiffuse", {"Color": WHITE, "Roughness": 1})
    b.world()
    for (name, shader), place in zip(shaders.items(), _places(len(shaders)), strict=True):
        if name == "hair":
            roots = np.linspace((-1, 0, 0.6), (1, 0, 0.6), 5) + place
            soft_scenes.strands(roots, np.array([(0, -0.3, -0.5)]), 1.5, 0.12, shader())
        elif name == "translucent":
            b.plane(2, place, material=shader(), rotation_euler=(1, 0, 0))
        else:
            b.ball(1, place, material=shader())
    passes = r.alchemy("depth")
    covered = _cells(eroded(np.abs(passes["depth"] - 30) < 2))
    means = {
        name: cell[mask, :3].mean() if name != "film" else cell[20:44, 20:44, :3].mean()
        for name, cell, mask in zip(shaders, _cells(passes["combined"]), covered, strict=False)
    }
    assert means == pytest.approx(dict.fromkeys(shaders, 1), abs=0.05)


@pytest.mark.parametrize("name", ["translucent", "skin", "velvet"])
def test_in_a_bake(name):
    b.world((0.2, 0.2, 0.2))
    cases.lamps()
    thing = cases.thing(name)
    b.apply_modifiers(thing)
    baking.unwrap(thing)
    ours, theirs = baking.both(baking.target_image(96, thing), "COMBINED", 128)
    assert r.relative_error(ours, theirs) < cases.limit_of(name)


@pytest.mark.parametrize("source", ["sun", exhaustive("sky"), "bulb"])
def test_a_curtain_or_a_lampshade_lights_the_room(source):
    cloth = cases.mix(0.6, ("BsdfDiffuse", {}), ("BsdfTranslucent", {"Color": (0.9, 0.7, 0.5)}))()
    rooms.room((4, 4, 2.5), 0.1, b.matte(), windows=[(-1, 1, 0.8, 2.2)])
    b.assign(glassware.sheet(cloth, 2.05, 2.4).location, z=1.4)
    b.world((1, 1, 1) if source == "sky" else (0, 0, 0))
    if source == "sun":
        b.lamp("SUN", (1, 3, 2), energy=5)
    if source == "bulb":
        b.ball(0.3, (0.5, 0.5, 1.2), 16, material=cloth)
        b.ball(0.05, (0.5, 0.5, 1.2), 8, material=rooms.glow(WHITE, 100))
    b.camera((1.5, -1.8, 1.3), (-1, 1, 1), lens=20)
    passes, theirs = r.alchemy("diffuse_color"), r.cycles(samples=256, bounces=8)["combined"]
    is_wall = glassware.blocks(np.abs(passes["diffuse_color"][..., 2:3] - 0.8), 8)[..., 0] < 1e-3
    assert (
        r.relative_error(glassware.blocks(passes["combined"], 8), glassware.blocks(theirs, 8), is_wall)
        < cases.LIMIT
    )


def test_light_spreads_under_a_surface_across_the_seams_of_tiles():
    b.resize((330, 260))
    b.world((0, 0, 0))
    b.lamp("SUN", (1, 0, 3), angle=0)
    b.cube(8, (0, 0, -4), material=cases.MATERIALS["subsurface"]())
    for x in (-1.5, 0, 1.5):
        b.cube(1, (x, 0, 3), scale=(0.5, 20, 0.1), visible_camera=False, rotation_euler=(0, 0, 0.5))
    b.camera((0, -0.1, 6), (0, 0, 0))
    whole = r.alchemy(**r.PLAIN)["combined"]
    is_dim = (whole[..., 0] > 0.02 * whole.max()) & (whole[..., 0] < 0.3 * whole[..., 0].max())
    # Red goes farthest, so it alone is found deep in a sharp shadow.
    assert np.median(whole[is_dim, 2] / whole[is_dim, 0]) < 0.1 * cases.ORANGE[2] / cases.ORANGE[0]
    assert np.abs(glassware.blocks(r.alchemy(memory_budget=12)["combined"] - whole, 8)).max() < 0.01


def test_hair_that_is_thinner_than_a_pixel_is_smooth():
    b.resize((96, 96))
    b.world()
    b.camera((0, -4, 0), (0, 0, 0), type="ORTHO", ortho_scale=1)
    ends = [(x + lean, 0, z) for x in np.linspace(-0.4, 0.3, 8) for lean, z in ((0, -0.6), (0.1, 0.6))]
    soft_scenes.curves(np.reshape(ends, (-1, 2, 3)), np.full(2, 0.1 / 96), cases.HAIR["dark"]())
    b.scene().render.film_transparent = True
    passes = r.alchemy()
    # Each row of pixels crosses the eight strands, which are a fifth of a pixel wide.
    each = np.array([part.sum(axis=1) for part in np.split(passes["combined"][..., 3], [48], axis=1)])
    assert each.sum(axis=0).mean() == pytest.approx(8 * 0.2, rel=0.1)
    assert each.std(axis=1).max() < 0.1 * each.mean()


def test_a_scene_without_them_has_no_lobes_map():
    b.world()
    b.camera()
    shader = b.ball(material=b.material()).active_material.node_tree.nodes["Shader"]

    def held(**inputs):
        for name, value in inputs.items():
            shader.inputs[name.replace("_", " ")].default_value = value
        workshop_for(is_preview=False).pipeline = None
        r.alchemy(samples=1)
        return final_render.latest_target_bytes()

    plain = held()
    assert (
        held(Sheen_Roughness=0.2, Subsurface_Scale=1, Anisotropic_Rotation=0.2, Thin_Film_Thickness=300)
        == plain
    )
    assert held(Sheen_Weight=1) > plain


def test_more_lobes_than_a_point_can_hold_give_a_warning():
    b.camera()
    weights = dict.fromkeys(("Subsurface Weight", "Sheen Weight", "Anisotropic"), 0.5)
    b.ball(material=cases.mix(0.5, (cases.P, weights), ("BsdfToon", {}))())
    r.alchemy(samples=1, debug_view="AO")
    assert not warnings()
    b.ball(material=cases.mix(0.5, (cases.P, weights), ("BsdfHair", {}))())
    r.alchemy()
    assert ["more kinds of lobe" in warning for warning in warnings()] == [True]
