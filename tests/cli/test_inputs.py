"""Models as people have them."""

import json

import bpy
import numpy as np
import pytest
from command import SMALL, TETRAHEDRON, TEXT_FBX, export, write_tetrahedron
from PIL import Image
from support import needs

from blender_alchemy_ao.settings.render_passes import BY_KEY
from harness import building as b
from harness import rendering as r

pytestmark = [pytest.mark.slow, pytest.mark.installed]


CLEAR = ("--background", "transparent")


def test_every_format_is_framed_and_lit(cli, tmp_path):
    b.monkey(scale=(50,) * 3)
    exporters = {
        "a b.GLB": bpy.ops.export_scene.gltf,
        "模型 #1.obj": bpy.ops.wm.obj_export,
        "c.Fbx": bpy.ops.export_scene.fbx,
        "c.STL": bpy.ops.wm.stl_export,
        "$(d).ply": bpy.ops.wm.ply_export,
        "é{f}.USDC": bpy.ops.wm.usd_export,
        "g.abc": bpy.ops.wm.alembic_export,
    }
    names = [export(tmp_path, name, operator) for name, operator in exporters.items()]
    cli.render(*names, "-o", "out #/{name}.exr", "--passes", "depth,ao,cryptomatte_object")
    frames = sorted((tmp_path / "out #").iterdir())
    assert [path.stem for path in frames] == ["$(d)", "a b", "c_Fbx", "c_STL", "g", "é{f}", "模型 #1"]
    for path in frames:
        passes = r.read_exr(path)
        covered = passes["ViewLayer.Depth"][..., 0] < 1e9
        assert covered.mean() > 0.08
        assert "ViewLayer.CryptoObject00" in passes
        assert not covered[[0, -1]].any()
        assert not covered[:, [0, -1]].any()
        assert passes[f"ViewLayer.{BY_KEY['ao'].name}"].min() < 0.9


@needs(4, 5, 0)
def test_fbx_with_a_lamp_or_in_text(cli, tmp_path):
    b.monkey()
    b.lamp("POINT", (0, -3, 3))
    (tmp_path / "text.fbx").write_text(TEXT_FBX)
    cli.render(export(tmp_path, "lamp.fbx", bpy.ops.export_scene.fbx), "text.fbx", *CLEAR)
    assert all(cli.covered(name)[0].mean() > 0.04 for name in ("lamp.png", "text.png"))


def _contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_obj_in_any_encoding_with_its_texture_anywhere_near(cli, tmp_path):
    cases = {
        "clean": {},
        "bom": {"encode": lambda text: text.encode("utf-8-sig")},
        "utf16": {"encode": lambda text: text.replace("\n", "\r\n").encode("utf-16")},
        "utf16be": {"encode": lambda text: text.encode("utf-16-be")},
        "cr": {"encode": lambda text: text.replace("\n", "\r").encode()},
        "western": {"named": "röt.png", "found": "röt.png", "encode": lambda text: text.encode("cp1252")},
        "japanese": {"named": "赤表.png", "found": "赤表.png", "encode": lambda text: text.encode("cp932")},
        "case": {"named": "maps\\a red.png", "found": "Maps/A RED.PNG"},
        "below": {"found": "textures/red.png"},
        "beside": {"found": "../Textures/red.png"},
        "windows": {"named": "C:\\Users\\me\\skins\\red.png", "found": "../skins/red.png"},
        "unix": {"named": "/home/me/red.png"},
    }
    for name, case in cases.items():
        folder = tmp_path / "in" / name / "model"
        folder.mkdir(parents=True)
        write_tetrahedron(folder, **case).rename(folder / f"{name}.obj")
    before = _contents(tmp_path / "in")
    cli.render("in", "--strict", *CLEAR)
    assert cli.is_red("clean.png")
    assert [name for name in cases if (cli.picture(f"{name}.png") != cli.picture("clean.png")).any()] == []
    assert _contents(tmp_path / "in") == before


def test_what_is_missing_guessed_or_unreadable_is_said(cli, tmp_path):
    models = [write_tetrahedron(tmp_path / name / "model") for name in "abcd"]
    write_tetrahedron(tmp_path / "a/another model")
    models[0].with_suffix(".mtl").unlink()
    (tmp_path / "b/other").mkdir()
    (tmp_path / "b/model/red.png").rename(tmp_path / "b/other/red.png")
    models[2].write_text(TETRAHEDRON.replace("0.5 0 -1", "0,5 0 -1"))
    models[3].with_suffix(".mtl").write_text("")
    missing, guessed, comma, empty = cli("render", *models, *SMALL).stderr.splitlines()
    assert 'warning: the material library "m.mtl" is missing' in missing
    assert "holds no material" in empty
    assert "other/red.png is used" in guessed
    assert "line 4 of m.obj has a decimal comma" in comma


def test_vertex_colours_and_point_clouds(cli, tmp_path):
    shape = [line for line in TETRAHEDRON.replace("/1", "").splitlines() if line[:2] in ("v ", "f ")]
    (tmp_path / "a.obj").write_text(
        "".join(line + " 0.9 0.1 0.1" * (line[0] == "v") + "\n" for line in shape)
    )
    points = np.random.default_rng(0).normal(size=(3000, 3))
    points *= 500 / np.linalg.norm(points, axis=1, keepdims=True)
    fields = [*(f"float {name}" for name in "xyz"), *(f"uchar {name}" for name in ("red", "green", "blue"))]
    lines = [
        "ply",
        "format ascii 1.0",
        "element vertex 3000",
        *(f"property {field}" for field in fields),
        "end_header",
    ]
    lines += [f"{x} {y} {z} 220 30 30" for x, y, z in points]
    (tmp_path / "b.ply").write_text(" \n".join(lines) + "\n", "utf-16")
    cli.render("a.obj", "b.ply", "--strict", *CLEAR)
    assert cli.is_red("a.png")
    assert cli.is_red("b.png")
    assert np.asarray(Image.open(tmp_path / "b.png"))[18:30, 26:38, 3].mean() > 0.9 * 255


def test_gltf_with_moved_files_or_extensions_that_blender_lacks(cli, tmp_path):
    bpy.ops.wm.obj_import(filepath=str(write_tetrahedron(tmp_path / "source")))
    (tmp_path / "in/textures").mkdir(parents=True)
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "in/plain.gltf"), export_format="GLTF_SEPARATE")
    (tmp_path / "in/red.png").rename(tmp_path / "in/textures/RED.png")
    document = json.loads((tmp_path / "in/plain.gltf").read_text())
    required = {
        "material": "EXT_materials_future",
        "shape": "EXT_future_compression",
        "ktx": "KHR_texture_basisu",
    }
    for name, extension in required.items():
        extra = {"extensionsUsed": [extension], "extensionsRequired": [extension]}
        (tmp_path / f"in/{name}.gltf").write_text(json.dumps(document | extra), "utf-8-sig")
    lines = cli("render", "in", *SMALL, *CLEAR).stderr.splitlines()
    assert cli.is_red("plain.png")
    assert cli.is_red("material.png")
    assert "warning: drawn without the glTF extension EXT_materials_future" in lines[-2]
    assert "shape.gltf: requires the glTF extension EXT_future_compression" in lines[-1]
    assert ("ktxdecompress" in lines[0]) == (bpy.app.version < (5, 3, 0))
