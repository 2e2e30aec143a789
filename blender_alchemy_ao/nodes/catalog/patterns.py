"""Procedural textures."""

from collections.abc import Callable

import bpy

from ..registry import Call, Outputs, glsl_bool, node
from .inputs import generated
from .vectors import mapped

_GRADIENTS = {
    "LINEAR": "{p}.x",
    "QUADRATIC": "squared(max({p}.x, 0.0))",
    "EASING": "smoothstep(0.0, 1.0, {p}.x)",
    "DIAGONAL": "0.5 * ({p}.x + {p}.y)",
    "SPHERICAL": "1.0 - length({p})",
    "QUADRATIC_SPHERE": "squared(max(1.0 - length({p}), 0.0))",
    "RADIAL": "atan({p}.y, {p}.x + 1e-20) / TAU + 0.5",
}
_BANDS = {"X": (20, 0, 0), "Y": (0, 20, 0), "Z": (0, 0, 20), "DIAGONAL": (10, 10, 10)}
_RINGS = {"X": (0, 20, 20), "Y": (20, 0, 20), "Z": (20, 20, 0), "SPHERICAL": (20, 20, 20)}
_PROFILES = {
    "SIN": "0.5 - 0.5 * cos({})",
    "SAW": "fract({} / TAU)",
    "TRI": "abs(2.0 * fract({} / TAU + 0.5) - 1.0)",
}
# The channel that each level replaces, the signs in the sum, and the phase of its sine.
_MAGIC_LEVELS = (
    (1, (1.0, -1.0, 1.0), 3),
    (0, (1.0, -1.0, -1.0), 1),
    (2, (1.0, 1.0, 1.0), 2),
    (0, (1.0, -1.0, 1.0), 3),
    (1, (1.0, -1.0, -1.0), 0),
    (1, (1.0, -1.0, -1.0), 3),
    (0, (1.0, 1.0, 1.0), 1),
    (2, (1.0, 1.0, -1.0), 0),
    (0, (1.0, 1.0, -1.0), 3),
    (1, (1.0, -1.0, 1.0), 2),
)
_COORDINATES = {
    "1D": "vec4({w}, 0.0, 0.0, 0.0)",
    "2D": "vec4({p}.xy, 0.0, 0.0)",
    "3D": "vec4({p}, 0.0)",
    "4D": "vec4({p}, {w})",
}


def texture_vector(n: Call, otherwise: Callable[[], str]) -> str:
    """A texture's coordinate, through the mapping that every texture node carries in its sidebar."""
    vector, mapping = n.linked_or("Vector", otherwise), n.node.texture_mapping
    axes = (mapping.mapping_x, mapping.mapping_y, mapping.mapping_z)
    if axes != ("X", "Y", "Z"):
        vector = (
            f"vec3({', '.join('0.0' if axis == 'NONE' else f'{vector}.{axis.lower()}' for axis in axes)})"
        )
    parts = (mapping.translation, mapping.rotation, mapping.scale)
    if tuple(tuple(part) for part in parts) != ((0, 0, 0), (0, 0, 0), (1, 1, 1)):
        n.builder.include("vector")
        vector = mapped(mapping.vector_type, vector, *(n.vector(part) for part in parts))
    return n.builder.let("vec3", vector)


def _point(n: Call) -> str:
    return texture_vector(n, lambda: generated(n))


def _point_in(n: Call, dimensions: str) -> str:
    return _COORDINATES[dimensions].format(p="" if dimensions == "1D" else _point(n), w=n["W"])


def _grey(n: Call, code: str) -> Outputs:
    value = n.builder.let("float", code)
    return {"Color": f"vec3({value})", "Fac": value}


@node("TexChecker", include="patterns")
def checker(n: Call) -> Outputs:
    share = n.builder.let("float", f"checker({_point(n)} * {n['Scale']})")
    return {"Color": f"mix({n['Color2']}, {n['Color1']}, {share})", "Fac": share}


@node("TexGradient")
def gradient(n: Call) -> Outputs:
    return _grey(n, f"clamp01({_GRADIENTS[n.node.gradient_type].format(p=_point(n))})")


@node("TexWave", include="perlin")
def wave(n: Call) -> Outputs:
    point = n.builder.let("vec3", f"{_point(n)} * {n['Scale']}")
    if n.node.wave_type == "BANDS":
        phase = f"dot({point}, {n.vector(_BANDS[n.node.bands_direction])})"
    else:
        phase = f"length({point} * {n.vector(_RINGS[n.node.rings_direction])})"
    noise = f"wave_distortion({point} * {n['Detail Scale']}, {n.arguments('Detail', 'Detail Roughness')})"
    return _grey(
        n,
        _PROFILES[n.node.wave_profile].format(
            f"({phase} + {n['Phase Offset']} + {n['Distortion']} * {noise})"
        ),
    )


