"""The command's options."""

from pathlib import Path

import bpy
import numpy as np
import pytest
from command import QUICK_FOR_MANY_FRAMES, SMALL, assert_one_line, export, write_tetrahedron
from PIL import Image
from support import animate, corner_scene

from blender_alchemy_ao.cli.parent import inputs
from harness import building as b
from harness import rendering as r

pytestmark = pytest.mark.slow


def test_options_reach_the_picture(cli, blend, tmp_path):
    r.to_picture(np.broadcast_to((0, 0, 1), (4, 8, 3))).save(tmp_path / "blue.png")
    cli.render(blend, "-o", "plain.png")
    cli.render(blend, "-o", "clay.jpg", "--clay", "--hdri", "blue.png", "--preset", "draft")
    cli.render(blend, "-o", "ao.png", "--view", "ao", "--set", "scale=0")
    assert cli.picture("plain.png").shape == (48, 64, 3)
    assert (np.diff(cli.picture("plain.png"))[..., 0] < -0.3).any()
    assert cli.picture("clay.jpg").mean(axis=(0, 1)).argmax() == 2
    assert cli.picture("clay.jpg")[..., 2].min() > 0.2
    assert cli.picture("ao.png").min() == 1


def test_a_panorama_is_marked_for_viewers(cli, blend, tmp_path):
    for name in ("tour.jpg", "tour.png"):
        cli.render(blend, "-o", name, "--panorama", "--size", "64x32", *QUICK_FOR_MANY_FRAMES)
        assert cli.picture(name).shape == (32, 64, 3)
        with Image.open(tmp_path / name) as picture:
            assert b"ProjectionType>equirectangular<" in picture.info["xmp"]


def test_set_wins_over_keyframes(cli, scene, tmp_path):
    corner_scene()
    animate(scene.alchemy_ao, "scale", 2, 2)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "keyed.blend"), copy=True)
    cli.render("keyed.blend", "--view", "AO", "--set", "scale=0", "--frames", "2")
    assert cli.picture("keyed.png").min() == 1


def test_a_turntable_goes_once_around(cli, tmp_path):
    b.cube(scale=(3, 1, 1))
    cli.render(export(tmp_path, "box.stl", bpy.ops.wm.stl_export), "--turntable", 4, "--view", "depth")
    first, second, third, _ = (cli.picture(f"box_000{frame}.png") for frame in (1, 2, 3, 4))
    assert np.abs(first - third).mean() < 0.003 < 0.02 < np.abs(first - second).mean()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--set", "radios=1"), ("radios", "radius")),
        (("--set", "taps=999"), ("taps", "256")),
        (("--set", "radius=nan"), ("radius", "nan")),
        (("--view", "beauty"), ("BEAUTY",)),
        (("--preset", "best"), ("best",)),
        (("--size", "big"), ("--size",)),
        (("--frames", "9..1"), ("--frames",)),
        (("--hdri", "shot.blend"), ("HDRI", "shot.blend")),
        (("-o", "out.tga"), ("out.tga",)),
        (("-o", "out.gif"), ("out.gif", "--turntable")),
        (("-o", "out.jpg", "--background", "transparent"), ("out.jpg", "transparent")),
        (("--background", "pale"), ("pale",)),
        (("--camera", "Top"), ("Top", "it has Camera")),
        (("-o", "out.exr", "--contact-sheet", "all.png"), ("contact sheet", ".exr")),
        (("-o", "shot.blend/out.png"), ("shot.blend/out.png", "cannot write")),
        (("--timeout", "0.01"), ("shot.blend", "no progress")),
    ],
)
def test_a_mistake_gives_one_line(cli, blend, arguments, words):
    assert_one_line(cli("render", blend, *arguments), *words)


def test_an_input_is_never_overwritten(cli, blend, tmp_path):
    r.to_picture(np.ones((4, 8, 3))).save(tmp_path / "sky.png")
    (tmp_path / "link.png").symlink_to(blend)
    before = {name: (tmp_path / name).read_bytes() for name in ("sky.png", blend)}
    for output in ("sky.png", "link.png"):
        assert_one_line(cli("render", blend, "--hdri", "sky.png", "-o", output), output, "input")
    assert_one_line(cli("render", blend, *SMALL, "--hdri", "sky.png", "--contact-sheet", "sky.png"), "input")
    assert {name: (tmp_path / name).read_bytes() for name in before} == before


def test_folders_and_patterns_stand_for_their_models(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("m/a.obj", "m/a.mtl", "m/._a.obj", "m/deep/b.GLB", "m/.git/c.obj", "[x].stl", "x.stl"):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).touch()
    for arguments, wanted in (
        (["m"], ["m/a.obj", "m/deep/b.GLB"]),
        (["m/*", "m/a.obj"], ["m/a.obj", "m/deep/b.GLB"]),
        (["**/*.GLB", "[x].stl", "*.fbx"], ["m/deep/b.GLB", "[x].stl", "*.fbx"]),
    ):
        assert inputs.expand(arguments) == list(map(Path, wanted))


