"""Every GLSL file compiles, on whatever Blender and back end this runs on."""

import bpy
import numpy as np
import pytest
from support import animate, corner_scene, geometry_nodes, warnings, work_per_frame

from blender_alchemy_ao.device import glsl
from blender_alchemy_ao.pipeline import Pipeline
from blender_alchemy_ao.renders import final_render
from blender_alchemy_ao.settings import properties
from harness import baking
from harness import building as b
from harness import rendering as r
from harness.glass_shapes import glass
from harness.portability.forcing import as_on_metal

NODES = (
    "TexNoise",
    "TexVoronoi",
    "TexBrick",
    "TexSky",
    "ValToRGB",
    "HueSaturation",
    "Mapping",
    "Bump",
    "AmbientOcclusion",
    "Bevel",
)


def _material_of_every_kind():
    material = b.material(inputs={"Alpha": 0.8, "Transmission Weight": 0.5, "Coat Weight": 0.5})
    tree = material.node_tree
    total = b.node(tree, "TexImage", image=b.image(np.ones((2, 2, 4)))).outputs[0]
    for kind in NODES:
        total = b.node(tree, "MixRGB", {1: total, 2: b.node(tree, kind).outputs[0]}).outputs[0]
    b.feed(tree, tree.nodes["Shader"].inputs["Base Color"], total)
    return material


def _render_the_rarer_things(scene):
    skin = b.material(inputs={"Subsurface Weight": 1, "Sheen Weight": 1, "Anisotropic": 1, "Roughness": 0})
    tree = skin.node_tree
    outlet = tree.get_output_node("ALL")
    b.feed(tree, outlet.inputs["Displacement"], b.node(tree, "Displacement").outputs[0])
    b.feed(tree, outlet.inputs["Volume"], b.node(tree, "VolumePrincipled").outputs[0])
    skin.displacement_method = "DISPLACEMENT"
    toon = b.material("BsdfToon")
    lit = b.node(toon.node_tree, "ShaderToRGB", {0: toon.node_tree.nodes["Shader"].outputs[0]})
    b.show(toon, lit.outputs[0])
    others = (skin, toon, *map(b.material, ("BsdfHairPrincipled", "BsdfTranslucent", "Emission")))
    added = [b.cube(0.3, (0.4 * x, 0, 1), material=material) for x, material in enumerate(others)]
    added.append(b.lamp("SPOT", (0, 0, 3)))
    tree = b.nodes_of(added[-1].data)
    b.feed(tree, tree.nodes["Emission"].inputs["Color"], b.node(tree, "TexChecker").outputs[0])
    added[-1].lightgroup = scene.view_layers[0].lightgroups.add(name="Spot").name
    r.alchemy()
    bpy.ops.scene.view_layer_remove_lightgroup()
    tree = others[-1].node_tree
    b.feed(tree, tree.nodes["Shader"].inputs["Color"], b.node(tree, "TexChecker").outputs[0])
    assert np.isfinite(r.alchemy(use_radiance_cache=False, samples=1)["combined"]).all()
    baking.target_image(16, added[-2])
    baking.alchemy("DIFFUSE")
    b.assign(scene.alchemy_ao, use_radiance_cache=True, samples=2)
    for obj in added:
        bpy.data.objects.remove(obj)


@pytest.mark.core
@pytest.mark.timeout(900)
def test_every_shader_file_compiles(scene, monkeypatch, tmp_path):
    read, seen, begin = glsl._read, set(), Pipeline.begin
    monkeypatch.setattr(glsl, "_read", lambda file: seen.add(file) or read(file))

    def with_viewport_programs(pipeline, scene, settings, view, *arguments, **named):
        pipeline.clay(scene, view, view.rect)
        pipeline.device.programs.get("output/present.glsl")
        pipeline.device.programs.get("geometry/farthest.glsl")
        for flags in (["HISTORY"], ["HISTORY", "DIRECTIONAL"]):
            pipeline.device.programs.get("occlusion/resample.glsl", flags)
        return begin(pipeline, scene, settings, view, *arguments, **named)

    monkeypatch.setattr(Pipeline, "begin", with_viewport_programs)
    final_render.release()
    corner_scene()
    b.resize((32, 24))
    b.hdri("sunrise")
    scene.objects["Cube"].data.materials[0] = _material_of_every_kind()
    geometry_nodes(
        b.plane(1), lambda tree, mesh: b.node(tree, "GeometryNodeMeshToPoints", {0: mesh}).outputs[0]
    )
    b.add(bpy.data.hair_curves.new("Hair")).data.add_curves([2])
    b.lamp("AREA", (0, 0, 3), spread=1)
    b.lamp("AREA", (0, 2, 3), size=2)
    animate(scene.objects["Ball"], "location", (1, 0, 1), (1, 1, 1))
    b.assign(scene.alchemy_ao, samples=2, shadow_resolution=64, use_depth_mips=True, blur_method="COMPUTE")
    scene.objects["Plane"].is_shadow_catcher = True
    b.assign(scene.view_layers[0], use_pass_uv=True, use_pass_cryptomatte_object=True)
    work_per_frame(tmp_path, 2)
    scene.objects["Cube"].data.materials[0] = None
    for item in filter(None, properties.ESTIMATORS):
        assert np.isfinite(r.alchemy("ao", estimator=item[0], blur_method="FRAGMENT")["combined"]).all()
        assert not warnings()
    scene.objects["Plane"].is_shadow_catcher = False
    scene.objects["Ball"].data.materials[0] = b.material(inputs={"Roughness": 0, "Emission Strength": 1})
    r.alchemy(
        estimator="ALCHEMY", use_world_shadows=True, bounces=2, use_reflections=True, far_light_resolution=16
    )
    scene.objects["Ball"].data.materials[0] = glass(absorbs=(1, 0.5, 0.5), density=1)
    scene.objects["Ball"].scale = (20, 20, 20)  # around the camera
    r.alchemy()
    _render_the_rarer_things(scene)
    b.assign(scene.alchemy_ao, glass_bounces=0, **r.PLAIN)
    baking.target_image(16, b.cube())
    for kind in ("BENT_NORMAL", "DIFFUSE"):
        baking.alchemy(kind)
    with as_on_metal():
        r.alchemy("ao", estimator="VOXEL")
    files = {path.relative_to(glsl.SHADER_FOLDER).as_posix() for path in glsl.SHADER_FOLDER.rglob("*.glsl")}
    assert not seen ^ files, " ".join(sorted(seen ^ files))
