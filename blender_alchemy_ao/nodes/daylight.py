"""The two older sky models. Both give RGB radiance for a sun toward +X."""

import itertools
import math
from functools import cache
from pathlib import Path

import numpy as np

from .color_space import from_xyz

HOSEK_FIT = Path(__file__).with_name("hosek_fit.txt")
# Preetham et al. 1999: the Perez coefficients of Y, x and y as (times turbidity, constant)...
_PEREZ = np.array(
    [
        [(0.1787, -1.4630), (-0.3554, 0.4275), (-0.0227, 5.3251), (0.1206, -2.5771), (-0.0670, 0.3703)],
        [(-0.0193, -0.2592), (-0.0665, 0.0008), (-0.0004, 0.2125), (-0.0641, -0.8989), (-0.0033, 0.0452)],
        [(-0.0167, -0.2608), (-0.0950, 0.0092), (-0.0079, 0.2102), (-0.0441, -1.6537), (-0.0109, 0.0529)],
    ]
)
# ...and the zenith's x and y, by falling powers of turbidity and of the sun's zenith angle.
_ZENITH = np.array(
    [
        [
            (0.00166, -0.00375, 0.00209, 0),
            (-0.02903, 0.06377, -0.03202, 0.00394),
            (0.11693, -0.21196, 0.06052, 0.25886),
        ],
        [
            (0.00275, -0.00610, 0.00317, 0),
            (-0.04214, 0.08970, -0.04153, 0.00516),
            (0.15346, -0.26756, 0.06670, 0.26688),
        ],
    ]
)
_CYCLES_PREETHAM_SCALE = 0.06
_FIT_DEGREES = (5, 5, 5, 3, 1)
_FIT_TOTAL_DEGREE = 5


def _angles(directions: np.ndarray, elevation: float) -> tuple[np.ndarray, np.ndarray]:
    """The cosine from the zenith, held at the horizon's below it, and the angle from the sun."""
    to_sun = np.arccos(np.clip(directions @ (math.cos(elevation), 0, math.sin(elevation)), -1, 1))
    return np.maximum(directions[..., 2], 1e-3), to_sun


def preetham(directions: np.ndarray, elevation: float, turbidity: float) -> np.ndarray:
    zenith_angle = math.pi / 2 - elevation
    a, b, c, d, e = (_PEREZ @ (turbidity, 1)).T

    def perez(rise: np.ndarray, to_sun: np.ndarray) -> np.ndarray:
        rise, to_sun = rise[..., None], to_sun[..., None]
        return (1 + a * np.exp(b / rise)) * (1 + c * np.exp(d * to_sun) + e * np.cos(to_sun) ** 2)

    chi = (4 / 9 - turbidity / 120) * 2 * elevation
    luminance = (4.0453 * turbidity - 4.9710) * math.tan(chi) - 0.2155 * turbidity + 2.4192
    chromaticity = _ZENITH @ zenith_angle ** np.arange(3, -1, -1) @ (turbidity**2, turbidity, 1)
    zenith = np.array([luminance * _CYCLES_PREETHAM_SCALE, *chromaticity])
    big_y, x, y = np.moveaxis(
        zenith * perez(*_angles(directions, elevation)) / perez(np.array(1.0), np.array(zenith_angle)), -1, 0
    )
    return np.stack([x / y * big_y, big_y, (1 - x - y) / y * big_y], axis=-1) @ from_xyz().T


def hosek_wilkie(directions: np.ndarray, elevation: float, turbidity: float, albedo: float) -> np.ndarray:
    """A polynomial for the logarithm of XYZ, fitted to Cycles' sky by scripts/fit_hosek_sky.py."""
    return np.exp(hosek_terms(directions, elevation, turbidity, albedo) @ _hosek_fit()) @ from_xyz().T


def hosek_terms(directions: np.ndarray, elevation: float, turbidity: float, albedo: float) -> np.ndarray:
    elevation = max(elevation, 0.0)
    rise, to_sun = _angles(directions, elevation)
    shares = (
        rise**0.4,
        (to_sun / math.pi) ** 0.5,
        (elevation / (math.pi / 2)) ** (1 / 3),
        math.log10(turbidity),
        albedo,
    )
    powers = [
        [(2 * share - 1) ** n for n in range(most + 1)]
        for share, most in zip(shares, _FIT_DEGREES, strict=True)
    ]
    terms = (
        math.prod(powers[axis][n] for axis, n in enumerate(degrees))
        for degrees in itertools.product(*(range(most + 1) for most in _FIT_DEGREES))
        if sum(degrees) <= _FIT_TOTAL_DEGREE
    )
    return np.stack([np.asarray(term) for term in terms], axis=-1)


@cache
def _hosek_fit() -> np.ndarray:
    return np.loadtxt(HOSEK_FIT)
