"""Registration, the settings, presets and operators."""

import dataclasses
import json
import os
import subprocess
import sys
from pathlib import Path

import bpy
import gpu
import numpy as np
import pytest
from support import animate, corner_scene, work_per_frame

import blender_alchemy_ao
from blender_alchemy_ao import ENGINE_ID
from blender_alchemy_ao.data.settings import FrameSettings
from blender_alchemy_ao.device import glsl
from blender_alchemy_ao.renders import final_render
from blender_alchemy_ao.settings import formats, properties
from blender_alchemy_ao.ui import presets, sections
from harness import building as b
from harness import rendering as r

pytestmark = pytest.mark.core
FIXTURES = Path(__file__).parents[1] / "fixtures"


def _properties():
    return [
        p
        for p in b.scene().alchemy_ao.bl_rna.properties
        if p.is_runtime and not p.is_hidden and p.identifier != "name"
    ]


def _values():
    values = {p.identifier: getattr(b.scene().alchemy_ao, p.identifier) for p in _properties()}
    return values | {"tint": list(values["tint"])}


def _traces():
    panels = [getattr(bpy.types, name) for name in dir(bpy.types) if "_PT_" in name]
    handlers = [
        h
        for name in dir(bpy.app.handlers)
        if isinstance(found := getattr(bpy.app.handlers, name), list)
        for h in found
    ]
    return [
        *(name for name in dir(bpy.types) if name.startswith("ALCHEMY")),
        *(panel for panel in panels if ENGINE_ID in getattr(panel, "COMPAT_ENGINES", ())),
        *(handler for handler in handlers if "alchemy" in handler.__module__),
        *(
            owner
            for owner in (bpy.types.Scene, bpy.types.Object, bpy.types.ViewLayer)
            if hasattr(owner, "alchemy_ao")
        ),
        *(path for path in presets.preset_files() if "blender_alchemy_ao" in path.parts),
    ]


def test_disabling_leaves_nothing_behind_and_enabling_works_again(scene):
    corner_scene()
    before, traces = r.alchemy()["combined"], len(_traces())
    blender_alchemy_ao.unregister()
    try:
        assert _traces() == []
        with pytest.raises(TypeError):
            scene.render.engine = ENGINE_ID
    finally:
        blender_alchemy_ao.register()
    assert len(_traces()) == traces
    assert (r.alchemy()["combined"] == before).all()


def test_images_load_after_the_compute_blur_has_run_and_the_extension_was_disabled(scene):
    def with_a_new_image(brightness):
        b.hdri(b.image(np.full((4, 8, 4), brightness)))
        return r.alchemy(blur_method="FRAGMENT")["combined"][..., :3].mean()

    corner_scene()
    r.alchemy(blur_method="COMPUTE")
    before = with_a_new_image(1)
    blender_alchemy_ao.unregister()
    blender_alchemy_ao.register()
    assert with_a_new_image(2) == pytest.approx(2 * before, rel=0.01)


def test_a_plain_script_renders_and_exits_cleanly(tmp_path):
    script = """
import sys, bpy, blender_alchemy_ao
blender_alchemy_ao.register()
scene = bpy.context.scene
scene.render.engine, scene.render.resolution_percentage = "ALCHEMY_AO", 2
scene.render.filepath, scene.alchemy_ao.blur_method = sys.argv[1], "COMPUTE"
bpy.ops.render.render(write_still=True)
"""
    command = [sys.executable, "-c", script, tmp_path / "frame.png"]
    subprocess.run(command, cwd=FIXTURES.parents[1], check=True, timeout=120)
    assert (tmp_path / "frame.png").stat().st_size


def test_the_gpu_state_is_left_as_it_was(monkeypatch, request):
    seen, render = [], final_render.FinalRender.render

    def state():
        return (
            gpu.state.blend_get(),
            gpu.state.depth_test_get(),
            gpu.state.depth_mask_get(),
            gpu.state.viewport_get(),
        )

    def watched(*arguments):
        before = state()
        render(*arguments)
        seen.append((before == state(), gpu.platform.backend_type_get()))

    monkeypatch.setattr(final_render.FinalRender, "render", watched)
    corner_scene()
    r.alchemy()
    assert seen[0][0]
    assert request.config.getoption("--backend") in (None, seen[0][1])


@pytest.mark.parametrize(
    "panel",
    ["RENDER_PT_format", "RENDER_PT_output", "RENDER_PT_color_management", "EEVEE_WORLD_PT_surface",
     "EEVEE_MATERIAL_PT_surface", "EEVEE_MATERIAL_PT_context_material", "DATA_PT_EEVEE_light", "DATA_PT_lens",
     "DATA_PT_camera_dof", "DATA_PT_uv_texture"],
)  # fmt: skip
def test_stock_panels_stay_available(panel):
    assert ENGINE_ID in getattr(bpy.types, panel).COMPAT_ENGINES


