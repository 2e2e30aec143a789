"""The images of one scene, at the sizes that its texture budget allows.

Only decoding tells an image's size, and only compiling tells which images are used. So an image is copied
when it is first met, while there is room, and else only measured. `SceneImages.fit` then sizes them all
together, and the trees of those that must change are compiled again.
"""

import heapq
from collections.abc import Hashable, Iterable
from typing import NamedTuple

from bpy.types import Image

from ..counters import work
from ..data.scene import ShaderTree
from ..errors import AllocationError, RenderError
from .image_atlas import AtlasCanvas, AtlasLayout, TileShape
from .image_pixels import is_data
from .image_sources import Checksums, ImageSource
from .images import Atlas, ImageCache

_SETTING = "Texture MB (texture_budget)"
_MOST_NAMED = 3


class _Size(NamedTuple):
    layout: AtlasLayout
    halvings: int


class SceneImages:
    def __init__(self, cache: ImageCache) -> None:
        self.warnings: tuple[str, ...] = ()
        self._cache = cache
        self._budget = 0  # in bytes
        self._for_render = True
        self._held: dict[Hashable, Atlas] = {}
        self._planned: dict[Hashable, _Size] = {}  # those that `fit` wants at another size
        self._fitted: tuple[int, list[ShaderTree]] | None = None
        self._sources: dict[tuple[int, int | None], ImageSource] = {}
        self._checksums: Checksums = {}

    def begin_read(self, budget_mb: int, for_render: bool, any_changed: bool) -> None:
        self._budget, self._for_render = budget_mb << 20, for_render
        if for_render or any_changed:
            self._checksums.clear()

    def end_read(self) -> None:
        self._sources, self._planned = {}, {}

    def get(self, image: Image, has_mips: bool, frame: int | None) -> tuple[Atlas | None, tuple[str, ...]]:
        """The atlas, or None if the image cannot be read, and what there is to warn of."""
        place = image.session_uid, frame
        if place not in self._sources:
            self._sources[place] = ImageSource(
                image, frame, self._for_render, self._cache.copier, self._checksums
            )
        source = self._sources[place]
        try:
            key = source.key, has_mips
            atlas = self._known(key) or self._read(source, key, has_mips)
        except (MemoryError, AllocationError) as error:
            loaded = f"{self._held_bytes() >> 20} MB of images loaded"
            raise RenderError(
                f'Out of memory for the image "{image.name}", with {loaded}: lower {_SETTING}'
            ) from error
        if atlas is None:
            return None, tuple(source.problems)
        self._held[key] = atlas
        return atlas, atlas.problems

    def fit(self, trees: list[ShaderTree]) -> list[bool]:
        """Size the images of all the scene's trees. Returns, for each, whether it must be compiled again."""
        if self._fitted == (self._budget, trees):
            return [False] * len(trees)
        atlases = [_atlases_of(tree) for tree in trees]
        used = {atlas.key: atlas for found in atlases for atlas in found}
        halvings = _halvings(used.values(), self._budget)
        self._held = {key: atlas for key, atlas in used.items() if atlas.halvings == halvings[key]}
        self._planned = {
            key: _Size(atlas.layout, halvings[key]) for key, atlas in used.items() if key not in self._held
        }
        self._cache.keep(self._held.values())
        self.warnings = self._warnings(used.values(), halvings)
        outdated = [any(atlas.halvings != halvings[atlas.key] for atlas in found) for found in atlases]
        self._fitted = None if any(outdated) else (self._budget, trees)
        return outdated

    def _known(self, key: Hashable) -> Atlas | None:
        atlas = self._held.get(key) or self._cache.atlases.get(key)
        planned = self._planned.get(key)
        return None if atlas and planned and atlas.halvings != planned.halvings else atlas

    def _held_bytes(self) -> int:
        return sum(atlas.bytes for atlas in self._held.values())

    def _read(self, source: ImageSource, key: Hashable, has_mips: bool) -> Atlas | None:
        """One tile is decoded at a time. Until they are measured, all are taken to be like the first."""
        copier, image = self._cache.copier, source.image
        weighs_alpha = image.alpha_mode == "STRAIGHT" and not is_data(image)
        shapes: dict[int, TileShape] = {}
        canvas, is_float = None, False
        for index in source.tiles:
            tile = source.tile(index)
            if tile is None:
                continue
            shape = TileShape.of(tile.texture)
            if not shapes:
                canvas = self._canvas(key, AtlasLayout(dict.fromkeys(source.tiles, shape), has_mips))
            shapes[index], is_float = shape, is_float or tile.is_float
            if canvas and canvas.layout.tiles.get(index) == shape:
                copier.draw_tile(canvas, index, tile.texture, weighs_alpha)
            del tile  # before the next is decoded
        if not shapes:
            return None
        layout = AtlasLayout(shapes, has_mips)
        if canvas and canvas.layout == layout:
            work["image_copies"] += 1
            texture, halvings, areas = canvas.texture, canvas.halvings, canvas.areas
        else:
            texture, halvings, areas = copier.black, None, dict.fromkeys(shapes, (0, 0, 1, 1))
        atlas = Atlas(
            texture, key=key, name=image.name_full, frame=source.frame, layout=layout, halvings=halvings,
            areas=areas, is_float=is_float, is_reduced=source.is_reduced, problems=tuple(source.problems),
        )  # fmt: skip
        if halvings is not None:
            self._cache.atlases[key] = atlas
        return atlas

    def _canvas(self, key: Hashable, guess: AtlasLayout) -> AtlasCanvas | None:
        if key in self._planned:
            return AtlasCanvas.create(*self._planned[key])
        has_room = self._held_bytes() + guess.bytes(guess.fewest_halvings) <= self._budget
        return AtlasCanvas.create(guess, guess.fewest_halvings) if has_room else None

    def _warnings(self, atlases: Iterable[Atlas], halvings: dict[Hashable, int]) -> tuple[str, ...]:
        sizes = [(atlas, atlas.layout.fewest_halvings) for atlas in atlases]
        reduced = sorted({(-halvings[a.key], a.name) for a, fewest in sizes if halvings[a.key] > fewest})
        if not reduced:
            return ()
        needed = -(-sum(atlas.layout.bytes(fewest) for atlas, fewest in sizes) >> 20)
        named = ", ".join(f'"{name}" to 1/{2**-steps} size' for steps, name in reduced[:_MOST_NAMED])
        others = f", and {len(reduced) - _MOST_NAMED} more" if len(reduced) > _MOST_NAMED else ""
        return (
            f"The images need {needed} MB, and {_SETTING} is {self._budget >> 20}, so the largest are "
            f"reduced: {named}{others}",
        )


def _atlases_of(tree: ShaderTree) -> list[Atlas]:
    textures = (texture for part in (tree, *tree.aovs.values()) for texture in part.textures)
    return [texture for texture in textures if isinstance(texture, Atlas)]


def _halvings(atlases: Iterable[Atlas], budget: int) -> dict[Hashable, int]:
    """Halve whichever is largest until all fit. Names decide between equals, so that order does not."""
    ordered = sorted(atlases, key=lambda atlas: (atlas.name, atlas.frame or 0, atlas.layout.has_mips))
    halvings = {atlas.key: atlas.layout.fewest_halvings for atlas in ordered}
    largest = [(-atlas.layout.bytes(halvings[atlas.key]), rank) for rank, atlas in enumerate(ordered)]
    total = -sum(size for size, _ in largest)
    heapq.heapify(largest)
    while largest and total > budget:
        negative_size, rank = heapq.heappop(largest)
        atlas = ordered[rank]
        if halvings[atlas.key] < atlas.layout.most_halvings:
            halvings[atlas.key] += 1
            size = atlas.layout.bytes(halvings[atlas.key])
            total += size + negative_size
            heapq.heappush(largest, (-size, rank))
    return halvings
