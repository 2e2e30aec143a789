"""Sunlight scattered in a spherical atmosphere: Nishita et al. 1993, with the figures that Cycles uses."""

import math
from dataclasses import dataclass, replace

import numpy as np

from . import spectra

_EARTH = 6360e3
_NANOMETRES = np.arange(400.0, 721.0, 40.0)
_SUN_KELVINS = 5778.0
_SUN_PEAK = 1.79  # W / (m² nm), at 500 nm
_OZONE = 2.6e-6 * np.exp(-0.5 * ((_NANOMETRES - 592) / 58) ** 2)
_VIEW_STEPS = 32
_SUN_STEPS = 32
_GROUND_ALBEDO = 0.3
_MULTIPLE_SCATTERING_GAIN = 1.13  # measured against Cycles


@dataclass(frozen=True)
class Atmosphere:
    multiple_scattering: bool
    elevation: float  # of the sun
    altitude: float
    air: float
    aerosol: float
    ozone: float

    def sky(self, directions: np.ndarray) -> np.ndarray:
        """RGB radiance, for a sun toward +X."""
        if self.multiple_scattering:
            return self._scattered(directions) * _MULTIPLE_SCATTERING_GAIN
        # Below the horizon, this model fades the horizon's colour out.
        level = np.concatenate([directions[..., :2], np.maximum(directions[..., 2:], 0)], axis=-1)
        level /= np.linalg.norm(level, axis=-1, keepdims=True)
        return self._scattered(level) * np.clip(1 + 2.5 * directions[..., 2:], 0, 1) ** 3

    def sunlight(self) -> np.ndarray:
        """The RGB irradiance of the disc."""
        rise = math.sin(max(self.elevation, self.horizon + 1e-3))
        # In the single-scattering sky, ozone does not dim the disc.
        air = self if self.multiple_scattering else replace(self, ozone=0.0)
        return _to_rgb(air._from_sun(np.array(self._radius), np.array(rise)))

    @property
    def horizon(self) -> float:
        """The lowest elevation at which the sun shows."""
        return -math.acos(_EARTH / self._radius) if self.multiple_scattering else 0.0

    @property
    def _radius(self) -> float:
        return _EARTH + min(max(self.altitude, 1.0), 59999.0)

    @property
    def _top(self) -> float:
        return _EARTH + (100e3 if self.multiple_scattering else 60e3)

    def _coefficients(self) -> tuple[np.ndarray, np.ndarray]:
        """Scattering and extinction per metre at full density, for air, aerosol and ozone."""
        if self.multiple_scattering:
            air, aerosol = 1.067e-5 * (560 / _NANOMETRES) ** 4.1, 2.42e-5 * (560 / _NANOMETRES) ** 1.1
            absorbing = 1.035
        else:
            air, aerosol, absorbing = (
                1.236e-5 * (550 / _NANOMETRES) ** 4,
                np.full(len(_NANOMETRES), 2e-5),
                1.11,
            )
        scattering = np.array([air * self.air, aerosol * self.aerosol, 0 * air])
        return scattering, scattering * [[1], [absorbing], [0]] + np.array([[0], [0], [self.ozone]]) * _OZONE

    def _densities(self, radius: np.ndarray) -> np.ndarray:
        km = np.maximum(radius - _EARTH, 0) / 1000
        ozone = np.maximum(1 - np.abs(km - 25) / 15, 0)
        if self.multiple_scattering:
            return np.stack([np.exp(-0.0777 * km**1.164), np.exp(-km / 0.73), 1.1 * ozone], axis=-1)
        return np.stack([np.exp(-km / 8), np.exp(-km / 1.2), ozone], axis=-1)

    def _march(
        self, radius: np.ndarray, rise: np.ndarray, steps: int, power: float
    ) -> tuple[np.ndarray, ...]:
        """Distances, step lengths and radii along rays to space or the ground, and which reach the ground."""
        closest = radius**2 * (1 - rise**2)
        grounded = (rise < 0) & (closest < _EARTH**2)
        ends = np.where(
            grounded, -np.sqrt(np.abs(_EARTH**2 - closest)), np.sqrt(np.abs(self._top**2 - closest))
        )
        edges = (ends - radius * rise)[..., None] * np.linspace(0, 1, steps + 1) ** power
        along = (edges[..., 1:] + edges[..., :-1]) / 2
        radii = np.sqrt(radius[..., None] ** 2 + along * (along + 2 * (radius * rise)[..., None]))
        return along, np.diff(edges), radii, grounded

    def _from_sun(self, radius: np.ndarray, rise: np.ndarray) -> np.ndarray:
        _, lengths, radii, grounded = self._march(radius, rise, _SUN_STEPS, 2)
        depth = (self._densities(radii) * lengths[..., None]).sum(axis=-2) @ self._coefficients()[1]
        return np.exp(-depth) * ~grounded[..., None]

    def _sunlight_table(self, radii: np.ndarray, rises: np.ndarray) -> np.ndarray:
        """`_from_sun` for many points, from the nearest cell of a grid over them."""
        heights = np.sqrt(np.clip((radii - _EARTH) / (self._top - _EARTH), 0, 1))
        low, span = rises.min(), np.ptp(rises) + 1e-9
        grid = np.meshgrid(np.linspace(0, 1, 96) ** 2, np.linspace(low, low + span, 96), indexing="ij")
        table = self._from_sun(_EARTH + 1 + grid[0] * (self._top - _EARTH - 2), grid[1]).astype(np.float32)
        return table[np.rint(heights * 95).astype(int), np.rint((rises - low) / span * 95).astype(int)]

    def _scattered(self, directions: np.ndarray) -> np.ndarray:
        sun = np.array([math.cos(self.elevation), 0, math.sin(self.elevation)])
        cosines = directions @ sun
        # All rays of a row rise alike, and so cross the same air.
        rises = directions[:, :1, 2]
        along, lengths, radii, _ = self._march(np.full(rises.shape, self._radius), rises, _VIEW_STEPS, 1)
        scattering, extinction = self._coefficients()
        densities = self._densities(radii)
        depths = (densities * lengths[..., None]) @ extinction
        reached = np.exp(depths - depths.cumsum(axis=-2))
        if self.multiple_scattering:
            weights = reached * -np.expm1(-depths) / np.maximum(depths, 1e-12) * lengths[..., None]
        else:
            weights = reached * np.exp(-depths) * lengths[..., None]
        sun_rises = (self._radius * sun[2] + along * cosines[..., None]) / radii
        sunlight = self._sunlight_table(np.broadcast_to(radii, sun_rises.shape), sun_rises)
        g = 0.8 if self.multiple_scattering else 0.76
        peaked = (1 - g * g) / (4 * math.pi * (1 + g * g - 2 * g * cosines) ** 1.5)
        if not self.multiple_scattering:
            peaked *= 1.5 * (1 + cosines**2) / (2 + g * g)
        spectrum = np.zeros((*cosines.shape, len(_NANOMETRES)))
        for kind, phase in enumerate((3 / (16 * math.pi) * (1 + cosines**2), peaked)):
            share = weights * densities[..., kind, None] * scattering[kind]
            spectrum += phase[..., None] * np.einsum(
                "rcsw,rsw->rcw", sunlight, share[:, 0].astype(np.float32)
            )
        if self.multiple_scattering:
            on_ground = self._sunlight_table(np.full(sun_rises.shape, _EARTH), sun_rises)
            ground = on_ground * np.maximum(sun_rises, 0)[..., None] * _GROUND_ALBEDO / math.pi
            spectrum += (
                self._rescattered(ground, radii, sun_rises) * weights * (densities @ scattering)
            ).sum(axis=-2)
        return _to_rgb(spectrum)

    def _rescattered(self, ground: np.ndarray, radii: np.ndarray, sun_rises: np.ndarray) -> np.ndarray:
        """The even glow of light that has met the ground or the air before. García Liñán 2022."""
        ground_share = (1 - np.sqrt(np.maximum(1 - (_EARTH / radii) ** 2, 0))) / 2
        below = self._from_sun(np.array(_EARTH + 1), np.array(1.0)) / self._from_sun(
            radii, np.ones_like(radii)
        )
        glow = 0.02 * (430 / _NANOMETRES) ** 4 / (1 + 5 * np.exp(-17.92 * sun_rises[..., None]))
        return ground * ground_share[..., None] * below + glow


def _to_rgb(share_of_sunlight: np.ndarray) -> np.ndarray:
    fine = np.arange(380.0, 781.0, 5.0)
    sunlight = _SUN_PEAK * spectra.planck(fine, _SUN_KELVINS) / spectra.planck(np.array(500.0), _SUN_KELVINS)
    spread = np.array([np.interp(fine, _NANOMETRES, row) for row in np.eye(len(_NANOMETRES))])
    return np.maximum(share_of_sunlight @ (spread * sunlight @ spectra.observer_rgb(fine) * 5), 0)
