"""The light that paths have brought to each pixel, kept apart as far as the outputs need it."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

from ...data import outputs
from ...data.outputs import Output
from ...device import drawing


class LightPart(Enum):
    """In the order of ``shaders/paths/sums.glsl``."""

    EMISSION = auto()  # that the eye sees, also through glass
    DIRECT = auto()
    SKY = auto()  # the world's light on what the eye sees
    INDIRECT = auto()
    BACKGROUND = auto()


class Recipe(NamedTuple):
    """The parts of an output."""

    plain: frozenset[LightPart]
    ambient: frozenset[LightPart] = frozenset()  # those that AO shapes


_AMBIENT = frozenset({LightPart.SKY, LightPart.INDIRECT})
_PICTURE = Recipe(frozenset(LightPart) - _AMBIENT, _AMBIENT)
_RECIPES = {
    outputs.FINAL: _PICTURE,
    outputs.SPLIT: _PICTURE,
    outputs.NO_AO: _PICTURE,
    outputs.AMBIENT: Recipe(frozenset(), _AMBIENT),
    outputs.INDIRECT: Recipe(frozenset({LightPart.INDIRECT})),
    outputs.DIRECT: Recipe(frozenset({LightPart.DIRECT})),
    outputs.EMISSION: Recipe(frozenset({LightPart.EMISSION})),
    outputs.SHADOW_CATCHER: Recipe(frozenset()),
}


def comes_from_paths(output: Output) -> bool:
    return output in _RECIPES


def recipe_of(output: Output, *, is_shaped: bool) -> Recipe:
    """Where the sliders are at their defaults, the picture is the paths' light as it is."""
    recipe = _RECIPES[output]
    return recipe if is_shaped or output is not outputs.FINAL else Recipe(recipe.plain | recipe.ambient)


class _Targets(NamedTuple):
    targets: tuple[int, ...]
    film_targets: tuple[int, int]


class PathSums:
    def __init__(
        self, device: drawing.Device, size: tuple[int, int], recipes: Iterable[Recipe], *, has_catchers: bool
    ) -> None:
        kinds = [parts for recipe in recipes for parts in recipe]
        uses = {part: tuple(part in parts for parts in kinds) for part in LightPart}
        distinct = list(dict.fromkeys(uses.values()))
        self._numbers = [distinct.index(use) for use in uses.values()]
        self.maps = [device.targets.acquire(size) for _ in range(len(distinct) + has_catchers)]
        self.targets = _Targets(tuple(self._numbers[:4]), (self._numbers[4], len(distinct)))
        drawing.wipe(self.maps)

    def weights(self, parts: frozenset[LightPart]) -> tuple[float, ...]:
        """Of five maps, for the sum of those parts."""
        chosen = {number for part, number in zip(LightPart, self._numbers, strict=True) if part in parts}
        return tuple(float(number in chosen) for number in range(len(LightPart)))
