"""Image and Environment Texture."""

from typing import Any

from ...data.scene import ImageTexture
from ..registry import Call, Outputs, glsl_bool, node
from .inputs import uv
from .patterns import texture_vector

_MISSING: Outputs = {"Color": "vec3(1.0, 0.0, 1.0)", "Alpha": "1.0"}
_PROJECTIONS = {"FLAT": "{}.xy", "SPHERE": "sphere_projection({})", "TUBE": "tube_projection({})"}
_FILTERS = {"Linear": "LINEAR", "Closest": "CLOSEST", "Cubic": "CUBIC", "Smart": "CUBIC"}


def _load(n: Call) -> ImageTexture | None:
    image = n.node.image
    if image is None:
        n.warn("has no image")
        return None
    found = n.builder.images.get(image)
    if found is None:
        n.warn(f'cannot read the image "{n.builder.images.path_of(image)}"')
    elif image.source in ("TILED", "SEQUENCE", "MOVIE"):
        n.warn("shows only the first tile or frame of its image")
    return found


def _alpha_mode(image: Any) -> str:
    packed = image.colorspace_settings.is_data and image.alpha_mode != "NONE"
    return "CHANNEL_PACKED" if packed else str(image.alpha_mode)


def _is_srgb(image: Any) -> bool:
    return not image.is_float and image.colorspace_settings.name == "sRGB"


def _sampling(n: Call, image: ImageTexture, extension: str, mipmapped: bool) -> str:
    encodings = ["STRAIGHT"] * (_alpha_mode(n.node.image) == "STRAIGHT") + ["SRGB"] * _is_srgb(n.node.image)
    modes = f"FILTER_{_FILTERS[n.node.interpolation]}, EXTENSION_{extension}, {' | '.join(encodings) or 0}"
    # A repaired copy has no mips.
    return f"{n.builder.texture(image)}, {modes}, {glsl_bool(mipmapped and not image.is_copy)}"


def _color(texel: str, image: Any, alpha_used: bool) -> Outputs:
    """Cycles hands on premultiplied colour, unless the node's alpha is used too."""
    mode, color = _alpha_mode(image), f"{texel}.rgb"
    scaled = "scaled_as_srgb({}, {})" if _is_srgb(image) else "{} * ({})"
    if mode == "PREMUL" and alpha_used:
        color = scaled.format(color, f"{texel}.a > 0.0 ? 1.0 / {texel}.a : 1.0")
    elif mode == "STRAIGHT" and not alpha_used:
        color = scaled.format(color, f"{texel}.a")
    return {"Color": color, "Alpha": "1.0" if mode == "NONE" else f"{texel}.a"}


@node("TexImage", include="image", approximation="Only the first tile of a UDIM set, or frame of a sequence")
def image_texture(n: Call) -> Outputs:
    image = _load(n)
    if image is None:
        return _MISSING
    vector = texture_vector(n, lambda: uv(n))
    # Derivatives jump at the seam of a round projection.
    sampling = _sampling(
        n, image, n.node.extension, n.node.projection in ("FLAT", "BOX") and not n.builder.is_world
    )
    if n.node.projection == "BOX":
        blend = n.number(n.node.projection_blend)
        code = f"box_texel({sampling}, {vector}, normal_to_object(point.normal), {blend})"
    else:
        code = f"image_texel({sampling}, {_PROJECTIONS[n.node.projection].format(vector)})"
    return _color(n.builder.let("vec4", code), n.node.image, "Alpha" in n.used_outputs)


@node("TexEnvironment", include="image")
def environment_texture(n: Call) -> Outputs:
    image = _load(n)
    if image is None:
        return _MISSING
    n.builder.image_width = max(n.builder.image_width, image.texture.width)
    projection = "mirror_ball_projection" if n.node.projection == "MIRROR_BALL" else "to_equirect"
    place = f"{projection}(unit_or({texture_vector(n, lambda: 'point.position')}, vec3(1.0, 0.0, 0.0)))"
    texel = n.builder.let("vec4", f"image_texel({_sampling(n, image, 'PANORAMA', False)}, {place})")
    return _color(texel, n.node.image, alpha_used=False)
