"""The built zip in the real Blender program: in the background, on a farm, and in a window."""

import ast
import zipfile
from pathlib import Path

import bpy
import numpy as np
import pytest
from support import animate, corner_scene

from blender_alchemy_ao import ENGINE_ID
from harness import building as b
from harness import rendering as r
from harness.program import SCREEN, BlenderProgram
from harness.window import PASSED

pytestmark = pytest.mark.program

GUARD = "import bpy, sys; hasattr(bpy.types.Scene, 'alchemy_ao') or sys.exit('Alchemy AO is not installed')"
SCENARIOS = [
    f"window.{module}.{item.name}"
    for module in ("viewing", "editing", "final_render", "first_steps")
    for item in ast.parse((Path(__file__).parents[1] / "window" / f"{module}.py").read_text()).body
    if isinstance(item, ast.FunctionDef) and not item.name.startswith("_")
]


@pytest.fixture(scope="module")
def blender(tmp_path_factory):
    program = BlenderProgram(tmp_path_factory.mktemp("home"))
    program.install_extension()
    return program


@pytest.fixture
def saved(scene, tmp_path):
    corner_scene()
    b.lamp("SUN", (1, -1, 3))
    animate(scene.objects["Ball"], "location", (1, 0, 0.6), (1.3, 0, 0.6), (1.6, 0, 0.6))
    scene.alchemy_ao.scale = 1.5
    r.use_format("OPEN_EXR", "32")
    scene.render.engine = ENGINE_ID

    def save():
        bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"), copy=True)
        return tmp_path / "shot.blend"

    return save


def test_the_zip_is_valid_and_holds_only_the_extension(blender):
    archive = blender.home / "alchemy_ao.zip"
    assert blender.run("--command", "extension", "validate", archive).returncode == 0
    names = zipfile.ZipFile(archive).namelist()
    tops = {"LICENSE", "README.md", "__init__.py", "blender_manifest.toml", "blender_alchemy_ao", "shaders"}
    assert {name.split("/")[0] for name in names} == tops
    assert not any("/cli/" in name or "__pycache__" in name for name in names)


def test_farm_command_lines_give_the_same_frames(blender, saved, tmp_path):
    file = saved()
    # Flamenco puts its blenderArgs variable before the file, and the job's own arguments after it.
    blender_args = ("-b", "-y", "--python-expr", GUARD)
    flamenco = (*blender_args, file, "--scene", "Scene", "--render-output", tmp_path / "a/######")
    assert blender.run(*flamenco, "--render-format", "OPEN_EXR", "--render-frame", "2..3").returncode == 0
    opencue = ("-b", "-noaudio", file, "-o", tmp_path / "b/####", "-F", "OPEN_EXR", "-s", 1, "-e", 3, "-a")
    assert blender.run(*opencue).returncode == 0
    alone, in_sequence = (
        [r.read_exr(path)[""] for path in sorted((tmp_path / name).iterdir())] for name in "ab"
    )
    assert np.array_equal(alone, in_sequence[1:])
    assert not np.array_equal(*alone)
    b.scene().frame_set(2)
    assert r.relative_error(alone[0], r.alchemy()["combined"]) < 0.01


@pytest.mark.parametrize("guard", [("--python-expr", GUARD), ("-E", ENGINE_ID)])
@pytest.mark.parametrize("guard_first", [True, False])
def test_the_guard_stops_a_worker_that_lacks_the_extension(guard, guard_first, saved, tmp_path):
    arguments = (*guard, saved()) if guard_first else (saved(), *guard)
    result = BlenderProgram(tmp_path / "bare").run("-b", *arguments, "-o", tmp_path / "out/#", "-f", 1)
    assert result.returncode != 0
    assert not (tmp_path / "out").exists()


def test_the_self_test_button_passes_and_leaves_the_open_file_alone(blender, saved):
    script = """
import bpy
def state():
    kinds = ("objects", "scenes", "images", "materials", "worlds", "texts")
    return bpy.data.filepath, bpy.data.is_dirty, [getattr(bpy.data, kind)[:] for kind in kinds]
before = state()
bpy.ops.alchemy_ao.self_test()
assert state() == before
assert type(bpy.context.preferences.addons["bl_ext.user_default.alchemy_ao"].preferences).draw
"""
    result = blender.run("-b", saved(), "--python-exit-code", 1, "--python-expr", script, timeout=280)
    assert result.returncode == 0, result.stdout
    assert all(words in result.stdout for words in ("Driver: ", "ok    Alchemy, corner", " passed, 0 failed"))


@pytest.mark.parametrize("frames", [("-f", 1), ("-s", 1, "-e", 2, "-a")])
def test_a_failure_exits_non_zero_and_writes_no_frame(frames, blender, saved, tmp_path):
    b.scene().camera.scale.y = 0
    result = blender.run("-b", saved(), "-o", tmp_path / "out/#", *frames)
    assert result.returncode != 0
    assert "zero scale" in result.stdout
    assert not list(tmp_path.glob("out/*"))


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_in_the_window(scenario, blender, tmp_path):
    simulated = ["--enable-event-simulate"] * ("sculpt" in scenario)
    result = blender.play(
        scenario, tmp_path, *simulated, size=(640, 480) if "200_edits" in scenario else SCREEN
    )
    if "Traceback" in result.stdout or PASSED not in result.stdout or result.returncode:
        pytest.fail(
            f"Exit code {result.returncode}; screenshots are in {tmp_path}\n{result.stdout}", pytrace=False
        )
    assert result.stdout.count("Alchemy AO: error") == ("failure" in scenario), result.stdout
