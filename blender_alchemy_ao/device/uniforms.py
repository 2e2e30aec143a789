"""Gathers a program's ``u_`` uniforms in one block.

Blender raises on a push constant that the driver optimised away; a block's members are always there.
"""

import struct
from collections.abc import Mapping, Sequence
from typing import Any

import gpu

from .glsl import Declaration

_SWIZZLES = {"float": ".x", "int": ".x", "vec2": ".xy", "ivec2": ".xy", "vec3": ".xyz", "ivec3": ".xyz"}


class UniformBlock:
    """Each member takes whole vec4s, which spares the rules of std140."""

    def __init__(self, declarations: Sequence[Declaration]) -> None:
        self._members: list[tuple[str, str | None]] = []  # each one's order of elements; None for a scalar
        fields, copies, layout = [], [], ""
        for item in declarations:
            name, kind = item.name.removeprefix("u_"), item.type
            self._members.append((name, "F" if kind.startswith("mat") else "C" if "vec" in kind else None))
            is_integer = kind.startswith("i")
            stored = "mat4" if kind.startswith("mat") else "ivec4" if is_integer else "vec4"
            fields.append(f"  {stored} m_{name}{f'[{item.length}]' if item.length else ''};")
            member = _accessor(f"uniforms.m_{name}", kind)
            # A software rasteriser would fetch a block's member anew on every turn of a loop.
            copies.append(
                f"#define {item.name} {member}" if item.length else f"{kind} {item.name} = {member};"
            )
            count = (int(kind[-1]) if kind[-1].isdigit() else 1) * (item.length or 1)
            row = f"{count}{'i' if is_integer else 'f'}{-count % 4 * 4}x"
            layout += row * count + f"{16 * (4 - count)}x" if kind.startswith("mat") else row
        self._layout = struct.Struct(f"={layout}")
        self.struct = "struct Uniforms {\n" + "\n".join(fields) + "\n};\n"
        self.macros = "\n".join(copies) + "\n"

    def pack(self, values: Mapping[str, Any]) -> Any:
        numbers: list[Any] = []
        for name, order in self._members:
            value = values[name]
            if order is None:
                numbers.append(value)
            else:
                numbers += value if type(value) is tuple else value.ravel(order).tolist()
        return uniform_buffer(self._layout.pack(*numbers))


def uniform_buffer(data: bytes) -> Any:
    return gpu.types.GPUUniformBuf(data)  # type: ignore[call-arg]


def _accessor(member: str, kind: str) -> str:
    if kind == "mat3":
        return f"mat3({member}[0].xyz, {member}[1].xyz, {member}[2].xyz)"
    return member + _SWIZZLES.get(kind, "")
