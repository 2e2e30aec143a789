"""Runs shaders that a test writes."""

from unittest.mock import patch

from blender_alchemy_ao.device import glsl
from blender_alchemy_ao.device.drawing import Device
from blender_alchemy_ao.device.programs import LOG_VARIABLE, Programs
from blender_alchemy_ao.renders.final_render import FinalRender
from harness import building as b
from harness import rendering as r


def add_shaders(monkeypatch, **sources):
    read = glsl._read
    monkeypatch.setattr(glsl, "_read", lambda file: sources.get(file) or read(file))
    monkeypatch.delenv(LOG_VARIABLE, raising=False)


def on_the_gpu(work):
    """What `work(device)` returns. A GPU context exists only during a render."""
    found, render = [], FinalRender.render

    def work_first(*arguments):
        found.append(work(Device(Programs())))
        render(*arguments)

    b.camera()
    with patch.object(FinalRender, "render", work_first):
        r.alchemy(samples=1)
    return found[0]
