"""Progress is true, Esc is heard, and no draw grows without bound."""

import bpy
import numpy as np
import pytest
from support import corner_scene

from blender_alchemy_ao.device import pacing
from blender_alchemy_ao.pipeline import Pipeline
from blender_alchemy_ao.renders import final_render
from harness import building as b
from harness import rendering as r

LITTLE_WORK = 100_000


def _intercept(monkeypatch, **calls):
    """Blender's own methods cannot be patched, so the render gets the real engine behind these."""
    render = final_render.FinalRender.render

    class Between:
        def __init__(self, engine):
            self.engine = engine

        def __getattr__(self, name):
            return calls.get(name) or getattr(self.engine, name)

    monkeypatch.setattr(
        final_render.FinalRender, "render", lambda final, engine, graph: render(final, Between(engine), graph)
    )


@pytest.fixture
def events(monkeypatch):
    found, wait, add_sample = [], pacing.wait_for_gpu, Pipeline.add_sample
    monkeypatch.setattr(pacing, "wait_for_gpu", lambda: found.append("wait") or wait())
    monkeypatch.setattr(Pipeline, "add_sample", lambda *given: add_sample(*given) or found.append("queued"))
    monkeypatch.setattr(pacing, "LONGEST_SILENCE", 0)
    corner_scene()
    return found


@pytest.mark.core
@pytest.mark.parametrize("blur_method", ["FRAGMENT", "COMPUTE"])
def test_long_draws_are_split_and_give_the_same_picture(events, monkeypatch, blur_method):
    b.lamp("SUN", (1, 1, 3), angle=0.1)
    sheet = b.assign(b.terrain(3, 3), instance_type="VERTS")
    b.ball(0.1, parent=sheet)
    whole = r.alchemy(samples=2, taps=64, blur_method=blur_method)["combined"]
    waits = events.count("wait")
    final_render.release()
    monkeypatch.setattr(pacing, "MOST_WORK", 5 * LITTLE_WORK)
    assert np.allclose(r.alchemy()["combined"], whole, atol=1e-5)
    assert events.count("wait") > waits + 20


def test_no_share_is_over_the_limit(monkeypatch):
    monkeypatch.setattr(pacing, "wait_for_gpu", lambda: None)
    shares = list(pacing.Pacer().shares(4320, 7680 * 256 * 64))
    assert [first for first, _ in shares] == list(np.cumsum([0] + [rows for _, rows in shares[:-1]]))
    assert sum(rows for _, rows in shares) == 4320
    assert max(rows for _, rows in shares) * 7680 * 256 * 64 <= pacing.MOST_WORK


def test_progress_is_reported_after_the_device_has_caught_up(events, monkeypatch):
    _intercept(monkeypatch, update_progress=events.append)
    r.alchemy(samples=4)
    assert events[-9:] == ["queued", "wait", 0.5, "queued", "wait", 0.75, "queued", "wait", 1.0]


def test_esc_is_heard_within_a_sample_and_the_next_render_is_right(events, monkeypatch):
    wanted = r.alchemy(samples=1, taps=64)["combined"]
    events.clear()
    with monkeypatch.context() as patch:
        patch.setattr(pacing, "MOST_WORK", LITTLE_WORK)
        _intercept(patch, test_break=lambda: len(events) >= 3)
        bpy.ops.render.render()
    assert events == ["wait"] * 3
    assert np.array_equal(r.alchemy()["combined"], wanted)
