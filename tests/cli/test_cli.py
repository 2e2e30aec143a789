"""The alchemy-ao command, installed from its wheel and run outside the checkout."""

import os
import pty
import select
import signal
import subprocess
import sys
import time
from pathlib import Path

import bpy
import numpy as np
import pytest
from PIL import Image
from support import animate, corner_scene

from blender_alchemy_ao.cli import diagnosis, formats, job
from harness import building as b
from harness import rendering as r
from harness.program import ROOT

pytestmark = pytest.mark.slow
SMALL = ("--size", "64x48", "--set", "samples=1")


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, check=True, capture_output=True, timeout=120)
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", folder / "site"]
    subprocess.run([*install, *folder.glob("*.whl")], check=True, capture_output=True, timeout=120)
    return folder / "site"


class Command:
    def __init__(self, site, folder):
        self.program, self.folder = site / "bin" / "alchemy-ao", folder
        self.environment = os.environ | {"PYTHONPATH": str(site)}

    def start(self, *arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
        return subprocess.Popen(
            [self.program, *map(str, arguments)], cwd=self.folder, env=self.environment, text=True, **options
        )

    def __call__(self, *arguments):
        command = [self.program, *map(str, arguments)]
        return subprocess.run(
            command, cwd=self.folder, env=self.environment, text=True, capture_output=True, timeout=200
        )

    def render(self, *arguments):
        result = self("render", *SMALL, *arguments)
        assert result.returncode == 0, result.stderr
        return result

    def picture(self, name):
        return np.asarray(Image.open(self.folder / name).convert("RGB")) / 255


@pytest.fixture
def cli(installed, tmp_path):
    return Command(installed, tmp_path)


@pytest.fixture
def blend(scene, tmp_path):
    corner_scene()
    scene.objects["Ball"].driver_add("location", 0).driver.expression = "frame / 20"
    scene.objects["Cube"].data.materials[0] = b.matte((1, 0, 0))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"), copy=True)
    return "shot.blend"


def _export(folder, name, operator):
    operator(filepath=str(folder / f"model{Path(name).suffix.lower()}"))
    (folder / f"model{Path(name).suffix.lower()}").rename(folder / name)
    return name


def _assert_one_line(result, *words):
    assert result.returncode != 0
    assert len(result.stderr.splitlines()) == 1, result.stderr
    assert all(word in result.stderr for word in words), result.stderr


def test_every_format_is_framed_and_lit(cli, tmp_path):
    b.monkey(scale=(50,) * 3)
    exporters = {
        "a b.GLB": bpy.ops.export_scene.gltf,
        "模型 #1.obj": bpy.ops.wm.obj_export,
        "c.Fbx": bpy.ops.export_scene.fbx,
        "c.STL": bpy.ops.wm.stl_export,
        "$(d).ply": bpy.ops.wm.ply_export,
        "é{f}.USDC": bpy.ops.wm.usd_export,
    }
    names = [_export(tmp_path, name, operator) for name, operator in exporters.items()]
    cli.render(*names, "-o", "out #/{name}.exr", "--passes", "depth,ao")
    frames = sorted((tmp_path / "out #").iterdir())
    assert [path.stem for path in frames] == ["$(d)", "a b", "c_Fbx", "c_STL", "é{f}", "模型 #1"]
    for path in frames:
        passes = r.read_exr(path)
        covered = passes["ViewLayer.Depth"][..., 0] < 1e9
        assert covered.mean() > 0.08
        assert not covered[[0, -1]].any()
        assert not covered[:, [0, -1]].any()
        assert passes["ViewLayer.AO"].min() < 0.9


def test_options_reach_the_picture(cli, blend, tmp_path):
    r.to_picture(np.broadcast_to((0, 0, 1), (4, 8, 3))).save(tmp_path / "blue.png")
    cli.render(blend, "-o", "plain.png")
    cli.render(blend, "-o", "clay.jpg", "--clay", "--hdri", "blue.png", "--preset", "draft")
    cli.render(blend, "-o", "ao.png", "--view", "ao", "--set", "scale=0")
    assert cli.picture("plain.png").shape == (48, 64, 3)
    assert (np.diff(cli.picture("plain.png"))[..., 0] < -0.3).any()
    assert cli.picture("clay.jpg").mean(axis=(0, 1)).argmax() == 2
    assert cli.picture("clay.jpg")[..., 2].min() > 0.2
    assert cli.picture("ao.png").min() == 1


def test_set_wins_over_keyframes(cli, scene, tmp_path):
    corner_scene()
    animate(scene.alchemy_ao, "scale", 2, 2)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "keyed.blend"), copy=True)
    cli.render("keyed.blend", "--view", "AO", "--set", "scale=0", "--frames", "2")
    assert cli.picture("keyed.png").min() == 1


