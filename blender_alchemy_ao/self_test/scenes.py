"""Each function builds a scene and measures one number, which a formula gives too."""

import math
from typing import Any

import bpy
from bpy.types import Material

from ..baking.options import BakeOptions
from ..baking.plans import AttributePlan
from ..baking.run import Bake
from ..studio.handles import add_node, add_object, assign, feed, mesh_of, node_of, tree_of
from .stage import CheckScene


def open_plane(stage: CheckScene) -> float:
    """Nothing occludes a plane, however it is tilted: 1."""
    stage.plane(stage.matte(), rotation_euler=(0.4, 0.3, 0))
    return stage.seen(reach=1)


def corner(stage: CheckScene) -> float:
    """In a right angle each wall hides half of the other's sky: 0.5, and more away from the crease."""
    stage.groove(stage.matte())
    return stage.seen(0.15)


def furnace(stage: CheckScene) -> float:
    """A white ball under an even sky cannot be seen: 1."""
    stage.ball(stage.matte())
    return stage.seen(reach=1)


def metal_furnace(stage: CheckScene) -> float:
    """Nor can one of white metal: 1."""
    stage.ball(stage.material("BsdfPrincipled", Base_Color=(1, 1, 1, 1), Metallic=1, Roughness=0.4))
    return stage.seen(reach=1)


def sun(stage: CheckScene) -> float:
    """Irradiance × cos θ / π, for π at 60°: 0.5."""
    stage.sky(0)
    stage.plane(stage.matte())
    stage.lamp("SUN", math.pi, (0, 0, 5), math.pi / 3)
    return stage.seen(reach=1)


def point_lamp(stage: CheckScene) -> float:
    """Power / (4 π² d²): 1."""
    stage.sky(0)
    stage.plane(stage.matte())
    stage.lamp("POINT", 4 * math.pi**2 * 3**2, (0, 0, 3))
    return stage.seen()


def area_lamp(stage: CheckScene) -> float:
    """Power / (π² (d² + r²)) under a disc: 1."""
    stage.sky(0)
    stage.plane(stage.matte())
    stage.lamp("AREA", math.pi**2 * (3**2 + 1), (0, 0, 3), shape="DISK", size=2)
    return stage.seen()


def shadow(stage: CheckScene) -> float:
    """A card's shadow under the sun, over the floor beside it: 0."""
    stage.sky(0)
    stage.plane(stage.matte(), 10)
    stage.plane(stage.matte(0), 1, (1, 0, 2))
    stage.lamp("SUN", math.pi, (0, 0, 5), math.pi / 4)
    return stage.seen(-1) / max(stage.seen(0), 1e-9)


def texture(stage: CheckScene) -> float:
    """A glowing image of sRGB 0.5: 0.214."""
    image = bpy.data.images.new("Grey", 4, 4)
    assign(image, generated_color=(0.5, 0.5, 0.5, 1))
    material = stage.material("Emission")
    tree = tree_of(material)
    feed(
        tree,
        tree.nodes["Shader"].inputs["Color"],
        add_node(tree, "ShaderNodeTexImage", image=image).outputs[0],
    )
    stage.plane(material)
    return stage.seen()


def transparency(stage: CheckScene) -> float:
    """The sky through a black sheet with an alpha of 0.25: 0.75."""
    stage.plane(stage.material("BsdfPrincipled", Base_Color=(0, 0, 0, 1), Specular_IOR_Level=0, Alpha=0.25))
    return stage.seen(reach=1)


def fog(stage: CheckScene) -> float:
    """The sky through 3 m of black fog with a density of 0.25: exp(−0.75) = 0.472."""
    stage.ball(stage.material("VolumeAbsorption", "Volume", Color=(0, 0, 0, 1), Density=0.25))
    return stage.seen()


def glass_furnace(stage: CheckScene) -> float:
    """Clear glass neither adds nor takes light: 1."""
    stage.ball(stage.material("BsdfGlass", Color=(1, 1, 1, 1), Roughness=0))
    return stage.seen(reach=0.5)


def coat(stage: CheckScene) -> float:
    """A clear coat on black reflects ((n − 1) / (n + 1))² of the sky, for n = 1.5: 0.04."""
    black = {"Base_Color": (0, 0, 0, 1), "Specular_IOR_Level": 0}
    stage.plane(stage.material("BsdfPrincipled", **black, Coat_Weight=1, Coat_IOR=1.5))
    return stage.seen()


