"""What becomes of the fainter way, where a surface splits a path: see ``shaders/specular/branches.glsl``."""

from enum import Enum
from typing import NamedTuple

from ...device.targets import TargetPool
from ...device.textures import Texture

Reservoir = tuple[Texture, ...]  # what each pixel has kept of its branches


class ReservoirInputs(NamedTuple):
    branch_maps: Reservoir
    has_branches: bool


class Branching(Enum):
    """Each has its shaders' flags, and the layouts of its reservoir."""

    COLLECTED = ("BRANCHES",), ("RGBA32UI", "RGBA32UI")  # each pixel keeps one, to be followed next
    WEIGHED = ("BRANCH_WEIGHT",), ("R32F",)  # an earlier sample has found their light
    MERGED = (), ()  # it is taken to see what the brighter way does

    @property
    def flags(self) -> tuple[str, ...]:
        return self.value[0]

    def new_reservoir(self, targets: TargetPool, size: tuple[int, int]) -> Reservoir:
        return tuple(targets.acquire(size, layout) for layout in self.value[1])

    def inputs(self, targets: TargetPool, so_far: Reservoir) -> ReservoirInputs:
        return ReservoirInputs(so_far or self.new_reservoir(targets, (1, 1)), bool(so_far))
