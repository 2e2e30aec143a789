"""Panoramic cameras. Directions are in the camera's space: right, up and back."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class SphericalStereo(NamedTuple):
    """The eye goes round a circle as it turns."""

    offset: float  # to the right
    convergence: float  # the distance at which the eyes meet, or infinity
    pole_merge: tuple[float, float] | None  # the latitudes between which the offset fades

    def eyes(self, longitudes: np.ndarray, latitudes: np.ndarray) -> np.ndarray:
        fade = np.ones_like(latitudes)
        if self.pole_merge:
            start, end = self.pole_merge
            fade = np.cos(np.clip((np.abs(latitudes) - start) / max(end - start, 1e-6), 0, 1) * math.pi / 2)
        return np.asarray(toward(longitudes + math.pi / 2, 0 * latitudes) * (self.offset * fade)[..., None])


@dataclass(frozen=True)
class Panorama:
    kind: str  # Blender's `panorama_type`
    shift: tuple[float, float]
    across: tuple[float, float] = (0, 1)  # what the frame spans: longitudes, or millimetres on the sensor
    upward: tuple[float, float] = (0, 1)  # likewise: latitudes, heights on a cylinder, or millimetres
    field_of_view: float = math.tau
    lens: tuple[float, ...] = ()  # a focal length, or the coefficients of a polynomial
    stereo: SphericalStereo | None = None

    def directions(self, places: np.ndarray) -> np.ndarray:
        """For places from 0 to 1 across the frame. Zero where it shows nothing."""
        u, v = np.moveaxis(places + self.shift, -1, 0)
        x, y = (low + (high - low) * t for (low, high), t in ((self.across, u), (self.upward, v)))
        if self.kind == "EQUIRECTANGULAR":
            found = toward(x, y)
        elif self.kind == "CENTRAL_CYLINDRICAL":
            found = toward(x, np.arctan(y))
        elif self.kind == "EQUIANGULAR_CUBEMAP_FACE":
            found = toward(x, np.arctan(np.tan(y) * np.cos(x)))
        else:
            found = self._fisheye(x, y)
        if self.stereo and math.isfinite(self.stereo.convergence):
            aimed = found * self.stereo.convergence - self.stereo.eyes(*angles_of(found))
            found = aimed / np.linalg.norm(aimed, axis=-1, keepdims=True) * found.any(axis=-1, keepdims=True)
        return found

    def _fisheye(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        radii = np.hypot(x, y) + 1e-30
        if self.kind == "FISHEYE_EQUIDISTANT":
            angles = radii * self.field_of_view / 2
        elif self.kind == "FISHEYE_LENS_POLYNOMIAL":
            angles = -np.polynomial.polynomial.polyval(radii, self.lens)
        else:
            # Equal areas of the picture show equal solid angles, on a mirror ball too.
            sines = radii / (2 * self.lens[0])
            angles = np.where(sines <= 1, 2 * np.arcsin(np.minimum(sines, 1)), 1e9)
        found = np.stack([x / radii * np.sin(angles), y / radii * np.sin(angles), -np.cos(angles)], axis=-1)
        return np.asarray(found * (np.abs(angles) <= self.field_of_view / 2)[..., None])


def toward(longitudes: np.ndarray, latitudes: np.ndarray) -> np.ndarray:
    level = np.cos(latitudes)
    return np.stack([np.sin(longitudes) * level, np.sin(latitudes), -np.cos(longitudes) * level], axis=-1)


def angles_of(directions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    x, y, z = np.moveaxis(directions, -1, 0)
    return np.arctan2(x, -z), np.arctan2(y, np.hypot(x, z))
