"""The functions that the HDRI picker hands to Blender. Like the settings' callbacks, they hold no ``bpy``."""

from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from bpy.types import Context, Scene

Item = tuple[str, str, str, int | str, int]


class Picker(Protocol):
    def items(self) -> list[Item]: ...

    def get(self, scene: "Scene") -> int: ...

    def set(self, scene: "Scene", number: int) -> None: ...

    def close(self) -> None: ...


pickers: list[Picker] = []  # one, while the extension is enabled


def items(_scene: "Scene", _context: "Context | None") -> list[Item]:
    return pickers[0].items()


def get(scene: "Scene") -> int:
    return pickers[0].get(scene)


def choose(scene: "Scene", number: int) -> None:
    pickers[0].set(scene, number)