def test_a_turntable_goes_once_around(cli, tmp_path):
    b.cube(scale=(3, 1, 1))
    cli.render(_export(tmp_path, "box.stl", bpy.ops.wm.stl_export), "--turntable", 4, "--view", "depth")
    first, second, third, _ = (cli.picture(f"box_000{frame}.png") for frame in (1, 2, 3, 4))
    assert np.abs(first - third).mean() < 0.003 < 0.02 < np.abs(first - second).mean()


@pytest.mark.parametrize("arguments", [("-o", "f#.png"), ("-o", "f#.exr", "--passes")])
def test_resume_keeps_whole_frames_and_redoes_the_rest(cli, blend, tmp_path, arguments):
    cli.render(blend, "--frames", "1..3", *arguments)
    whole, cut, missing = sorted(tmp_path.glob("f?.*"))
    stamp = whole.stat().st_mtime_ns
    cut.write_bytes(cut.read_bytes()[:-5])
    missing.unlink()
    lines = cli.render(blend, "--frames", "1..3", "--resume", *arguments).stdout.splitlines()
    assert [line.split()[:2] for line in lines[:3]] == [
        ["[1/3]", "kept"],
        ["[2/3]", "wrote"],
        ["[3/3]", "wrote"],
    ]
    assert whole.stat().st_mtime_ns == stamp
    data = cut.read_bytes()
    for length in (len(data), len(data) // 2, 300, 9, 0):
        cut.write_bytes(data[:length])
        assert formats.is_whole_frame(cut) == (length == len(data))


def _children(process):
    return [
        int(pid)
        for path in Path(f"/proc/{process.pid}/task").glob("*/children")
        for pid in path.read_text().split()
    ]


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_an_interruption_loses_no_finished_frame(cli, blend, tmp_path, ending):
    process = cli.start("render", blend, *SMALL, "--frames", "1..5000", "-o", "f####.png")
    written = [process.stdout.readline().split(" ", 2)[2].strip() for _ in range(3)]
    (child,) = _children(process)
    process.send_signal(ending)
    errors = process.communicate(timeout=30)[1]
    assert process.returncode != 0
    assert len(errors.splitlines()) == (ending == signal.SIGINT)
    deadline = time.monotonic() + 20
    while Path(f"/proc/{child}/fd/0").exists():
        assert time.monotonic() < deadline
        time.sleep(0.1)
    assert all(formats.is_whole_frame(path) for path in [*map(Path, written), *tmp_path.glob("f*.png")])


def test_bad_files_do_not_stop_the_others(cli, blend, scene, tmp_path):
    for name, operator in (
        ("cut.glb", bpy.ops.export_scene.gltf),
        ("cut.stl", bpy.ops.wm.stl_export),
        ("cut.fbx", bpy.ops.export_scene.fbx),
        ("cut.ply", bpy.ops.wm.ply_export),
    ):
        path = tmp_path / _export(tmp_path, name, operator)
        path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    (tmp_path / "cut.blend").write_bytes((tmp_path / blend).read_bytes()[:50000])
    for name in ("notes.txt", "words.obj", "words.gltf", "words.usd"):
        (tmp_path / name).write_text("not a model\n")
    b.assign(bpy.data.texts.new("crash.py"), use_module=True).write("import os; os.abort()")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "crash.blend"), copy=True)
    bad = ["absent.glb", "crash.blend", *(path.name for path in sorted(tmp_path.glob("[cnw][uo]*.*")))]
    result = cli("render", *bad, blend, *SMALL, "--run-scripts")
    assert result.returncode == 1
    assert [line.split(": ")[1] for line in result.stderr.splitlines()] == bad
    assert "crashed (SIGABRT)" in result.stderr
    assert all(f"failed: {name}" in result.stdout for name in bad)
    assert [path.name for path in tmp_path.glob("*.png")] == ["shot.png"]
    # Unless asked, the script in the file does not run.
    cli.render("crash.blend")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--set", "radios=1"), ("radios", "radius")),
        (("--set", "taps=999"), ("taps", "256")),
        (("--set", "radius=nan"), ("radius", "nan")),
        (("--view", "beauty"), ("BEAUTY",)),
        (("--preset", "best"), ("best",)),
        (("--size", "big"), ("--size",)),
        (("--frames", "9..1"), ("--frames",)),
        (("--hdri", "shot.blend"), ("HDRI", "shot.blend")),
        (("-o", "out.gif"), ("out.gif",)),
        (("-o", "shot.blend/out.png"), ("shot.blend/out.png", "cannot write")),
        (("--timeout", "0.01"), ("shot.blend", "no progress")),
    ],
)
def test_a_mistake_gives_one_line(cli, blend, arguments, words):
    _assert_one_line(cli("render", blend, *arguments), *words)