def translucency(stage: CheckScene) -> float:
    """As `sun`, from behind a translucent sheet: 0.5."""
    stage.sky(0)
    stage.plane(stage.material("BsdfTranslucent", Color=(1, 1, 1, 1)))
    stage.lamp("SUN", math.pi, (0, 0, -5), 2 * math.pi / 3)
    return stage.seen(reach=1)


def soft_furnace(stage: CheckScene) -> float:
    """Sheen and subsurface neither add nor take light: 1."""
    stage.ball(stage.material("BsdfPrincipled", Base_Color=(1, 1, 1, 1), Subsurface_Weight=1, Sheen_Weight=1))
    return stage.seen(reach=1)


def shader_to_rgb(stage: CheckScene) -> float:
    """As `sun`, shown as a colour: 0.5."""
    material = stage.matte()
    tree = tree_of(material)
    color = add_node(tree, "ShaderNodeShaderToRGB")
    shader = tree.nodes["Shader"].outputs[0]
    feed(tree, node_of(tree, "OUTPUT_MATERIAL").inputs["Surface"], color.outputs[0])
    feed(tree, color.inputs[0], shader)
    stage.sky(0)
    stage.plane(material)
    stage.lamp("SUN", math.pi, (0, 0, 5), math.pi / 3)
    return stage.seen(reach=1)


def backface_culling(stage: CheckScene) -> float:
    """The sky through the back of a black sheet: 1."""
    material = stage.matte(0)
    assign(material, use_backface_culling=True)
    stage.plane(material, rotation_euler=(math.pi, 0, 0))
    return stage.seen(reach=1)


def shadow_catcher(stage: CheckScene) -> float:
    """Its alpha in a card's shadow, less its alpha in the sun: 1."""
    stage.sky(0)
    stage.scene.render.film_transparent = True
    stage.plane(stage.matte(), 10, is_shadow_catcher=True)
    stage.plane(stage.matte(0), 1, (1, 0, 2))
    stage.lamp("SUN", math.pi, (0, 0, 5), math.pi / 4)
    return stage.seen(-1, channel=3) - stage.seen(0, channel=3)


def _roofed_floor(stage: CheckScene, roof: Material, floor: Material) -> None:
    """A square roof, unseen by the camera and beyond the AO's radius. Its form factor is 0.554."""
    stage.plane(floor, 10)
    stage.plane(roof, 6, (0, 0, 3), visible_camera=False)


def world_shadow(stage: CheckScene) -> float:
    """The sky that a black roof leaves: 0.446."""
    _roofed_floor(stage, stage.matte(0), stage.matte())
    return stage.seen(reach=0.3)


def glow(stage: CheckScene) -> float:
    """The light of a glowing roof: 0.554."""
    stage.sky(0)
    _roofed_floor(stage, stage.material("Emission", Color=(1, 1, 1, 1)), stage.matte())
    return stage.seen(reach=0.3)


def baked_occlusion(stage: CheckScene) -> float:
    """The sky that such a roof leaves, baked as AO to a small card's vertices: 0.446."""
    card = stage.plane(stage.matte(), 0.01)
    stage.plane(stage.matte(), 6, (0, 0, 3))
    colors: Any = mesh_of(card).color_attributes
    colors.active_color = colors.new("AO", "FLOAT_COLOR", "POINT")
    Bake(bpy.context, AttributePlan([card], BakeOptions(type="AO"), None)).finish()
    return float(colors.active_color.data[0].color[0])


def bounce_furnace(stage: CheckScene) -> float:
    """With enough bounces, a white roof casts no shadow on a white floor: 1."""
    _roofed_floor(stage, stage.matte(), stage.matte())
    return stage.seen(reach=0.3)


def reflection(stage: CheckScene) -> float:
    """A glowing roof in a mirror: 1."""
    stage.sky(0)
    mirror = stage.material("BsdfPrincipled", Base_Color=(1, 1, 1, 1), Metallic=1, Roughness=0)
    _roofed_floor(stage, stage.material("Emission", Color=(1, 1, 1, 1)), mirror)
    return stage.seen(reach=0.3)


