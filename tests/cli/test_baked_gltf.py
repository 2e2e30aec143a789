"""`alchemy-ao bake` gives back the glTF file that it was given, with AO."""

import copy

import DracoPy
import numpy as np
import pytest
from gltf import CORNER, CORNER_TRIANGLES, Model, Writer
from PIL import Image

pytestmark = pytest.mark.slow
REPEATING = [(0, 0), (5, 0), (5, 5), (0, 5), (5, 0), (0, 0)]


def _baked(cli, name, *arguments, warning=""):
    result = cli("bake", name, "-o", "out.glb", "--size", "64", "--set", "radius=2", *arguments)
    assert (result.returncode, warning in result.stderr, bool(result.stderr)) == (0, True, bool(warning)), (
        result.stderr
    )
    return Model(cli.folder / "out.glb")


def _assert_darker_in_the_corner(model, primitive):
    """Of the floor's two triangles, the second lies nearer the wall."""
    far, near = model.occlusion(primitive)[:2]
    assert 0.2 < near < far - 0.03


def test_everything_else_stays_as_it_was(cli, tmp_path):
    w = Writer()
    Image.new("RGB", (2, 2), "red").save(tmp_path / "a b.png")
    lift, heights = [(0, y, 0) for y in range(6)], [(0, 0, 0), (0, 3, 0)]
    primitive = w.corner(TEXCOORD_0=REPEATING, _HEAT=range(6), WEIGHTS_0=[(1, 0, 0, 0)] * 6)
    primitive["attributes"]["JOINTS_0"] = w.array([(0, 0, 0, 0)] * 6, 5121)
    mappings = [{"material": number, "variants": [number]} for number in (0, 1)]
    primitive |= {"material": 0, "targets": [{"POSITION": w.array(lift)}], "extras": {"part": 7}}
    primitive["extensions"] = {"KHR_materials_variants": {"mappings": mappings}}
    sampler = {"input": w.array([0, 1.37]), "output": w.array(heights), "interpolation": "STEP"}
    kept = {
        "asset": {
            "version": "2.0",
            "copyright": "© A studio",
            "generator": "Its tool",
            "extras": "any value",
        },
        "extras": {"sku": [1, 2]},
        "extensionsUsed": ["KHR_materials_variants", "ACME_physics"],
        "extensions": {
            "KHR_materials_variants": {"variants": [{"name": "Red"}, {"name": "Grey"}]},
            "ACME_physics": {"bufferView": w.view(b"its own bytes"), "accessor": w.array([4, 5])},
        },
        "nodes": [{"mesh": 0, "skin": 0, "extras": {"id": 1}}, {"name": "Bone"}, {"camera": 0}],
        "scenes": [{"name": "Shown", "nodes": [0, 1]}, {"name": "Other", "nodes": [2]}],
        "skins": [{"joints": [1]}],
        "cameras": [{"type": "perspective", "perspective": {"yfov": 1, "znear": 0.1}}],
        "animations": [
            {
                "samplers": [sampler],
                "channels": [{"sampler": 0, "target": {"node": 1, "path": "translation"}}],
            }
        ],
    }
    materials = [
        {"name": "Red", "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}},
        {"name": "Grey", "extensions": {"ACME_physics": {"friction": 0.5}}},
    ]
    more = {"materials": materials, "textures": [{"source": 0}], "images": [{"uri": "a%20b.png"}]}
    model = _baked(cli, w.save(tmp_path / "in.gltf", primitive, **copy.deepcopy(kept | more)))

    assert {key: model.json[key] for key in kept} == kept
    assert all(material.pop("occlusionTexture") for material in copy.deepcopy(model.json["materials"]))
    assert [
        {key: found[key] for key in own}
        for found, own in zip(model.json["materials"], materials, strict=True)
    ] == materials
    physics, (found,) = kept["extensions"]["ACME_physics"], model.primitives()
    assert (model.view(physics["bufferView"]), model.array(physics["accessor"]).tolist()) == (
        b"its own bytes",
        [[4], [5]],
    )
    assert model.view(model.json["images"][0]["bufferView"]) == (tmp_path / "a b.png").read_bytes()
    assert np.array_equal(model.array(sampler["output"]), heights)
    assert (found["extras"], found["extensions"]) == (primitive["extras"], primitive["extensions"])
    for name, target, rows in (
        ("POSITION", None, CORNER),
        ("TEXCOORD_0", None, REPEATING),
        ("_HEAT", None, np.c_[:6]),
        ("POSITION", 0, lift),
    ):
        assert np.array_equal(model.corners(found, name, target), np.array(rows)[CORNER_TRIANGLES])
    _assert_darker_in_the_corner(model, found)


def test_ao_is_on_one_of_the_first_two_uv_sets(cli, tmp_path):
    w, second = Writer(), np.multiply(REPEATING, 2)
    name = w.save(tmp_path / "in.gltf", w.corner(TEXCOORD_0=REPEATING, TEXCOORD_1=second))
    model = _baked(cli, name, warning="second UV set")
    (found,) = model.primitives()
    assert model.json["materials"][0]["occlusionTexture"]["texCoord"] == 1
    assert np.array_equal(model.corners(found, "TEXCOORD_2"), second[CORNER_TRIANGLES])
    _assert_darker_in_the_corner(model, found)


def test_draco_strips_and_lines(cli, tmp_path):
    w, extension = Writer(), "KHR_draco_mesh_compression"
    packed = DracoPy.encode(
        np.array(CORNER, float), np.reshape(CORNER_TRIANGLES, (-1, 3)), preserve_order=True
    )
    corner = w.corner() | {
        "extensions": {extension: {"bufferView": w.view(packed), "attributes": {"POSITION": 0}}}
    }
    for accessor in w.json["accessors"]:
        del accessor["bufferView"]
    points = w.array([(9, 0, 0), (9, 0, 1), (10, 0, 0), (10, 0, 1)])
    strip, line = ({"attributes": {"POSITION": points}, "mode": mode, "material": 0} for mode in (5, 3))
    more = {"extensionsUsed": [extension], "extensionsRequired": [extension], "materials": [{}]}
    model = _baked(cli, w.save(tmp_path / "in.gltf", corner, strip, line, **more))
    corner, strip, line = model.primitives()
    assert model.corners(corner) == pytest.approx(np.array(CORNER)[CORNER_TRIANGLES], abs=1e-3)
    _assert_darker_in_the_corner(model, corner)
    assert (line["mode"], model.json["materials"][line["material"]], "extensionsRequired" in model.json) == (
        3,
        {},
        False,
    )
    assert model.array(line["attributes"]["POSITION"]).tolist() == [
        [9, 0, 0],
        [9, 0, 1],
        [10, 0, 0],
        [10, 0, 1],
    ]
    assert "occlusionTexture" in model.json["materials"][strip["material"]]


@pytest.mark.parametrize("form", ["texture", "vertex-colors"])
def test_each_use_of_a_mesh_has_its_own_ao(cli, tmp_path, form):
    w = Writer()
    roofed = {"mesh": 0, "rotation": [0, 0, 1, 0], "translation": [0, 0.3, 0]}
    nodes = [{"mesh": 0, "translation": [20, 0, 0]}, {"mesh": 0}, roofed]
    name = w.save(tmp_path / "in.gltf", w.corner(), nodes=nodes, scenes=[{"nodes": [0, 1, 2]}])
    model = _baked(cli, name, "--as", form)
    free, covered = (model.primitives(node)[0] for node in model.json["nodes"][:2])
    floor = (
        (lambda p: model.occlusion(p)[:2])
        if form == "texture"
        else (lambda p: model.corners(p, "COLOR_0")[:6])
    )
    assert floor(covered).mean() < floor(free).mean() - 0.1


def test_more_copies_than_the_limit_are_refused(cli, tmp_path):
    w, extension = Writer(), "EXT_mesh_gpu_instancing"
    repeated = {extension: {"attributes": {"TRANSLATION": w.array(np.zeros((25_001, 3)))}}}
    name = w.save(
        tmp_path / "in.gltf",
        w.corner(),
        nodes=[{"mesh": 0, "extensions": repeated}],
        extensionsUsed=[extension],
    )
    result = cli("bake", name)
    assert (result.returncode, "limits are 25,000" in result.stderr) == (1, True)


def test_a_damaged_document_is_named(cli, tmp_path):
    w = Writer()
    result = cli("bake", w.save(tmp_path / "in.gltf", w.corner() | {"indices": 99}))
    assert (result.returncode, "is damaged" in result.stderr, "Traceback" in result.stderr) == (
        1,
        True,
        False,
    )
