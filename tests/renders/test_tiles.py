"""The memory budget, and a GPU that refuses a texture."""

import itertools
import time
from functools import partial

import numpy as np
import pytest
from support import corner_scene, warnings

from blender_alchemy_ao.counters import work
from blender_alchemy_ao.data.view import View, axes_facing
from blender_alchemy_ao.device import textures
from blender_alchemy_ao.pipeline import Pipeline
from blender_alchemy_ao.renders import final_render, tiles
from blender_alchemy_ao.settings import properties
from harness import building as b
from harness import rendering as r
from harness import scenes


@pytest.fixture
def held(monkeypatch):
    """The bytes of targets after each sample."""
    found, add_sample = [], Pipeline.add_sample

    def watched(pipeline, frame):
        add_sample(pipeline, frame)
        found.append(pipeline.device.targets.bytes)

    monkeypatch.setattr(Pipeline, "add_sample", watched)
    corner_scene()
    b.lamp("SUN", (1, 1, 3), angle=0.1)
    b.resize((330, 260))
    return found


def _assert_alike(tiled, whole):
    assert np.isclose(tiled["depth"], whole["depth"], rtol=1e-3).mean() > 0.999
    assert np.quantile(np.abs(tiled["combined"] - whole["combined"]), 0.995) < 0.01


@pytest.mark.parametrize("settings", [{}, {"estimator": "HORIZON", "use_half_resolution": True}])
def test_tiles_keep_to_the_budget_and_leave_no_seam(held, settings):
    whole = r.alchemy("depth", "ao", **settings)
    assert max(held) > 16 << 20
    held.clear()
    _assert_alike(r.alchemy("depth", "ao", memory_budget=12), whole)
    assert max(held) <= 12 << 20


def test_a_frame_without_rays_takes_150_bytes_a_pixel_at_most_and_so_does_the_next():
    final_render.release()
    scenes.demo((1280, 720))
    for _ in range(2):
        r.alchemy(use_reflections=False)
        assert 50 < final_render.latest_target_bytes() / (1280 * 720) <= 150


def test_rays_take_memory_only_around_their_mirrors():
    corner_scene()
    b.resize((1280, 720))
    b.ball(0.1, (1, -1, 1), material=b.material(inputs={"Metallic": 1, "Roughness": 0}))
    final_render.release()
    r.alchemy()
    assert work["ray_rounds"]
    assert final_render.latest_target_bytes() / (1280 * 720) <= 150


def test_neither_the_picture_nor_its_memory_depends_on_the_clock(held, monkeypatch):
    found = []
    for growth in (1.2, 1 / 1.2):  # whatever is timed later seems slower, or faster
        ticks = itertools.accumulate(1e-4 * growth ** (count % 60 - 30) for count in itertools.count())
        final_render.release()
        with monkeypatch.context() as patched:
            patched.setattr(time, "perf_counter", partial(next, ticks))
            found.append((r.alchemy(samples=2)["combined"], held[-1]))
    assert np.array_equal(found[0][0], found[1][0])
    assert found[0][1] == found[1][1]


def test_tiles_shrink_where_the_first_guess_was_too_low(held, monkeypatch):
    whole = r.alchemy("depth", samples=2)
    held.clear()
    monkeypatch.setattr(tiles, "_BYTES_PER_PIXEL", 1)
    _assert_alike(r.alchemy("depth", memory_budget=10), whole)
    assert max(held) <= 10 << 20


def _refuse_targets_over(monkeypatch, texels):
    """Asks the real driver for an impossible size instead."""
    create = textures.create

    def limited(size, layout="RGBA32F", **contents):
        refused = layout == "RGBA32UI" and size[0] * size[1] > texels
        return create((1 << 20, 1 << 20) if refused else size, layout, **contents)

    final_render.release()
    monkeypatch.setattr(textures, "create", limited)


def test_a_refused_texture_is_tried_again_in_smaller_tiles(held, monkeypatch):
    whole = r.alchemy("depth", samples=2)
    _refuse_targets_over(monkeypatch, 60_000)
    _assert_alike(r.alchemy("depth"), whole)
    assert len(held) > 4


def test_a_gpu_with_no_room_at_all_is_a_clear_error(held, monkeypatch):
    _refuse_targets_over(monkeypatch, 100)
    with pytest.raises(RuntimeError, match="The GPU has no room for"):
        r.alchemy()


def test_an_8k_frame_is_cut_into_a_few_tiles(scene, monkeypatch):
    monkeypatch.setattr(textures, "max_size", lambda: 16384)
    view = View((0, 0, 0), axes_facing((0, 0, 1)), False, (7680, 4320), (-1, -1), (1e-3, 1e-3), 0.1, 10)
    planned = tiles.plan(view.rect, view, properties.freeze(scene), 1)
    assert 4 <= len(planned) <= 9
    assert sum(tile.area for tile in planned) == view.rect.area


def test_a_budget_that_no_tile_fits_is_exceeded_with_a_warning():
    b.reset((160, 120))
    corner_scene()
    wanted = r.alchemy()["combined"]
    assert r.relative_error(r.alchemy(memory_budget=1)["combined"], wanted) < 0.005
    assert "memory budget of 1 MB" in warnings()[0]
