"""A movie is whole, and one run's own, or it is absent."""

import os
import resource
import shutil
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import bpy
import numpy as np
import psutil
import pytest
from command import QUICK_FOR_MANY_FRAMES, SMALL, assert_one_line, write_tetrahedron
from PIL import Image

from blender_alchemy_ao.cli.output import formats, owners, recipes
from blender_alchemy_ao.cli.worker import movie_frames

pytestmark = pytest.mark.slow
FRAMES = 36
TURNTABLE = ("in/m.obj", *SMALL, *QUICK_FOR_MANY_FRAMES, "--turntable", FRAMES)


@pytest.fixture(autouse=True)
def _model(tmp_path):
    write_tetrahedron(tmp_path / "in")


@pytest.fixture
def small_disk(tmp_path):
    """A tmpfs in a mount namespace of its own, seen through the process that holds it."""
    if not shutil.which("unshare"):
        pytest.skip("needs unshare")
    (tmp_path / "disk").mkdir()
    script = 'mount -t tmpfs -o size=1m tmpfs "$0" && echo mounted && exec cat'
    command = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, tmp_path / "disk"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        if not holder.stdout.readline():
            pytest.skip("this user may not make a mount namespace")
        yield Path(f"/proc/{holder.pid}/root{tmp_path}/disk")


def _frames_in(folder):
    return sorted(folder.glob(".*.frames/**/[0-9]*.png"))


def _verbs(output):
    """What became of each frame."""
    return [line.split()[1] for line in output.splitlines() if " frame " in line]


@pytest.fixture
def start_and_pause(cli):
    """Starts the command, and returns it and its Blender, which stands still after three frames or more."""
    commands, blenders = [], []

    def start(*arguments):
        commands.append(command := cli.start("render", *TURNTABLE, *arguments))
        while not (children := psutil.Process(command.pid).children()):
            assert command.poll() is None
            time.sleep(0.05)
        blenders.extend(children)
        assert all("frame" in command.stdout.readline() for _ in range(3))
        children[0].suspend()
        return command, children[0]

    yield start
    for process in (*commands, *blenders):
        with suppress(psutil.NoSuchProcess):
            process.kill()


def _cuts_that_pass(path, whole, lengths):
    """For whole, as they are or with a stamp added."""
    passed = []
    for length in lengths:
        (cut := path.with_stem(str(length))).write_bytes(whole[:length])
        is_whole = formats.is_whole(cut)
        recipes.write(cut, recipes.Stamp("0a" * 16, ""))
        passed += [length] if is_whole or recipes.read(cut) else []
    return passed


def _length(path):
    return (
        Image.open(path).n_frames if path.suffix == ".gif" else bpy.data.images.load(str(path)).frame_duration
    )


