"""The command's Blender process: its reuse, its end, and what differs between systems."""

import os
import pty
import select
import signal
import time
from pathlib import Path, PurePosixPath, PureWindowsPath

import bpy
import numpy as np
import psutil
import pytest
from command import QUICK_FOR_MANY_FRAMES, SMALL, export, write_tetrahedron

from blender_alchemy_ao.cli import job
from blender_alchemy_ao.cli.output import formats
from blender_alchemy_ao.cli.parent import diagnosis, process
from harness import building as b

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_an_interruption_loses_no_finished_frame(cli, blend, tmp_path, ending):
    command = cli.start(
        "render", blend, *SMALL, *QUICK_FOR_MANY_FRAMES, "--frames", "1..5000", "-o", "f####.png"
    )
    written = [command.stdout.readline().split(" ", 2)[2].strip() for _ in range(3)]
    (child,) = psutil.Process(command.pid).children()
    command.send_signal(ending)
    errors = command.communicate(timeout=30)[1]
    assert command.returncode != 0
    assert len(errors.splitlines()) == (ending == signal.SIGINT)
    deadline = time.monotonic() + 20
    while Path(f"/proc/{child.pid}/fd/0").exists():
        assert time.monotonic() < deadline
        time.sleep(0.1)
    assert all(formats.is_whole(path) for path in [*map(Path, written), *tmp_path.glob("f*.png")])


def test_bad_files_do_not_stop_the_others(cli, blend, scene, tmp_path):
    for name, operator in (
        ("cut.glb", bpy.ops.export_scene.gltf),
        ("cut.stl", bpy.ops.wm.stl_export),
        ("cut.fbx", bpy.ops.export_scene.fbx),
        ("cut.ply", bpy.ops.wm.ply_export),
    ):
        path = tmp_path / export(tmp_path, name, operator)
        path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    (tmp_path / "cut.blend").write_bytes((tmp_path / blend).read_bytes()[:50000])
    for name in ("notes.txt", "words.obj", "words.gltf", "words.usd"):
        (tmp_path / name).write_text("not a model\n")
    b.assign(bpy.data.texts.new("crash.py"), use_module=True).write("import os; os.abort()")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "crash.blend"), copy=True)
    bad = ["absent.glb", "crash.blend", *(path.name for path in sorted(tmp_path.glob("[cnw][uo]*.*")))]
    result = cli("render", *bad, blend, *SMALL, "--run-scripts", "--jobs", 2)
    assert result.returncode == 1
    assert [line.split(": ")[1] for line in result.stderr.splitlines()] == bad
    assert "crashed (SIGABRT)" in result.stderr
    assert all(f"failed: {name}" in result.stdout for name in bad)
    assert [path.name for path in tmp_path.glob("*.png")] == ["shot.png"]
    # Unless asked, the script in the file does not run.
    cli.render("crash.blend")


def test_a_terminal_gets_a_progress_bar(cli, blend):
    reader, terminal = pty.openpty()
    cli.environment["TERM"] = "xterm"
    command = cli.start("render", blend, *SMALL, "--frames", "1..2", stdout=terminal)
    shown, deadline = b"", time.monotonic() + 100
    # A terminal holds only a few kilobytes, so it is read as the command writes.
    while time.monotonic() < deadline:
        has_ended = command.poll() is not None
        if select.select([reader], [], [], 0.2)[0]:
            shown += os.read(reader, 1 << 16)
        elif has_ended:
            break
    assert command.wait(1) == 0
    assert b"left" in shown
    assert b"wrote" not in shown


def test_one_process_serves_many_inputs_and_none_leaks_into_the_next(cli, blend, scene, tmp_path):
    b.assign(scene.alchemy_ao, debug_view="NORMAL", radius=5)
    scene.view_settings.exposure = 2
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "odd.blend"), copy=True)
    write_tetrahedron(tmp_path / "blue", color="blue").rename(tmp_path / "blue/blue.obj")
    write_tetrahedron(tmp_path / "red")
    cli.render("red/m.obj", "-o", "alone.png")
    command = cli.start("render", "blue/blue.obj", "odd.blend", "red/m.obj", blend, *SMALL)
    children = {psutil.Process(command.pid).children()[0].pid for _ in range(3) if command.stdout.readline()}
    assert command.wait(100) == 0
    assert len(children) == 1
    assert np.array_equal(cli.picture("m.png"), cli.picture("alone.png"))


def test_a_process_is_replaced_when_it_has_grown_or_died_between_inputs(tmp_path):
    request = job.Job(
        str(write_tetrahedron(tmp_path)), folder=str(tmp_path), prefix="a.png", size=(8, 8), preset="draft"
    )

    def starts(blender):
        kinds = [event.kind for event in blender.run(request)]
        assert kinds[-2:] == ["frame", "done"]
        return kinds.count("started")

    with process.Blender(most_growth=0) as blender:
        assert [starts(blender), starts(blender)] == [1, 1]
    others = set(psutil.Process().children())
    with process.Blender() as blender:
        assert [starts(blender), starts(blender)] == [1, 0]
        (child,) = set(psutil.Process().children()) - others
        child.kill()
        assert starts(blender) == 1


def test_a_log_in_a_code_page_takes_any_name(cli, tmp_path):
    write_tetrahedron(tmp_path).rename(tmp_path / "模型.obj")
    cli.environment["PYTHONIOENCODING"] = "cp1252"
    assert "\\u6a21\\u578b.png" in cli.render("模型.obj").stdout


@pytest.mark.parametrize(
    ("paths", "names"),
    [
        (["/a/x/model.obj", "/b/x/model.obj", "/a/other.obj"], ["a_x_model_obj", "b_x_model_obj", "other"]),
        (["/m.obj", "/a/m.obj"], ["__m_obj", "a_m_obj"]),
        (["/\u00e9.obj", "/e\u0301.stl"], ["\u00e9_obj", "e\u0301_stl"]),
        (["/M.obj", "/m.obj"], ["__M_obj", "__m_obj_2"]),
        (["C:/m.obj", "D:/m.obj"], ["C___m_obj", "D___m_obj"]),
    ],
)
def test_inputs_of_one_name_get_different_outputs(paths, names):
    kind = PureWindowsPath if ":" in paths[0] else PurePosixPath
    assert job.distinct_names(list(map(kind, paths))) == names


@pytest.mark.parametrize(
    ("code", "name"),
    [(-11, "SIGSEGV"), (-40, "signal 40"), (3, "exit code 3"), (0xC0000005, "access violation")],
)
def test_an_ending_is_named_on_every_system(code, name):
    assert diagnosis.name_ending(code) == name
