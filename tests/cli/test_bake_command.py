"""`alchemy-ao bake`."""

import bpy
import numpy as np
import pytest
from command import export
from PIL import Image
from support import geometry_nodes

from blender_alchemy_ao.cli.output import glb
from harness import baking
from harness import building as b

pytestmark = pytest.mark.slow
SMALL = ("--size", "64")


@pytest.fixture
def models(tmp_path):
    (tmp_path / "models").mkdir()
    b.monkey(material=b.material())
    export(tmp_path, "models/scan.stl", bpy.ops.wm.stl_export)
    b.cube(4, (0, 0, -1.5), material=b.material())
    export(tmp_path, "models/pair.glb", bpy.ops.export_scene.gltf)
    return {path: path.read_bytes() for path in (tmp_path / "models").iterdir()}


def _imported(path):
    b.reset()
    bpy.ops.import_scene.gltf(filepath=str(path))
    return [obj for obj in b.scene().objects if obj.type == "MESH"]


@pytest.mark.installed
def test_a_folder_becomes_gltf_with_occlusion_and_resumes(cli, tmp_path, models):
    arguments = ("bake", "models", "-o", "models/baked/", *SMALL, "--resume", "--strict")
    assert "2 baked, 0 kept" in cli(*arguments).stdout
    for name in ("scan", "pair"):
        path = tmp_path / "models" / "baked" / f"{name}.glb"
        assert all("occlusionTexture" in material for material in glb.read(path)[0]["materials"])
        _imported(path)
        (image,) = (image for image in bpy.data.images if image.packed_file)
        assert (baking.pixels_of(image)[..., 1:] == 1).all()
        assert baking.pixels_of(image)[..., 0].std() > 0.05
    path.write_bytes(path.read_bytes()[:-10])
    assert "1 baked, 1 kept" in cli(*arguments, "--jobs", "2").stdout
    assert all(path.read_bytes() == content for path, content in models.items())


def test_vertex_colours_are_multiplied_into_those_that_are_there(cli, tmp_path):
    mesh = b.monkey().data
    mesh.color_attributes.new("Paint", "FLOAT_COLOR", "POINT").data.foreach_set(
        "color", [1, 0, 0, 1] * len(mesh.vertices)
    )
    mesh.color_attributes.active_color_index = 0
    export(tmp_path, "red.ply", bpy.ops.wm.ply_export)
    assert cli("bake", "red.ply", "--as", "vertex-colors", "--set", "radius=1").returncode == 0
    (monkey,) = _imported(tmp_path / "red_ao.glb")
    monkey.data.color_attributes.active_color_index = 0
    colors = baking.colors_of(monkey)
    assert (colors[:, 1].max(), colors[:, 0].max()) == pytest.approx((0, 1), abs=0.01)
    assert colors[:, 0].std() > 0.1


def test_maps_alone_are_one_for_each_material(cli, tmp_path, models):
    result = cli("bake", "models", "-o", "maps/", "--as", "maps", "--type", "curvature", *SMALL)
    assert (result.returncode, "scan.stl: Object" in result.stderr, "no UV map" in result.stderr) == (
        1,
        True,
        True,
    )
    maps = sorted((tmp_path / "maps").glob("pair_*.png"))
    assert [Image.open(path).size for path in maps] == [(64, 64)] * 2
    assert all(np.asarray(Image.open(path)).max() > 140 for path in maps)


def test_a_blend_with_modifiers_text_and_instances(cli, tmp_path):
    b.cube(1, (1, 0, 0)).modifiers.new("Twin", "ARRAY")
    b.add(b.assign(bpy.data.curves.new("Word", "FONT"), body="AO", extrude=0.1), (0, 3, 0))

    def scatter(tree, mesh):
        cube = b.node(tree, "GeometryNodeMeshCube").outputs[0]
        return b.node(tree, "GeometryNodeInstanceOnPoints", {0: mesh, "Instance": cube}).outputs[0]

    geometry_nodes(b.plane(2, (0, -4, 0)), scatter)
    b.ball(hide_render=True)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "set.blend"), copy=True)
    result = cli("bake", "set.blend", "--size", "256", "--strict")
    assert result.returncode == 0, result.stderr
    document = glb.read(tmp_path / "set_ao.glb")[0]
    assert sum("mesh" in node for node in document["nodes"]) == 6
    primitives = [item for mesh in document["meshes"] for item in mesh["primitives"]]
    assert all("occlusionTexture" in document["materials"][item["material"]] for item in primitives)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("-o", "models/"), "is an input"),
        (("-o", "x.obj"), "must end in"),
        (("--type", "normal", "-o", "x.glb"), "needs --as maps"),
        (("--size", "64x32"), "square"),
    ],
)
def test_a_mistake_is_named(cli, models, arguments, cause):
    result = cli("bake", "models/pair.glb", *arguments)
    assert (result.returncode > 0, cause in result.stderr) == (True, True)
    assert all(path.read_bytes() == content for path, content in models.items())
