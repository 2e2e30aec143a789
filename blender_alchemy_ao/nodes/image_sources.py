"""Where an image's pixels are read from, and how to tell that they have changed.

Blender keeps the pixels and a mip-mapped texture of every image that it has shown, which cost more than our
atlas. A final render runs beside the interface and may free neither, so it decodes a private copy. A drawing
viewport cannot give a copy its colour space, but it is the interface, so it frees what it made Blender load.
"""

import zlib
from collections.abc import Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cached_property
from typing import NamedTuple

import gpu
from bpy.types import Image, UDIMTile
from gpu.types import GPUTexture

from ..device.handover import gpu_step
from . import image_files
from .color_space import luminance_weights
from .headroom import require_memory
from .image_atlas import ImageCopier
from .image_pixels import color_space, is_data, texture_of

_LARGE_IMAGE_BYTES = 8192 * 8192 * 16
# Of an image's pixels, while Blender converts and uploads them, and they are checked for bad texels.
_WORKING_COPIES = 3

Checksums = dict[Hashable, int]  # of packed files, which are too large to sum up for each use


class Tile(NamedTuple):
    texture: GPUTexture
    is_float: bool


class ImageSource:
    """One image, or one frame of it. Holds Blender's data, so it must not outlive the scene's read."""

    def __init__(
        self, image: Image, frame: int | None, for_render: bool, copier: ImageCopier, checksums: Checksums
    ) -> None:
        self.image = image
        self.problems: dict[str, None] = {}
        self.is_reduced = False  # a tile was too large for one texture
        self.frame, self._copier, self._checksums = frame, copier, checksums
        self._is_set = image.source == "TILED"
        self.tiles: dict[int, UDIMTile] = (
            {tile.number - image_files.FIRST_TILE: tile for tile in image.tiles}
            if self._is_set
            else {0: image.tiles[0]}
        )
        # Python can read only the first tile of a set itself.
        self._is_private = self._is_set or (for_render and not self._is_only_in_memory())

    @cached_property
    def key(self) -> Hashable:
        """Equal for as long as the pixels are."""
        image = self.image
        settings = color_space(image), image.alpha_mode, image.use_half_precision, image.use_deinterlace
        return image.session_uid, settings, luminance_weights(), self._state()

    @gpu_step
    def tile(self, index: int) -> Tile | None:
        """None if it cannot be read. Raises MemoryError if that may be for lack of memory."""
        entry = self.tiles[index]
        require_memory()
        with self._opened(entry) as decoded:
            if decoded and decoded.size[0] and decoded.has_data:
                return Tile(self._texture(decoded), decoded.is_float)
            if decoded and self._stamp(entry):
                # Blender does not say why it could not decode the file. It may be a very large one.
                require_memory(_LARGE_IMAGE_BYTES)
        if self._is_set:
            path = image_files.file_of(self.image, entry.number)
            self.problems[f'cannot read tile {entry.number}, "{path}"'] = None
        return None

    def _is_only_in_memory(self) -> bool:
        image = self.image
        if self.frame is not None:
            return False
        if image.is_dirty or image.source == "VIEWER":
            return True
        if not image.has_data:
            return False
        # Packing a float image writes premultiplied pixels, which a copy would multiply by alpha again.
        would_differ = bool(image.packed_files) and image.is_float and image.alpha_mode == "STRAIGHT"
        return would_differ or not self._stamp(self.tiles[0])

    def _is_unloaded(self) -> bool:
        image = self.image
        return image.source in ("FILE", "GENERATED") and not (image.has_data or image.is_dirty)

    def _state(self) -> Hashable:
        if self._is_private or self._is_unloaded():
            frame = self.frame if self.image.source == "MOVIE" else None
            return frame, *((index, self._stamp(tile)) for index, tile in self.tiles.items())
        return self._borrowed_state()

    @gpu_step
    def _borrowed_state(self) -> Hashable:
        image = self.image
        with self._borrowed():
            shared = gpu.texture.from_image(image)
            # Blender makes a new texture when an image is reloaded, but paints into the one it has.
            if self.frame is None and not image.is_dirty:
                return shared, self._stamp(self.tiles[0])
            return self._copier.checksum(shared), image.size[:]

    def _stamp(self, tile: UDIMTile) -> Hashable:
        """Changes with what is saved, packed or to be generated. None if there is nothing."""
        if image_files.is_generated(self.image, tile):
            size = tile.generated_width, tile.generated_height
            return tile.generated_type, size, tile.generated_color[:], tile.use_generated_float
        if packed := image_files.packed_file(self.image, tile):
            place = self.image.session_uid, packed.as_pointer(), packed.size
            if place not in self._checksums:
                self._checksums[place] = zlib.crc32(packed.data)
            return packed.size, self._checksums[place]
        return image_files.file_stamp(image_files.file_of(self.image, tile.number, self.frame))

    def _opened(self, tile: UDIMTile) -> AbstractContextManager[Image | None]:
        return (
            image_files.private_copy(self.image, tile, self.frame) if self._is_private else self._borrowed()
        )

    def _borrowed(self) -> AbstractContextManager[Image]:
        if self.frame is not None:
            return _showing_frame(self.image, self.frame)
        return _loaded_for_now(self.image) if self._is_unloaded() else nullcontext(self.image)

    def _texture(self, decoded: Image) -> GPUTexture:
        require_memory(_WORKING_COPIES * decoded.size[0] * decoded.size[1] * (16 if decoded.is_float else 4))
        texture = texture_of(decoded)
        if (texture.width, texture.height) == (1, 1) != decoded.size[:]:
            raise MemoryError("Blender gave its placeholder for a texture that it could not make")
        self.is_reduced |= (texture.width, texture.height) != decoded.size[:]
        if color_space(decoded) == "sRGB" and is_data(self.image):
            return self._copier.as_stored(texture)
        if color_space(self.image) not in (color_space(decoded), "") and not is_data(self.image):
            self.problems[f"shows its tiles as {color_space(decoded)} in the viewport"] = None
        return texture


@contextmanager
def _loaded_for_now(image: Image) -> Iterator[Image]:
    """For an image whose pixels Blender does not hold, so that none can be unsaved."""
    try:
        yield image
    finally:
        image.buffers_free()


@contextmanager
def _showing_frame(image: Image, frame: int) -> Iterator[Image]:
    """Make the image's pixels and texture those of one frame. Blender keeps one texture for all."""
    image.gl_free()
    try:
        image.gl_load(frame=max(frame, 0))
        yield image
    finally:
        image.gl_free()
