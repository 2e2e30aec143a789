"""Image and Environment Texture."""

import numpy as np
from bpy.types import Image

from ...data.scene import ImageTexture
from ...device import backend
from .. import image_files
from ..color_space import is_rec709
from ..image_atlas import Atlas
from ..images import TileSet, color_space, is_data
from ..prefiltering import is_mipmapped
from ..registry import Call, Outputs, glsl_bool, node
from .inputs import uv
from .patterns import texture_vector

_MISSING: Outputs = {"Color": "vec3(1.0, 0.0, 1.0)", "Alpha": "1.0"}
_PROJECTIONS = {"FLAT": "{}.xy", "SPHERE": "sphere_projection({})", "TUBE": "tube_projection({})"}
_FILTERS = {"Linear": "LINEAR", "Closest": "CLOSEST", "Cubic": "CUBIC", "Smart": "CUBIC"}


def _load(n: Call, mipmapped: bool) -> ImageTexture | None:
    image: Image | None = n.node.image
    if image is None:
        n.warn("has no image")
        return None
    context = n.builder.context
    n.builder.images_read.add(image.session_uid)
    if image.source == "TILED":
        return _load_tiles(n, image)
    frame = None
    if image.source in ("SEQUENCE", "MOVIE"):
        frame = image_files.frame_of(n.node.image_user, context.frame)
        n.builder.follows_frame |= context.for_render or n.node.image_user.use_auto_refresh
    found = context.images.get(image, mipmapped, frame)
    if found is None:
        part = "" if frame is None else f"frame {frame} of "
        n.warn(f'cannot read {part}the image "{image_files.path_of(image)}"')
    return found


def _load_tiles(n: Call, image: Image) -> ImageTexture | None:
    tiles = n.builder.images.tiles(image)
    for problem in tiles.problems:
        n.warn(problem)
    if image.is_dirty:
        n.warn("shows its tiles as they were last saved, packed or generated: paint shows after saving")
    return tiles if tiles.areas else None


def _alpha_mode(image: Image) -> str:
    return "CHANNEL_PACKED" if is_data(image) and image.alpha_mode != "NONE" else image.alpha_mode


def _is_srgb(image: Image) -> bool:
    return color_space(image) == "sRGB" and not image.is_float


def _sampling(n: Call, image: ImageTexture, extension: str, mipmapped: bool, area: str = "") -> str:
    """The arguments that the lookups start with. The area is the first tile's, unless one is given."""
    sampler = n.builder.texture(image)
    encodings = ["STRAIGHT"] * (_alpha_mode(n.node.image) == "STRAIGHT")
    if isinstance(image, Atlas):
        area = area or n.builder.let("vec4", n.builder.row(image.areas[min(image.areas)]))
        encodings += ["FILTER_UNITS"] * (not backend.is_software())
        if image.halvings:
            n.warn(f"shows its image at 1/{2**image.halvings} size, to fit the GPU's largest texture")
    if isinstance(image, Atlas) and image.is_srgb:
        encodings.append("STORED_AS_SRGB")
    elif _is_srgb(n.node.image) and is_rec709():
        encodings.append("SRGB")
    modes = f"FILTER_{_FILTERS[n.node.interpolation]}, EXTENSION_{extension}, {' | '.join(encodings) or 0}"
    return f"{sampler}, {modes}, {glsl_bool(mipmapped)}, {area or f'whole_area({sampler})'}"


def _tile_area(n: Call, tiles: TileSet, place: str) -> str:
    areas = np.array([tiles.areas.get(index, (0, 0, 0, 0)) for index in range(max(tiles.areas) + 1)], float)
    return f"list_entry({n.builder.table_list(areas)}, tile_at({place}, {n.number(len(areas))}))"


def _color(texel: str, image: Image, alpha_used: bool) -> Outputs:
    """Cycles hands on premultiplied colour, unless the node's alpha is used too."""
    mode, color = _alpha_mode(image), f"{texel}.rgb"
    scaled = "scaled_as_srgb({}, {})" if _is_srgb(image) else "{} * ({})"
    if mode == "PREMUL" and alpha_used:
        color = scaled.format(color, f"{texel}.a > 0.0 ? 1.0 / {texel}.a : 1.0")
    elif mode == "STRAIGHT" and not alpha_used:
        color = scaled.format(color, f"{texel}.a")
    return {"Color": color, "Alpha": "1.0" if mode == "NONE" else f"{texel}.a"}


@node("TexImage", include="image")
def image_texture(n: Call) -> Outputs:
    projection, extension = n.node.projection, n.node.extension
    mipmapped = is_mipmapped(n.node) and not n.builder.is_world
    image = _load(n, mipmapped)
    if image is None:
        return _MISSING
    vector = texture_vector(n, lambda: uv(n))
    if projection == "BOX":
        sampling, blend = _sampling(n, image, extension, mipmapped), n.number(n.node.projection_blend)
        code = f"box_texel({sampling}, {vector}, normal_to_object(point.normal), {blend})"
    elif isinstance(image, TileSet):
        place = n.builder.let("vec2", _PROJECTIONS[projection].format(vector))
        code = (
            f"tile_texel({_sampling(n, image, extension, mipmapped, _tile_area(n, image, place))}, {place})"
        )
    else:
        place = _PROJECTIONS[projection].format(vector)
        code = f"image_texel({_sampling(n, image, extension, mipmapped)}, {place})"
    return _color(n.builder.let("vec4", code), n.node.image, "Alpha" in n.used_outputs)


@node("TexEnvironment", include="image")
def environment_texture(n: Call) -> Outputs:
    image = _load(n, mipmapped=False)
    if image is None:
        return _MISSING
    n.builder.image_width = max(n.builder.image_width, image.texture.width)
    projection = "mirror_ball_projection" if n.node.projection == "MIRROR_BALL" else "to_equirect"
    place = f"{projection}(unit_or({texture_vector(n, lambda: 'point.position')}, vec3(1.0, 0.0, 0.0)))"
    texel = n.builder.let("vec4", f"image_texel({_sampling(n, image, 'PANORAMA', False)}, {place})")
    return _color(texel, n.node.image, alpha_used=False)
