"""A photographer's light tent as an HDRI.

Blender's own studio HDRI is blue, its black walls turn metal black, and its low lamps throw long shadows.
"""

import math
from typing import NamedTuple

import bpy
import numpy as np
from bpy.types import Image

NAME = "Softboxes"
VIEW_TRANSFORM = "Khronos PBR Neutral"  # keeps a product's colours
BACKDROP = 1.075  # the radiance that this view transform shows as #f2f2f2
_SIZE = (512, 256)
_EDGE = 0.25  # of a box's half width, over which it fades
# Radiance of the tent, by the sine of the elevation. The dark band gives shiny things a horizon to show.
_TENT = ((-1, 0.5), (-0.15, 0.5), (0.05, 0.3), (0.3, 0.16), (1, 0.24))


class _Box(NamedTuple):
    """Angles are in degrees. The azimuth runs from the front (−Y) to the right (+X)."""

    azimuth: float
    elevation: float
    half_width: float
    half_height: float
    radiance: float


_BOXES = (
    _Box(-24, 40, 22, 15, 4.2),  # the key
    # Small enough for the engine to make a sun of, so that there is a shadow without World Shadows too.
    _Box(-15, 72, 7.5, 7.5, 24.0),
    _Box(88, 20, 13, 24, 1.2),  # the fill
    _Box(-170, 45, 30, 11, 1.0),  # the rim
)


def pixels(width: int, height: int) -> np.ndarray:
    """Equirectangular RGBA, bottom row first."""
    longitude = math.pi - (np.arange(width) + 0.5) / width * math.tau
    latitude = ((np.arange(height)[:, None] + 0.5) / height - 0.5) * math.pi
    ring = np.cos(latitude)
    rays = np.stack(
        np.broadcast_arrays(ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)), -1
    )
    light = np.interp(rays[..., 2], *np.transpose(_TENT))
    for box in _BOXES:
        azimuth, elevation = math.radians(box.azimuth), math.radians(box.elevation)
        right = np.array([math.cos(azimuth), math.sin(azimuth), 0])
        toward = np.array(
            [right[1] * math.cos(elevation), -right[0] * math.cos(elevation), math.sin(elevation)]
        )
        depth = np.maximum(rays @ toward, 1e-6)
        across = np.abs(rays @ right) / depth / math.tan(math.radians(box.half_width))
        up = np.abs(rays @ np.cross(toward, right)) / depth / math.tan(math.radians(box.half_height))
        light += box.radiance * np.clip((1 - (across**6 + up**6) ** (1 / 6)) / _EDGE + 0.5, 0, 1)
    return np.dstack([light, light, light, np.ones_like(light)]).astype(np.float32)


def turn_for_key(azimuth: float) -> float:
    """The Mapping node's rotation that brings the key light to an azimuth."""
    return math.radians(_BOXES[0].azimuth - azimuth)


def new_image() -> Image:
    """Packed, so that the file needs neither this extension nor a path."""
    image = bpy.data.images.new(NAME, *_SIZE, float_buffer=True)
    image.pixels.foreach_set(pixels(*_SIZE).reshape(-1))  # type: ignore[attr-defined]
    image.pack()
    return image
