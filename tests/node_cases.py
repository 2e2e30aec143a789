"""One case per node and mode. Modes are read from Blender, so one that it adds is tested too."""

import itertools
from dataclasses import dataclass, field

import bpy

# Stand-ins for inputs that vary over the surface, from 0 to 1 unless said otherwise.
A, B, C, SIGNED, PLACE = "colour a", "colour b", "colour c", "vector from -1 to 1", "position"
X, Y, SIGNED_X = "number x", "number y", "number from -1 to 1"


@dataclass
class Case:
    kind: str
    output: str | int = 0
    inputs: dict = field(default_factory=dict)
    values: dict = field(default_factory=dict)

    @property
    def id(self):
        return "-".join(
            str(part) for part in (self.kind, self.output, *self.values.values(), *self.inputs.get("tag", ()))
        )


def modes(kind, name):
    return [
        item.identifier for item in getattr(bpy.types, f"ShaderNode{kind}").bl_rna.properties[name].enum_items
    ]


def each(kind, outputs, inputs, *names, **values):
    """A case per output and per combination of the modes named."""
    if not hasattr(bpy.types, f"ShaderNode{kind}"):
        return []
    combinations = list(itertools.product(*(modes(kind, name) for name in names)))
    return [
        Case(kind, output, inputs, values | dict(zip(names, chosen, strict=True)))
        for output in outputs
        for chosen in combinations
    ]


def _converters():
    yield from each("Math", [0], {0: SIGNED_X, 1: Y, 2: 0.3}, "operation")
    yield Case("Math", 0, {0: SIGNED_X, 1: 3.0}, {"operation": "POWER", "use_clamp": False})
    yield Case("Math", 0, {0: SIGNED_X, 1: 0.0}, {"operation": "DIVIDE", "use_clamp": False})
    yield Case("Math", 0, {0: SIGNED_X, 1: 3.0}, {"operation": "MULTIPLY", "use_clamp": True})
    for operation in modes("VectorMath", "operation"):
        output = "Value" if operation in ("DOT_PRODUCT", "DISTANCE", "LENGTH") else "Vector"
        yield Case(
            "VectorMath",
            output,
            {0: SIGNED, 1: B, 2: (0.2, -0.4, -0.1), "Scale": 0.7},
            {"operation": operation},
        )
    yield from each(
        "Mix", ["Result_Color"], {0: X, "A_Color": A, "B_Color": B}, "blend_type", data_type="RGBA"
    )
    yield Case(
        "Mix",
        "Result_Color",
        {0: SIGNED_X, "A_Color": A, "B_Color": B},
        {"data_type": "RGBA", "clamp_factor": False, "clamp_result": True},
    )
    yield Case("Mix", "Result_Float", {0: SIGNED_X, "A_Float": Y, "B_Float": 0.9}, {"data_type": "FLOAT"})
    yield from each(
        "Mix",
        ["Result_Vector"],
        {0: X, "Factor_Vector": C, "A_Vector": A, "B_Vector": B},
        "factor_mode",
        data_type="VECTOR",
    )
    yield Case("MixRGB", 0, {0: X, 1: A, 2: B}, {"blend_type": "ADD", "use_clamp": True})
    for clamp in (True, False):
        yield from each(
            "MapRange", ["Result"], {0: X, 1: 0.7, 2: 0.3, 3: 0.1, 4: 0.6}, "interpolation_type", clamp=clamp
        )
    yield from each(
        "MapRange",
        ["Vector"],
        {"Vector": A, "From_Max_FLOAT3": (0.6, 0.7, 0.8)},
        "interpolation_type",
        data_type="FLOAT_VECTOR",
    )
    yield from each("Clamp", [0], {0: X, 1: 0.7, 2: Y}, "clamp_type")
    yield from each("SeparateColor", [0, 1, 2], {0: A}, "mode")
    yield from each("CombineColor", [0], {0: X, 1: Y, 2: 0.6}, "mode")
    yield from each("SeparateXYZ", [0, 1, 2], {0: SIGNED})
    yield from each("SeparateRGB", [1], {0: A})
    yield from each("SeparateHSV", [0], {0: A})
    for kind in ("CombineXYZ", "CombineRGB", "CombineHSV"):
        yield from each(kind, [0], {0: X, 1: Y, 2: 0.6})
    yield Case("HueSaturation", 0, {"Hue": X, "Saturation": 1.4, "Value": 0.8, "Fac": 0.9, "Color": A})
    yield Case("BrightContrast", 0, {0: A, 1: 0.1, 2: SIGNED_X})
    yield Case("Gamma", 0, {0: A, 1: 2.2})
    yield Case("Invert", 0, {0: X, 1: A})
    yield Case("RGBToBW", 0, {0: A})
    yield from (Case("Blackbody", 0, {0: kelvins, "tag": [kelvins]}) for kelvins in (1500, 3000, 6500, 11000))
    yield from (Case("Wavelength", 0, {0: length, "tag": [length]}) for length in (450, 540, 610))
    yield from each(
        "Mapping", [0], {0: SIGNED, 1: (0.1, 0.2, 0.3), 2: (0.5, 1, 1.5), 3: (0.8, 1.2, -1)}, "vector_type"
    )
    for invert in (False, True):
        inputs = {
            "Vector": SIGNED,
            "Center": (0.1, 0.2, 0),
            "Axis": B,
            "Angle": 1.0,
            "Rotation": (0.5, 1, 1.5),
        }
        yield from each("VectorRotate", [0], inputs, "rotation_type", invert=invert)
    for kind, (start, end) in itertools.product(
        ("POINT", "VECTOR", "NORMAL"), (("WORLD", "OBJECT"), ("OBJECT", "CAMERA"), ("CAMERA", "WORLD"))
    ):
        yield Case(
            "VectorTransform", 0, {0: SIGNED}, {"vector_type": kind, "convert_from": start, "convert_to": end}
        )
    yield from each("Normal", [0, 1], {0: SIGNED})


