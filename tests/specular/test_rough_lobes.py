"""A rough lobe has one ray in each pixel, and their weighted mean is the whole lobe's light."""

import numpy as np
import pytest
from glassware import blocks

from harness import building as b
from harness import rendering as r
from harness import rooms

LIMIT = 0.12  # as for any reflection


def _floor_seen_low(material):
    """The floor fills the frame, and mirrors what lies about 10° up, toward +Y."""
    b.resize((160, 88))
    b.plane(40, material=material)
    b.camera((0, -3, 0.53), (0, 0, 0), lens=400)


def _error():
    wanted = r.cycles(samples=128, bounces=8)["combined"]
    return r.relative_error(blocks(r.alchemy()["combined"]), blocks(wanted))


@pytest.mark.parametrize("lobe", ["base", "coat"])
def test_at_a_low_angle_the_steeper_rays_reflect_less(lobe):
    coat = {"Specular IOR Level": 0, "Coat Weight": 1, "Coat Roughness": 0.2}
    inputs = {"Base Color": (0, 0, 0), **(coat if lobe == "coat" else {"Roughness": 0.2})}
    _floor_seen_low(b.material(inputs=inputs))
    b.world((0, 0, 0))
    rooms.box((-20, 10, 2.2), (20, 10.1, 20), rooms.glow((1, 1, 1), 1))
    assert _error() <= LIMIT


@pytest.mark.core
def test_a_wall_takes_the_light_of_the_sky_that_it_hides():
    _floor_seen_low(rooms.paint((0.9, 0.9, 0.9), 0.2, 1))
    tree = b.world().node_tree
    up = b.node(tree, "SeparateXYZ", {0: b.node(tree, "TexCoord").outputs["Generated"]}).outputs[2]
    glow = b.node(tree, "MapRange", {0: up, 1: 0.05, 2: 0.15, 3: 10, 4: 1})
    b.feed(tree, tree.nodes["Background"].inputs["Strength"], glow.outputs[0])
    rooms.box((-20, 10, 0), (20, 10.1, 1.5), b.matte((0, 0, 0)))
    assert _error() <= LIMIT


def test_a_flat_mirror_does_not_smear_a_lamp_over_a_glossy_floor():
    _floor_seen_low(rooms.paint((0.1, 0.1, 0.1), 0.2))
    b.world((0.2, 0.2, 0.2))
    rooms.box((-3, 1, 0), (3, 1.1, 3), rooms.paint((0.9, 0.9, 0.9), 0, 1))
    b.lamp("POINT", (1.5, -3, 1), energy=100, shadow_soft_size=0.3)
    assert _error() <= LIMIT


def test_partial_samples_add_no_stripes_to_a_blurred_reflection():
    b.resize((640, 120))
    b.world((0, 0, 0))
    b.plane(30, material=rooms.paint((0.9, 0.9, 0.9), 0.2, 1))
    for x in np.linspace(-1, 1, 9):
        b.ball(0.04, (x, 2, 1), 12, material=rooms.glow((1, 1, 1), 5))
    b.camera((0, -3, 1.5), (0, 0, 0))

    def grain_of(**settings):
        picture = r.alchemy(**settings)["combined"][..., 0]
        return np.abs(np.diff(picture, 2, axis=0)).mean()

    assert grain_of(samples=20, shading_interval=10) < 1.1 * grain_of(samples=2, shading_interval=1)
