"""The trees that fill a scene's media, and what is left out of their light."""

from collections.abc import Iterable, Iterator, Mapping

from ..data.scene import Medium, ShaderTree
from ..nodes.plain import default_volume


def trees_of(media: Iterable[Medium], materials: Mapping[int, ShaderTree]) -> dict[int, ShaderTree]:
    return {medium.material: materials[medium.material].volume or default_volume() for medium in media}


def warnings(trees: Iterable[ShaderTree | None], surfaces: Iterable[ShaderTree]) -> Iterator[str]:
    volumes = [tree for tree in trees if tree]
    yield from (f'The volume of "{tree.name}" glows, but lights no surface' for tree in volumes if tree.emits)
    if volumes and (emitter := next((tree for tree in surfaces if tree.emits), None)):
        yield f'Emissive materials, such as "{emitter.name}", do not light volumes'