def _inputs():
    yield from each("TexCoord", ["Generated", "Normal", "UV", "Object", "Camera", "Window", "Reflection"], {})
    yield from each(
        "NewGeometry", ["Position", "Normal", "Tangent", "True Normal", "Incoming", "Backfacing"], {}
    )
    yield from each("NewGeometry", ["Parametric"], {})
    for in_pixels, size in ((False, 0.06), (True, 1.5)):
        yield Case("Wireframe", 0, {"Size": size}, {"use_pixel_size": in_pixels})
    yield from (Case("UVMap", 0, {}, {"uv_map": name}) for name in ("", "Second", "Missing"))
    yield from each("Tangent", [0], {}, "axis")
    yield Case("Tangent", 0, {}, {"direction_type": "UV_MAP"})
    for name in ("Paint", "Bytes", "Faces", "Second", "Missing"):
        yield from each("Attribute", ["Color", "Fac"], {}, attribute_name=name)
    yield Case("Attribute", "Alpha", {}, {"attribute_name": "Paint"})
    for name in ("shade", "color"):
        yield Case("Attribute", "Color", {}, {"attribute_type": "OBJECT", "attribute_name": name})
    for name in ("gravity", "render.fps_base", "Missing"):
        yield Case("Attribute", "Color", {}, {"attribute_type": "VIEW_LAYER", "attribute_name": name})
    for name in ("", "Bytes"):
        yield from each("VertexColor", ["Color", "Alpha"], {}, layer_name=name)
    yield from each(
        "ObjectInfo", ["Location", "Color", "Alpha", "Object Index", "Material Index", "Random"], {}
    )
    yield from each("CameraData", [0, 1, 2], {})
    yield Case("Fresnel", 0, {"IOR": 2.0})
    for blend in (0.2, 0.7):
        yield from each("LayerWeight", [0, 1], {"Blend": blend, "tag": [blend]})
    yield from each(
        "LightPath",
        ["Is Camera Ray", "Is Shadow Ray", "Is Diffuse Ray", "Is Glossy Ray", "Ray Length", "Ray Depth"],
        {},
    )
    yield from each("Value", [0], {})
    yield from each("RGB", [0], {})


def _textures():
    yield from each("TexChecker", ["Color", "Fac"], {"Scale": 3})
    yield from each("TexGradient", ["Fac"], {"Vector": PLACE}, "gradient_type")
    magic = {"Vector": PLACE, "Scale": 0.4, "Distortion": 0.9}
    yield from (Case("TexMagic", "Color", magic, {"turbulence_depth": depth}) for depth in (0, 2, 5, 10))
    yield Case("TexMagic", "Fac", {"Scale": 8, "Distortion": 0})
    yield Case("TexMagic", "Fac", {"Vector": PLACE, "Scale": 9}, {"turbulence_depth": 1})
    gabor = {
        "Vector": PLACE,
        "Scale": 2,
        "Anisotropy": 0.6,
        "Orientation 2D": 1,
        "Orientation 3D": (1, -2, 1),
    }
    yield from each("TexGabor", ["Value", "Phase", "Intensity"], gabor, "gabor_type")
    wave = {"Scale": 0.7, "Distortion": 4, "Detail": 1.5, "Phase Offset": 1}
    yield from each("TexWave", ["Fac"], wave, "bands_direction", wave_type="BANDS")
    yield from each("TexWave", ["Fac"], wave, "rings_direction", wave_type="RINGS")
    yield from each("TexWave", ["Color"], wave, "wave_profile")
    yield from each(
        "TexBrick",
        ["Color", "Fac"],
        {"Vector": PLACE, "Scale": 1.5, "Mortar Size": 0.04, "Mortar Smooth": 0.5},
    )
    yield Case(
        "TexBrick", 0, {"Scale": 3, "Bias": 0.2}, {"offset": 0.3, "offset_frequency": 3, "squash": 0.6}
    )
    yield from each("TexWhiteNoise", ["Color", "Value"], {"Vector": "cells", "W": 0.25}, "noise_dimensions")
    noise = {"Vector": PLACE, "W": X, "Scale": 2, "Detail": 2.5, "Roughness": 0.6, "Offset": 0.4, "Gain": 1.5}
    yield from each("TexNoise", ["Color"], noise | {"Distortion": 0.5}, "noise_dimensions")
    yield from each("TexNoise", ["Fac"], noise, "noise_type", normalize=False)
    cells = {"Vector": PLACE, "W": X, "Scale": 2, "Randomness": 0.9, "Smoothness": 0.6, "Exponent": 1.5}
    for feature in modes("TexVoronoi", "feature"):
        output = "Radius" if feature == "N_SPHERE_RADIUS" else "Distance"
        yield from each("TexVoronoi", [output], cells, "voronoi_dimensions", feature=feature)
        if output == "Distance":
            yield Case("TexVoronoi", output, cells | {"Detail": 1.5}, {"feature": feature, "normalize": True})
    yield from each("TexVoronoi", ["Distance"], cells, "distance")
    yield from each("TexVoronoi", ["Color"], cells, "voronoi_dimensions")
    yield from each(
        "TexVoronoi",
        ["Color", "Position", "W"],
        cells | {"Detail": 0.5},
        feature="SMOOTH_F1",
        voronoi_dimensions="4D",
    )


CASES = [*_converters(), *_inputs(), *_textures()]
