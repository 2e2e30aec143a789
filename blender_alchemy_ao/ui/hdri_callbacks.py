"""The functions that the HDRI picker hands to Blender. Like the settings' callbacks, they hold no ``bpy``."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bpy.types import Context, Scene

    from .hdri import Item, _Picker

pickers: list["_Picker"] = []  # one, while the extension is enabled


def items(_scene: "Scene", _context: "Context | None") -> list["Item"]:
    return pickers[0].items()


def get(scene: "Scene") -> int:
    return pickers[0].get(scene)


def choose(scene: "Scene", number: int) -> None:
    pickers[0].set(scene, number)
