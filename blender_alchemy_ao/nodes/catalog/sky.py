"""Sky Texture: a small map of half the sky, computed on the CPU, and a sun disc drawn exactly."""

import math
from collections.abc import Callable, Hashable

import numpy as np

from .. import daylight
from ..atmosphere import Atmosphere
from ..color_space import luminance_weights
from ..images import from_pixels
from ..registry import Call, Outputs, node
from .inputs import generated
from .patterns import texture_vector

_MAP_SIZE = (64, 97)
# The environment is baked as if from an image this wide, which puts enough samples on the disc.
_SUN_IMAGE_WIDTH = 4096


def _map_directions() -> np.ndarray:
    """As shaders/nodes/sky.glsl reads them: columns crowd toward the sun, and rows toward the horizon."""
    azimuth = math.pi * np.linspace(0, 1, _MAP_SIZE[0]) ** 2
    steps = np.linspace(-1, 1, _MAP_SIZE[1])[:, None]
    elevation = steps * np.abs(steps) * math.pi / 2 * 0.9999
    parts = np.cos(azimuth) * np.cos(elevation), np.sin(azimuth) * np.cos(elevation), np.sin(elevation)
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


def _sky_map(n: Call, key: Hashable, radiance: Callable[[np.ndarray], np.ndarray]) -> str:
    image = n.builder.images.computed(
        (key, luminance_weights()),
        lambda: from_pixels(np.pad(radiance(_map_directions()), ((0, 0), (0, 0), (0, 1)))),
    )
    return n.builder.texture(image)


@node(
    "TexSky",
    include="sky",
    approximation="Computed by models of our own, within 15% of Cycles until the sun is 3° below the horizon",
)
def sky_texture(n: Call) -> Outputs:
    sky = n.node
    direction = n.builder.let(
        "vec3", f"unit_or({texture_vector(n, lambda: generated(n))}, vec3(0.0, 0.0, 1.0))"
    )
    if sky.sky_type in ("PREETHAM", "HOSEK_WILKIE"):
        x, y, z = sky.sun_direction
        shape = (math.atan2(z, math.hypot(x, y)), sky.turbidity)
        if sky.sky_type == "PREETHAM":
            image = _sky_map(n, shape, lambda directions: daylight.preetham(directions, *shape))
        else:
            albedo = sky.ground_albedo
            image = _sky_map(
                n, (*shape, albedo), lambda directions: daylight.hosek_wilkie(directions, *shape, albedo)
            )
        return {"Color": f"sky_radiance({image}, {direction}, {n.number(math.atan2(y, x))})"}

    azimuth = math.pi / 2 - sky.sun_rotation
    sun = np.array([math.cos(azimuth), math.sin(azimuth), 0]) * math.cos(sky.sun_elevation)
    sun[2] = math.sin(sky.sun_elevation)
    air = Atmosphere(
        sky.sky_type == "MULTIPLE_SCATTERING", math.asin(sun[2]), sky.altitude, sky.air_density,
        sky.aerosol_density if hasattr(sky, "aerosol_density") else sky.dust_density, sky.ozone_density,
    )  # fmt: skip
    n.builder.image_width = max(n.builder.image_width, _SUN_IMAGE_WIDTH if sky.sun_disc else 0)
    light = n.builder.row((*air.sunlight() * sky.sun_intensity * sky.sun_disc, math.sin(air.horizon)))
    disc = f"sun_disc({direction}, {n.builder.row((*sun, sky.sun_size / 2))}, {light}, point.ray)"
    facing = n.number(math.atan2(sun[1], sun[0]))
    return {"Color": f"sky_radiance({_sky_map(n, air, air.sky)}, {direction}, {facing}) + {disc}"}