def refraction(stage: CheckScene) -> float:
    """A small glowing card, placed where Snell's law sends the ray through glass at 45°: 1."""
    stage.sky(0)
    glass = stage.material("BsdfRefraction", Color=(1, 1, 1, 1), Roughness=0, IOR=1.5)
    stage.plane(glass, 1, (0, 0, 3), rotation_euler=(0, math.pi / 4, 0))
    deviation = math.pi / 4 - math.asin(math.sin(math.pi / 4) / 1.5)
    stage.plane(stage.material("Emission", Color=(1, 1, 1, 1)), 0.6, (-3 * math.tan(deviation), 0, 0))
    return stage.seen()


def light_linking(stage: CheckScene) -> float:
    """Of two suns that give 0.5 each, one is linked to something else: 0.5."""
    stage.sky(0)
    stage.plane(stage.matte())
    receivers = bpy.data.collections.new("Receivers")
    receivers.objects.link(stage.plane(stage.matte(), 1, (0, 0, -1)))
    stage.lamp("SUN", math.pi / 2, (0, 0, 5))
    assign(stage.lamp("SUN", math.pi / 2, (0, 0, 5)).light_linking, receiver_collection=receivers)
    return stage.seen()


def motion_blur(stage: CheckScene) -> float:
    """A black card that covers the centre for half of the shutter's time: 0.5."""
    card = stage.plane(stage.matte(0), 1)
    # Keys beyond the shutter keep the curve straight within it.
    for frame in range(-2, 5):
        card.location.x = 2 * (frame - 1)
        card.keyframe_insert("location", frame=frame)
    assign(stage.scene.render, use_motion_blur=True, motion_blur_shutter=1)
    return stage.seen()


def velocity_blur(stage: CheckScene) -> float:
    """The same, with the card's speed as an attribute: 0.5."""
    velocity: Any = mesh_of(stage.plane(stage.matte(0), 1)).attributes.new(
        "velocity", "FLOAT_VECTOR", "POINT"
    )
    velocity.data.foreach_set("vector", (2 * stage.scene.render.fps, 0, 0) * 4)
    assign(stage.scene.render, use_motion_blur=True, motion_blur_shutter=1)
    return stage.seen()


def hair(stage: CheckScene) -> float:
    """A black strand, 1 m wide, over a square of 2 m: 0.5."""
    curves: Any = bpy.data.hair_curves.new("Hair")
    curves.add_curves([2])
    curves.attributes["position"].data.foreach_set("vector", (0, -3, 0, 0, 3, 0))
    curves.attributes.new("radius", "FLOAT", "POINT").data.foreach_set("value", (0.5, 0.5))
    curves.materials.append(stage.matte(0))
    add_object(stage.scene, "Hair", curves)
    return stage.seen(reach=1)


def panorama(stage: CheckScene) -> float:
    """A black wall beside the camera hides half of an equirectangular picture: 0.5."""
    assert stage.scene.camera is not None
    assign(stage.scene.camera.data, type="PANO", panorama_type="EQUIRECTANGULAR")
    stage.plane(stage.matte(0), location=(0.1, 0, 10), rotation_euler=(0, math.pi / 2, 0))
    return stage.seen(reach=2)


def displacement(stage: CheckScene) -> float:
    """A glowing card that is displaced from under a black sheet to above it: 1."""
    stage.plane(stage.matte(0), location=(0, 0, 1))
    material = stage.material("Emission", Color=(1, 1, 1, 1))
    tree = tree_of(material)
    lift = add_node(tree, "ShaderNodeDisplacement", {"Height": 2, "Midlevel": 0, "Scale": 1})
    feed(tree, node_of(tree, "OUTPUT_MATERIAL").inputs["Displacement"], lift.outputs[0])
    assign(material, displacement_method="DISPLACEMENT")
    stage.plane(material, 2)
    return stage.seen()


def light_groups(stage: CheckScene) -> float:
    """Of two suns that give 0.5 each, the Light Mixer turns one off: 0.5."""
    stage.sky(0)
    stage.plane(stage.matte())
    for name in ("On", "Off"):
        stage.scene.view_layers[0].lightgroups.add(name=name)
        assign(stage.lamp("SUN", math.pi / 2, (0, 0, 5)), lightgroup=name)
    bpy.ops.alchemy_ao.add_light_mixer()  # type: ignore[attr-defined]
    scene: Any = stage.scene
    mixer = node_of(scene.node_tree if bpy.app.version < (5, 0, 0) else scene.compositing_node_group, "GROUP")
    assign(mixer.inputs["Off Strength"], default_value=0)
    return stage.seen()
