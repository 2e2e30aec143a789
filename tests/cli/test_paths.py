"""A user's text stays text in any path."""

import os
import shutil
import subprocess
import sys

import bpy
import numpy as np
import pytest
from command import SMALL, assert_one_line, export
from PIL import Image

from blender_alchemy_ao.cli.output import files, formats
from harness import building as b
from harness.program import ROOT

pytestmark = [pytest.mark.slow, pytest.mark.installed]
STEMS = ("c{x}", "{blend_name} #", "n" * 245, "模" * 81, os.fsdecode(b"caf\xe9"))


@pytest.fixture
def model(tmp_path):
    b.cube()
    return tmp_path / export(tmp_path, "cube.stl", bpy.ops.wm.stl_export)


@pytest.mark.parametrize("suffix", [".png", ".mp4"])
def test_no_name_is_read_as_blenders_syntax_or_is_too_long_for_it(cli, model, tmp_path, suffix):
    odd = tmp_path / "{in} ##"
    (odd / "tmp").mkdir(parents=True)
    cli.environment["TMPDIR"] = str(odd / "tmp")
    cli.environment["PYTHONIOENCODING"] = "utf-8"
    Image.new("RGB", (8, 4), "blue").save(odd / "{sky} #.png")
    for stem in STEMS:
        shutil.copy(model, odd / f"{stem}.stl")
    # Longer than the 1,024 bytes that Blender has for a path.
    out = tmp_path.joinpath("{out} ##", *["d" * 250] * 5)
    sheet = out / ("{sheet} #" + "s" * 240 + ".jpg")
    wanted = {out / f"{stem}{suffix}" for stem in STEMS} | ({sheet} if suffix == ".png" else set())
    extra = ("--contact-sheet", sheet) if suffix == ".png" else ("--frames", 1)
    cli.render(
        f"/{odd}", "--hdri", f"/{odd}/{{sky}} #.png", "-o", f"/{out}/{{name}}{suffix}", "--strict", *extra
    )
    assert set(out.iterdir()) == wanted
    assert all(map(formats.is_whole, wanted))
    picture = bpy.data.images.load(str(shutil.copy(out / f"c{{x}}{suffix}", tmp_path / f"copy{suffix}")))
    red, _, blue, _ = np.reshape(picture.pixels, (-1, 4)).mean(axis=0)
    assert blue > red + 0.3


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("-o", "n" * 252 + ".mp4"), "too long"),
        (("-o", "n" * 250 + "#.png"), "too long"),
        (("--contact-sheet", "n" * 252 + ".png"), "too long"),
        (("-o", "#.png"), "is a folder"),
    ],
)
def test_a_name_that_cannot_be_written_fails_before_anything_is_drawn(cli, model, tmp_path, arguments, cause):
    (tmp_path / "10.png").mkdir()
    result = cli("render", model, *SMALL, "--frames", "9..10", *arguments)
    assert_one_line(result, "cannot write", cause)
    assert "[1/" not in result.stdout
    assert sorted(path.name for path in tmp_path.iterdir()) == ["10.png", "cube.stl"]


def test_an_input_too_deep_for_blender_says_so(cli, model, tmp_path):
    (deep := tmp_path.joinpath(*["d" * 250] * 5)).mkdir(parents=True)
    assert_one_line(cli("render", shutil.copy(model, deep)), "path is over", "1023 bytes")


def test_half_written_files_are_each_runs_own_and_go_once_it_is_dead(tmp_path):
    path = tmp_path / "a.png"
    dies = (
        "import os, pathlib, sys; from blender_alchemy_ao.cli.output import files\n"
        "with files.replacing(pathlib.Path(sys.argv[1])) as partial: partial.touch(); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", dies, path], cwd=ROOT, check=True, timeout=60)
    (abandoned,) = tmp_path.iterdir()
    with files.replacing(path) as first:
        first.write_text("first")
        files.prepare([path])
        assert not abandoned.exists()
        with files.replacing(path) as second:
            second.write_text("second")
        assert path.read_text() == "second"
    assert [item.read_text() for item in tmp_path.iterdir()] == ["first"]
