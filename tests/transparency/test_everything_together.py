"""Glass, partial alpha and a catcher in one scene, under the settings that change how it is drawn."""

import numpy as np
import pytest
from glassware import GREEN, RED, glass
from support import corner_scene, geometry_nodes

from blender_alchemy_ao.pipeline import Pipeline
from blender_alchemy_ao.renders import final_render
from blender_alchemy_ao.settings import render_passes
from harness import building as b
from harness import rendering as r


def mixed_scene(scale=1.0):
    corner_scene(scale)
    objects = b.scene().objects
    objects["Plane"].is_shadow_catcher = True
    objects["Ball"].data.materials[0] = glass(GREEN)
    objects["Cube"].data.materials[0] = b.material(inputs={"Alpha": 0.5, "Base Color": RED})
    b.lamp("SUN", (1, -2, 3), energy=2)


@pytest.mark.parametrize("scale", [1e-3, 1e3])
def test_the_picture_is_the_same_at_any_scale(scale):
    mixed_scene()
    wanted = r.alchemy()["combined"]
    b.reset()
    mixed_scene(scale)
    assert r.relative_error(r.alchemy()["combined"], wanted) < 0.005


@pytest.mark.parametrize(
    "settings",
    [
        {"samples": 1},
        {"shading_interval": 1},
        {"memory_budget": 12},
        {"use_half_resolution": True, "use_bent_normals": True, "estimator": "HORIZON"},
    ],
    ids=str,
)
def test_other_settings_draw_much_the_same_with_every_pass(settings):
    mixed_scene()
    b.resize((128, 96))
    wanted = r.alchemy()["combined"]
    passes = r.alchemy(*(item.key for item in render_passes.OPTIONAL), **settings)
    assert all(np.isfinite(pixels).all() for pixels in passes.values())
    assert r.relative_error(passes["combined"], wanted) < 0.04


def test_the_viewports_pipeline_draws_the_same(monkeypatch):
    mixed_scene()
    wanted = r.alchemy("depth")
    final_render.release()
    monkeypatch.setattr(final_render, "Pipeline", lambda programs, **_: Pipeline(programs, interactive=True))
    found = r.alchemy("depth")
    final_render.release()
    assert r.relative_error(found["combined"], wanted["combined"]) < 0.005
    assert np.isclose(found["depth"], wanted["depth"], rtol=1e-3).mean() > 0.99


def test_points_can_be_transparent():
    b.world()
    b.camera((0, 0, 5), (0, 0, 0))
    tinted = b.material("BsdfTransparent", {"Color": GREEN})

    def points(tree, mesh):
        cloud = b.node(tree, "GeometryNodeMeshToPoints", {0: mesh, "Radius": 0.4}).outputs[0]
        return b.node(tree, "GeometryNodeSetMaterial", {0: cloud, "Material": tinted}).outputs[0]

    geometry_nodes(b.plane(1.5), points)
    assert r.relative_error(r.alchemy()["combined"], r.cycles()["combined"]) < 0.03
