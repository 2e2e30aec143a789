"""A lost context is an error that says so, and nothing is written."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from harness.program import ROOT


@pytest.mark.parametrize(
    ("method", "job"),
    [
        ("pipeline.Pipeline.begin", "render"),
        ("pipeline.Pipeline.pixels", "render"),
        ("device.drawing.read_area", "render"),
        ("passes.bake.sums.TexelSums.mean", "bake"),
    ],
)
def test_wherever_it_is_lost(method, job, tmp_path):
    command = [
        sys.executable,
        Path(__file__).with_name("losing_the_context.py"),
        method,
        job,
        tmp_path / "a.png",
    ]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT), str(ROOT / "tests")])}
    result = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)
    assert result.returncode
    assert "The GPU context was lost" in result.stderr
    assert not list(tmp_path.iterdir())
