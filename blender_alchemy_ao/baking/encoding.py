"""Turns baked values into the colours that an image or a colour attribute stores."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..data.bake import BakeMesh, BakeType, Canvas
from . import margin, uv_layout
from .options import BakeOptions


def as_colors(values: np.ndarray, options: BakeOptions) -> np.ndarray:
    """Directions are swizzled and put between 0 and 1. It changes `values`."""
    if options.kind.is_direction:
        axes = options.normal_r, options.normal_g, options.normal_b
        signs = [0.5 if axis.startswith("POS") else -0.5 for axis in axes]
        values[..., :3] = 0.5 + values[..., ["XYZ".index(axis[-1]) for axis in axes]] * signs
    return values


def cleared_color(options: BakeOptions) -> tuple[float, float, float]:
    return (0.5, 0.5, 1) if options.is_in_tangent_space else (0, 0, 0)


def is_data(kind: BakeType) -> bool:
    """These go into an image as they are, whatever its colour space."""
    return kind.is_direction or kind in (BakeType.POSITION, BakeType.THICKNESS, BakeType.CURVATURE)


def is_color(kind: BakeType) -> bool:
    """A new image for these is in sRGB, and for the others in Non-Color."""
    return kind in (BakeType.COMBINED, BakeType.DIFFUSE, BakeType.EMIT)


def finished(
    values: np.ndarray, canvas: Canvas, meshes: Sequence[BakeMesh], options: BakeOptions
) -> np.ndarray:
    """A canvas's colours, with their margin. Alpha is 1 where there are any."""
    seams = None
    # Tangent space turns at a seam, so the faces across it hold other directions.
    if options.margin and options.margin_type == "ADJACENT_FACES" and not options.is_in_tangent_space:
        found = [
            uv_layout.seams_of(vertices, uvs * canvas.size) for vertices, uvs in _triangles(canvas, meshes)
        ]
        seams = uv_layout.Seams(*map(np.concatenate, zip(*found, strict=True)))
    return margin.add_margin(as_colors(values, options), options.margin, seams)


def layout_warnings(name: str, canvas: Canvas, meshes: Sequence[BakeMesh]) -> Iterator[str]:
    uvs = np.concatenate([uvs for _, uvs in _triangles(canvas, meshes)])
    if uv_layout.overlaps(uvs):
        yield f'UVs overlap in "{name}": where they do, it shows only one of the faces'


def _triangles(canvas: Canvas, meshes: Sequence[BakeMesh]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each mesh's vertices and UVs, for the canvas's triangles."""
    for mesh in meshes:
        corners = mesh.triangles[mesh.images == canvas.image]
        yield mesh.corner_vertices[corners], mesh.uvs[corners] - canvas.corner
