"""An untouched scene takes the fits; whatever sets s, k or c gets the darkness that format 1 gave it."""

import json
from pathlib import Path

import bpy
import numpy as np
import pytest
from support import corner_scene

from benchmarks import ao_scenes
from blender_alchemy_ao.passes.occlusion import shaping
from blender_alchemy_ao.settings import properties
from harness import building as b
from harness import rendering as r

FIXTURES = Path(__file__).parents[1] / "fixtures"
# Rendered by the release of format 1, with enough samples that the pattern of the grain does not count.
RELEASED = json.loads((FIXTURES / "format_1_darkness.json").read_text())


@pytest.mark.plain_product
@pytest.mark.parametrize("estimator", RELEASED["darkness"])
def test_a_script_that_sets_the_shape_gets_the_released_darkness(estimator):
    corner_scene()
    ao = r.alchemy("ao", estimator=estimator, **RELEASED["settings"])["ao"]
    # VOXEL was too dark beside every surface, which is corrected.
    assert 1 - ao.mean() == pytest.approx(
        RELEASED["darkness"][estimator], rel=0.05 if estimator == "VOXEL" else 0.002
    )


@pytest.mark.parametrize(("name", "value"), [("scale", 0.7), ("contrast", 6), ("falloff", 0.1)])
def test_setting_one_value_leaves_the_fit_for_all_three(scene, name, value):
    settings = scene.alchemy_ao
    assert shaping.effective_shape(properties.freeze(scene)) == shaping.FITS["ALCHEMY"]
    setattr(settings, name, value)
    assert not settings.use_fitted_shape
    assert shaping.effective_shape(properties.freeze(scene)) == pytest.approx((0.7, 6, 0.1))
    settings.use_fitted_shape = True
    assert shaping.effective_shape(properties.freeze(scene)) == shaping.FITS["ALCHEMY"]


def test_the_relative_sliders_work_on_the_fit():
    corner_scene()
    fitted = r.alchemy("ao_raw", samples=1)["ao_raw"]
    assert fitted.min() < 0.8
    assert np.allclose(r.alchemy("ao_raw", relative_contrast=2)["ao_raw"], fitted**2, atol=1e-4)
    assert r.alchemy("ao_raw", relative_scale=0)["ao_raw"].min() == 1


@pytest.mark.parametrize("fitted", [True, False])
def test_the_choice_survives_a_save_and_a_preset(scene, tmp_path, fitted):
    scene.alchemy_ao.use_fitted_shape = fitted
    bpy.ops.alchemy_ao.preset_add(name=f"Fitted {fitted}")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "saved.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "saved.blend"))
    assert b.scene().alchemy_ao.use_fitted_shape == fitted
    b.scene().alchemy_ao.use_fitted_shape = not fitted
    (preset,) = Path(bpy.utils.user_resource("SCRIPTS")).rglob(f"Fitted_{fitted}.py")
    bpy.ops.script.execute_preset(filepath=str(preset), menu_idname="ALCHEMY_PT_presets")
    preset.unlink()
    assert b.scene().alchemy_ao.use_fitted_shape == fitted


def test_a_file_of_format_1_does_not_take_the_fit():
    bpy.ops.wm.open_mainfile(filepath=str(FIXTURES / "format_1_untouched.blend"))
    assert shaping.effective_shape(properties.freeze(b.scene())) == pytest.approx((0.7, 6, 0.1))


def test_the_fit_does_not_turn_gentle_bumps_into_dirt():
    ao_scenes.boulder((160, 90))
    b.world()
    b.scene().render.film_transparent = True
    theirs = r.cycles("ao", samples=32)
    surface = theirs["combined"][..., 3] > 0.999
    without = r.rms(np.ones_like(theirs["ao"]), theirs["ao"], surface)
    assert r.rms(r.alchemy("ao")["ao"], theirs["ao"], surface) < 0.7 * without
    assert r.rms(r.alchemy("ao", use_fitted_shape=False)["ao"], theirs["ao"], surface) > without
