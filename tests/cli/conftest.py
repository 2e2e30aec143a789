"""The command, installed from its wheel and run outside the checkout."""

import subprocess
import sys

import bpy
import pytest
from command import Command
from support import corner_scene

from harness import building as b
from harness.program import ROOT


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, check=True, capture_output=True, timeout=120)
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", folder / "site"]
    subprocess.run([*install, *folder.glob("*.whl")], check=True, capture_output=True, timeout=120)
    return folder / "site"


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