@node("TexBrick", include="patterns")
def brick(n: Call) -> Outputs:
    rows = n.builder.row((n.node.offset, n.node.offset_frequency, n.node.squash, n.node.squash_frequency))
    sizes = n.arguments("Brick Width", "Row Height", "Mortar Size", "Mortar Smooth", "Bias")
    found = n.builder.let("vec2", f"brick({_point(n)} * {n['Scale']}, {rows}, {sizes})")
    color = f"mix(mix({n['Color1']}, {n['Color2']}, {found}.x), {n['Mortar']}, {found}.y)"
    return {"Color": color, "Fac": f"{found}.y"}


@node("TexWhiteNoise", include="hash")
def white_noise(n: Call) -> Outputs:
    dimensions = n.node.noise_dimensions
    point = _COORDINATES[dimensions].format(p=n["Vector"], w=n["W"])
    color = n.builder.let("vec3", f"random_color({point}, {dimensions[0]})")
    return {"Color": color, "Value": f"{color}.x"}


@node("TexNoise", include="perlin")
def noise(n: Call) -> Outputs:
    count = n.node.noise_dimensions[0]
    point = f"distorted({_point_in(n, n.node.noise_dimensions)} * {n['Scale']}, {count}, {n['Distortion']})"
    shape = n.arguments("Detail", "Roughness", "Lacunarity", "Offset", "Gain")
    octaves = f"make_octaves({n.node.noise_type}, {shape}, {glsl_bool(n.node.normalize)})"
    channels = 3 if n.uses_output("Color") else 1
    color = n.builder.let("vec3", f"noise_channels({point}, {count}, {octaves}, {channels})")
    return {"Color": color, "Fac": f"{color}.x"}


@node("TexVoronoi", include="voronoi")
def voronoi(n: Call) -> Outputs:
    dimensions, feature = n.node.voronoi_dimensions, n.node.feature
    has_metric = dimensions != "1D" and feature not in ("DISTANCE_TO_EDGE", "N_SPHERE_RADIUS")
    shape = n.arguments("Exponent", "Randomness", "Smoothness")
    metric = n.node.distance if has_metric else "EUCLIDEAN"
    lattice = f"make_lattice({dimensions[0]}, {metric}, {shape}, {_hash_kind()})"
    point = f"{_point_in(n, dimensions)} * {n['Scale']}"
    if feature == "N_SPHERE_RADIUS":
        return {"Radius": f"voronoi_radius({point}, {lattice})"}
    octaves = f"vec3({n.arguments('Detail', 'Roughness', 'Lacunarity')}), {glsl_bool(n.node.normalize)}"
    if feature == "DISTANCE_TO_EDGE":
        return {"Distance": f"fractal_voronoi_edge({point}, {lattice}, {octaves})"}
    cell = n.builder.let("Cell", f"fractal_voronoi({point}, {lattice}, FEATURE_{feature}, {octaves})")
    return {
        "Distance": f"{cell}.range",
        "Color": f"{cell}.color",
        "Position": f"{cell}.position.xyz * safe_divide(1.0, {n['Scale']})",
        "W": f"safe_divide({cell}.position.{'x' if dimensions == '1D' else 'w'}, {n['Scale']})",
    }


def _hash_kind() -> str:
    """Blender 5 moved Voronoi's cells by changing its hash."""
    return glsl_bool(bpy.app.version >= (5, 0, 0))


@node("TexMagic", include="patterns")
def magic(n: Call) -> Outputs:
    depth, distortion = n.node.turbulence_depth, n["Distortion"]
    waves = f"magic_waves({_point(n)} * {n['Scale']})" + (f" * {distortion}" if depth else "")
    for channel, signs, quarter_turns in _MAGIC_LEVELS[:depth]:
        waves = f"magic_level({waves}, {channel}, vec3{signs}, {quarter_turns:.1f}, {distortion})"
    color = n.builder.let("vec3", f"0.5 - {waves} / ({distortion} != 0.0 ? 2.0 * {distortion} : 1.0)")
    return {"Color": color, "Fac": f"mean_of({color})"}


@node("TexGabor", include="patterns")
def gabor(n: Call) -> Outputs:
    count = n.node.gabor_type[0]
    point = f"{_COORDINATES[n.node.gabor_type].format(p=_point(n))}.xyz * {n['Scale']}"
    angles = f"vec2({n['Orientation 2D']})" if count == "2" else f"gabor_angles({n['Orientation 3D']})"
    shape = n.arguments("Frequency", "Anisotropy")
    phasor = n.builder.let("vec2", f"gabor_phasor({point}, {count}, {shape}, {angles})")
    return {
        "Value": f"0.5 + 0.5 * {phasor}.y",
        "Phase": f"0.5 + atan({phasor}.y, {phasor}.x + 1e-20) / TAU",
        "Intensity": f"length({phasor})",
    }
