"""Sequences, movies, UDIM sets, mip maps, and images that change."""

import bpy
import numpy as np
import pytest
from node_stage import both, color_error, paint, stage
from PIL import Image
from support import animate, needs, warnings, work_per_frame

from blender_alchemy_ao.counters import work
from blender_alchemy_ao.device import backend, textures
from harness import building as b
from harness import rendering as r


def _save(path, seed, size=(8, 8)):
    Image.fromarray(np.random.default_rng(seed).integers(30, 255, (*size, 3), np.uint8)).save(path)


def _sequence(folder):
    for number in range(1, 9):
        _save(folder / f"shot{number:03}.png", number)
    return b.assign(bpy.data.images.load(str(folder / "shot001.png")), source="SEQUENCE")


def _movie(folder):
    """Eight frames that grow brighter."""
    scene = b.scene()
    b.camera()
    b.resize((32, 32))
    strength = b.world((1, 0.5, 0.2)).node_tree.nodes["Background"].inputs["Strength"]
    animate(strength, "default_value", *(0.02 * 1.7**step for step in range(8)))
    output = scene.render.image_settings
    if hasattr(output, "media_type"):
        output.media_type = "VIDEO"
    output.file_format, scene.render.ffmpeg.format, scene.frame_end = "FFMPEG", "MKV", 8
    b.assign(scene.render, engine="ALCHEMY_AO", filepath=str(folder / "clip.mkv"))
    bpy.ops.render.render(animation=True)
    b.reset()
    return bpy.data.images.load(str(folder / "clip.mkv"))


def _shown(image, **values):
    _, material = stage()
    node = b.node(material.node_tree, "TexImage", image=image, **values)
    paint(material, node.outputs["Color"])
    return node


@pytest.mark.parametrize("make", [pytest.param(_sequence, marks=pytest.mark.core), _movie])
def test_start_offset_and_cyclic_choose_cycles_frame(make, tmp_path):
    user = _shown(make(tmp_path)).image_user
    seen = set()
    for frame, start, offset, cyclic in [
        (1, 1, 0, False),
        (5, 4, 2, False),
        (30, 1, 1, False),
        (1, 3, 0, True),
    ]:
        b.assign(user, frame_duration=4, frame_start=start, frame_offset=offset, use_cyclic=cyclic)
        b.scene().frame_set(frame)
        assert color_error() <= 0.02
        seen.add(r.alchemy("diffuse_color", samples=1)["diffuse_color"].sum())
    assert len(seen) == 4


def test_an_animation_follows_a_sequence_in_a_material_and_in_the_world(tmp_path):
    image = _sequence(tmp_path)
    nodes = _shown(image), b.hdri(image)
    b.assign(nodes[0].image_user, frame_duration=8)
    b.assign(nodes[1].image_user, frame_duration=4, frame_offset=4)
    b.scene().alchemy_ao.samples = 8
    b.scene().camera.data.clip_start = 0.1
    assert [frame["programs"] for frame in work_per_frame(tmp_path, 3)[1:]] == [0, 0]
    b.scene().frame_set(3)
    third = r.read_exr(tmp_path / "0003.exr")[""]
    assert r.relative_error(third, r.cycles(samples=128)["combined"]) <= 0.05
    assert r.relative_error(third, r.read_exr(tmp_path / "0002.exr")[""]) > 0.15


@pytest.mark.parametrize("size", [(9, 7), (1, 9), (9, 1)])
def test_a_grey_image_of_odd_size(size, tmp_path):
    Image.fromarray(np.random.default_rng(0).integers(70, 255, size, np.uint8)).save(tmp_path / "grey.png")
    _shown(bpy.data.images.load(str(tmp_path / "grey.png")))
    assert color_error() <= 0.02


@pytest.mark.parametrize("suffix", ["jpg", "tga", "tif", "bmp", "webp"])
def test_a_packed_file_of_any_format(suffix, tmp_path):
    path = tmp_path / f"picture.{suffix}"
    _save(path, 0)
    _shown(bpy.data.images.load(str(path))).image.pack()
    path.unlink()
    assert color_error() <= 0.02


def test_a_missing_frame_is_magenta_and_the_warning_gives_its_number(tmp_path):
    b.assign(_shown(_sequence(tmp_path)).image_user, frame_duration=3, frame_offset=40)
    assert r.alchemy("diffuse_color")["diffuse_color"].max(axis=(0, 1)) == pytest.approx((1, 0, 1))
    assert "frame 41" in warnings()[0]


def _udim(folder, space="sRGB", **values):
    """Three tiles of different sizes, and a gap, on UVs that run past them."""
    for number, size in ((1001, (8, 8)), (1002, (4, 16)), (1012, (5, 7))):
        _save(folder / f"skin.{number}.png", number, size)
    image = b.assign(bpy.data.images.load(str(folder / "skin.1001.png")), source="TILED")
    for number in {1002, 1012} - {tile.number for tile in image.tiles}:
        image.tiles.new(number)
    image.colorspace_settings.name = space
    return _shown_as_tiles(image, **values)


def _shown_as_tiles(image, **values):
    node = _shown(image, **values)
    tree = node.id_data
    place = {0: b.node(tree, "TexCoord").outputs["Window"], 1: (2.6, 2.6, 0), 2: (-0.3, -0.3, 0)}
    b.feed(
        tree, node.inputs["Vector"], b.node(tree, "VectorMath", place, operation="MULTIPLY_ADD").outputs[0]
    )
    return image