def test_every_setting_has_a_tooltip_a_place_in_the_panel_and_a_line_in_the_docs():
    panel = Path(sections.__file__).read_text()
    docs = (glsl.SHADER_FOLDER.parent / "docs" / "settings.md").read_text()
    frozen = {field.name for field in dataclasses.fields(FrameSettings)} | {"viewport_samples"}
    for prop in _properties():
        assert len(prop.description) > 15
        assert prop.identifier in frozen
        assert f'"{prop.identifier.removeprefix("use_")}"' in panel or f'"{prop.identifier}"' in panel
        assert f"`{prop.identifier}`" in docs


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_file_of_an_earlier_release_loads_unchanged(version):
    bpy.ops.wm.open_mainfile(filepath=str(FIXTURES / f"format_{version}.blend"))
    wanted, found = json.loads((FIXTURES / f"format_{version}.json").read_text()), _values()
    assert {name: found[name] for name in wanted} == wanted
    assert b.scene().render.engine == ENGINE_ID
    assert b.scene().alchemy_ao.is_property_set("format_version")
    assert b.scene().view_layers[0].alchemy_ao.use_pass_ambient
    assert not b.scene().objects[0].alchemy_ao.receive_occlusion


def test_a_file_of_format_3_keeps_its_bake_settings():
    bpy.ops.wm.open_mainfile(filepath=str(FIXTURES / "format_3.blend"))
    assert (b.scene().alchemy_ao_bake.type, b.scene().alchemy_ao_bake.size) == ("CURVATURE", 515)


@pytest.mark.parametrize("version", [2, 3])
def test_an_untouched_file_keeps_the_defaults_and_the_picture_of_its_time(version):
    path = FIXTURES / f"format_{version}_untouched.blend"
    bpy.ops.wm.open_mainfile(filepath=str(path))
    assert json.loads(path.with_suffix(".json").read_text()).items() <= _values().items()
    assert r.relative_error(r.alchemy()["combined"][..., :3], np.load(path.with_suffix(".npy"))) < 0.01


@pytest.mark.parametrize("version", [2, 3])
def test_a_preset_of_an_earlier_release_loads_whole(tmp_path, version):
    text = (FIXTURES / f"format_{version}_preset.txt").read_text()
    (tmp_path / "Old.py").write_text(text)
    bpy.ops.script.execute_preset(filepath=str(tmp_path / "Old.py"), menu_idname="ALCHEMY_PT_presets")
    saved = json.loads((FIXTURES / f"format_{version}.json").read_text())
    wanted = {name: value for name, value in saved.items() if f"settings.{name} =" in text}
    assert len(wanted) == text.count("settings.")
    assert wanted.items() <= _values().items()


def test_enum_numbers_are_fixed():
    wanted = json.loads((FIXTURES / "enum_numbers.json").read_text())
    for prop in _properties():
        if prop.type == "ENUM":
            assert (
                wanted[prop.identifier].items()
                <= {item.identifier: item.value for item in prop.enum_items}.items()
            )


def test_saving_stamps_the_format_version(scene, tmp_path):
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "new.blend"))
    assert scene.alchemy_ao.is_property_set("format_version")
    assert scene.alchemy_ao.format_version == formats.FORMAT_VERSION


def test_settings_can_be_keyframed(scene, tmp_path):
    corner_scene()
    scene.alchemy_ao.debug_view = "AO"
    animate(scene.alchemy_ao, "scale", 1, 0)
    assert work_per_frame(tmp_path, 2)[1]["mesh_uploads"] == 0
    assert [r.read_exr(tmp_path / f"000{frame}.exr")[""].min() < 0.9 for frame in (1, 2)] == [True, False]


def _choose(name):
    path = next(path for path in presets.preset_files() if path.stem == name)
    bpy.ops.script.execute_preset(filepath=str(path), menu_idname="ALCHEMY_PT_presets")


def test_bundled_presets_set_the_quality_and_keep_the_look(scene):
    scene.alchemy_ao.radius = 3
    usual = _values()
    _choose("Accurate")
    assert (scene.alchemy_ao.samples, scene.alchemy_ao.far_light_resolution) == (20, 144)
    scene.alchemy_ao.estimator = "VOXEL"
    _choose("Draft")
    assert (scene.alchemy_ao.estimator, scene.alchemy_ao.use_half_resolution) == ("ALCHEMY", True)
    assert not properties.freeze(scene).uses_indirect_light
    _choose("Default")
    assert _values() == usual


@pytest.mark.core
def test_the_button_of_the_preset_in_use_is_down_until_its_quality_changes(scene):
    settings = b.assign(scene.alchemy_ao, radius=3, relative_scale=2)
    assert presets.active_preset(settings) == "Default"
    for name in ("Draft", "Accurate", "Default"):
        _choose(name)
        assert presets.active_preset(settings) == name
        settings.guard_band = 0.2
        assert presets.active_preset(settings) is None


def test_a_user_can_save_a_preset(scene, tmp_path):
    assert bpy.utils.user_resource("SCRIPTS").startswith(os.environ["BLENDER_USER_RESOURCES"])
    b.assign(scene.alchemy_ao, taps=33, tint=(0.5, 0.25, 0), estimator="HORIZON")
    mine = _values()
    bpy.ops.alchemy_ao.preset_add(name="Mine")
    b.reset()
    _choose("Mine")
    assert _values() == mine


@pytest.mark.parametrize("scale", [0.01, 100])
def test_fit_radius_follows_the_subject_and_not_the_floor(scene, scale):
    assert bpy.ops.alchemy_ao.fit_radius() == {"CANCELLED"}
    b.cube(scale, (0, 0, 0))
    b.plane(1000 * scale)
    bpy.ops.alchemy_ao.fit_radius()
    assert scene.alchemy_ao.radius == pytest.approx(0.173 * scale, rel=0.01)