def test_an_input_is_never_overwritten(cli, blend, tmp_path):
    r.to_picture(np.ones((4, 8, 3))).save(tmp_path / "sky.png")
    (tmp_path / "link.png").symlink_to(blend)
    before = {name: (tmp_path / name).read_bytes() for name in ("sky.png", blend)}
    for output in ("sky.png", "link.png"):
        _assert_one_line(cli("render", blend, "--hdri", "sky.png", "-o", output), output, "input")
    assert {name: (tmp_path / name).read_bytes() for name in before} == before


def test_doctor_reports_the_driver_or_its_absence(cli, blend):
    report = cli("doctor").stdout
    assert all(word in report for word in (bpy.app.version_string, "OPENGL", "Driver"))
    cli.environment["__EGL_VENDOR_LIBRARY_FILENAMES"] = str(cli.folder / "none.json")
    _assert_one_line(cli("doctor"), "no usable GL driver", "libegl-mesa0")
    _assert_one_line(cli("render", blend), blend, "no usable GL driver")


def test_a_missing_library_is_named_with_its_package():
    log = "ImportError: libXi.so.6: cannot open shared object file: No such file or directory"
    assert "install libxi6" in diagnosis.explain_start_failure(log, "exit code 1")


def test_inputs_of_one_name_get_different_outputs():
    names = job.distinct_names([Path("/a/x/model.obj"), Path("/b/x/model.obj"), Path("/a/other.obj")])
    assert names == ["a_x_model_obj", "b_x_model_obj", "other"]


def test_a_terminal_gets_a_progress_bar(cli, blend):
    reader, terminal = pty.openpty()
    cli.environment["TERM"] = "xterm"
    process = cli.start("render", blend, *SMALL, "--frames", "1..2", stdout=terminal)
    shown, deadline = b"", time.monotonic() + 100
    # A terminal holds only a few kilobytes, so it is read as the command writes.
    while time.monotonic() < deadline:
        has_ended = process.poll() is not None
        if select.select([reader], [], [], 0.2)[0]:
            shown += os.read(reader, 1 << 16)
        elif has_ended:
            break
    assert process.wait(1) == 0
    assert b"left" in shown
    assert b"wrote" not in shown


def test_a_cluster_that_loses_a_worker_delivers_the_local_frames(cli, blend, tmp_path):
    def dask(*arguments):
        command = [
            "timeout",
            "200",
            sys.executable,
            "-m",
            "dask",
            *arguments,
            "--host",
            "127.0.0.1",
            "--no-dashboard",
        ]
        command += [
            "--dashboard-address",
            "127.0.0.1:0",
            "--scheduler-file",
            str(tmp_path / "scheduler.json"),
        ]
        return subprocess.Popen(
            command, cwd=tmp_path, env=cli.environment, start_new_session=True, stderr=subprocess.DEVNULL
        )

    import distributed

    servers = [
        dask("scheduler", "--port", "0"),
        *(dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)),
    ]
    try:
        with distributed.Client(scheduler_file=str(tmp_path / "scheduler.json"), timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
            address = client.scheduler.address
        process = cli.start(
            "render",
            blend,
            *SMALL,
            "--frames",
            "1..24",
            "-o",
            "far/##.png",
            "--scheduler",
            address,
            "--chunk-size",
            6,
        )
        while not list(tmp_path.glob("far/??.png")) and process.poll() is None:
            time.sleep(0.01)
        os.killpg(servers[1].pid, signal.SIGKILL)
        assert process.wait(150) == 0, process.stderr.read()
    finally:
        for server in servers:
            if server.poll() is None:
                os.killpg(server.pid, signal.SIGKILL)
            server.wait()
    cli.render(blend, "--frames", "1..24", "-o", "near/##.png")
    for frame in range(1, 25):
        assert np.array_equal(cli.picture(f"far/{frame:02d}.png"), cli.picture(f"near/{frame:02d}.png"))