@pytest.mark.parametrize(
    ("space", "packed", "interpolation"),
    [
        pytest.param("sRGB", False, "Linear", marks=pytest.mark.core),
        ("Non-Color", True, "Closest"),
        ("Linear Rec.2020", False, "Cubic"),
    ],
)
def test_a_udim_set(space, packed, interpolation, tmp_path):
    image = _udim(tmp_path, space, interpolation=interpolation, extension="EXTEND")
    if packed:
        image.pack()
        for path in tmp_path.glob("skin*"):
            path.unlink()
    assert color_error() <= 0.02


@needs(4, 5)
def test_generated_tiles():
    image = bpy.data.images.new("Tiles", 16, 16, tiled=True)
    image.tiles[0].generated_type = "COLOR_GRID"
    image.tiles.active = image.tiles.new(1012)
    with bpy.context.temp_override(edit_image=image):
        bpy.ops.image.tile_fill(color=(0.2, 0.7, 0.4, 1), width=4, height=4)
    _shown_as_tiles(image, interpolation="Closest")
    assert color_error() <= 0.02


def test_a_missing_tile_is_named(tmp_path):
    _udim(tmp_path)
    (tmp_path / "skin.1002.png").unlink()
    r.alchemy(samples=1)
    assert str(tmp_path / "skin.1002.png") in warnings()[0]


def test_an_image_too_large_for_its_atlas_is_halved_with_a_warning(monkeypatch):
    _shown(b.image(np.full((1024, 4, 4), (0.2, 0.4, 0.6, 1))))
    monkeypatch.setattr(textures, "max_size", lambda: 1024)
    assert r.alchemy("diffuse_color")["diffuse_color"].max(axis=(0, 1)) == pytest.approx(
        (0.2, 0.4, 0.6), abs=0.01
    )
    assert "1/2 size" in warnings()[0]


def test_a_wide_image_with_a_bad_texel_is_reduced_with_a_warning():
    pixels = np.full((2, 8200, 4), (0.2, 0.4, 0.6, 1))
    pixels[0, 0, 0] = np.nan
    _shown(b.image(pixels))
    r.alchemy(samples=1)
    (warning,) = warnings()
    assert "reduced" in warning


@pytest.mark.parametrize("side", [512, pytest.param(375, marks=pytest.mark.core)])
def test_distant_leaves_keep_their_colour(side):
    is_leaf = (np.indices((side, side)) // 2).sum(axis=0)[..., None] % 2
    image = b.image(np.where(is_leaf, (0.1, 0.6, 0.1, 1), (1, 1, 1, 0)), is_float=False)
    material = b.material(inputs={"Base Color": (0, 0, 0), "Emission Strength": 1})
    tree = material.node_tree
    node = b.node(tree, "TexImage", image=image)
    b.feed(tree, tree.nodes["Shader"].inputs["Emission Color"], node.outputs["Color"])
    b.feed(tree, tree.nodes["Shader"].inputs["Alpha"], node.outputs["Alpha"])
    b.plane(2, material=material)
    b.resize((24, 24))
    b.camera((0, 0, 2), (0, 0, 0))
    ours, theirs = r.alchemy(samples=32), r.cycles(samples=64)
    assert ours["combined"].mean(axis=(0, 1)) == pytest.approx(
        theirs["combined"].mean(axis=(0, 1)), abs=0.005
    )


@pytest.mark.parametrize("is_float", [False, True])
def test_changed_pixels_show_and_unchanged_ones_are_not_copied_again(is_float):
    image = b.image(np.ones((4, 4, 4)), is_float=is_float)
    _shown(image)
    for color in ((1, 0, 0, 1), (0, 1, 0, 1)):
        image.pixels.foreach_set(np.tile(np.float32(color), 16))
        work.clear()
        r.alchemy(samples=1)
        assert both("diffuse_color")[0].mean(axis=0) == pytest.approx(color[:3], abs=0.01)
        assert work["image_copies"] == 1


@pytest.mark.parametrize("extension", ["REPEAT", "EXTEND", "CLIP", "MIRROR"])
@pytest.mark.parametrize("is_float", [False, True])
def test_a_gpu_s_filter_units_give_the_same_picture(monkeypatch, extension, is_float):
    pixels = np.random.default_rng(0).random((16, 16, 4))
    pixels[:10, :, 3] = 1
    material = b.matte()
    tree = material.node_tree
    texture = b.node(tree, "TexImage", image=b.image(pixels, is_float=is_float), extension=extension)
    b.assign(texture.texture_mapping, scale=(2.5, 2.5, 1), translation=(-0.7, -0.7, 0))
    b.feed(tree, tree.nodes["Shader"].inputs["Color"], texture.outputs["Color"])
    b.plane(8, material=material)
    b.camera()
    by_hand = r.alchemy("diffuse_color", samples=1)["diffuse_color"]
    monkeypatch.setattr(backend, "is_software", lambda: False)
    difference = np.abs(r.alchemy("diffuse_color")["diffuse_color"] - by_hand).max()
    assert difference < 0.02
    # llvmpipe's units round bytes, which shows that they were used.
    assert is_float or difference > 0
