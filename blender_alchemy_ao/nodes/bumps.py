"""Bumps. A height is read again a little aside, to find the slopes that are finer than a pixel."""

import re
from dataclasses import replace

import bpy

from ..data.scene import Lobes
from .builder import Builder
from .dependence import ASSIGNED, VARIABLE
from .values import VECTOR, Spread, Value

# In pixels: how far apart Cycles takes a bump's heights, where no node says.
FILTER_WIDTH = 0.1 if bpy.app.version >= (4, 5, 0) else 1.0
# How much a bump shades itself. Earlier Cycles has a weaker term, for which a third of today's stands.
_SELF_SHADOWING = 1.0 if bpy.app.version >= (4, 5, 0) else 0.33
_TOO_COSTLY = re.compile(r"node_occlusion|bevel_normal|lit_color|filtered_bump")
_INPUT = re.compile(rf"\b(?:{VARIABLE}|point\b|attribute\d+)")


def bumped(
    builder: Builder, normal: str, height: str, strength: object, width: object, *, may_be_steep: bool
) -> Value:
    """`height` is a distance along the normal, or a vector."""
    builder.include("normals")
    aside = _aside(builder, height, builder.let("vec2", f"bump_probe({width})"))
    rises = f"bump_rises({normal}, {height}, {aside or height})"
    probes = width if aside else "0.0"
    bump = builder.let("vec4", f"filtered_bump(point, {normal}, {rises}, {strength}, {probes})")
    return Value(VECTOR, f"{bump}.xyz", spread=Spread(f"{bump}.w", may_be_steep))


def roughened(builder: Builder, shader: Value, spread: Spread) -> Value:
    is_shadowed = _SELF_SHADOWING * builder.corrects_bumps
    lobes = shader.lobes | Lobes.ROUGH_DIFFUSE if spread.may_be_steep else shader.lobes
    return replace(shader, code=f"roughened({shader}, {spread.variance}, {is_shadowed})", lobes=lobes)


def _aside(builder: Builder, code: str, shift: str) -> str | None:
    """Repeats all that `code` needs, for a point that lies `shift` pixels away."""
    needed, statements = set(re.findall(VARIABLE, code)), []
    for statement in reversed(builder.statements):
        if (assigned := ASSIGNED.match(statement)) and assigned[1] in needed:
            needed.update(re.findall(VARIABLE, statement))
            statements.append((assigned[1], statement))
    if any(_TOO_COSTLY.search(statement) for _, statement in statements):
        return None
    names = {"point": builder.let("ShadingPoint", f"point_aside(point, {shift})")}

    def moved(text: str) -> str:
        return _INPUT.sub(lambda found: names.get(found[0]) or f"value_aside({found[0]}, {shift})", text)

    for name, statement in reversed(statements):
        names.setdefault(name, builder.next_name)
        builder.statement(moved(statement))
    return moved(code)
