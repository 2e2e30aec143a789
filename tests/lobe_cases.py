"""Materials with the rarer lobes, and the lights that they are tried under."""

from blender_alchemy_ao.nodes.catalog.lobes import RANDOM_WALK_REACH
from harness import building as b
from harness import soft_scenes

P, ORANGE = "BsdfPrincipled", (0.8, 0.45, 0.2)
METAL = {"Base Color": ORANGE, "Metallic": 1}
WAX = {"Base Color": ORANGE, "Subsurface Weight": 1}


def shader(kind, inputs, **values):
    """`inputs` may be a function of the tree."""

    def build():
        made = b.material(kind)
        tree, node = made.node_tree, b.assign(made.node_tree.nodes["Shader"], **values)
        for name, value in (inputs(tree) if callable(inputs) else inputs).items():
            b.feed(tree, next(socket for socket in node.inputs if socket.identifier == name), value)
        return made

    return build


def mix(share, first, second):
    def inputs(tree):
        a, c = (
            b.node(tree, kind, given, **dict(*values)).outputs[0] for kind, given, *values in (first, second)
        )
        return {"Fac": share, "Shader": a, "Shader_001": c}

    return shader("MixShader", inputs)


def _two_normals(tree):
    normal, coat = (
        b.node(tree, "NormalMap", {"Color": color}).outputs[0] for color in ((0.56, 0.5, 1), (0.44, 0.42, 1))
    )
    return {
        "Base Color": (0.1, 0.02, 0.02),
        "Coat Weight": 1,
        "Coat Roughness": 0.2,
        "Normal": normal,
        "Coat Normal": coat,
    }


def _fine_bump(tree):
    noise = b.node(tree, "TexNoise", {"Scale": 5000})
    bump = b.node(tree, "Bump", {"Height": noise.outputs[0], "Distance": 1.0})
    return {"Color": ORANGE, "Normal": bump.outputs[0]}


MATERIALS = {
    "translucent": mix(
        0.6, ("BsdfDiffuse", {"Color": ORANGE}), ("BsdfTranslucent", {"Color": (0.5, 0.8, 0.2)})
    ),
    "subsurface": shader(
        P, WAX | {"Subsurface Scale": 1.5 / RANDOM_WALK_REACH}, subsurface_method="RANDOM_WALK"
    ),
    "skin": shader(P, WAX | {"Subsurface Scale": 0.3}, subsurface_method="RANDOM_WALK_SKIN"),
    "subsurface_node": shader("SubsurfaceScattering", {"Color": ORANGE, "Scale": 1.0}, falloff="BURLEY"),
    "velvet": shader(P, {"Base Color": (0.05, 0, 0.02), "Sheen Weight": 1, "Sheen Tint": (1, 0.4, 0.6)}),
    "sheen_node": shader("BsdfSheen", {"Color": ORANGE, "Roughness": 0.35}),
    "rough_diffuse": shader("BsdfDiffuse", {"Color": ORANGE, "Roughness": 1}),
    "toon": shader("BsdfToon", {"Color": ORANGE, "Size": 0.5, "Smooth": 0.1}),
    "glossy_toon": shader("BsdfToon", {"Color": ORANGE, "Size": 0.25, "Smooth": 0.1}, component="GLOSSY"),
    "brushed": shader(P, METAL | {"Roughness": 0.4, "Anisotropic": 0.9, "Anisotropic Rotation": 0.1}),
    "polished_brushed": shader(P, METAL | {"Roughness": 0.2, "Anisotropic": 1}),
    "glossy_node": shader("BsdfAnisotropic", {"Color": ORANGE, "Roughness": 0.4, "Anisotropy": 0.6}),
    "film": shader(
        P, {"Base Color": (0, 0, 0), "Roughness": 0.2, "Thin Film Thickness": 400, "Thin Film IOR": 2}
    ),
    "bubble": shader(P, {"Transmission Weight": 1, "IOR": 1.0, "Roughness": 0, "Thin Film Thickness": 350}),
    "coat_normal": shader(P, _two_normals),
    "sharp_and_rough": mix(
        0.6,
        ("BsdfAnisotropic", {"Color": (0.3, 0.5, 0.9), "Roughness": 0.1}),
        ("BsdfAnisotropic", {"Color": ORANGE, "Roughness": 0.6}),
    ),
    "fine_bump": shader("BsdfDiffuse", _fine_bump),
}
CHIANG = {"model": "CHIANG"}
HAIR = {
    "blond": shader("BsdfHairPrincipled", {"Melanin": 0.25}, parametrization="MELANIN", **CHIANG),
    "dark": shader(
        "BsdfHairPrincipled", {"Melanin": 0.9, "Offset": 0.1}, parametrization="MELANIN", **CHIANG
    ),
    "dyed": shader("BsdfHairPrincipled", {"Color": (0.1, 0.3, 0.6), "Coat": 0.5}, **CHIANG),
    "absorbing": shader("BsdfHairPrincipled", {"Roughness": 0.5}, parametrization="ABSORPTION", **CHIANG),
    "hair_bsdf": mix(
        0.5,
        ("BsdfHair", {"Color": ORANGE, "Offset": 0.1}),
        ("BsdfHair", {"Color": ORANGE}, {"component": "Transmission"}),
    ),
}


LIMIT, SCATTERING_LIMIT = 0.15, 0.25


def limit_of(name):
    return SCATTERING_LIMIT if name in HAIR or name.startswith(("subsurface", "skin")) else LIMIT


def lamps(scale=1):
    b.lamp("SUN", (-2, -1.5, 2), angle=0.2, energy=2)
    b.lamp("AREA", (2 * scale, 2.5 * scale, 1.5 * scale), energy=120 * scale**2, size=scale)


def thing(name, place=(0, 0, 0), fur=2500):
    """A ball of the material, or else what shows it better: a curved sheet, a head, or a ball of fur."""
    if name in HAIR:
        normals = soft_scenes.directions(fur)
        b.ball(0.5, place, 16, material=b.matte((0.2, 0.2, 0.2)))
        return soft_scenes.strands(
            0.5 * normals + place, normals, 0.7, 0.003 * (2500 / fur) ** 0.5, HAIR[name]()
        )
    if name == "translucent":
        sheet = b.assign(b.terrain(16, 2), location=place, rotation_euler=(1.2, 0, 0.3))
        return b.assign(sheet, active_material=MATERIALS[name]())
    if limit_of(name) == SCATTERING_LIMIT:
        return b.monkey(place, 1, scale=(0.85,) * 3, material=MATERIALS[name]())
    return b.ball(1, place, material=MATERIALS[name]())
