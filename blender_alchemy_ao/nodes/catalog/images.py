"""Image and Environment Texture."""

import numpy as np
from bpy.types import Image

from ...device import backend
from .. import image_files
from ..color_space import is_rec709
from ..image_pixels import color_space, is_data
from ..images import Atlas
from ..prefiltering import is_mipmapped
from ..registry import Call, Outputs, glsl_bool, node
from .inputs import uv
from .patterns import texture_vector

_MISSING: Outputs = {"Color": "vec3(1.0, 0.0, 1.0)", "Alpha": "1.0"}
_PROJECTIONS = {"FLAT": "{}.xy", "SPHERE": "sphere_projection({})", "TUBE": "tube_projection({})"}
_FILTERS = {"Linear": "LINEAR", "Closest": "CLOSEST", "Cubic": "CUBIC", "Smart": "CUBIC"}


def _load(n: Call, mipmapped: bool) -> Atlas | None:
    image: Image | None = n.node.image
    if image is None:
        n.warn("has no image")
        return None
    context = n.builder.context
    n.builder.images_read.add(image.session_uid)
    frame = None
    if image.source in ("SEQUENCE", "MOVIE"):
        frame = image_files.frame_of(n.node.image_user, context.frame)
        n.builder.follows_frame |= context.for_render or n.node.image_user.use_auto_refresh
    atlas, problems = context.scene_images.get(image, mipmapped, frame)
    for problem in problems:
        n.warn(problem)
    if atlas is None and not problems:
        part = "" if frame is None else f"frame {frame} of "
        n.warn(f'cannot read {part}the image "{image_files.path_of(image)}"')
    if atlas and (halvings := atlas.layout.fewest_halvings):
        n.warn(f"shows its image at 1/{2**halvings} size, to fit the GPU's largest texture")
    # A world's light is gathered into a far smaller map anyway.
    if atlas and atlas.is_reduced and not n.builder.is_world:
        n.warn("shows its image reduced, since it is too large for one texture")
    if image.is_dirty and image.source == "TILED":
        n.warn("shows its tiles as they were last saved, packed or generated: paint shows after saving")
    elif image.is_dirty and frame is not None and context.for_render:
        n.warn("shows its frames as they were last saved: paint shows after saving")
    return atlas


def _alpha_mode(image: Image) -> str:
    return "CHANNEL_PACKED" if is_data(image) and image.alpha_mode != "NONE" else image.alpha_mode


def _is_srgb(image: Image, atlas: Atlas) -> bool:
    # Asking the image whether it is float would make Blender decode it, and keep the pixels.
    return color_space(image) == "sRGB" and not atlas.is_float


def _sampling(n: Call, atlas: Atlas, extension: str, area: str = "") -> str:
    """The arguments that the lookups start with. The area is the first tile's, unless one is given."""
    area = area or n.builder.let("vec4", n.builder.row(atlas.areas[min(atlas.areas)]))
    encodings = ["STRAIGHT"] * (_alpha_mode(n.node.image) == "STRAIGHT")
    encodings += ["FILTER_UNITS"] * (not backend.is_software())
    if atlas.layout.is_srgb:
        encodings.append("STORED_AS_SRGB")
    elif _is_srgb(n.node.image, atlas) and is_rec709():
        encodings.append("SRGB")
    modes = f"FILTER_{_FILTERS[n.node.interpolation]}, EXTENSION_{extension}, {' | '.join(encodings) or 0}"
    return f"{n.builder.texture(atlas)}, {modes}, {glsl_bool(atlas.layout.has_mips)}, {area}"


def _tile_area(n: Call, tiles: Atlas, place: str) -> str:
    areas = np.array([tiles.areas.get(index, (0, 0, 0, 0)) for index in range(max(tiles.areas) + 1)], float)
    return f"list_entry({n.builder.table_list(areas)}, tile_at({place}, {n.number(len(areas))}))"


def _color(texel: str, image: Image, atlas: Atlas, alpha_used: bool) -> Outputs:
    """Cycles hands on premultiplied colour, unless the node's alpha is used too."""
    mode, color = _alpha_mode(image), f"{texel}.rgb"
    scaled = "scaled_as_srgb({}, {})" if _is_srgb(image, atlas) else "{} * ({})"
    if mode == "PREMUL" and alpha_used:
        color = scaled.format(color, f"{texel}.a > 0.0 ? 1.0 / {texel}.a : 1.0")
    elif mode == "STRAIGHT" and not alpha_used:
        color = scaled.format(color, f"{texel}.a")
    return {"Color": color, "Alpha": "1.0" if mode == "NONE" else f"{texel}.a"}


@node("TexImage", include="image")
def image_texture(n: Call) -> Outputs:
    projection, extension = n.node.projection, n.node.extension
    atlas = _load(n, is_mipmapped(n.node) and not n.builder.is_world)
    if atlas is None:
        return _MISSING
    vector = texture_vector(n, lambda: uv(n))
    if projection == "BOX":
        sampling, blend = _sampling(n, atlas, extension), n.number(n.node.projection_blend)
        code = f"box_texel({sampling}, {vector}, normal_to_object(point.normal), {blend})"
    elif n.node.image.source == "TILED":
        place = n.builder.let("vec2", _PROJECTIONS[projection].format(vector))
        code = f"tile_texel({_sampling(n, atlas, extension, _tile_area(n, atlas, place))}, {place})"
    else:
        code = f"image_texel({_sampling(n, atlas, extension)}, {_PROJECTIONS[projection].format(vector)})"
    return _color(n.builder.let("vec4", code), n.node.image, atlas, n.uses_output("Alpha"))


@node("TexEnvironment", include="image")
def environment_texture(n: Call) -> Outputs:
    atlas = _load(n, mipmapped=False)
    if atlas is None:
        return _MISSING
    n.builder.image_width = max(n.builder.image_width, atlas.areas[min(atlas.areas)][2])
    projection = "mirror_ball_projection" if n.node.projection == "MIRROR_BALL" else "to_equirect"
    place = f"{projection}(unit_or({texture_vector(n, lambda: 'point.position')}, vec3(1.0, 0.0, 0.0)))"
    texel = n.builder.let("vec4", f"image_texel({_sampling(n, atlas, 'PANORAMA')}, {place})")
    return _color(texel, n.node.image, atlas, alpha_used=False)
