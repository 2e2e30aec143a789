"""Emissive meshes are lights."""

import numpy as np
import pytest
from indirect_scenes import SIZE, blocks, error_against_cycles, room
from support import geometry_nodes, pixel_of

from harness import building as b
from harness import glass_shapes, rooms
from harness import rendering as r

WARM = (1, 0.9, 0.7)


def _bulb(**values):
    return b.ball(0.03, (1.2, 1.2, 2.0), 16, material=rooms.glow(WARM, 1000), **values)


def _bulb_in_a_globe():
    b.ball(0.12, (1.2, 1.2, 2.0), 16, material=rooms.glow(WARM, 60))
    b.ball(0.2, (1.2, 1.2, 2.0), 24, material=glass_shapes.glass()).modifiers.new("Shell", "SOLIDIFY")


def _strip_in_a_cove():
    rooms.box((-2, -2, 2.1), (2, -1.8, 2.12), b.matte())
    rooms.box((-1.9, -1.92, 2.125), (1.9, -1.9, 2.13), rooms.glow(WARM, 100))


def _screen():
    """Its left half is red and its right half blue."""
    material = rooms.glow(WARM, 10)
    image = b.image(np.array([[(1, 0, 0, 1), (0, 0, 1, 1)]]))
    texture = b.node(material.node_tree, "TexImage", image=image, interpolation="Closest")
    b.feed(material.node_tree, material.node_tree.nodes["Shader"].inputs["Color"], texture.outputs[0])
    b.plane(1, (1.9, 0.8, 1.2), scale=(1, 2, 1), rotation_euler=(0, np.pi / 2, 0), material=material)


def _scattered(count):
    places = np.random.default_rng(0).uniform((0.8, 0.5, 2.2), (1.9, 1.9, 2.45), (count, 3))
    return b.add(b.mesh(places, np.zeros((0, 3))))


def _thousand_bulbs():
    b.ball(
        0.005,
        (0, 0, 0),
        12,
        material=rooms.glow(WARM, 40),
        parent=b.assign(_scattered(1000), instance_type="VERTS"),
    )


def _points():
    def glowing(tree, geometry):
        points = b.node(tree, "GeometryNodeMeshToPoints", {0: geometry, "Radius": 0.04}).outputs[0]
        return b.node(tree, "GeometryNodeSetMaterial", {0: points, "Material": rooms.glow(WARM, 30)}).outputs[
            0
        ]

    geometry_nodes(_scattered(20), glowing)


EMITTERS = {
    "a bare bulb": _bulb,
    "a mirrored bulb": lambda: _bulb(scale=(-1, 1, 1)),
    "a bulb in a glass globe": _bulb_in_a_globe,
    "a strip in a cove": _strip_in_a_cove,
    "a strip flush on a wall": lambda: rooms.box((1.998, -1.9, 2), (2, 1.9, 2.01), rooms.glow(WARM, 300)),
    "a screen": _screen,
    "a thousand bulbs": _thousand_bulbs,
    "a point cloud": _points,
}


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.core] * (name == "a screen")) for name in EMITTERS]
)
def test_a_room_is_lit_as_in_cycles(name):
    room()
    EMITTERS[name]()
    assert error_against_cycles(512 if "globe" in name or "cove" in name else 128) < 0.15


def _bulb_over_a_block():
    b.resize((128, 96))
    b.world((0, 0, 0))
    b.plane(20, material=b.matte())
    b.cube(0.2, (0, 0, 0.1), material=b.matte())
    b.camera((-0.2, 0, 3), (-0.2, 0.001, 0), type="ORTHO", ortho_scale=1)
    return b.ball(0.005, (1, 0, 0.6), 12, material=rooms.glow(WARM, 1e5))


def test_a_small_bulb_casts_a_sharp_shadow():
    _bulb_over_a_block()
    picture = r.alchemy()["combined"][..., 0]
    # The shadow's edge passes y = 0.133 here.
    assert picture[pixel_of((-0.2, 0.1, 0))] < 0.1 * picture[pixel_of((-0.2, 0.17, 0))]


def test_an_emitter_that_diffuse_rays_do_not_see_lights_nothing():
    _bulb_over_a_block().visible_diffuse = False
    assert r.alchemy()["combined"][..., :3].max() < 1e-4


def test_a_glowing_ground_lights_what_stands_on_it():
    """Each of its pieces is far larger than the ball."""
    b.resize(SIZE)
    b.world((0, 0, 0))
    b.plane(500, material=rooms.glow(WARM, 1))
    b.ball(1, (0, 0, 1.05), material=b.matte())
    b.camera((0, -3.2, 1), (0, 0, 1))
    assert error_against_cycles() < 0.05


def test_the_inside_of_a_glowing_shell_is_lit():
    b.resize(SIZE)
    b.world((0, 0, 0))
    b.ball(10, (0, 0, 0), 24, material=rooms.glow((1, 1, 1), 1))
    b.ball(1, (0, 0, 0), material=b.matte((0.5, 0.5, 0.5)))
    b.camera((0, -3, 0), (0, 0, 0))
    assert blocks(r.alchemy()["combined"])[4:8, 6:10] == pytest.approx(0.5, rel=0.05)


def test_cycles_clamp_dims_what_a_hidden_strip_bounces(scene):
    room()
    _strip_in_a_cove()
    scene.cycles.sample_clamp_indirect = 0
    whole = r.alchemy()["combined"][..., :3].mean()
    scene.cycles.sample_clamp_indirect = 1
    assert 0.1 * whole < r.alchemy()["combined"][..., :3].mean() < 0.8 * whole
