"""Render passes and debug views."""

import bpy
import numpy as np
import pytest
from support import FAR, corner_scene, eroded

from blender_alchemy_ao.renders import final_render
from blender_alchemy_ao.renders.workshop import workshop_for
from blender_alchemy_ao.settings import properties, render_passes
from harness import building as b
from harness import rendering as r

ALL = [item.key for item in render_passes.OPTIONAL]


@pytest.fixture(autouse=True)
def stage(scene):
    corner_scene(lens=30)
    scene.objects["Plane"].scale = (0.3,) * 3
    b.world((0.3, 0.5, 0.7)).mist_settings.start = 3
    scene.world.mist_settings.depth = 5
    b.lamp("SUN", (1, -1, 3))
    glowing = b.material(inputs={"Emission Color": (1, 0.5, 0), "Emission Strength": 2})
    b.assign(scene.objects["Cube"], pass_index=7).data.materials[0] = b.assign(glowing, pass_index=300)


@pytest.mark.core
def test_passes_have_cycles_names_spaces_and_values():
    names = (
        "depth",
        "position",
        "normal",
        "mist",
        "object_index",
        "material_index",
        "diffuse_color",
        "emission",
        "environment",
    )
    ours, theirs = r.alchemy(*names, samples=1), r.cycles(*names, samples=1, sharp=True)
    for name in names:
        assert ours[name].shape == theirs[name].shape
        assert np.isclose(ours[name], theirs[name], rtol=0.02, atol=0.005).mean() > 0.99, name


def test_depth_and_indices_are_not_averaged_and_normals_are():
    one, many = (r.alchemy("depth", "object_index", "normal", samples=count) for count in (1, 16))
    assert np.array_equal(one["depth"], many["depth"])
    assert set(np.unique(many["object_index"])) == {0, 7}
    assert np.abs(one["normal"] - many["normal"]).max() > 0.3


@pytest.mark.core
def test_passes_do_not_change_the_picture_and_cost_nothing_when_off():
    final_render.release()
    alone = r.alchemy()["combined"]
    lean = workshop_for(is_preview=False).pipeline.bytes
    assert np.allclose(r.alchemy(*ALL)["combined"], alone, atol=1e-5)
    assert workshop_for(is_preview=False).pipeline.bytes > lean


@pytest.mark.core
@pytest.mark.parametrize("view", [item[0] for item in properties.DEBUG_VIEWS])
def test_a_debug_view_applies_to_the_render(view):
    passes = r.alchemy(*ALL, samples=1)
    picture = r.alchemy(debug_view=view)["combined"]
    surface = passes["depth"] < FAR
    unoccluded = passes["ambient"] + passes["direct"] + passes["emission"]
    left = np.arange(96)[:, None] < 48
    wanted = {
        "FINAL": passes["combined"][..., :3],
        "AO_RAW": passes["ao_raw"][..., None],
        "AO_BLUR_1": passes["ao_blur_1"][..., None],
        "AO": passes["ao"][..., None],
        "NO_AO": unoccluded,
        "SPLIT": np.where(left, unoccluded, passes["combined"][..., :3]),
        "AMBIENT": passes["ambient"],
        "DIRECT": passes["direct"],
        "INDIRECT": passes["indirect"],
        "NORMAL": passes["normal"] / 2 + 0.5,
        "ALBEDO": passes["diffuse_color"],
        "DEPTH": passes["depth"][..., None],
        "POSITION": passes["position"],
    }[view][surface]
    found = picture[surface][:, :3]
    assert (picture[..., 3] == 1).all()
    if view in ("DEPTH", "POSITION"):
        assert -0.001 <= found.min() < found.max() <= 1.001
        assert np.corrcoef(found[:, 0], wanted[:, 0])[0, 1] > 0.999
    else:
        assert np.abs(found - wanted).max() < 0.001


def test_ao_is_one_on_the_background_of_a_transparent_film(scene):
    scene.render.film_transparent = True
    passes = r.alchemy("ao", "depth", debug_view="AO")
    sky = eroded(passes["depth"] > FAR, 2)
    assert (passes["ao"][sky] == 1).all()
    assert (passes["combined"][sky] == 0).all()


@pytest.mark.plain_product
def test_shading_only_the_detail_gives_the_picture_of_shading_everything():
    b.resize((320, 240))
    b.rod(
        0.004, 4, (0, -1, 1), rotation_euler=(0.2, 1.4, 0), material=b.material("Emission", {"Strength": 5})
    )
    quick, full = (
        r.alchemy(samples=16, scale=0, shading_interval=interval)["combined"] for interval in (8, 1)
    )
    assert r.relative_error(quick, full) < 0.003
    assert np.quantile(np.abs(quick - full), 0.999) < 0.05


def test_edges_are_as_smooth_as_cycles():
    ours, theirs = r.alchemy("emission", samples=32), r.cycles("emission", samples=256)
    assert r.relative_error(ours["emission"], theirs["emission"]) < 0.01


@pytest.mark.core
def test_several_view_layers_each_get_their_own_passes(scene, tmp_path):
    second = scene.view_layers.new("Clay")
    second.material_override = b.matte((0, 0, 1))
    r.enable_passes(scene.view_layers[0], ["ao_raw", "diffuse_color"])
    r.enable_passes(second, ["diffuse_color"])
    r.use_format("OPEN_EXR_MULTILAYER", "32")
    b.assign(scene.render, engine="ALCHEMY_AO", filepath=str(tmp_path / "layers.exr"))
    bpy.ops.render.render(write_still=True)
    found, albedo = r.read_exr(tmp_path / "layers.exr"), render_passes.BY_KEY["diffuse_color"].name
    assert set(found) == {
        "ViewLayer.Combined",
        "ViewLayer.AO Raw",
        f"ViewLayer.{albedo}",
        "Clay.Combined",
        f"Clay.{albedo}",
    }
    assert found[f"ViewLayer.{albedo}"][..., 0].max() > 0.7
    assert found[f"Clay.{albedo}"].max(axis=(0, 1)) == pytest.approx((0, 0, 1))
