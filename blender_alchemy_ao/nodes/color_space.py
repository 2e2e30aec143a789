"""The file's working space: Rec. 709 unless Blender 5, or an OpenColorIO configuration, says otherwise."""

import numpy as np
from mathutils import Color


def from_xyz() -> np.ndarray:
    """The matrix from CIE XYZ, with a D65 white."""
    return np.transpose([Color(axis).from_xyz_d65_to_scene_linear()[:] for axis in np.eye(3).tolist()])


def luminance_weights() -> tuple[float, ...]:
    """They add up to 1, and differ from one space to the next."""
    weights = [Color(axis).from_scene_linear_to_xyz_d65().g for axis in np.eye(3).tolist()]
    return tuple(weight / sum(weights) for weight in weights)


def to_rec709() -> np.ndarray:
    """The matrix to linear Rec. 709."""
    return np.transpose([Color(axis).from_scene_linear_to_rec709_linear()[:] for axis in np.eye(3).tolist()])


def is_rec709() -> bool:
    return bool(np.allclose(Color((1, 0, 0)).from_rec709_linear_to_scene_linear()[:], (1, 0, 0), atol=1e-3))
