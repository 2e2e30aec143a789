"""Gathers a program's ``u_`` uniforms in one block.

Blender raises on a push constant that the driver optimised away; a block's members are always there.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import gpu
import numpy as np

from .glsl import Declaration

_SWIZZLES = {"float": ".x", "int": ".x", "vec2": ".xy", "ivec2": ".xy", "vec3": ".xyz", "ivec3": ".xyz"}


class UniformBlock:
    def __init__(self, declarations: Sequence[Declaration]) -> None:
        self._members: list[tuple[str, str, int]] = []
        fields, macros, self._rows = [], [], 0
        for item in declarations:
            name = item.name.removeprefix("u_")
            self._members.append((name, item.type, self._rows))
            stored = "mat4" if item.type.startswith("mat") else "ivec4" if item.type[0] == "i" else "vec4"
            fields.append(f"  {stored} m_{name}{f'[{item.length}]' if item.length else ''};")
            macros.append(f"#define {item.name} {_accessor(f'uniforms.m_{name}', item.type)}" if item.length else f"{item.type} {item.name} = {_accessor(f'uniforms.m_{name}', item.type)};")
            self._rows += 4 if stored == "mat4" else item.length or 1
        self.struct = "struct Uniforms {\n" + "\n".join(fields) + "\n};\n"
        self.macros = "\n".join(macros) + "\n"

    def pack(self, values: Mapping[str, Any]) -> Any:
        floats = np.zeros((self._rows, 4), np.float32)
        flat, integers = floats.reshape(-1), floats.reshape(-1).view(np.int32)
        for name, kind, row in self._members:
            value = np.asarray(values[name])
            if kind.startswith("mat"):
                floats[row : row + len(value), : len(value)] = value.T
            else:
                (integers if kind[0] == "i" else flat)[4 * row : 4 * row + value.size] = value.reshape(-1)
        return uniform_buffer(floats)


def uniform_buffer(values: np.ndarray) -> Any:
    return gpu.types.GPUUniformBuf(values.tobytes())


def _accessor(member: str, kind: str) -> str:
    if kind == "mat3":
        return f"mat3({member}[0].xyz, {member}[1].xyz, {member}[2].xyz)"
    return member + _SWIZZLES.get(kind, "")
