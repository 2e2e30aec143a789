"""Properties of Blender's data, as the Attribute node reads them."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from bpy.types import ID, ViewLayer

Vector4 = Sequence[float]
MISSING = (0.0, 0.0, 0.0, 0.0)


def first_property(owners: Iterable[ID | ViewLayer | None], name: str) -> Vector4:
    values = (_property(owner, name) for owner in owners if owner is not None)
    return next((value for value in values if value is not None), MISSING)


def _property(owner: ID | ViewLayer, name: str) -> Vector4 | None:
    """A custom property, or else a built-in one, as a vec4."""
    value: Any = owner.get(name)
    if value is None:
        # A name may also be a path, such as data.energy.
        with suppress(ValueError):
            value = owner.path_resolve(name)
    if isinstance(value, int | float):
        return value, value, value, 1.0
    if not hasattr(value, "__len__") or not 1 <= len(value) <= 4:
        return None
    if not all(isinstance(part, int | float) for part in value):
        return None
    return (*value, *(0.0, 0.0, 0.0, 1.0)[len(value) :])
