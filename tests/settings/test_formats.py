"""A file of format 1 looks as it did. The fixtures were saved and rendered by the release of that format."""

from pathlib import Path

import bpy
import numpy as np
import pytest

import blender_alchemy_ao
from harness import building as b
from harness import rendering as r

UNTOUCHED = Path(__file__).parents[1] / "fixtures" / "format_1_untouched.blend"


def _open():
    bpy.ops.wm.open_mainfile(filepath=str(UNTOUCHED))


def _open_before_the_extension():
    blender_alchemy_ao.unregister()
    _open()
    blender_alchemy_ao.register()


def _load_scene(link):
    with bpy.data.libraries.load(str(UNTOUCHED), link=link) as (_, wanted):
        wanted.scenes = ["Scene"]
    return wanted.scenes[0]


def _indirect_light(scene):
    settings = scene.alchemy_ao
    return settings.use_world_shadows, settings.bounces, settings.use_reflections


def _assert_looks_as_it_did():
    assert r.relative_error(r.alchemy()["combined"], np.load(UNTOUCHED.with_suffix(".npy"))) < 0.01
    # At one sample even the grain is the same.
    released = np.load(UNTOUCHED.with_name("format_1_untouched_one_sample.npy"))
    assert np.allclose(r.alchemy(samples=1)["combined"][..., :3], released, atol=0.004, rtol=0.004)


@pytest.mark.core
@pytest.mark.parametrize("load", [_open, _open_before_the_extension])
def test_a_file_of_format_1_keeps_the_defaults_of_its_time(load):
    load()
    assert _indirect_light(b.scene()) == (False, 0, False)
    _assert_looks_as_it_did()


@pytest.mark.parametrize("link", [False, True])
def test_so_does_a_scene_from_such_a_file(link):
    with bpy.context.temp_override(scene=_load_scene(link)):
        _assert_looks_as_it_did()


def test_old_and_new_scenes_keep_their_values_through_a_save(tmp_path):
    _open()
    bpy.data.scenes.new("New")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "saved.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "saved.blend"))
    assert _indirect_light(bpy.data.scenes["Scene"]) == (False, 0, False)
    assert _indirect_light(bpy.data.scenes["New"]) == (True, 8, True)
    assert [scene.alchemy_ao.format_version for scene in bpy.data.scenes] == [3, 3]
