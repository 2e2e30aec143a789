"""A real Dask cluster on this machine."""

import os
import signal
import subprocess
import sys
import time

import bpy
import numpy as np
import psutil
import pytest
from command import QUICK_FOR_MANY_FRAMES, SMALL, assert_one_line
from support import corner_scene

pytestmark = pytest.mark.slow


class Cluster:
    def __init__(self, cli):
        self._cli, self.servers = cli, []
        self._start("scheduler", "--port", "0")

    def _start(self, *arguments, **variables):
        command = ["timeout", "250", sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1"]
        command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", "dask.json"]
        environment = self._cli.environment | variables
        self.servers.append(
            subprocess.Popen(
                command,
                cwd=self._cli.folder,
                env=environment,
                start_new_session=True,
                stderr=subprocess.DEVNULL,
            )
        )
        return self.servers[-1]

    def add_worker(self, name, **variables):
        return self._start("worker", "--nthreads", "1", "--no-nanny", "--name", name, **variables)

    def address(self):
        import distributed

        with distributed.Client(scheduler_file=str(self._cli.folder / "dask.json"), timeout=60) as client:
            client.wait_for_workers(len(self.servers) - 1, timeout=60)
            return client.scheduler.address


@pytest.fixture
def cluster(cli):
    made = Cluster(cli)
    yield made
    for server in made.servers:
        if server.poll() is None:
            os.killpg(server.pid, signal.SIGKILL)
        server.wait()


def test_each_frame_is_rendered_once_though_a_worker_is_lost(cli, cluster, blend, tmp_path):
    lost = cluster.add_worker("lost")
    arguments = ("--frames", "1..24", "-o", "far/##.png", "--chunk-size", 6, *QUICK_FOR_MANY_FRAMES)
    command = cli.start("render", blend, *SMALL, *arguments, "--scheduler", cluster.address())
    # One chunk is finished, and the next half done.
    while len(list(tmp_path.glob("far/??.png"))) < 8 and command.poll() is None:
        time.sleep(0.005)
    os.killpg(lost.pid, signal.SIGKILL)
    written = {path: path.stat().st_mtime_ns for path in tmp_path.glob("far/??.png")}
    assert len(written) < 24
    cluster.add_worker("spare")
    output, errors = command.communicate(timeout=150)
    assert command.returncode == 0, errors
    assert "24 rendered, 0 kept" in output
    assert {path: path.stat().st_mtime_ns for path in written} == written
    cli.render(blend, "--frames", "1..24", "-o", "near/##.png", *QUICK_FOR_MANY_FRAMES)
    for frame in range(1, 25):
        assert np.array_equal(cli.picture(f"far/{frame:02d}.png"), cli.picture(f"near/{frame:02d}.png"))


def test_a_bake_runs_on_a_worker(cli, cluster, blend, tmp_path):
    cluster.add_worker("only")
    result = cli("bake", blend, "--size", 64, "-o", "far.glb", "--scheduler", cluster.address())
    assert "1 baked, 0 kept" in result.stdout, result.stderr
    assert b"occlusionTexture" in (tmp_path / "far.glb").read_bytes()


def test_a_worker_without_a_driver_is_named_and_its_chunks_go_to_the_others(cli, cluster, scene, tmp_path):
    corner_scene()
    scene.frame_end = 8
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"), copy=True)
    absent = str(tmp_path / "none.json")
    cluster.add_worker("blind", __EGL_VENDOR_LIBRARY_FILENAMES=absent, VK_ICD_FILENAMES=absent)
    arguments = ("a.blend", "--frames", "all", "--chunk-size", 1, "--scheduler", cluster.address())
    assert_one_line(cli("render", *arguments), "no usable GL driver")
    cluster.add_worker("good")
    cluster.address()
    result = cli("render", *SMALL, *QUICK_FOR_MANY_FRAMES, "absent.obj", *arguments)
    assert_one_line(result, "absent.obj: no such file")
    assert "8 rendered, 0 kept, 1 of 2 inputs failed" in result.stdout
    (named,) = [line for line in result.stdout.splitlines() if "bad worker" in line]
    assert "blind" in named
    assert "no usable GL driver" in named


def test_workers_stop_when_the_command_or_its_connection_ends(cli, cluster, blend, tmp_path):
    worker = psutil.Process(cluster.add_worker("only").pid)
    address = cluster.address()
    # The same worker takes each run, so it must also be fit for the next.
    for ending, code in (("interrupt", 130), ("kill", -signal.SIGKILL), ("disconnect", 1)):
        arguments = (
            "--frames",
            "1..100000",
            "--chunk-size",
            50000,
            "-o",
            f"{ending}/",
            "--scheduler",
            address,
        )
        command = cli.start("render", blend, *SMALL, *QUICK_FOR_MANY_FRAMES, *arguments)
        while not any(tmp_path.glob(f"{ending}/*.png")):
            assert command.poll() is None, command.stderr.read()
            time.sleep(0.01)
        (blender,) = [child for child in worker.children(True) if "cli.worker" in " ".join(child.cmdline())]
        # Held within its frame, so that only being ended from outside can stop it.
        blender.suspend()
        try:
            if ending == "disconnect":
                os.killpg(cluster.servers[0].pid, signal.SIGKILL)
            else:
                command.send_signal(signal.SIGINT if ending == "interrupt" else signal.SIGKILL)
            errors = command.communicate(timeout=60)[1]
            assert command.returncode == code
            assert len(errors.splitlines()) == (ending != "kill"), errors
            assert psutil.wait_procs([blender], 30)[1] == []
        finally:
            if blender.is_running():
                blender.kill()
