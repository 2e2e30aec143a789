"""The s, k and c that each estimator runs with: A = max(1 − s S, 0)^k, and c is Alchemy's falloff."""

from typing import NamedTuple

import numpy as np

from ...data.settings import DEFAULT_CONTRAST, DEFAULT_FALLOFF, DEFAULT_SCALE, FrameSettings

# As Blender stores it, so that an untouched scale gives exactly the calibrated shape.
_STORED_SCALE = float(np.float32(DEFAULT_SCALE))


class Shape(NamedTuple):
    scale: float
    contrast: float
    falloff: float = DEFAULT_FALLOFF


# What the default `scale` and `contrast` stand for once one of the three is set. Scripts, presets and files
# rely on these, so they never change. SPHERE is as published, with its grey look.
CALIBRATIONS = {
    "ALCHEMY": Shape(DEFAULT_SCALE, DEFAULT_CONTRAST),
    "HORIZON": Shape(0.6, 3.0),
    "VOXEL": Shape(1.0, 1.0),
    "RAY_TRACED": Shape(1.0, 1.0),
    "ALCHEMY_2011": Shape(0.4, 2.5),
    "HEMISPHERE_SURFACE": Shape(0.1, 8.0),
    "HEMISPHERE_VOLUME": Shape(0.5, 2.5),
    "SPHERE": Shape(1.0, 1.0),
    "LINE_SPHERE": Shape(0.3, 10.0),
    "LINE_HEMISPHERE": Shape(0.5, 5.0),
    "TANGENT_SPHERE": Shape(0.4, 10.0),
    "SPHERE_CAPS": Shape(0.15, 10.0),
    "MULTI_VIEW": Shape(0.72, 2.0),
    "LINE_SWEEP": Shape(0.13, 10.0),
    "MULTI_RESOLUTION": Shape(1.34, 0.7),
}
# Real rays need no shaping to stand for real occlusion.
TRACED_SHAPE = CALIBRATIONS["RAY_TRACED"]
# Fitted against Cycles by benchmarks/fit.py. Those that trace rays need no fit. The others
# are for study, and keep their calibration.
FITS = {
    "ALCHEMY": Shape(0.54, 1.0, 1.0),  # s is 4% over the fit, which leaves a plain corner too pale
    "HORIZON": Shape(0.67, 2.5),
    "MULTI_VIEW": Shape(0.72, 2.0),
    "LINE_SWEEP": Shape(0.13, 10.0),
    "MULTI_RESOLUTION": Shape(1.34, 0.7),  # likewise darker than the fit
}


class Shaping(NamedTuple):
    """What ``shaders/occlusion/shaping.glsl`` declares, and the estimator's c."""

    scale: float
    contrast: float
    falloff: float
    calibrated: tuple[float, float]


def shaping_of(settings: FrameSettings, calibrated: Shape) -> Shaping:
    return Shaping(*effective_shape(settings, calibrated), calibrated[:2])


def effective_shape(settings: FrameSettings, calibrated: Shape | None = None) -> Shape:
    """What the user's sliders make of a calibrated shape: the estimator's, unless another is given."""
    scale, contrast, falloff = calibrated or calibrated_shape(settings)
    if settings.use_fitted_shape:
        return Shape(scale * settings.relative_scale, contrast * settings.relative_contrast, falloff)
    return Shape(
        scale * (settings.scale / _STORED_SCALE), contrast * (settings.contrast / DEFAULT_CONTRAST), falloff
    )


def calibrated_shape(settings: FrameSettings) -> Shape:
    """The shape whose A stands for real occlusion."""
    calibration = CALIBRATIONS[settings.estimator]
    if settings.use_fitted_shape:
        return FITS.get(settings.estimator, calibration)
    return calibration._replace(falloff=settings.falloff)
