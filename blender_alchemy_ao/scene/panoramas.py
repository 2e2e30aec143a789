"""Reads a panoramic camera's projection."""

import math
from typing import Any

from ..data.panorama import Panorama, SphericalStereo

_UNIT = (-1.0, 1.0)


def read(camera: Any, aspect: float, eye: str) -> Panorama:
    """`aspect` is the frame's width over its height. `eye` is left or right for spherical stereo."""
    kind, stereo = camera.panorama_type, _stereo(camera.stereo, eye) if eye else None
    return Panorama(kind, (camera.shift_x, camera.shift_y), **_projection(camera, aspect), stereo=stereo)


def _projection(camera: Any, aspect: float) -> dict[str, Any]:
    kind = camera.panorama_type
    if kind == "EQUIRECTANGULAR":
        return {
            "across": (camera.longitude_min, camera.longitude_max),
            "upward": (camera.latitude_min, camera.latitude_max),
        }
    if kind == "CENTRAL_CYLINDRICAL":
        radius = camera.central_cylindrical_radius
        return {
            "across": (camera.central_cylindrical_range_u_min, camera.central_cylindrical_range_u_max),
            "upward": (
                camera.central_cylindrical_range_v_min / radius,
                camera.central_cylindrical_range_v_max / radius,
            ),
        }
    if kind == "EQUIANGULAR_CUBEMAP_FACE":
        return dict.fromkeys(("across", "upward"), (-math.pi / 4, math.pi / 4))
    if kind == "MIRRORBALL":
        return {"across": _UNIT, "upward": _UNIT, "lens": (0.5,)}
    if kind == "FISHEYE_EQUIDISTANT":
        return {"across": _UNIT, "upward": _UNIT, "field_of_view": camera.fisheye_fov}
    is_upright = camera.sensor_fit == "VERTICAL" or (camera.sensor_fit == "AUTO" and aspect < 1)
    half = (camera.sensor_height if camera.sensor_fit == "VERTICAL" else camera.sensor_width) / 2
    x, y = (half * aspect, half) if is_upright else (half, half / aspect)
    terms = tuple(getattr(camera, f"fisheye_polynomial_k{power}") for power in range(5))
    lens = terms if kind == "FISHEYE_LENS_POLYNOMIAL" else (camera.fisheye_lens,)
    return {"across": (-x, x), "upward": (-y, y), "field_of_view": camera.fisheye_fov, "lens": lens}


def _stereo(stereo: Any, eye: str) -> SphericalStereo:
    return SphericalStereo(
        stereo.interocular_distance * (-0.5 if eye == "left" else 0.5),
        math.inf if stereo.convergence_mode == "PARALLEL" else stereo.convergence_distance,
        (stereo.pole_merge_angle_from, stereo.pole_merge_angle_to) if stereo.use_pole_merge else None,
    )