@pytest.mark.installed
@pytest.mark.parametrize(("name", "ending"), [("a.mp4", signal.SIGINT), ("a.gif", signal.SIGKILL)])
def test_frames_outlast_an_interruption_and_a_full_disk(
    cli, start_and_pause, small_disk, tmp_path, name, ending
):
    movie = small_disk / name
    command, blender = start_and_pause("-o", movie)
    command.send_signal(ending)
    if ending == signal.SIGKILL:
        blender.kill()
    command.communicate(timeout=60)
    drawn = len(_frames_in(small_disk))
    assert 3 <= drawn < FRAMES
    # Room for the other frames, and one more page, which is too little for the movie.
    page, status = resource.getpagesize(), os.statvfs(small_disk)
    pages_per_frame = -(-max(path.stat().st_size for path in _frames_in(small_disk)) // page)
    spare = ((FRAMES - drawn) * pages_per_frame + 1) * page
    (small_disk / "filler").write_bytes(bytes(status.f_bavail * status.f_frsize - spare))
    result = cli("render", *TURNTABLE, "-o", movie, "--resume")
    assert _verbs(result.stdout) == ["kept"] * drawn + ["drew"] * (FRAMES - drawn)
    assert_one_line(result, f"cannot write {movie}: No space left", "--resume")
    assert sorted(path.name for path in small_disk.iterdir()) == [f".{name}.frames", "filler"]
    (small_disk / "filler").unlink()
    assert _verbs(cli.render(*TURNTABLE, "-o", movie, "--resume").stdout) == ["kept"] * FRAMES
    assert [path.name for path in small_disk.iterdir()] == [name]
    assert _length(movie) == FRAMES


@pytest.mark.installed
def test_a_movie_that_blender_cannot_finish_fails_and_an_old_wreck_is_not_kept(
    cli, start_and_pause, tmp_path
):
    movie = tmp_path / "a.mp4"
    cli.render(*TURNTABLE, "-o", movie)
    whole, stamp = movie.read_bytes(), recipes.read(movie)
    # As the first release left it on a full disk.
    movie.write_bytes(whole[: len(whole) // 2])
    recipes.write(movie, stamp)
    command, blender = start_and_pause("-o", movie, "--resume")
    largest_frame = max(path.stat().st_size for path in _frames_in(tmp_path))
    limit = (largest_frame + len(whole)) // 2
    assert 1.2 * largest_frame < limit
    blender.rlimit(psutil.RLIMIT_FSIZE, (limit, limit))
    blender.resume()
    errors = command.communicate(timeout=100)[1]
    assert command.returncode == 1
    assert f"cannot write {movie}: Blender could not write all of it" in errors
    assert not movie.exists()
    assert len(_frames_in(tmp_path)) == FRAMES
    assert _cuts_that_pass(movie, whole, range(0, len(whole) - 200, 37)) == []


def test_a_cut_gif_is_not_whole_though_it_has_a_stamp(tmp_path):
    path = tmp_path / "a.gif"
    first, *others = (Image.fromarray(np.uint8(np.arange(400).reshape(20, 20) * step)) for step in (1, 3, 7))
    first.save(path, save_all=True, append_images=others, duration=40, loop=0)
    whole = path.read_bytes()
    assert formats.is_whole(path)
    assert _cuts_that_pass(path, whole, range(1, len(whole), 3)) == []


def test_two_runs_to_one_path_each_write_their_own_movie(cli, start_and_pause, tmp_path):
    def corners():
        with Image.open(tmp_path / "a.gif") as movie:
            frames = (movie.seek(index) or movie.convert("RGB") for index in range(FRAMES))
            return {int(np.argmax(frame.getpixel((0, 0)))) for frame in frames}

    first, blender = start_and_pause("-o", "a.gif", "--background", "lime")
    cli.render(*TURNTABLE, "-o", "a.gif", "--background", "blue", "--resume")
    assert corners() == {2}
    blender.resume()
    errors = first.communicate(timeout=100)[1]
    assert first.returncode == 0, errors
    assert corners() == {1}
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.gif", "in"]


def test_a_run_whose_frames_are_taken_writes_no_movie(start_and_pause, tmp_path):
    command, blender = start_and_pause("-o", "a.mp4")
    _frames_in(tmp_path)[1].unlink()
    blender.resume()
    errors = command.communicate(timeout=100)[1]
    assert command.returncode == 1
    assert "are gone" in errors
    assert not (tmp_path / "a.mp4").exists()


@pytest.mark.parametrize("resumes", [True, False])
@pytest.mark.parametrize("owner", ["running", "failed", "elsewhere", "first release"])
def test_whose_frames_a_run_takes_over(tmp_path, owner, resumes):
    names = {"elsewhere": "00000000" + owners.new_tag()[8:], "first release": ""}
    folder = tmp_path / ".a.mp4.frames" / names.get(owner, owners.new_tag())
    folder.mkdir(parents=True)
    (folder / "000000.png").touch()
    if owner == "failed":
        (folder / "failed").touch()
    is_taken = resumes if owner == "elsewhere" else owner != "running"
    with movie_frames.reserved(tmp_path / "a.mp4", 1, lambda _: resumes) as (frame,):
        assert frame.exists() == is_taken
    assert (tmp_path / ".a.mp4.frames").exists() != is_taken
