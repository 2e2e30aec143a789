"""What images cost, the texture budget, and what a render may do to Blender's own pixels."""

import subprocess
import sys

import bpy
import gpu
import numpy as np
import pytest
from PIL import Image
from support import exhaustive, pixel_of, warnings, work_per_frame

from benchmarks import textures as benchmark
from blender_alchemy_ao.counters import work
from blender_alchemy_ao.renders import final_render
from blender_alchemy_ao.settings import helper_scene
from harness import building as b
from harness import rendering as r
from harness.program import ROOT

MB_PER_4K_IMAGE = 120
RED, GREEN = (255, 0, 0), (0, 255, 0)


def _file(path, side=4, color=None):
    """Without a colour, stripes one texel wide, which are even grey once the image is halved."""
    pixels = np.full((side, side, 3), color or 255, np.uint8)
    if color is None:
        pixels[:, ::2] = 0
    Image.fromarray(pixels).save(path, compress_level=0)
    return path


def _load(*arguments):
    return bpy.data.images.load(str(_file(*arguments)))


def _close_up(tree, image, interpolation="Linear"):
    """Eight texels of a 1024-pixel image, or as much of any other."""
    texture = b.node(tree, "TexImage", image=image, interpolation=interpolation)
    texture.texture_mapping.scale = (1 / 128,) * 3
    return texture


def _row(*images, **values):
    """A plane for each image, met in this order. Returns the nodes."""
    b.world()
    b.camera((0, 0, 5), (0, 0, 0), type="ORTHO", ortho_scale=4)
    nodes = []
    for index, image in enumerate(images):
        material = b.matte()
        tree = material.node_tree
        nodes.append(_close_up(tree, image, **values))
        b.feed(tree, tree.nodes["Shader"].inputs["Color"], nodes[-1].outputs[0])
        b.plane(1, (index - 1.5, 0, 0), material=material)
    return nodes


def _strips(count, **settings):
    """The colours across the middle of each plane."""
    colors = r.alchemy("diffuse_color", samples=1, **settings)["diffuse_color"]
    places = [pixel_of((index - 1.5, 0, 0)) for index in range(count)]
    return [colors[row, column - 8 : column + 8] for row, column in places]


def _are_sharp(count, **settings):
    return [bool(np.ptp(strip) > 0.25) for strip in _strips(count, **settings)]


def _color(**settings):
    return tuple(np.rint(255 * _strips(1, **settings)[0].mean(axis=0)))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("4K")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "bytes_per_channel"),
    [
        ("8-bit", 1),
        exhaustive("8-bit, packed", 1),
        exhaustive("8-bit, Closest", 1),
        exhaustive("8-bit, a UDIM tile", 1),
        exhaustive("16-bit", 2),
    ],
)
def test_what_a_4k_image_costs(kind, bytes_per_channel, folder):
    assert benchmark.megabytes_per_image("Alchemy AO", kind, folder) < MB_PER_4K_IMAGE * bytes_per_channel


@pytest.mark.core
def test_a_render_makes_blender_load_no_image(tmp_path):
    images = [_load(tmp_path / f"{name}1.png", 4, RED) for name in ("file", "packed", "sequence")]
    images[1].pack()
    images[2].source = "SEQUENCE"
    images.append(b.assign(bpy.data.images.new("Generated", 4, 4), generated_color=(1, 0, 0, 1)))
    _row(*images)[2].image_user.frame_duration = 1
    for image in images:
        image.buffers_free()
    assert np.array(_strips(4)) == pytest.approx(np.broadcast_to((1, 0, 0), (4, 16, 3)), abs=0.01)
    assert not any(image.has_data for image in images)


def test_a_render_leaves_the_interface_its_texture_of_a_sequence(tmp_path, monkeypatch):
    image = b.assign(_load(tmp_path / "shot1.png"), source="SEQUENCE")
    _row(image)[0].image_user.frame_duration = 1
    shared, render = [], final_render.FinalRender.render

    def watched(*arguments):
        shared.append(gpu.texture.from_image(image))
        render(*arguments)

    monkeypatch.setattr(final_render.FinalRender, "render", watched)
    r.alchemy(samples=1)
    r.alchemy(samples=1)
    assert shared[0] is shared[1]


@pytest.mark.core
@pytest.mark.parametrize("interpolation", ["Linear", "Closest"])
def test_past_the_budget_the_largest_image_is_halved_with_one_warning(interpolation, tmp_path):
    # With their mip levels, these take 1.5, 6 and 1.5 MB.
    sides = {"a": 512, "large": 1024, "z": 512}
    _row(
        *(_load(tmp_path / f"{name}.png", side) for name, side in sides.items()), interpolation=interpolation
    )
    assert _are_sharp(3, texture_budget=5) == [True, False, True]
    (warning,) = warnings()
    assert "texture_budget" in warning
    assert '"large.png" to 1/2 size' in warning
    assert _are_sharp(3, texture_budget=9) == [True] * 3
    assert not warnings()


def test_which_image_is_halved_does_not_depend_on_the_order(tmp_path):
    halved = set()
    for names in ("abc", "cab", "bca"):
        b.reset()
        _row(*(_load(tmp_path / f"{name}.png", 1024) for name in names))
        sharp = _are_sharp(3, texture_budget=14)
        halved.add((*(name for name, is_sharp in zip(names, sharp, strict=True) if not is_sharp), warnings()))
    ((name, (warning,)),) = halved
    assert f'"{name}.png"' in warning


