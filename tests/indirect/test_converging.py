"""Indirect light is clean, and more samples bring it closer to Cycles."""

import numpy as np
from indirect_scenes import WINDOW, blocks, room
from support import pixel_of

from harness import building as b
from harness import rendering as r
from harness import rooms


def test_more_samples_get_closer_to_cycles():
    b.resize((96, 72))
    b.world()
    b.plane(20, material=b.matte())
    b.menger_sponge(2, 2, (0, 0, 1), material=b.matte())
    b.camera((1.6, -3.4, 1.8), (0, 0, 0.9))
    wanted = blocks(r.cycles(samples=1024, bounces=8)["combined"])
    few, many = (r.relative_error(blocks(r.alchemy(samples=count)["combined"]), wanted) for count in (8, 64))
    assert many < 0.8 * few


def test_a_white_wall_has_no_mottle_and_no_firefly():
    room((WINDOW,), world=(4, 4, 4))
    b.resize((480, 272))
    b.camera((1.5, 0, 1.5), (-2, -0.4, 1.6), lens=70)
    wall = blocks(r.alchemy()["combined"], 8)[..., 1]
    around = (wall[2:, 1:-1] + wall[:-2, 1:-1] + wall[1:-1, 2:] + wall[1:-1, :-2]) / 4
    # A step of 8-bit grey is about 1%.
    assert np.abs(wall[1:-1, 1:-1] / around - 1).max() < 0.01


def test_a_slanted_edge_against_a_bright_window_is_smoother_than_its_samples():
    room((WINDOW,), world=(30, 30, 30), walls=b.matte((0.1, 0.1, 0.1)))
    b.resize((160, 120))
    b.plane(
        1,
        (0, 1.9, 1),
        scale=(2, 1, 1),
        rotation_euler=(np.pi / 2, 0.02, 0),
        material=rooms.glow((1, 1, 1), 0.1),
    )
    b.camera((0, 0, 1.5), (0, 2, 1.5), lens=70)

    def largest_step(**settings):
        picture = r.alchemy(**settings)["combined"][40:80, :, 1]
        return np.abs(np.diff(np.sqrt(picture / (1 + picture)).sum(axis=0))).max()

    # The plain product has the samples' own mean.
    assert largest_step() < 2 / 3 * largest_step(**r.PLAIN)


def test_a_sliver_that_the_first_sample_misses_has_its_own_light():
    """The side of a window bar, half a pixel wide, is lit by the sky that its front does not see."""
    room((WINDOW,), world=(4, 4, 4))
    b.resize((120, 160))
    b.cube(1, (0, 2.02, 1.5), scale=(0.1, 0.03, 1.1), rotation_euler=(0, 0.02, 0), material=b.matte())
    b.scene().render.film_transparent = True
    b.camera((0.25, 0, 1.5), (0, 2, 1.5), lens=80)
    column = pixel_of((0.05, 2.02, 1.5))[1]
    rows = r.alchemy(samples=32, shading_interval=32)["combined"][10:-10, column - 5 : column + 6, 1].sum(
        axis=1
    )
    assert rows.min() > 0.7 * np.median(rows)
