"""Copies an image, or the tiles of a UDIM set, into one texture that can hold their mip levels too.

Blender's own mips mix in the colour of clear texels, and Metal cannot fetch from them.
"""

import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, count
from typing import NamedTuple

from gpu.types import GPUTexture

from ..device import drawing, textures
from ..device.inputs import Inputs
from ..device.programs import Programs
from .headroom import require_memory

Area = tuple[int, int, int, int]  # corner and size
SRGB_BYTES = "SRGB8_A8"
_BYTES_PER_TEXEL = {"RGBA8": 4, "RGBA16F": 8, "RGBA32F": 16}
_CHECKSUM_SIDE = 128


class TileShape(NamedTuple):
    width: int
    height: int
    format: str

    @classmethod
    def of(cls, texture: GPUTexture) -> "TileShape":
        return cls(texture.width, texture.height, texture.format)


class Packing(NamedTuple):
    areas: dict[int, Area]  # of each tile's largest level
    size: tuple[int, int]


@dataclass(frozen=True)
class AtlasLayout:
    """Where the tiles go in an atlas, and what it costs, after any number of halvings."""

    tiles: Mapping[int, TileShape]  # from 0 for tile 1001
    has_mips: bool

    @cached_property
    def is_srgb(self) -> bool:
        """Whether the shader must make the texels linear."""
        return all(tile.format == SRGB_BYTES for tile in self.tiles.values())

    @cached_property
    def format(self) -> str:
        formats = {tile.format for tile in self.tiles.values()}
        is_bytes = self.is_srgb or all(name.endswith(("R8", "RGBA8")) for name in formats)
        return "RGBA8" if is_bytes else _float_format(formats)

    @cached_property
    def fewest_halvings(self) -> int:
        """That it takes to fit the GPU's largest texture."""
        return next(halvings for halvings in count() if self._packings(halvings))

    @cached_property
    def most_halvings(self) -> int:
        """That leave each tile one texel."""
        return max(max(tile.width, tile.height) for tile in self.tiles.values()).bit_length() - 1

    def packing(self, halvings: int) -> Packing:
        return min(self._packings(halvings), key=lambda packing: packing.size[0] * packing.size[1])

    def bytes(self, halvings: int) -> int:
        width, height = self.packing(halvings).size
        return width * height * _BYTES_PER_TEXEL[self.format]

    def _packings(self, halvings: int) -> list[Packing]:
        """The tiles on shelves, tallest first, for each length of shelf that the GPU allows."""
        ordered = sorted(self.tiles.items(), key=lambda item: (-item[1].height, item[0]))
        sizes = {i: (max(tile.width >> halvings, 1), max(tile.height >> halvings, 1)) for i, tile in ordered}
        packings = (self._shelved(sizes, length) for length in accumulate(size[0] for size in sizes.values()))
        limit = textures.max_size()
        return [packing for packing in packings if max(packing.size) <= limit]

    def _shelved(self, sizes: dict[int, tuple[int, int]], length: int) -> Packing:
        areas: dict[int, Area] = {}
        x = y = right = top = 0
        for index, (width, height) in sizes.items():
            if x + width > length:
                x, y = 0, top
            areas[index] = x, y, width, height
            x += width
            right, top = max(right, x), max(top, y + height + height // 2 * self.has_mips)
        return Packing(areas, (right, top))


class AtlasCanvas(NamedTuple):
    """An atlas whose tiles are being drawn."""

    texture: GPUTexture
    layout: AtlasLayout
    halvings: int
    areas: dict[int, Area]

    @classmethod
    def create(cls, layout: AtlasLayout, halvings: int) -> "AtlasCanvas":
        require_memory(layout.bytes(halvings))
        areas, size = layout.packing(halvings)
        return cls(textures.create(size, layout.format), layout, halvings, areas)


class ImageCopier:
    def __init__(self) -> None:
        self._device = drawing.Device(Programs())

    @property
    def black(self) -> GPUTexture:
        return self._device.black

    def draw_tile(self, canvas: AtlasCanvas, index: int, tile: GPUTexture, weighs_alpha: bool) -> None:
        x, y, width, height = canvas.areas[index]
        flags = ["COPY", *["AS_SRGB"] * canvas.layout.is_srgb]
        for level, texture in enumerate(self._levels(tile, weighs_alpha, canvas.halvings)):
            corner = (x + width - (width >> (level - 1)), y + height) if level else (x, y)
            self._draw(flags, texture, canvas.texture, (*corner, texture.width, texture.height))
            if not canvas.layout.has_mips:
                break
        # A driver frees the tile and its levels only once it has drawn from them.
        self._device.pacer.wait()

    def as_stored(self, texture: GPUTexture) -> GPUTexture:
        """The numbers in the file, for a texture that Blender has made linear as if they were sRGB."""
        size = texture.width, texture.height
        target = textures.create(size, "RGBA8" if texture.format == SRGB_BYTES else "RGBA16F")
        self._draw(["COPY", "AS_SRGB"], texture, target, (0, 0, *size))
        return target

    def checksum(self, texture: GPUTexture) -> tuple[int, int, int]:
        """Equal for equal texels."""
        area = (0, 0, _CHECKSUM_SIDE, _CHECKSUM_SIDE)
        target = textures.create(area[2:])
        self._draw(["CHECKSUM"], texture, target, area)
        return texture.width, texture.height, zlib.crc32(drawing.read_area(target, area).data)

    def _levels(self, texture: GPUTexture, weighs_alpha: bool, skipped: int) -> Iterator[GPUTexture]:
        """From the first that is kept, until a side is down to one texel."""
        while True:
            if skipped <= 0:
                yield texture
                if min(texture.width, texture.height) == 1:
                    return
            size = max(texture.width >> 1, 1), max(texture.height >> 1, 1)
            smaller = textures.create(size, _float_format({texture.format}))
            is_even = not (texture.width % 2 or texture.height % 2)
            self._draw(["SHRINK", *["EVEN"] * is_even], texture, smaller, (0, 0, *size), weighs=weighs_alpha)
            texture, skipped = smaller, skipped - 1

    def _draw(
        self, flags: list[str], source: GPUTexture, target: GPUTexture, area: Area, weighs: bool = False
    ) -> None:
        inputs = Inputs(source_map=source, target=area, weighs=weighs)
        program = self._device.programs.get("nodes/image_copy.glsl", flags)
        self._device.fill(program, [target], inputs, mask=drawing.Mask(area=area))


def _float_format(formats: set[str]) -> str:
    return "RGBA32F" if any("32F" in name for name in formats) else "RGBA16F"
