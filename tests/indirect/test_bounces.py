"""Bounced and emitted light against Cycles, and how it joins AO."""

import numpy as np
import pytest
from indirect_scenes import SIZE, WINDOW, blocks, error_against_cycles, room
from support import corner_scene, pixel_of

from harness import building as b
from harness import rendering as r
from harness import rooms


def _sunny_hdri():
    b.hdri("sunrise", turn=235)


SOURCES = {
    "window": lambda: b.world(),
    "panel": lambda: b.plane(1, (0.3, 0.2, 2.4), material=rooms.glow((1, 0.9, 0.7), 8)),
    "bulb": lambda: b.ball(0.05, (1.2, 1.2, 2.0), 16, material=rooms.glow((1, 0.9, 0.7), 400)),
    "spot": lambda: b.lamp("SPOT", (0.5, 0.5, 2.3), (0.5, 0.5, 0), energy=300, spot_size=0.6),
    "point": lambda: b.lamp("POINT", (1, 1, 1.9), energy=40),
    "area under the ceiling": lambda: b.lamp("AREA", (0, 0, 2.495), (0, 0, 0), energy=30, size=0.6),
    "sun": lambda: b.lamp("SUN", (0.5, 4, 4), energy=10),
    "the HDRI's sun": _sunny_hdri,
}


@pytest.mark.parametrize("source", SOURCES)
def test_a_room_is_lit_as_in_cycles(source):
    room((WINDOW,) if source == "window" or "sun" in source else ())
    SOURCES[source]()
    assert error_against_cycles(128) <= 0.15


@pytest.mark.parametrize("bounces", [0, 1, 3])
def test_each_bounce_adds_what_it_does_in_cycles(bounces):
    room()
    SOURCES["point"]()
    ours = r.alchemy(bounces=bounces)["combined"][..., :3].mean()
    assert ours == pytest.approx(r.cycles(samples=32, bounces=bounces)["combined"][..., :3].mean(), rel=0.07)


def test_an_emitter_lights_others_from_one_bounce():
    room()
    SOURCES["panel"]()
    floor = pixel_of((0.3, 0, 0))
    assert r.alchemy(bounces=0)["combined"][floor][0] == 0
    assert r.alchemy(bounces=1)["combined"][floor][0] > 0.2


@pytest.mark.core
@pytest.mark.parametrize("material", ["BsdfDiffuse", "BsdfPrincipled"])
def test_a_white_furnace_stays_white(material):
    corner_scene()
    white = b.material(material, {0: (1, 1, 1)})
    b.menger_sponge(1, 1, (0.3, -1.5, 0.5), material=white)
    for obj in b.scene().objects:
        if obj.type == "MESH":
            obj.data.materials[0] = white
    picture = r.alchemy(bounces=8)["combined"][..., :3]
    assert picture.mean() == pytest.approx(1, abs=0.05)
    assert np.quantile(blocks(picture), 0.05) > 0.8


def test_a_bounce_takes_its_colour_from_the_texture():
    b.resize(SIZE)
    b.world((0, 0, 0))
    material = b.matte()
    texture = b.node(
        material.node_tree,
        "TexImage",
        image=b.image(np.array([[(1, 0, 0, 1), (0, 1, 0, 1)]])),
        interpolation="Closest",
    )
    b.feed(material.node_tree, material.node_tree.nodes["Shader"].inputs["Color"], texture.outputs[0])
    b.plane(4, material=material)
    b.cube(1, (0, 1, 1), scale=(4, 0.1, 2), material=b.matte())
    b.lamp("SUN", (0, 0, 5), energy=3)
    b.camera((0, -6, 1), (0, 0, 1))
    indirect = r.alchemy("indirect", samples=1)["indirect"]
    left, right = indirect[pixel_of((-1.2, 0.95, 0.4))], indirect[pixel_of((1.2, 0.95, 0.4))]
    assert left[0] > 4 * left[1] > 0
    assert right[1] > 4 * right[0] > 0
    assert np.allclose(r.alchemy(debug_view="INDIRECT")["combined"][..., :3], indirect[..., :3], atol=1e-5)
    assert not r.alchemy("indirect", **r.PLAIN)["indirect"][..., :3].any()


def test_combined_is_still_ao_times_ambient_plus_direct_and_emission():
    room((WINDOW,), world=(2, 2, 2))
    SOURCES["panel"]()
    SOURCES["point"]()
    p = r.alchemy("ao", "ambient", "direct", "emission", "depth", samples=1)
    rebuilt = p["ao"][..., None] * p["ambient"][..., :3] + p["direct"][..., :3] + p["emission"][..., :3]
    inside = p["depth"] < 1e9
    assert np.allclose(rebuilt[inside], p["combined"][inside][:, :3], rtol=1e-4, atol=1e-5)
    assert np.array_equal(p["ao"], r.alchemy("ao", **r.PLAIN)["ao"])


def test_the_sliders_still_shape_the_contact_shadows():
    corner_scene()
    settings = b.assign(b.scene().alchemy_ao, scale=0.7, contrast=6)
    usual = r.alchemy("ao", "ambient")
    contact, light = usual["ao"] < 0.8, usual["combined"][..., 0]
    for name, less, more in (("scale", 0.2, 1.4), ("contrast", 2, 12)):
        default = getattr(settings, name)
        lighter, darker = (r.alchemy("ambient", **{name: value}) for value in (less, more))
        assert lighter["combined"][contact, 0].mean() > 1.15 * light[contact].mean()
        assert darker["combined"][contact, 0].mean() < 0.85 * light[contact].mean()
        assert np.allclose(darker["ambient"], usual["ambient"], atol=1e-5)
        setattr(settings, name, default)
    # At the default scale the rays know the contacts, so the radius shapes what the other sliders add.
    wide, narrow = (r.alchemy(scale=1.4, radius=radius)["combined"][contact, 0].mean() for radius in (1, 0.2))
    assert narrow > 1.15 * wide


def test_a_corner_is_neither_darkened_nor_brightened_twice():
    corner_scene()
    ours = r.alchemy("ao")
    contact = ours["ao"] < 0.7
    wanted = r.cycles(samples=64, bounces=8)["combined"]
    assert ours["combined"][contact, 0].mean() == pytest.approx(wanted[contact, 0].mean(), rel=0.1)
    assert np.array_equal(r.alchemy(use_multi_bounce=True)["combined"], ours["combined"])


def test_a_metal_floor_throws_light_onward_and_not_back():
    b.resize(SIZE)
    b.world((0, 0, 0))
    b.plane(2, material=rooms.paint((0.9, 0.9, 0.9), 0.35, 1.0))
    for x in (-1.5, 1.5):
        b.cube(1, (x, 0, 1), scale=(0.1, 3, 2), material=b.matte())
    b.lamp("SPOT", (-1.2, 0, 1.2), (0, 0, 0), energy=100, spot_size=0.5)
    b.camera((0, -4, 1), (0, 0, 1), lens=30)
    wanted, ours = r.cycles(samples=256, bounces=8)["combined"], r.alchemy()["combined"]
    onward, back = (np.s_[:, columns, :3] for columns in (slice(46, 64), slice(0, 18)))
    assert ours[onward].mean() == pytest.approx(wanted[onward].mean(), rel=0.25)
    assert ours[onward].mean() > 3 * ours[back].mean()
