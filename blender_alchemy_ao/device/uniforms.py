"""Gathers a program's ``u_`` uniforms in one block.

Blender raises on a push constant that the driver optimised away; a block's members are always there.
"""

import struct
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import gpu

from .glsl import Declaration, Stage
from .handover import freed_in_a_context, gpu_step
from .inputs import Inputs

# Not "uniforms": on Metal, Blender gives that name to the push constants.
BLOCK_TYPE, BLOCK_NAME = "UniformMembers", "uniform_members"
# Every GPU has 16, and one is the position.
_MOST_VARYINGS = 15
_MAIN = "void main() {\n"


class UniformBlock:
    """Each member takes whole vec4s, which spares the rules of std140."""

    def __init__(self, declarations: Sequence[Declaration]) -> None:
        self._declarations = declarations
        self._members: list[tuple[str, str | None]] = []  # each one's order of elements; None for a scalar
        fields, layout = [], ""
        for item in declarations:
            order = "F" if _is_matrix(item) else "C" if "vec" in item.type else None
            self._members.append((item.name.removeprefix("u_"), order))
            stored = "mat4" if _is_matrix(item) else _vector_for(item)
            fields.append(f"  {stored} {item.name}_value{f'[{item.length}]' if item.length else ''};")
            count = _side(item) * (item.length or 1)
            row = f"{count}{'i' if stored == 'ivec4' else 'f'}{-count % 4 * 4}x"
            layout += row * count + f"{16 * (4 - count)}x" if _is_matrix(item) else row
        self._layout = struct.Struct(f"={layout}")
        self.struct = f"struct {BLOCK_TYPE} {{\n" + "\n".join(fields) + "\n};\n"

    def given_to(self, stages: Mapping[str, Stage]) -> dict[str, Stage]:
        """The stages, each starting with a copy of the members that it declares.

        A software rasteriser checks the bounds of every number that it reads from a block, on every turn
        of a loop. So a vertex stage with no varyings of its own hands the numbers on in some.
        """
        vertex = stages.get("vertex")
        idle = vertex is not None and all(item.storage != "out" for item in vertex.declarations)
        relay = _Relay(_MOST_VARYINGS if idle else 0)
        given = {
            name: self._with_copies(stage, relay if name == "fragment" else _Relay(0))
            for name, stage in stages.items()
        }
        return given | {"vertex": relay.sent_from(given["vertex"])} if idle else given

    def _with_copies(self, stage: Stage, relay: "_Relay") -> Stage:
        header, copies = "", ""
        for item in filter(stage.declarations.__contains__, self._declarations):
            member, axes = f"{BLOCK_NAME}.{item.name}_value", range(_side(item))
            if item.length:
                header += f"#define {item.name} {member}\n"
                continue
            columns = [f"{member}[{i}]" for i in axes] if _is_matrix(item) else [member]
            numbers = [relay.carry(_vector_for(item), f"{column}[{i}]") for column in columns for i in axes]
            header += f"{item.type} {item.name};\n"
            copies += f"  {item.name} = {item.type}({', '.join(numbers)});\n"
        return replace(stage, code=header + stage.code.replace(_MAIN, _MAIN + copies))

    def pack(self, inputs: Inputs, shader: str) -> gpu.types.GPUUniformBuf:
        numbers: list[Any] = []
        for name, order in self._members:
            value = inputs.value(name, shader)
            if order is None:
                numbers.append(value)
            elif order == "F":
                # NumPy's own copy would let other threads run: see `renders/write_access.py`.
                numbers += chain.from_iterable(value.T.tolist())
            else:
                numbers += value if type(value) is tuple else value.ravel().tolist()
        return uniform_buffer(self._layout.pack(*numbers))


class _Relay:
    """Numbers on their way to the fragment stage, four to a varying."""

    def __init__(self, most_varyings: int) -> None:
        self._most = most_varyings
        self._loads: dict[Declaration, list[str]] = {}

    def carry(self, vector: str, number: str) -> str:
        """What the fragment stage reads for a number: the number itself, once the varyings are full."""
        varying = next((v for v, load in self._loads.items() if v.type == vector and len(load) < 4), None)
        if varying is None:
            if len(self._loads) == self._most:
                return number
            varying = Declaration("out", vector, f"relayed{len(self._loads)}", None, "flat", 0)
        self._loads.setdefault(varying, []).append(number)
        return f"{varying.name}[{len(self._loads[varying]) - 1}]"

    def sent_from(self, vertex: Stage) -> Stage:
        copies = "".join(
            f"  {varying.name} = {varying.type}({', '.join([*load, '0', '0', '0'][:4])});\n"
            for varying, load in self._loads.items()
        )
        return Stage(vertex.code.replace(_MAIN, _MAIN + copies), (*vertex.declarations, *self._loads))


@gpu_step
def uniform_buffer(data: bytes) -> gpu.types.GPUUniformBuf:
    return freed_in_a_context(gpu.types.GPUUniformBuf(data))  # type: ignore[call-arg]


def _is_matrix(item: Declaration) -> bool:
    return item.type.startswith("mat")


def _vector_for(item: Declaration) -> str:
    return "ivec4" if item.type.startswith("i") else "vec4"


def _side(item: Declaration) -> int:
    return int(item.type[-1]) if item.type[-1].isdigit() else 1
