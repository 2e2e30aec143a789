"""Every input and property of a node is read, warned of, or known to be harmless."""

import itertools
from dataclasses import replace

import bpy
import numpy as np
import pytest

from blender_alchemy_ao import ENGINE_ID
from blender_alchemy_ao.nodes import catalog  # noqa: F401  (fills NODE_TYPES)
from blender_alchemy_ao.nodes.builder import Builder
from blender_alchemy_ao.nodes.registry import NODE_TYPES, Call
from blender_alchemy_ao.nodes.values import kind_of
from blender_alchemy_ao.renders.final_render import FinalRender
from harness import building as b
from harness import rendering as r

# Blender hides this socket, and Cycles reads neither it nor that mapping.
HARMLESS_EVERYWHERE = {"Weight", "color_mapping"}


class _Watched:
    """A real node, and the names of the properties and inputs that were asked of it."""

    def __init__(self, node, builder):
        self._node, self._builder, self.seen = node, builder, set()

    def __getattr__(self, name):
        self.seen.add(name)
        return getattr(self._node, name)

    def read(self, socket):
        self.seen.add(socket.identifier)
        return self._builder.data(
            kind_of(socket.type), 0.5 if kind_of(socket.type) == "VALUE" else (0.5,) * 3
        )

    def origin(self, socket):
        return None, socket

    def is_used(self, _socket):
        return True


def _variants(node, properties):
    """Sets each pair of choices in turn, since one may hide another."""
    enums = [p for p in properties if p.type == "ENUM"]
    choices = [(p.identifier, item.identifier) for p in enums for item in p.enum_items]
    yield
    for pair in itertools.combinations_with_replacement(choices, 2):
        # Mix lists Rotation, which shader trees refuse.
        if ("data_type", "ROTATION") not in pair:
            b.assign(node, **dict(pair))
            yield


def _unaccounted(image):
    tree = bpy.data.node_groups.new("All", "ShaderNodeTree")
    for name, kind in NODE_TYPES.items():
        if not hasattr(bpy.types, name):
            continue
        node = tree.nodes.new(name)
        own = [
            p for p in node.bl_rna.properties if p.identifier not in bpy.types.ShaderNode.bl_rna.properties
        ]
        known = {*HARMLESS_EVERYWHERE, *kind.harmless, *(c for o in kind.omissions for c in o.covers)}
        if hasattr(node, "image"):
            node.image = image
        if hasattr(node, "ies"):
            node.ies = bpy.data.texts.new("Profile")
            node.ies.from_string("TILT=NONE\n1 1 1 2 1 1 1 0 0 0 1 1 1\n0 180\n0\n1 1\n")
        for _ in _variants(node, own):
            builder = Builder(name)
            watched = _Watched(node, builder)
            for output in kind.compile(Call(watched, builder, watched)).values():
                if callable(output):
                    output()
            known |= watched.seen
        names = {socket.identifier for socket in node.inputs} | {p.identifier for p in own}
        yield from (f"{name}: {left}" for left in sorted(names - known))


@pytest.fixture
def unaccounted(monkeypatch, tmp_path):
    """Found inside a render, since some nodes make textures."""
    r.to_picture(np.ones((1, 1, 3))).save(tmp_path / "frame0.png")
    image, found = b.assign(bpy.data.images.load(str(tmp_path / "frame0.png")), source="SEQUENCE"), []
    monkeypatch.setattr(FinalRender, "render", lambda *_: found.append(list(_unaccounted(image))))
    b.camera()

    def find():
        b.scene().render.engine = ENGINE_ID
        bpy.ops.render.render()
        return found.pop()

    return find


@pytest.mark.core
def test_every_input_and_property_is_read_or_warned_of_or_harmless(unaccounted):
    assert unaccounted() == []


def test_an_input_or_property_that_nothing_accounts_for_is_found(unaccounted, monkeypatch):
    glossy = "ShaderNodeBsdfAnisotropic"
    monkeypatch.setitem(NODE_TYPES, glossy, replace(NODE_TYPES[glossy], omissions=()))
    assert unaccounted() == [f"{glossy}: distribution"]
