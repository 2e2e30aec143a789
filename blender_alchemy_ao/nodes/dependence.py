"""Finds what a tree's values change with, from what their GLSL reads."""

import re
from collections import defaultdict
from itertools import compress

from ..data.scene import Dependence

# The first that fits counts. Any other use of the point or of its object may depend on anything.
_SOURCES = {
    r"point\.(?:ray|is_singular)\b": Dependence.RAY_KIND,
    r"lit_color": Dependence.LIGHT,
    r"point\.depths": Dependence.RAY_DEPTH,
    r"attribute\d+|(?:generated|object)_position\(point": Dependence.MESH,
    r"point\b|object_\w+|to_object": Dependence.PLACE,
}
VARIABLE = r"v\d+\b"
_READS = re.compile(r"\b(?:" + "|".join(f"({pattern})" for pattern in (*_SOURCES, VARIABLE)) + ")")
ASSIGNED = re.compile(rf"(?:\w+ )?({VARIABLE})")


class Dependences:
    """Of the variables of one tree."""

    def __init__(self) -> None:
        self._variables: defaultdict[str, Dependence] = defaultdict(lambda: Dependence.NONE)

    def note(self, statement: str) -> None:
        if assigned := ASSIGNED.match(statement):
            self._variables[assigned[1]] = self.of(statement)

    def of(self, code: str) -> Dependence:
        found = Dependence.NONE
        for *sources, variable in _READS.findall(code):
            found |= self._variables[variable] if variable else next(compress(_SOURCES.values(), sources))
        return found