def test_a_folder_becomes_thumbnails_and_a_contact_sheet(cli, tmp_path):
    for color in ("red", "blue"):
        write_tetrahedron(tmp_path / "models" / color, color=color).rename(
            tmp_path / "models" / color / f"{color}.obj"
        )
    cli.render("models", "-o", "thumbs/", "--background", "123456", "--contact-sheet", "all.webp")
    assert sorted(path.name for path in (tmp_path / "thumbs").iterdir()) == ["blue.png", "red.png"]
    assert Image.open(tmp_path / "thumbs/red.png").getpixel((0, 0)) == (0x12, 0x34, 0x56)
    left, right = np.array_split(cli.picture("all.webp") @ (1, 0, -1), 2, axis=1)
    assert left.max() < 0.2 < right.max()


def test_passes_leaves_the_input_alone_and_exr_takes_a_background(cli, tmp_path):
    write_tetrahedron(tmp_path)
    cli.render("--passes", "m.obj", "--background", "#0000ff")
    passes = r.read_exr(tmp_path / "m.exr")
    assert "ViewLayer.Normal" in passes
    assert passes["ViewLayer.Combined"][0, 0] == pytest.approx((0, 0, 1, 1), abs=1e-3)
    # The world still gives the light.
    assert passes["ViewLayer.Combined"][..., 0].max() > 0.1


def test_scene_camera_and_all_frames(cli, scene, tmp_path):
    b.world((0, 0, 1))
    b.cube(material=b.material("Emission", {"Color": (1, 0, 0)}))
    b.camera().name = "Front"
    away = b.camera((0, 0, 5), (0, 0, 9))
    scene.timeline_markers.new("Cut", frame=1).camera = away
    b.assign(scene, name="Shop", frame_start=3, frame_end=7, frame_step=2)
    bpy.context.window.scene = bpy.data.scenes.new("Empty")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "two.blend"), copy=True)
    result = cli.render(
        "two.blend", "--scene", "Shop", "--camera", "Front", "--frames", "all", "-o", "#.webp"
    )
    assert "[3/3] wrote" in result.stdout
    assert [cli.picture(f"{frame}.webp")[24, 32].argmax() for frame in (3, 5, 7)] == [0, 0, 0]


def test_all_frames_of_a_model_are_those_of_its_animation(cli, scene, tmp_path):
    animate(b.cube(), "location", (0, 0, 0), (1, 0, 0), (2, 0, 0))
    export(tmp_path, "moves.glb", bpy.ops.export_scene.gltf)
    export(tmp_path, "rests.stl", bpy.ops.wm.stl_export)
    cli.render("moves.glb", "rests.stl", "--frames", "all", "-o", "{name}#.png")
    assert sorted(path.stem for path in tmp_path.glob("*.png")) == ["moves1", "moves2", "moves3", "rests1"]


@pytest.mark.installed
def test_up_names_an_axis_of_the_file(cli, tmp_path):
    # In each file, the rod lies along Y.
    rod = b.cube(1, (0, 0, 0), scale=(1, 6, 1))
    names = [
        export(tmp_path, "a.stl", bpy.ops.wm.stl_export),
        export(tmp_path, "b.usdc", bpy.ops.wm.usd_export),
        export(tmp_path, "c.fbx", bpy.ops.export_scene.fbx, axis_up="Z", axis_forward="Y"),
    ]
    rod.scale = (1, 1, 6)
    names += [
        export(tmp_path, "d.obj", bpy.ops.wm.obj_export),
        export(tmp_path, "e.fbx", bpy.ops.export_scene.fbx),
    ]
    for axis, stands in (("y", True), ("-z", False)):
        cli.render(*names, "--up", axis, "--background", "transparent")
        for name in names:
            rows, columns = np.nonzero(cli.covered(f"{name[0]}.png")[0])
            assert (np.ptp(rows) > 2 * np.ptp(columns)) == stands, name


@pytest.mark.installed
def test_a_turntable_as_a_movie(cli, tmp_path):
    write_tetrahedron(tmp_path / "in")
    for name in ("spin.gif", "spin.mp4"):
        arguments = ("in/m.obj", "--turntable", 5, "--size", "65x49", "--background", "white", "-o", name)
        cli.render(*arguments)
        assert "0 rendered, 1 kept" in cli.render(*arguments, "--resume").stdout
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in", "spin.gif", "spin.mp4"]
    assert Image.open(tmp_path / "spin.gif").n_frames == 5
    movie = bpy.data.images.load(str(tmp_path / "spin.mp4"))
    assert (movie.size[:], movie.frame_duration) == ((64, 48), 5)
    first = np.reshape(movie.pixels, (48, 64, 4))[::-1, :, :3]
    assert np.abs(first - cli.picture("spin.gif")[:48, :64]).mean() < 0.03 < first.std()


def test_strict_fails_an_input_that_warns(cli, scene, tmp_path):
    write_tetrahedron(tmp_path / "a/b", named="gone.png").rename(tmp_path / "a/b/lacks.obj")
    write_tetrahedron(tmp_path)
    result = cli("render", "a/b/lacks.obj", "m.obj", *SMALL, "--strict", "-o", "out/")
    assert result.returncode == 1
    warning, failure = result.stderr.splitlines()
    assert "gone.png" in warning
    assert "--strict" in failure
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["m.png"]
