"""Rules about the source that no linter holds."""

import ast
import re
from collections import Counter
from pathlib import Path

import blender_alchemy_ao
from blender_alchemy_ao.data import constants
from blender_alchemy_ao.device import glsl

PACKAGE = Path(blender_alchemy_ao.__file__).parent


def test_no_two_classes_share_a_name():
    trees = [ast.parse(path.read_text()) for path in PACKAGE.rglob("*.py")]
    names = Counter(node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef))
    assert len(names) > 100
    assert [name for name, count in names.items() if count > 1] == []


def test_no_shader_defines_a_shared_constant_again():
    text = "\n".join(path.read_text() for path in glsl.SHADER_FOLDER.rglob("*.glsl"))
    defined = set(re.findall(r"#define (\w+)", text))
    assert "PI" in defined
    assert defined.isdisjoint(vars(constants))
