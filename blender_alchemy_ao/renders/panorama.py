"""Draws a panorama as planar views that overlap, and fades them into each other.

So it has the rasteriser's adaptive samples, the screen-space AO and every pass.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..data.outputs import FAR_AWAY
from ..data.panorama import Panorama, angles_of, toward
from ..data.view import Rect, View, as_vector

_FADE = math.radians(4)  # to each side of the line where two views meet
# With spherical stereo each view has an eye of its own, so they must be narrow.
_STEREO_SLICES = 16
_STEREO_LATITUDES = tuple(map(math.radians, (-90, -60, -30, 30, 60, 90)))
_APRON = 3  # pixels
# Where a pixel's taps lie in it. A view's corners have several pixels for each of the panorama's.
_TAPS = np.array([(0.125, 0.375), (0.375, -0.125), (-0.125, -0.375), (-0.375, 0.125)])
# Reading between a view's pixels blurs as a filter of this size does.
RESAMPLING_BLUR = 1.1


class Face(NamedTuple):
    """A planar view in the camera's space."""

    view: View
    pixels: np.ndarray  # of the panorama's region, that it is part of
    weights: np.ndarray
    places: np.ndarray  # of each one's centre, in the view's pixels
    strides: np.ndarray  # to the next one in x and in y

    def seen_by(self, camera: View) -> View:
        right, up, back = map(as_vector, self.view.to_view @ camera.to_view)
        eye = as_vector(camera.eye + self.view.eye @ camera.to_view)
        return replace(
            self.view, eye=eye, axes=(right, up, back), near=camera.near / 2, far=camera.far,
            ranges=(camera.near, camera.far),
        )  # fmt: skip

    def ranges_per_depth(self) -> np.ndarray:
        return np.asarray(np.sqrt(1 + ((self.places * self.view.pixel + self.view.corner) ** 2).sum(axis=1)))

    def nearest(self, image: np.ndarray) -> np.ndarray:
        x, y = self.places.astype(np.intp).T
        return np.asarray(image[y, x])

    def filtered(self, image: np.ndarray) -> np.ndarray:
        height, width, channels = image.shape
        texels, total = image.reshape(-1, channels), np.zeros((len(self.pixels), channels), np.float32)
        for tap in _TAPS.astype(np.float32):
            places = self.places + tap[0] * self.strides[0] + tap[1] * self.strides[1] - 0.5
            x, y = (places[:, [axis]].clip(0, side - 1.01) for axis, side in enumerate((width, height)))
            left, bottom = np.floor(x), np.floor(y)
            first, x, y = (
                (left.astype(np.intp) + width * bottom.astype(np.intp)).ravel(),
                x - left,
                y - bottom,
            )
            for step, weight in (
                (0, (1 - x) * (1 - y)),
                (1, x * (1 - y)),
                (width, (1 - x) * y),
                (width + 1, x * y),
            ):
                total += weight * texels.take(first + step, axis=0)
        return total / len(_TAPS)


def faces_of(camera: View, region: Rect) -> list[Face]:
    panorama = camera.panorama
    assert panorama is not None
    rows, columns = np.divmod(np.arange(region.area), region.width)
    centres = np.column_stack([columns + region.x + 0.5, rows + region.y + 0.5])
    directions, *neighbours = (
        panorama.directions(((centres + step) / camera.size).astype(np.float32)).astype(np.float32)
        for step in ((0, 0), (1, 0), (0, 1))
    )
    is_shown = directions.any(axis=1)
    steps = np.array([(other - directions) * other.any(axis=1, keepdims=True) for other in neighbours])
    faces, total = [], np.zeros(region.area, np.float32)
    for eye, axes, weights in _stereo_patches(panorama, directions) if panorama.stereo else _cube(directions):
        if len(pixels := np.flatnonzero(is_shown & (weights > 0))):
            total[pixels] += weights[pixels]
            view, places, strides = _fitted(eye, axes, directions.take(pixels, 0), steps.take(pixels, 1))
            view = replace(view, frame_share=min(max(view.size) / max(camera.size), 1))
            faces.append(Face(view, pixels, weights[pixels], places, strides))
    return [face._replace(weights=face.weights / total[face.pixels]) for face in faces]


Patch = tuple[np.ndarray, np.ndarray, np.ndarray]  # an eye, its axes, and the weight of each direction


