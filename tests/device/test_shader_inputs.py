"""A name that a pass and its shader disagree on is an error."""

import pytest
from support import corner_scene

from blender_alchemy_ao.device.inputs import Inputs
from blender_alchemy_ao.pipeline import Pipeline
from harness import rendering as r


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        (Inputs(), 'constant.glsl reads "value", which it was not given'),
        (Inputs(value=(0, 0, 0, 0), valeu=1), 'constant.glsl was given "valeu", which it does not declare'),
    ],
)
def test_a_missing_or_misspelt_input_is_named(monkeypatch, inputs, message):
    def draw(pipeline, _frame):
        device = pipeline.device
        device.fill(device.programs.get("lib/constant.glsl"), [device.targets.acquire((1, 1))], inputs)

    monkeypatch.setattr(Pipeline, "add_sample", draw)
    corner_scene()
    with pytest.raises(RuntimeError, match=message):
        r.alchemy()
