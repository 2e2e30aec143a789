"""Progress is true, Esc is heard, and no draw grows without bound."""

from types import SimpleNamespace

import bpy
import numpy as np
import pytest
from support import corner_scene

from blender_alchemy_ao.device import pacing
from blender_alchemy_ao.pipeline import Pipeline
from blender_alchemy_ao.renders import final_render, progress
from harness import building as b
from harness import rendering as r

LITTLE_WORK = 100_000


def _intercept(monkeypatch, **calls):
    """Blender's own methods cannot be patched, so the render gets the real engine behind these."""
    update, render = final_render.FinalRender.update, final_render.FinalRender.render

    class Between:
        def __init__(self, engine):
            self.engine = engine

        def __getattr__(self, name):
            return calls.get(name) or getattr(self.engine, name)

    for step in (update, render):
        monkeypatch.setattr(
            final_render.FinalRender,
            step.__name__,
            lambda final, engine, graph, step=step: step(final, Between(engine), graph),
        )


def _hold_batches_at(monkeypatch, work):
    final_render.release()
    for name, value in (("FIRST_BATCH", work), ("SMALLEST_BATCH", work), ("BATCH_SECONDS", 0)):
        monkeypatch.setattr(pacing, name, value)


@pytest.fixture
def events(monkeypatch):
    found, wait, add_sample = [], pacing.wait_for_gpu, Pipeline.add_sample
    monkeypatch.setattr(pacing, "wait_for_gpu", lambda: found.append("wait") or wait())
    monkeypatch.setattr(Pipeline, "add_sample", lambda *given: add_sample(*given) or found.append("queued"))
    monkeypatch.setattr(progress, "LONGEST_SILENCE", 0)
    corner_scene()
    yield found
    final_render.release()


@pytest.mark.core
@pytest.mark.parametrize("blur_method", ["FRAGMENT", "COMPUTE"])
def test_long_draws_are_split_and_give_the_same_picture(events, monkeypatch, blur_method):
    b.lamp("SUN", (1, 1, 3), angle=0.1)
    sheet = b.assign(b.terrain(3, 3), instance_type="VERTS")
    b.ball(0.1, parent=sheet)
    whole = r.alchemy(samples=2, taps=64, blur_method=blur_method)["combined"]
    waits = events.count("wait")
    _hold_batches_at(monkeypatch, 5 * LITTLE_WORK)
    assert np.allclose(r.alchemy()["combined"], whole, atol=1e-5)
    assert events.count("wait") > waits + 20


@pytest.mark.parametrize("work_per_second", [3e8, 1e10, 1e12])
def test_batches_take_the_same_time_on_a_slow_and_on_a_fast_device(monkeypatch, work_per_second):
    pacer, clock, queued, batches = pacing.Pacer(), [0.0], [], []

    def run_queued_work():
        batches.append(sum(queued) / work_per_second)
        clock[0] += batches[-1]
        queued.clear()

    monkeypatch.setattr(pacing, "wait_for_gpu", run_queued_work)
    monkeypatch.setattr(pacing, "time", SimpleNamespace(perf_counter=lambda: clock[0]))
    rows, row_work = 0, work_per_second / 5000
    for first, count in pacer.shares(20_000, row_work):
        assert first == rows
        rows += count
        queued.append(count * row_work)
    assert rows == 20_000
    assert max(batches) < 0.5
    assert batches[-1] == pytest.approx(pacing.BATCH_SECONDS, rel=0.1)


def test_progress_is_reported_after_the_device_has_caught_up(events, monkeypatch):
    _intercept(monkeypatch, update_progress=events.append)
    r.alchemy(samples=5)
    for share in (0.5, 0.625, 0.75, 0.875, 1.0):
        assert events[events.index(share) - 2 : events.index(share)] == ["queued", "wait"]


def test_esc_is_heard_within_a_sample_and_the_next_render_is_right(events, monkeypatch):
    wanted = r.alchemy(samples=1, taps=64)["combined"]
    events.clear()
    with monkeypatch.context() as patch:
        _hold_batches_at(patch, LITTLE_WORK)
        _intercept(patch, test_break=lambda: len(events) >= 3)
        bpy.ops.render.render()
    assert events == ["wait"] * 3
    assert np.array_equal(r.alchemy()["combined"], wanted)