def _cube(directions: np.ndarray) -> Iterator[Patch]:
    sides = [(turn * math.pi / 2, 0.0) for turn in range(4)] + [(0.0, math.pi / 2), (0.0, -math.pi / 2)]
    for side in sides:
        axes = _axes(*side)
        x, y, z = (directions @ axes.T.astype(np.float32)).T
        yield np.zeros(3), axes, _fade(math.pi / 4 - np.arctan2(np.maximum(np.abs(x), np.abs(y)), -z))


def _stereo_patches(panorama: Panorama, directions: np.ndarray) -> Iterator[Patch]:
    assert panorama.stereo is not None
    (longitudes, latitudes), half = angles_of(directions), math.pi / _STEREO_SLICES
    for longitude in 2 * half * np.arange(_STEREO_SLICES):
        in_slice = _fade(half - np.abs((longitudes - longitude + math.pi) % math.tau - math.pi))
        for low, high in pairwise(_STEREO_LATITUDES):
            middle = (low + high) / 2
            eye = panorama.stereo.eyes(np.array(longitude), np.array(middle))
            yield (
                eye,
                _axes(longitude, middle),
                in_slice * _fade(np.minimum(latitudes - low, high - latitudes)),
            )


def _fade(inside: np.ndarray) -> np.ndarray:
    t = np.clip(0.5 + inside / (2 * _FADE), 0, 1)
    return np.asarray(t * t * (3 - 2 * t), np.float32)


def _axes(longitude: float, latitude: float) -> np.ndarray:
    longitudes = np.array([longitude + math.pi / 2, longitude, longitude + math.pi])
    return toward(longitudes, np.array([0, latitude + math.pi / 2, -latitude]))


def _fitted(
    eye: np.ndarray, axes: np.ndarray, directions: np.ndarray, steps: np.ndarray
) -> tuple[View, np.ndarray, np.ndarray]:
    """A view that holds the directions, with the places of those in it and their strides."""
    seen, moves = directions @ axes.T.astype(np.float32), steps @ axes.T.astype(np.float32)
    places = seen[:, :2] / -seen[:, 2:]
    strides = (moves[..., :2] + places * moves[..., 2:]) / -seen[:, 2:]
    # By their longer sides, or the slivers at a pole would ask for a huge view.
    sizes = np.sqrt(np.maximum(*(strides[..., 0] ** 2 + strides[..., 1] ** 2)))
    pixel = float(np.quantile(sizes[sizes > 0], 0.1)) if sizes.any() else 1.0
    low, high = np.array([(axis.min(), axis.max()) for axis in places.T]).T
    corner = low - _APRON * pixel
    width, height = (np.ceil((high - corner) / pixel) + _APRON).astype(int).tolist()
    right, up, back = map(as_vector, axes)
    view = View(
        as_vector(eye),
        (right, up, back),
        False,
        (width, height),
        (float(corner[0]), float(corner[1])),
        (pixel, pixel),
        0,
        0,
    )
    return view, (places - corner) / np.float32(pixel), strides / np.float32(pixel)


class Stitching:
    """The passes of one eye's panorama, as its faces come in."""

    def __init__(self, region: Rect) -> None:
        self.region = region
        self._passes: dict[str, np.ndarray] = {}
        self._images: dict[str, np.ndarray] = {}  # of the face that is being drawn
        self._strongest = np.zeros(region.area, np.float32)

    def add_tile(self, face: Face, tile: Rect, name: str, pixels: np.ndarray) -> None:
        if name not in self._images:
            self._images[name] = np.zeros((*face.view.size[::-1], pixels.shape[2]), np.float32)
        self._images[name][tile.slices] = pixels

    def add_face(self, face: Face, unfiltered: set[str], depths: set[str]) -> None:
        """An unfiltered pass shows the strongest face alone. Depths become distances, as in Cycles."""
        wins = face.weights > self._strongest[face.pixels]
        self._strongest[face.pixels[wins]] = face.weights[wins]
        while self._images:
            name, image = self._images.popitem()
            total = self._passes.setdefault(name, np.zeros((self.region.area, image.shape[2]), np.float32))
            if name in unfiltered:
                values = face.nearest(image)
                if name in depths:
                    values = np.where(values < FAR_AWAY, values * face.ranges_per_depth()[:, None], values)
                total[face.pixels[wins]] = values[wins]
            else:
                total[face.pixels] += face.filtered(image) * face.weights[:, None]

    def pixels(self, name: str) -> np.ndarray:
        return self._passes[name].reshape(*self.region.size[::-1], -1)
