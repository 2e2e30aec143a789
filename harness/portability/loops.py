"""Counts the turns of every loop. llvmpipe ends an endless one by itself, where a GPU would hang."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

import numpy as np

from blender_alchemy_ao.device import drawing, glsl, textures
from blender_alchemy_ao.device.inputs import Inputs
from blender_alchemy_ao.device.programs import LOG_VARIABLE, Program
from blender_alchemy_ao.renders import final_render

_LOOP = re.compile(r"^ *(?:for \(.*\)|while \(.*\)|do) \{$", re.MULTILINE)
_FUNCTION = re.compile(r"^\w+ (\w+)\(", re.MULTILINE)
_MOST_LOOPS = 256
_MARKS = glsl.Declaration("uniform", "image2D", "loop_marks", "r32f", "writeonly", 0)
_SOURCES = {
    "copy marks": """layout(r32f) readonly uniform image2D marks;
out float mark;
void main() {
  mark = imageLoad(marks, ivec2(gl_FragCoord.xy)).x;
}""",
    # Zeros; any bits; huge numbers; and small whole ones, which as indices lead in circles.
    "garbage": """uniform int u_kind;
#ifdef UINT
out uvec4 texel;
#else
out vec4 texel;
#endif
void main() {
  uvec4 bits = (uint(gl_FragCoord.x) + 4099u * uint(gl_FragCoord.y) + 1u) *
               uvec4(0x9e3779b1u, 0x85ebca6bu, 0xc2b2ae35u, 0x27d4eb2fu);
  bits = (bits ^ (bits >> 15u)) * 0x2c1b3c6du;
  vec4 numbers = u_kind == 2 ? vec4(bits) * 1e12 : vec4(bits >> 30u);
  bits = u_kind == 0 ? uvec4(0u) : u_kind == 1 ? bits : floatBitsToUint(numbers);
#ifdef UINT
  texel = bits;
#else
  texel = uintBitsToFloat(bits);
#endif
}""",
}
_KINDS_OF_GARBAGE = 4
_TRIAL_SIZE = (8, 8)


class LoopWatch:
    def __init__(self, most_turns: int) -> None:
        self.most_turns = most_turns
        self.loops: dict[str, int] = {}  # all that were compiled, by their function and first line
        self._marks: Any = None

    @property
    def marks(self) -> Any:
        self._marks = self._marks or textures.from_array(np.zeros((1, _MOST_LOOPS)))
        return self._marks

    def overran(self, device: drawing.Device) -> list[str]:
        device.barrier()
        copy = textures.create((_MOST_LOOPS, 1), "R32F")
        device.fill(device.programs.get("copy marks"), [copy], Inputs(marks=self.marks))
        marked = drawing.read_numbers(copy)[0]
        return [loop for loop, number in self.loops.items() if marked[number]]

    def counting(self, code: str) -> str:
        def counted(loop: re.Match[str]) -> str:
            function = _FUNCTION.findall(code, 0, loop.start())[-1]
            number = self.loops.setdefault(f"{function}: {loop[0].strip()}", len(self.loops))
            turns, mark = f"turns{loop.start()}", f"imageStore(loop_marks, ivec2({number}, 0), vec4(1.0))"
            return f"int {turns} = 0;\n{loop[0]}\nif (++{turns} > {self.most_turns}) {{ {mark}; break; }}"

        return _LOOP.sub(counted, code)


@contextmanager
def watched_loops(most_turns: int) -> Iterator[LoopWatch]:
    watch, load, read, bind = LoopWatch(most_turns), glsl.load, glsl._read, Program.bind

    def load_counting(file: str, *others: Any) -> glsl.Stage:
        stage = load(file, *others)
        if not _LOOP.search(stage.code):
            return stage
        return glsl.Stage(watch.counting(stage.code), (*stage.declarations, _MARKS))

    def bind_marks(program: Program, inputs: Inputs) -> None:
        program._names |= {_MARKS.name}
        bind(program, Inputs(inputs, loop_marks=watch.marks))

    final_render.release()
    with (
        patch.object(glsl, "load", load_counting),
        patch.object(glsl, "_read", lambda file: _SOURCES.get(file) or read(file)),
        patch.object(Program, "bind", bind_marks),
        patch.dict(os.environ, {LOG_VARIABLE: ""}),
    ):
        try:
            yield watch
        finally:
            final_render.release()


@contextmanager
def trials_on_garbage() -> Iterator[None]:
    """Within `watched_loops`, each full-screen program that has a loop first runs on textures of garbage."""
    cover, tried = drawing.Device.cover, set()

    def garbage_like(device: drawing.Device, texture: Any, kind: int) -> Any:
        layout = "RGBA32F" if texture.format.startswith(("DEPTH", "SRGB")) else texture.format
        made = textures.create((texture.width, texture.height), layout)
        with drawing.drawing_to([made]), drawing.state():
            cover(device, device.programs.get("garbage", ["UINT"] * layout.endswith("UI")), Inputs(kind=kind))
        return made

    def cover_after_trials(device: drawing.Device, program: Program, inputs: Inputs) -> None:
        if program not in tried and _MARKS.name in program.stored_images:
            tried.add(program)
            names = {*program._samplers, *program._images} - {*program.stored_images}
            for kind in range(_KINDS_OF_GARBAGE):
                garbage = Inputs(inputs)
                garbage._values |= {
                    name: garbage_like(device, inputs.value(name, ""), kind) for name in names
                }
                with drawing.drawing_to([textures.create(_TRIAL_SIZE)]), drawing.state():
                    cover(device, program, garbage)
        cover(device, program, inputs)

    with patch.object(drawing.Device, "cover", cover_after_trials):
        yield