def test_the_picture_does_not_depend_on_earlier_budgets(tmp_path):
    _row(*(_load(tmp_path / f"{name}.png", 1024) for name in "abc"))
    first = r.alchemy(samples=1, texture_budget=14)["combined"]
    for budget in (1, 100):
        assert not np.array_equal(r.alchemy(texture_budget=budget)["combined"], first)
        assert np.array_equal(r.alchemy(texture_budget=14)["combined"], first)


def test_the_budget_counts_the_world_and_udim_sets_but_not_unused_images(tmp_path):
    _file(tmp_path / "skin.1002.png", 512)
    tiled = b.assign(_load(tmp_path / "skin.1001.png", 1024), source="TILED")
    if len(tiled.tiles) == 1:
        tiled.tiles.new(1002)
    _close_up(_row(tiled)[0].id_data, _load(tmp_path / "unused.png", 2048))
    b.hdri(_load(tmp_path / "sky.png", 1024, GREEN))
    assert _are_sharp(1, texture_budget=4) == [False]
    (warning,) = warnings()
    assert [name in warning for name in ("skin", "sky", "unused")] == [True, True, False]
    assert r.latest["ALCHEMY_AO"][0, 0, :3] == pytest.approx((0, 1, 0), abs=0.01)


def test_a_helper_scene_has_the_budget_of_the_scene_that_it_helps(scene, tmp_path):
    _row(_load(tmp_path / "large.png", 1024))
    scene.alchemy_ao.texture_budget = 2
    bpy.ops.render.render(scene=helper_scene.create(scene).name)
    assert "texture_budget" in warnings()[0]


def test_resetting_the_quality_leaves_the_budget(scene):
    scene.alchemy_ao.texture_budget = 7
    scene.alchemy_ao.reset_quality()
    assert scene.alchemy_ao.texture_budget == 7


@pytest.mark.parametrize("budget", [8, 100])
def test_images_are_not_copied_again_for_another_render_or_frame(budget, tmp_path, monkeypatch):
    # As after a large frame, whose pipeline is not kept.
    monkeypatch.setattr(final_render, "_MOST_KEPT_BYTES", -1)
    _row(*(_load(tmp_path / f"{name}.png", 1024) for name in "ab"))
    r.alchemy(samples=1, texture_budget=budget)
    assert work["image_copies"] >= 2
    assert [frame["image_copies"] for frame in work_per_frame(tmp_path, 2)] == [0, 0]


@pytest.mark.parametrize("is_generated", [False, True])
def test_unsaved_paint_shows_and_survives_being_reduced(is_generated, tmp_path):
    image = bpy.data.images.new("New", 1024, 1024) if is_generated else _load(tmp_path / "a.png", 1024, RED)
    image.pixels.foreach_set(np.tile(np.float32((0, 1, 0, 1)), 1024 * 1024))
    _row(image)
    assert _color(texture_budget=1) == GREEN
    assert (image.is_dirty, image.size[:], image.pixels[:3]) == (True, (1024, 1024), (0, 1, 0))


def test_unsaved_paint_on_a_sequence_is_kept_and_warned_of(tmp_path):
    image = b.assign(_load(tmp_path / "shot0.png", 4, RED), source="SEQUENCE")
    image.pixels.foreach_set(np.tile(np.float32((0, 1, 0, 1)), 16))
    _row(image)[0].image_user.frame_duration = 0
    assert _color() == RED
    assert "paint shows after saving" in warnings()[0]
    assert image.pixels[:3] == (0, 1, 0)


@pytest.mark.parametrize("is_packed", [False, True])
def test_new_contents_of_the_same_length_show(is_packed, tmp_path):
    image = _load(tmp_path / "a.png")
    _row(image)
    for color in (RED, GREEN):
        contents = _file(tmp_path / "a.png", 4, color).read_bytes()
        if is_packed:
            image.pack(data=contents, data_len=len(contents))
        else:
            image.reload()
        assert _color() == color


def test_packing_a_half_clear_float_image_does_not_change_it():
    image = bpy.data.images.new("Baked", 4, 4, alpha=True, float_buffer=True)
    image.pixels.foreach_set(np.full(64, 0.4, np.float32))
    _row(image)
    before = _color()
    image.pack()
    assert _color() == before


def test_an_image_whose_file_is_gone_shows_while_blender_holds_it(tmp_path):
    image = _load(tmp_path / "a.png", 4, GREEN)
    image.update()
    (tmp_path / "a.png").unlink()
    _row(image)
    assert _color() == GREEN
    assert image.has_data


def test_a_damaged_file_is_called_unreadable(tmp_path):
    _row(_load(tmp_path / "a.png"))
    (tmp_path / "a.png").write_bytes(b"no picture")
    assert _color() == (255, 0, 255)
    assert "cannot read" in warnings()[0]


_WITH_LITTLE_MEMORY = """
import resource, sys
from pathlib import Path
import bpy, psutil
import blender_alchemy_ao
from benchmarks import textures
from harness import rendering
blender_alchemy_ao.register()
path, spare = Path(sys.argv[1]), int(sys.argv[2]) << 20
textures.build_scene("8-bit", [path])
rendering.alchemy(samples=1)
textures.build_scene("8-bit", [path] * 12)
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + spare, -1))
try:
    rendering.alchemy(samples=1)
except RuntimeError as error:
    print(error)
blender_alchemy_ao.unregister()
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space")
@pytest.mark.parametrize("spare_mb", [260, 700])
def test_running_out_of_memory_is_an_error_that_names_the_setting(spare_mb, tmp_path):
    path = _file(tmp_path / "large.png", 4096)
    command = [sys.executable, "-c", _WITH_LITTLE_MEMORY, path, str(spare_mb)]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=200, check=True)
    assert 'Out of memory for the image "large.png' in result.stdout
    assert "texture_budget" in result.stdout
    assert "cannot read" not in result.stdout + result.stderr
