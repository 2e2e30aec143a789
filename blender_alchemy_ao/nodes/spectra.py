"""From spectra to colours in the working space."""

import numpy as np

from . import color_space

# For Rec. 709 alone.
XYZ_TO_RGB = np.array([(3.2405, -1.5371, -0.4985), (-0.9693, 1.8760, 0.0416), (0.0556, -0.2040, 1.0572)])
# Wyman et al. 2013: the CIE 1931 observer as sums of lobes (height, centre, width below, width above).
_OBSERVER = (
    ((1.056, 599.8, 37.9, 31.0), (0.362, 442.0, 16.0, 26.7), (-0.065, 501.1, 20.4, 26.2)),
    ((0.821, 568.8, 46.9, 40.5), (0.286, 530.9, 16.3, 31.1)),
    ((1.217, 437.0, 11.8, 36.0), (0.681, 459.0, 26.0, 13.8)),
)
_CYCLES_WAVELENGTH_SCALE = 1 / 2.52


def observer_rgb(nanometres: np.ndarray) -> np.ndarray:
    xyz = [
        sum(
            height * np.exp(-0.5 * ((nanometres - centre) / np.where(nanometres < centre, below, above)) ** 2)
            for height, centre, below, above in lobes
        )
        for lobes in _OBSERVER
    ]
    return np.transpose(xyz) @ color_space.from_xyz().T


def planck(nanometres: np.ndarray, kelvins: np.ndarray | float) -> np.ndarray:
    """In arbitrary units."""
    return (500 / nanometres) ** 5 / np.expm1(1.4388e7 / (nanometres * kelvins))


def blackbody_colors(kelvins: np.ndarray) -> np.ndarray:
    """Each of luminance 1, before colours out of gamut are clipped."""
    nanometres = np.arange(380.0, 781.0, 5.0)
    colors = planck(nanometres, kelvins[:, None]) @ observer_rgb(nanometres)
    return np.maximum(colors / (colors @ color_space.luminance_weights())[:, None], 0)


def wavelength_colors(nanometres: np.ndarray) -> np.ndarray:
    return np.maximum(observer_rgb(nanometres) * _CYCLES_WAVELENGTH_SCALE, 0)
