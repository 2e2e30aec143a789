"""Turns baked values into the colours that an image or a colour attribute stores."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..data.bake import BakeMesh, BakeType, Canvas, Place, meshes_by_image
from ..errors import BakeError
from . import margin, uv_layout
from .options import BakeOptions

MOST_BYTES = 4 << 30  # of all the images of one bake
# An axis of a flat surface's direction is 127.5 of 255, so the rounding of the ray query would decide between
# two values. This much of it is no tilt, and it is rounded up, as in Cycles.
_LEAST_TILT, _ROUNDING_UP = 1e-3, 1e-5


class Storage(NamedTuple):
    """How an image holds a scene-linear colour."""

    is_float: bool = False
    from_working_space: np.ndarray | None = None  # a matrix
    is_srgb: bool = False


def as_colors(values: np.ndarray, options: BakeOptions) -> np.ndarray:
    """Directions are swizzled and put between 0 and 1. It changes `values`."""
    if options.kind.is_direction:
        axes = options.normal_r, options.normal_g, options.normal_b
        signs = [0.5 if axis.startswith("POS") else -0.5 for axis in axes]
        picked = values[..., ["XYZ".index(axis[-1]) for axis in axes]]
        values[..., :3] = 0.5 + _ROUNDING_UP + picked * (np.abs(picked) > _LEAST_TILT) * signs
    return values


def cleared_color(options: BakeOptions) -> tuple[float, float, float]:
    return (0.5, 0.5, 1) if options.is_in_tangent_space else (0, 0, 0)


def is_data(kind: BakeType) -> bool:
    """These go into an image as they are, whatever its colour space."""
    return kind.is_direction or kind in (BakeType.POSITION, BakeType.THICKNESS, BakeType.CURVATURE)


def is_color(kind: BakeType) -> bool:
    """A new image for these is in sRGB, and for the others in Non-Color."""
    return kind in (BakeType.COMBINED, BakeType.DIFFUSE, BakeType.EMIT)


class BakedImages:
    """The canvases' colours while a bake runs. They take no more memory than the images themselves."""

    def __init__(self, canvases: Sequence[Canvas], storages: Sequence[Storage], options: BakeOptions) -> None:
        """There is a storage for each image."""
        self._canvases, self._storages, self._options = canvases, storages, options
        size = sum(c.size[0] * c.size[1] * (16 if storages[c.image].is_float else 4) for c in canvases)
        if size > MOST_BYTES:
            raise BakeError(
                f"The images hold {size >> 20:,} MB, and one bake's limit is {MOST_BYTES >> 20:,} MB: "
                "bake fewer or smaller ones at a time"
            )
        self._colors: dict[int, np.ndarray] = {}
        self._meshes: dict[int, list[BakeMesh]] = {}

    def blank(self, number: int) -> np.ndarray:
        canvas = self._canvases[number]
        return np.zeros(
            (*canvas.size[::-1], 4), np.float32 if self._storages[canvas.image].is_float else np.uint8
        )

    def store(self, number: int, place: Place, values: np.ndarray) -> None:
        canvas = self._canvases[number]
        is_float, matrix, is_srgb = self._storages[canvas.image]
        if number not in self._colors:
            self._colors[number] = self.blank(number)
        colors = as_colors(values, self._options)
        if matrix is not None:
            colors[..., :3] = colors[..., :3] @ matrix.T
        if is_srgb:
            linear = colors[..., :3]
            curved = 1.055 * linear.clip(min=0) ** (1 / 2.4) - 0.055
            colors[..., :3] = np.where(linear < 0.0031308, 12.92 * linear, curved)
        stored = colors if is_float else np.rint(255 * colors.clip(0, 1))
        np.copyto(self._colors[number][place], stored, "unsafe", where=colors[..., 3:] > 0)

    def take(self, number: int, meshes: Sequence[BakeMesh]) -> np.ndarray | None:
        """A canvas's colours with their margin, once only. Alpha is 0 where there are none."""
        colors, options, seams = self._colors.pop(number, None), self._options, None
        if colors is None or not colors[..., 3].any():
            return None
        # Tangent space turns at a seam, so the faces across it hold other directions.
        if options.margin and options.margin_type == "ADJACENT_FACES" and not options.is_in_tangent_space:
            size = self._canvases[number].size
            found = [
                uv_layout.seams_of(vertices, uvs * size) for vertices, uvs in self._triangles(number, meshes)
            ]
            seams = uv_layout.Seams(*map(np.concatenate, zip(*found, strict=True)))
        margin.add_margin(colors, options.margin, seams)
        return colors

    def warnings(self, number: int, name: str, meshes: Sequence[BakeMesh]) -> list[str]:
        """Call before `take`."""
        if number not in self._colors or not self._colors[number][..., 3].any():
            return []
        overlaps = uv_layout.overlaps(np.concatenate([uvs for _, uvs in self._triangles(number, meshes)]))
        return [f'UVs overlap in "{name}": where they do, it shows only one of the faces'] * overlaps

    def _triangles(self, number: int, meshes: Sequence[BakeMesh]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Each mesh's vertices and UVs, for the canvas's triangles."""
        canvas, self._meshes = self._canvases[number], self._meshes or meshes_by_image(meshes)
        for mesh in self._meshes[canvas.image]:
            corners = mesh.triangles_of(canvas.image)
            yield mesh.corner_vertices[corners], mesh.uvs[corners] - canvas.corner
