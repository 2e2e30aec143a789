"""Refuses to draw to, clear or read back a texture that a shader has stored to.

On OpenGL, Blender's barrier after a dispatch orders only texture fetches and image access. Software drivers
finish each store at once, which hides the race.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

from blender_alchemy_ao.device import drawing, textures
from blender_alchemy_ao.device.inputs import Inputs
from blender_alchemy_ao.device.programs import Program


class UnorderedAccessError(Exception):
    pass


@contextmanager
def watched_stores() -> Iterator[None]:
    stored: dict[int, str] = {}
    bind, create, drawing_to = Program.bind, textures.create, drawing.drawing_to

    def create_unstored(*given: Any, **named: Any) -> Any:
        texture = create(*given, **named)
        stored.pop(id(texture), None)  # a freed texture had this id
        return texture

    def bind_noting_stores(program: Program, inputs: Inputs) -> None:
        bind(program, inputs)
        for name in program.stored_images:
            stored[id(textures.native(inputs.value(name, "")))] = name

    def checked_drawing_to(colors: Sequence[Any], *others: Any, **named: Any) -> Any:
        for name in filter(None, (stored.get(id(textures.native(texture))) for texture in colors)):
            raise UnorderedAccessError(f'a framebuffer holds a texture that was stored to as "{name}"')
        return drawing_to(colors, *others, **named)

    with (
        patch.object(Program, "bind", bind_noting_stores),
        patch.object(textures, "create", create_unstored),
        patch.object(drawing, "drawing_to", checked_drawing_to),
    ):
        yield
