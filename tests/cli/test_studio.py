"""`--studio`."""

import bpy
import numpy as np
import pytest
from command import export
from PIL import Image
from support import animate

from harness import building as b
from harness.program import ROOT

pytestmark = pytest.mark.slow
STUDIO = ("--studio", "--size", "100x100")
PRESETS = sorted(path.stem.lower() for path in (ROOT / "blender_alchemy_ao/presets/alchemy_ao").glob("*.py"))
assert PRESETS


def _margins(cli, names):
    """Of all that is opaque in any of the pictures: top, bottom, left and right."""
    rows, columns = np.nonzero(np.any([cli.covered(name)[0] for name in names], axis=0))
    return rows.min(), 99 - rows.max(), columns.min(), 99 - columns.max()


def _assert_tight(margins):
    top, bottom, left, right = margins
    assert 8 <= min(margins) <= 11
    assert abs(top - bottom) <= 2
    assert abs(left - right) <= 2


def test_the_margin_is_even_at_any_size_and_through_a_turn_or_an_animation(cli, scene, tmp_path):
    monkey = b.monkey((5000, 0, 0), scale=(300,) * 3, rotation_euler=(0.5, 0.8, 0))
    export(tmp_path, "large.stl", bpy.ops.wm.stl_export)
    b.assign(monkey, location=(0, 0, 0), scale=(0.004, 0.001, 0.002))
    export(tmp_path, "small.stl", bpy.ops.wm.stl_export)
    animate(monkey, "location", (0, 0, 0), (0.01, 0, 0))
    export(tmp_path, "moves.glb", bpy.ops.export_scene.gltf)
    b.cube(hide_render=True)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "hides.blend"), copy=True)
    clear = (*STUDIO, "--background", "transparent")
    cli.render("large.stl", "small.stl", "moves.glb", *clear, "--frames", "all", "-o", "{name}#.png")
    cli.render("hides.blend", *clear, "--turntable", 6, "-o", "turn#.png")
    for name in ("large", "small", "moves", "turn"):
        _assert_tight(_margins(cli, [path.name for path in tmp_path.glob(f"{name}?.png")]))
    assert np.abs(cli.picture("turn1.png") - cli.picture("turn2.png")).mean() > 0.01


@pytest.mark.parametrize("preset", PRESETS)
def test_a_product_keeps_its_colour_and_stands_on_a_soft_shadow(cli, tmp_path, preset):
    color = np.array([200, 60, 30]) / 255
    b.ball(material=b.material(inputs={"Base Color": ((color + 0.055) / 1.055) ** 2.4, "Roughness": 0.7}))
    export(tmp_path, "ball.glb", bpy.ops.export_scene.gltf)
    assert cli("render", "ball.glb", *STUDIO, "--preset", preset, "--strict").returncode == 0
    picture = cli.picture("ball.png")
    assert np.abs(picture[30:45, 40:55].mean(axis=(0, 1)) - color).max() < 0.1
    assert (np.rint(255 * np.array([picture[[0, -1]], picture[:, [0, -1]].swapaxes(0, 1)])) == 0xF2).all()
    floor = picture[..., 1][np.ptp(picture, axis=-1) < 0.06]
    assert (floor < 0.88).sum() > 100
    assert ((floor > 0.88) & (floor < 0.94)).sum() > 100


@pytest.mark.parametrize("preset", PRESETS)
def test_clear_glass_shows_the_backdrop(cli, tmp_path, preset):
    b.rod(
        0.5,
        2,
        (0, 0, 0),
        material=b.material(inputs={"Base Color": (1, 1, 1), "Roughness": 0, "Transmission Weight": 1}),
    )
    export(tmp_path, "rod.glb", bpy.ops.export_scene.gltf)
    cli.render("rod.glb", *STUDIO, "--preset", preset)
    picture = cli.picture("rod.png")
    assert np.median(picture[35:65, 44:56]) == pytest.approx(0xF2 / 255, abs=0.04)


def test_clay_and_ao_stand_out_from_the_backdrop(cli, tmp_path):
    b.monkey(levels=1)
    export(tmp_path, "monkey.stl", bpy.ops.wm.stl_export)
    for arguments in (("--clay",), ("--view", "ao")):
        cli.render("monkey.stl", *STUDIO, *arguments)
        picture = np.asarray(Image.open(tmp_path / "monkey.png").convert("L")) / 255
        face = picture[30:60, 35:65]
        assert np.abs(face.mean() - picture[[0, 70, -1], 0]).min() > 0.2
        assert np.ptp(face) > 0.2
