"""Copies an image, or the tiles of a UDIM set, into one texture that holds their mip levels too.

Blender's own mips mix in the colour of clear texels, and Metal cannot fetch from them.
"""

import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from gpu.types import GPUTexture

from ..counters import work
from ..data.scene import ImageTexture
from ..device import drawing, textures
from ..device.inputs import Inputs
from ..device.programs import Programs

Area = tuple[int, int, int, int]  # corner and size
SRGB_BYTES = "SRGB8_A8"
_CHECKSUM_SIDE = 128


@dataclass(frozen=True, eq=False)
class Atlas(ImageTexture):
    areas: Mapping[int, Area] = field(default_factory=dict)  # of each tile's full level, from 0 for 1001
    is_srgb: bool = False  # the shader must make its texels linear
    halvings: int = 0  # that it took to fit the GPU's limit


class ImageCopier:
    def __init__(self) -> None:
        self._device = drawing.Device(Programs())

    def atlas(self, tiles: Mapping[int, GPUTexture], weighs_alpha: bool, source: object = None) -> Atlas:
        """`source` is kept alive with the result."""
        work["image_copies"] += 1
        formats = {tile.format for tile in tiles.values()}
        is_srgb = formats == {SRGB_BYTES}
        bytes_only = is_srgb or all(name.endswith(("R8", "RGBA8")) for name in formats)
        halvings = 0
        while not (packed := _packed(tiles, halvings)):
            halvings += 1
        areas, size = packed
        target = textures.create(size, "RGBA8" if bytes_only else _float_format(formats))
        for index, tile in tiles.items():
            x, y, width, height = areas[index]
            for level, texture in enumerate(self._levels(tile, weighs_alpha, halvings)):
                corner = (x + width - (width >> (level - 1)), y + height) if level else (x, y)
                area = (*corner, texture.width, texture.height)
                self._draw(["COPY", *["AS_SRGB"] * is_srgb], texture, target, area)
        return Atlas(target, source, areas, is_srgb, halvings)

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


def _packed(tiles: Mapping[int, GPUTexture], halvings: int) -> tuple[dict[int, Area], tuple[int, int]] | None:
    """The tiles on shelves, tallest first, and the size that they take. None if that is over the limit."""
    limit = textures.max_size()
    areas: dict[int, Area] = {}
    x = y = right = top = 0
    for index, tile in sorted(tiles.items(), key=lambda item: -item[1].height):
        width, height = max(tile.width >> halvings, 1), max(tile.height >> halvings, 1)
        if x + width > limit:
            x, y = 0, top
        areas[index] = x, y, width, height
        x += width
        right, top = max(right, x), max(top, y + height + height // 2)
    return (areas, (right, top)) if max(right, top) <= limit else None
