"""A surface that shows any node's output, and its comparison with Cycles."""

import node_cases as cases
import numpy as np
from support import FAR, eroded, warnings

from harness import building as b
from harness import rendering as r


def stage():
    """An open, tilted ball that carries every kind of attribute. Returns it and its material."""
    b.resize((64, 64))
    b.camera((0.4, -3.4, 1.2), (0.2, 0.1, 0.1), lens=50, clip_start=2.9)
    material = b.assign(b.matte(), pass_index=2)
    obj = b.ball(
        1, (0.2, 0.1, 0.1), 24, material=material, rotation_euler=(0.3, 0.2, 0.4), scale=(1, 0.9, 1.1)
    )
    b.assign(obj, color=(0.2, 0.4, 0.6, 0.8), pass_index=1)["shade"] = (0.3, 0.6, 0.1)
    random, mesh = np.random.default_rng(0), obj.data
    for name, kind, domain in (("Paint", "FLOAT_COLOR", "POINT"), ("Bytes", "BYTE_COLOR", "CORNER")):
        layer = mesh.color_attributes.new(name, kind, domain)
        layer.data.foreach_set("color", random.random(4 * len(layer.data)))
    mesh.attributes.default_color_name = "Paint"
    mesh.attributes.new("Faces", "FLOAT", "FACE").data.foreach_set("value", random.random(len(mesh.polygons)))
    mesh.uv_layers.new(name="Second").uv.foreach_set("vector", random.random(2 * len(mesh.loops)))
    return obj, material


def varying(tree, name):
    """The socket that a stand-in of `node_cases` means."""
    place = b.node(tree, "NewGeometry").outputs["Position"]

    def vector(operation, *values):
        return b.node(tree, "VectorMath", dict(enumerate(values)), operation=operation).outputs[0]

    if name == cases.PLACE:
        return place
    if name == "cells":
        return vector("FLOOR", vector("MULTIPLY_ADD", place, (2, 2, 2), (9, 9, 9)))
    phase = 1 + [cases.A, cases.B, cases.C, cases.SIGNED, cases.X, cases.Y, cases.SIGNED_X].index(name)
    waves = vector(
        "SINE", vector("MULTIPLY_ADD", place, (2.5, 3, 2 + phase / 3), (phase, 2 * phase, 3 * phase))
    )
    if name not in (cases.SIGNED, cases.SIGNED_X):
        waves = vector("MULTIPLY_ADD", waves, (0.4,) * 3, (0.55,) * 3)
    if name in (cases.X, cases.Y, cases.SIGNED_X):
        return b.node(tree, "SeparateXYZ", {0: waves}).outputs[2 if name == cases.Y else 0]
    return waves


def add_case(tree, case):
    inputs = {
        key: varying(tree, v) if isinstance(v, str) else v for key, v in case.inputs.items() if key != "tag"
    }
    outputs = b.node(tree, case.kind, inputs, **case.values).outputs
    return next(socket for index, socket in enumerate(outputs) if case.output in (index, socket.identifier))


def paint(material, socket, shift=0.0):
    """Show a socket as the diffuse colour. A shift makes room for negative values."""
    tree = material.node_tree
    if shift:
        socket = b.node(tree, "VectorMath", {0: socket, 1: (shift,) * 3}).outputs[0]
    b.feed(tree, tree.nodes["Shader"].inputs[0], socket)


def both(name):
    """A pass from this engine and from Cycles, for the pixels well inside the surface."""
    ours, theirs = r.alchemy(name, "depth", samples=1), r.cycles(name, samples=1, sharp=True)
    assert not warnings()
    inside = eroded(ours["depth"] < FAR)
    assert inside.sum() > 500
    return ours[name][inside], theirs[name][inside]


def color_error(shift=0.0):
    ours, theirs = (np.minimum(colors, 8) - shift for colors in both("diffuse_color"))
    return np.abs(ours - theirs).mean() / max(np.abs(theirs).mean(), 0.05)


def normal_error():
    ours, theirs = both("normal")
    return np.linalg.norm(ours - theirs, axis=-1).mean()
