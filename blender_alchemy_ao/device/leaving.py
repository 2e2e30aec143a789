"""Leaves a GPU context so that the work can go on in another."""

import threading
import weakref
from typing import Protocol

import gpu

from . import backend, fence


class Bindable(Protocol):
    def unbind(self, blank: gpu.types.GPUTexture) -> None: ...


class _Bound(threading.local):
    def __init__(self) -> None:
        self.programs: weakref.WeakSet[Bindable] = weakref.WeakSet()


_bound = _Bound()


def note_bound(program: Bindable) -> None:
    _bound.programs.add(program)


def leave_context() -> None:
    """Unbinds all textures, and waits, since two contexts' commands are in no order.

    A texture that is freed elsewhere stays bound here. Once OpenGL has given its name to a new one, Blender
    and Mesa both take that for bound already, and a shader reads the old one.
    """
    programs, _bound.programs = _bound.programs, weakref.WeakSet()
    if programs and backend.name() == "OPENGL" and (blank := fence.new_marker()):
        for program in programs:
            program.unbind(blank)
        gpu.shader.unbind()
    # Its clear makes Blender pass the bindings on. If there is no answer, the next read-back says so.
    fence.answers()
