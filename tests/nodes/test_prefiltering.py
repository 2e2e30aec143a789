"""Images that the full samples filter, so that the partial ones can leave their pixels alone."""

import numpy as np
import pytest

from blender_alchemy_ao import pipeline
from blender_alchemy_ao.counters import work
from blender_alchemy_ao.device import backend, drawing
from blender_alchemy_ao.passes.geometry import gbuffer
from blender_alchemy_ao.renders import final_render
from harness import building as b
from harness import rendering as r


@pytest.fixture
def converged_shares(monkeypatch):
    shares, find = [], pipeline.find_converged

    def watched(*arguments):
        if converged := find(*arguments):
            shares.append((drawing.read_area(converged.texture, converged.area)[..., 0] >= 0).mean())
        return converged

    monkeypatch.setattr(pipeline, "find_converged", watched)
    return shares


def _grainy_floor(through=None):
    """It fills the frame, and is seen ever more edge-on."""
    b.resize((128, 96))
    b.world()
    b.camera((0, -3, 1), (0, -1, 0), lens=45)
    coarse = np.random.default_rng(0).random((64, 64, 3)).repeat(8, axis=0).repeat(8, axis=1)
    fine = np.random.default_rng(1).random((512, 512, 3))
    image = b.image(np.dstack([0.5 + 0.15 * coarse + 0.2 * fine, np.ones((512, 512))]), is_float=False)
    material = b.matte()
    tree = material.node_tree
    place = b.node(tree, "TexCoord").outputs["Object"]
    color = b.node(tree, "TexImage", {"Vector": place}, image=image).outputs["Color"]
    b.feed(tree, tree.nodes["Shader"].inputs["Color"], through(tree, color) if through else color)
    b.plane(60, material=material)


@pytest.mark.parametrize("samples", [pytest.param(8, marks=pytest.mark.core), 16])
def test_filtered_samples_are_closer_to_cycles_than_eight_times_as_many_plain_ones(samples, converged_shares):
    _grainy_floor()
    theirs = r.cycles(samples=256)["combined"]
    plain, ours = (r.alchemy(samples=samples, shading_interval=interval)["combined"] for interval in (1, 8))
    assert converged_shares[0] > 0.9
    assert r.relative_error(ours, theirs) < r.relative_error(plain, theirs)
    assert ours[..., :3].std() == pytest.approx(theirs[..., :3].std(), rel=0.15)


def test_a_large_frame_s_second_program_changes_no_pixel(monkeypatch):
    _grainy_floor()
    b.ball(0.3, (0, -1, 0.3), material=b.scene().objects["Plane"].active_material)
    monkeypatch.setattr(backend, "is_software", lambda: True)
    final_render.release()
    single = r.alchemy()["combined"]
    monkeypatch.setattr(gbuffer, "_PIXELS_WORTH_A_PROGRAM", 0)
    work.clear()
    assert np.abs(r.alchemy()["combined"] - single).max() < 0.002
    assert work["programs"] == 1


def test_an_image_through_a_threshold_takes_every_sample(converged_shares):
    def threshold(tree, color):
        return b.node(tree, "Math", {0: color, 1: 0.41}, operation="GREATER_THAN").outputs[0]

    _grainy_floor(threshold)
    ours, theirs = r.alchemy(samples=32)["combined"], r.cycles(samples=64)["combined"]
    assert converged_shares[0] < 0.3
    assert ours[..., :3].mean() == pytest.approx(theirs[..., :3].mean(), rel=0.1)


@pytest.mark.plain_product
def test_a_lamp_s_shadow_on_an_image_stays_smooth():
    _grainy_floor()
    b.world((0, 0, 0))
    b.cube(0.4, (0.1, -1.2, 0.6), rotation_euler=(0, 0, 0.5), visible_camera=False)
    b.lamp("SUN", (0.2, 0.3, 3), angle=0, energy=3)
    quick, full = (r.alchemy(shading_interval=interval)["combined"] for interval in (8, 1))
    assert (full[..., 0] < 0.01).mean() > 0.02
    assert np.quantile(np.abs(quick - full), 0.999) < 0.06
