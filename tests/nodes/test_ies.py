"""IES profiles."""

import bpy
import numpy as np
import pytest
from node_cases import PLACE
from node_stage import color_error, paint, stage, varying
from support import warnings

from harness import building as b
from harness import rendering as r


def ies_text(around, down=range(0, 181, 15), tilt="NONE", kind=1):
    values = (
        5
        + 3 * np.sin(np.radians(down) * 3)
        + 2 * np.outer(np.cos(np.radians(around) + 1), np.sin(np.radians(down)))
    )
    rows = [f"1 -1 1.5 {len(down)} {len(around)} {kind} 2 0 0 0", "1 0.9 50"]
    rows += [", ".join(map(str, row)) for row in (down, around, *values.round(3))]
    return "\r\n".join(["IESNA:LM-63-2002", "[MANUFAC] Caf\xe9", f"TILT={tilt}", *rows, "END"])


def _shown(text, linked=True, **values):
    _, material = stage()
    tree = material.node_tree
    block = bpy.data.texts.new("Profile")
    block.write(text)
    inputs = {"Strength": 1.3} | ({"Vector": varying(tree, PLACE)} if linked else {})
    paint(material, b.node(tree, "TexIES", inputs, ies=block, **values).outputs[0])


@pytest.mark.parametrize(
    "text",
    [
        ies_text([0], range(0, 91, 10)),
        ies_text(range(0, 91, 30), tilt="INCLUDE\n1\n2\n0 90\n1 1"),
        ies_text(range(0, 181, 45)),
        ies_text(range(0, 360, 30)),
    ],
    ids=["round", "quarter", "half", "whole"],
)
def test_each_symmetry(text):
    _shown(text)
    assert color_error() <= 0.02


def test_a_file_and_the_default_direction(tmp_path):
    (tmp_path / "lamp.ies").write_bytes(ies_text(range(0, 361, 30)).encode("latin-1"))
    _shown("", linked=False, mode="EXTERNAL", filepath=str(tmp_path / "lamp.ies"))
    assert color_error() <= 0.02


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "TILT"),
        (ies_text([0])[:-40], "cut short"),
        (ies_text([0], kind=2), "type C"),
        (ies_text([0, 0]), "rise"),
    ],
    ids=["empty", "short", "type B", "angles"],
)
def test_a_bad_profile_gives_a_warning_with_the_cause(text, cause):
    _shown(text)
    r.alchemy(samples=1)
    assert cause in warnings()[0]


def _lamp_with_profile(kind):
    b.plane(material=b.matte())
    b.camera((0, 0, 8), (0, 0, 0))
    lamp = b.lamp(kind, (0.3, 0, 1), (1, 0.5, 0), energy=10)
    tree, block = b.nodes_of(lamp.data), bpy.data.texts.new("Profile")
    block.write(ies_text(range(0, 361, 30)))
    scaled = b.node(
        tree, "Math", {0: b.node(tree, "TexIES", ies=block).outputs[0], 1: 3}, operation="MULTIPLY"
    )
    b.feed(tree, tree.nodes["Emission"].inputs["Strength"], scaled.outputs[0])


@pytest.mark.parametrize("kind", ["POINT", "SPOT", "AREA"])
def test_a_lamp_shines_by_its_profile(kind):
    _lamp_with_profile(kind)
    assert r.relative_error(r.alchemy()["combined"], r.cycles(samples=64)["combined"]) <= 0.04
    assert not warnings()
