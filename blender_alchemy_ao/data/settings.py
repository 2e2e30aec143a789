"""A frozen copy of the settings for one frame, free of Blender's data."""

from dataclasses import dataclass, fields

DEFAULT_SCALE, DEFAULT_CONTRAST, DEFAULT_FALLOFF = 0.7, 6.0, 0.1
# Setting any of these leaves the estimator's fitted shape.
ABSOLUTE_SHAPE = ("scale", "contrast", "falloff")
# These estimators trace the scene, whatever the screen shows of it.
WORLD_SPACE_ESTIMATORS = ("VOXEL", "RAY_TRACED")


@dataclass(frozen=True)
class Film:
    """What Blender's own panels say about the picture."""

    transparent: bool
    filter_size: float
    mist_start: float
    mist_depth: float
    mist_exponent: float
    glass_roughness: float = -1.0  # glass up to this roughness is transparent on the film
    glass_backdrop: float = 0.0  # above 0, such glass shows this radiance instead
    refractive_caustics: bool = True
    indirect_clamp: float = 10.0
    reflective_caustics: bool = True
    filter_glossy: float = 1.0
    volume_bounces: int = 0


@dataclass(frozen=True)
class FrameSettings:
    """Every field but `film` mirrors the property of the same name on ``scene.alchemy_ao``."""

    film: Film
    samples: int
    shading_interval: int
    debug_view: str

    estimator: str
    radius: float
    taps: int
    use_fitted_shape: bool
    relative_scale: float
    relative_contrast: float
    scale: float
    contrast: float
    bias: float
    falloff: float
    thickness: float
    voxel_memory: int

    guard_band: float
    max_screen_radius: float
    use_depth_mips: bool
    second_layer: str
    use_half_resolution: bool
    use_temporal: bool
    use_depth_normals: bool
    use_randomization: bool

    blur: str
    blur_radius: int
    blur_variance: float
    blur_method: str

    use_radiance_cache: bool
    use_world_shadows: bool
    bounces: int
    use_reflections: bool
    reflection_bounces: int
    glass_bounces: int
    far_light_resolution: int
    far_light_rays: int
    use_bent_normals: bool
    use_multi_bounce: bool
    tint: tuple[float, float, float]

    use_hdri_sun: bool
    use_backface_culling: bool
    shadow_filter: str
    shadow_blocker_taps: int
    shadow_filter_taps: int
    shadow_resolution: int
    shadow_parts: int

    memory_budget: int
    texture_budget: int
    ray_budget: int
    show_timings: bool

    @property
    def uses_indirect_light(self) -> bool:
        return self.use_world_shadows or self.bounces > 0 or self.use_reflections

    @property
    def is_exact(self) -> bool:
        """Whether the path loop makes all the light, with no shortcut."""
        return self.uses_indirect_light and not self.use_radiance_cache

    @property
    def cached_bounces(self) -> int:
        """A rough reflection shows lit surfaces, even where light does not bounce."""
        return max(self.bounces, self.use_reflections)

    @property
    def uses_second_layer(self) -> bool:
        return self.second_layer == "ON" or (
            self.second_layer == "AUTO" and self.estimator in ("HORIZON", "MULTI_VIEW")
        )


# A saved preset assigns these in order, so the switch must follow the values that would turn it off.
_SHAPE = (*ABSOLUTE_SHAPE, "use_fitted_shape", "relative_scale", "relative_contrast")
LOOK = ("radius", *_SHAPE, "bias", "thickness", "tint", "use_hdri_sun")
FROZEN = tuple(field.name for field in fields(FrameSettings) if field.name != "film")
_NOT_QUALITY = (
    *LOOK,
    "use_backface_culling",
    "debug_view",
    "memory_budget",
    "texture_budget",
    "ray_budget",
    "show_timings",
)
QUALITY = ("viewport_samples", *(name for name in FROZEN if name not in _NOT_QUALITY))
