"""Inputs that are cut off."""

import json
import struct

import bpy
import pytest
from command import SMALL, TETRAHEDRON, TEXT_FBX, export
from support import needs

from blender_alchemy_ao.cli.worker.importing import ply
from harness import building as b

pytestmark = [pytest.mark.slow, pytest.mark.installed]


def _failures(result):
    """Each failed input's cause."""
    lines = [line for line in result.stdout.splitlines() if line.startswith("  failed: ")]
    return dict(line.removeprefix("  failed: ").split(": ", 1) for line in lines)


def _write_cuts(path, spare):
    """From one byte to all but the last `spare`, which the model may not need."""
    data = path.read_bytes()
    most = len(data) - spare
    lengths = {1, 7, 12, 40, 100, *(most * step // 9 for step in range(1, 9)), most - 17, most - 5, most - 1}
    for length in lengths:
        path.with_stem(f"{path.stem}_{length}").write_bytes(data[:length])
    return [f"{path.stem}_{length}{path.suffix}" for length in sorted(lengths)]


@needs(4, 5, 0)
def test_no_cut_file_crashes_blender_or_renders_in_part(cli, tmp_path):
    b.monkey()
    b.cube()
    wm, scene = bpy.ops.wm, bpy.ops.export_scene
    damaged = {
        export(tmp_path, "a.abc", wm.alembic_export, start=1, end=2): 0,
        export(tmp_path, "binary.ply", wm.ply_export): 0,
        export(tmp_path, "text.ply", wm.ply_export, ascii_format=True): 4,
        export(tmp_path, "binary.stl", wm.stl_export): 0,
        export(tmp_path, "text.stl", wm.stl_export, ascii_format=True): 2,
        export(tmp_path, "a.glb", scene.gltf): 0,
        export(tmp_path, "a.usdc", wm.usd_export): 0,
        export(tmp_path, "a.usdz", wm.usd_export): 0,
    }
    (tmp_path / "text.fbx").write_text(TEXT_FBX)
    unreadable = {
        "text.fbx": 1,
        export(tmp_path, "binary.fbx", scene.fbx): 200,
        export(tmp_path, "a.usda", wm.usd_export): 2,
        export(tmp_path, "plain.blend", wm.save_as_mainfile, copy=True, compress=False): 40,
        export(tmp_path, "packed.blend", wm.save_as_mainfile, copy=True, compress=True): 200,
    }
    cuts = {name: _write_cuts(tmp_path / name, spare) for name, spare in (damaged | unreadable).items()}
    every = [cut for names in cuts.values() for cut in names]
    failures = _failures(cli("render", *every, "text.ply", "text.stl", "a.usdz", *SMALL, "--jobs", 1))
    assert list(failures) == every
    assert {name: cause for name, cause in failures.items() if "crashed" in cause} == {}
    assert [cut for name in damaged for cut in cuts[name] if "is damaged" not in failures[cut]] == []


@needs(4, 5, 0)
def test_a_cut_shows_in_an_unfinished_line_or_in_a_file_beside_the_model(cli, tmp_path):
    b.cube()
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "data.gltf"), export_format="GLTF_SEPARATE")
    data = tmp_path / json.loads((tmp_path / "data.gltf").read_text())["buffers"][0]["uri"]
    data.write_bytes(data.read_bytes()[:-4])
    (tmp_path / "face.obj").write_text(TETRAHEDRON.removesuffix("/1\n"))
    (tmp_path / "points.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0.2")
    solid = (tmp_path / export(tmp_path, "two.stl", bpy.ops.wm.stl_export, ascii_format=True)).read_text()
    (tmp_path / "two.stl").write_text(solid + solid[:50])
    part = (tmp_path / export(tmp_path, "part.usdc", bpy.ops.wm.usd_export)).read_bytes()
    (tmp_path / "cut.usdc").write_bytes(part[:-50])
    references = "".join(f'def "{name}" (references = @{name}.usdc@) {{}}\n' for name in ("part", "cut"))
    (tmp_path / "stage.usda").write_text(f"#usda 1.0\n{references}")
    result = cli("render", "data.gltf", "face.obj", "two.stl", "points.obj", "stage.usda", *SMALL)
    *failed, points, warning = result.stderr.splitlines()
    assert ["is damaged" in line for line in failed] == [True] * 3, result.stderr
    assert "points.obj: warning: has no faces" in points
    assert "stage.usda: warning: a part is left out" in warning
    assert "cut.usdc" in warning


@pytest.mark.parametrize("faces", [[(0, 1, 2)] * 3, [(0, 1, 2, 3), (0, 1, 2)], [(0, 1, 2), (0, 1, 2, 3)], []])
@pytest.mark.parametrize("form", ["ascii", "binary_little_endian", "binary_big_endian"])
def test_a_ply_is_cut_off_at_every_length_but_its_own(form, faces):
    lines = [
        *("ply", f"format {form} 1.0", "comment the end_header comes later", "element vertex 4"),
        *(f"property float {axis}" for axis in "xyz"),
        *(f"element face {len(faces)}", "property list ushort int vertex_indices", "property uchar red"),
        "end_header\r\n",
    ]
    rows = [("3f", (1, 2, 3))] * 4 + [(f"H{len(face)}iB", (len(face), *face, 9)) for face in faces]
    if form == "ascii":
        body = "\r\n".join(" ".join(map(str, values)) for _, values in rows).encode()
    else:
        body = b"".join(struct.pack((">" if "big" in form else "<") + kind, *values) for kind, values in rows)
    data = "\r\n".join(lines).encode() + body
    assert [length for length in range(1, len(data) + 1) if not ply.is_cut_off(data[:length])] == [len(data)]
