"""The settings that end paths, and that say what they may see."""

from typing import NamedTuple, Self

from ...data.constants import DEEPEST_PATH
from ...data.shot import Shot


class PathLimits(NamedTuple):
    most_bounces: tuple[int, int, int, int]  # in all; and diffuse, glossy and in fog
    glass_bounces: int
    caustics: tuple[bool, bool]
    indirect_clamp: float
    film_roughness: float
    clear_film: bool
    backdrop: float
    camera_sees_world: bool

    @classmethod
    def of(cls, shot: Shot) -> Self:
        settings, film = shot.settings, shot.settings.film
        # A rough reflection is a bounce of light as much as a mirror's picture.
        glossy, glass = (
            max(settings.bounces, settings.reflection_bounces),
            settings.glass_bounces or DEEPEST_PATH,
        )
        return cls(
            (max(glossy, glass), settings.bounces, glossy, film.volume_bounces), glass,
            (film.reflective_caustics, film.refractive_caustics), film.indirect_clamp,
            film.glass_roughness, film.transparent, film.glass_backdrop, shot.scene.world_visibility.camera,
        )  # fmt: skip
