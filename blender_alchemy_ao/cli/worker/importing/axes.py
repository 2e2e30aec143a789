"""Stands a model upright, given the axis that points up in its file."""

import re
from pathlib import Path

import bpy
from mathutils import Matrix, Vector

_FBX_HEADER = 1 << 16
# A property of the global settings, in binary and in text.
_FBX_NUMBER = rb'%s(?:S.{4}intS.{4}IntegerS.{4}I(.{4})|",[^\n]*,\s*(-?\d))'


def upright(path: Path, axis: str) -> Matrix:
    """The turn that is left to make, after the importer's own."""
    return _to_z(axis) @ _to_z(_assumed_up(path)).inverted()


def _to_z(axis: str) -> Matrix:
    up = Vector([(-1 if "-" in axis else 1) * (name in axis) for name in "xyz"])
    if axis == "-z":
        return Matrix.Diagonal((-1, 1, -1, 1))
    return up.rotation_difference((0, 0, 1)).to_matrix().to_4x4()


def _assumed_up(path: Path) -> str:
    suffix = path.suffix.lower()
    if suffix == ".fbx":
        with path.open("rb") as file:
            head = file.read(_FBX_HEADER)
        return ("-" if _fbx_number(head, b"UpAxisSign") < 0 else "") + "xyz"[_fbx_number(head, b"UpAxis")]
    if suffix.startswith(".usd"):
        getattr(bpy.utils, "expose_bundled_modules", lambda: None)()
        from pxr import Sdf

        layer = Sdf.Layer.FindOrOpen(str(path))
        return str(layer.pseudoRoot.GetInfo("upAxis") if layer.pseudoRoot.HasInfo("upAxis") else "y").lower()
    return "z" if suffix in (".blend", ".stl", ".ply") else "y"


def _fbx_number(head: bytes, name: bytes) -> int:
    found = re.search(rb"(?<!Original)" + _FBX_NUMBER % name, head, re.DOTALL)
    if not found:
        return 1
    return int.from_bytes(found[1], "little", signed=True) if found[1] else int(found[2])
