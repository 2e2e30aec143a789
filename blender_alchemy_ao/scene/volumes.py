"""The trees that fill a scene's media, and what is left out of their light."""

from collections.abc import Iterable, Mapping

from ..data.scene import Medium, ShaderTree
from ..nodes.plain import default_volume


def trees_of(media: Iterable[Medium], materials: Mapping[int, ShaderTree]) -> dict[int, ShaderTree]:
    return {medium.material: materials[medium.material].volume or default_volume() for medium in media}
