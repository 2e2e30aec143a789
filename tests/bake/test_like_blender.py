"""A bake's settings mean what they do in Blender's own."""

import bpy
import numpy as np
import pytest
from mathutils import Color, Matrix
from PIL import Image
from support import needs

from harness import baking, rooms
from harness import building as b
from harness import rendering as r

COLOR = (0.5, 0.2, 0.1)


def _sculpt():
    """A bent sheet with Multires, whose finest level has waves."""
    sheet = b.terrain(3, 2)
    points = np.array([sheet.data.vertices[loop.vertex_index].co[:2] for loop in sheet.data.loops])
    sheet.data.uv_layers.new().uv.foreach_set("vector", ((points / 2 + 0.5) ** 1.3).ravel())
    modifier = sheet.modifiers.new("Sculpt", "MULTIRES")
    baking.select(sheet)
    for _ in range(4):
        bpy.ops.object.multires_subdivide(modifier=modifier.name)
    waves = b.add(bpy.data.meshes.new_from_object(sheet.evaluated_get(bpy.context.evaluated_depsgraph_get())))
    for vertex in waves.data.vertices:
        vertex.co.z += 0.04 * np.sin(9 * vertex.co.x) * np.cos(7 * vertex.co.y)
    baking.select(waves, sheet)
    bpy.ops.object.multires_reshape(modifier=modifier.name)
    bpy.data.objects.remove(waves)
    modifier.levels = 1
    return sheet, modifier


@pytest.mark.core
def test_a_multires_sculpt_is_baked_onto_its_base():
    sheet, modifier = _sculpt()
    image, smoothing = baking.target_image(96, sheet), modifier.uv_smooth
    baking.alchemy("NORMAL")
    assert (modifier.uv_smooth, modifier.show_render, len(bpy.data.objects)) == (smoothing, True, 1)
    ours, theirs = (2 * colors - 1 for colors in baking.both(image, "NORMAL", 4))
    assert np.arccos(theirs[:, 2].clip(-1, 1)).mean() > 0.15
    assert np.linalg.norm(ours - theirs, axis=1).mean() < 0.03


@pytest.mark.parametrize("swizzle", ["POS_Y", "NEG_Y"])
def test_a_flat_normal_map_is_one_colour(swizzle):
    for shape in (b.cube(rotation_euler=(1, 2, 3)), b.ball(1, (3, 0, 0), rotation_euler=(0.3, 0.5, 0.7))):
        image = baking.bake_to(bpy.data.images.new("Flat", 128, 128, is_data=True), shape)
        baking.alchemy("NORMAL", normal_g=swizzle)
        assert np.unique(np.rint(255 * baking.pixels_of(image)).reshape(-1, 4), axis=0).tolist() == [
            [128, 128, 255, 255]
        ]


@pytest.mark.parametrize("has_object", [False, True])
def test_a_cage_keeps_the_max_ray_distance(has_object):
    high = b.ball(0.5, (0, 0, 0.55), material=b.matte())
    floor, low = b.plane(4, (0, 0, 0.02), material=b.matte()), b.plane(2)
    cage = {"cage_object": b.plane(2, (0, 0, 1.2)).name} if has_object else {"cage_extrusion": 1.2}
    image = baking.target_image(64, low)
    baking.select(high, floor, low)
    options = {"use_selected_to_active": True, "use_cage": True, "max_ray_distance": 0.5, **cage}
    theirs = baking.both(image, "NORMAL", 1, **options)[1]
    assert len(theirs) < 0.3 * 64**2
    assert np.count_nonzero(baking.pixels_of(image)[..., 3]) == pytest.approx(len(theirs), rel=0.15)


@needs(5, 0)
@pytest.mark.core
@pytest.mark.parametrize(
    ("is_float", "space"),
    [
        (False, "sRGB"),
        (False, "Linear Rec.709"),
        (False, "Non-Color"),
        (True, "Linear Rec.709"),
        (True, "sRGB"),
        (True, "ACEScg"),
        (True, "Non-Color"),
    ],
)
def test_colours_leave_the_working_space_as_in_cycles(is_float, space):
    bpy.ops.wm.set_working_color_space(working_space="ACEScg", convert_colors=False)
    image = bpy.data.images.new("Colour", 8, 8, alpha=True, float_buffer=is_float)
    image.colorspace_settings.name = space
    baking.bake_to(image, b.plane(1, material=rooms.glow(COLOR, 1)))
    ours, theirs = baking.both(image, "EMIT", 1)
    assert ours == pytest.approx(theirs, abs=0.005)


@pytest.mark.core
@pytest.mark.parametrize(
    ("suffix", "file_format", "depth", "mode", "step"),
    [
        (".png", "PNG", "8", "RGB", 1 / 255),
        (".png", "PNG", "16", "RGBA", 1e-4),
        ("", "TIFF", "16", "RGB", 1e-4),
        (".jpg", "JPEG", "8", "RGB", 0.01),
        (".exr", "OPEN_EXR", "16", "RGB", 1e-3),
    ],
)
def test_a_file_has_the_image_settings(scene, tmp_path, suffix, file_format, depth, mode, step):
    baking.select(card := b.plane(1))
    card.data.transform(Matrix.Rotation(0.4, 4, (1, 2, 0)))
    b.assign(scene.render.bake.image_settings, file_format=file_format, color_depth=depth, color_mode=mode)
    options = {"filepath": str(tmp_path / f"a{suffix}"), "width": 8, "height": 8, "normal_space": "OBJECT"}
    baking.alchemy("NORMAL", save_mode="EXTERNAL", **options)
    (path,) = tmp_path.iterdir()
    image = bpy.data.images.load(str(path))
    image.colorspace_settings.name = "Non-Color"
    facing = np.array(card.data.polygons[0].normal)
    assert baking.pixels_of(image)[4, 4, :3] == pytest.approx(0.5 + facing / 2, abs=step)
    assert (image.file_format, image.is_float) == (file_format, depth == "16")
    assert file_format != "PNG" or Image.open(path).mode == mode


@pytest.mark.core
@pytest.mark.parametrize("depth", ["8", "16"])
@pytest.mark.parametrize("space", ["Linear Rec.709", pytest.param("ACEScg", marks=needs(5, 0))])
def test_a_png_of_colours_is_in_srgb(scene, tmp_path, depth, space):
    if space == "ACEScg":
        bpy.ops.wm.set_working_color_space(working_space=space, convert_colors=False)
    baking.select(b.plane(1, material=rooms.glow(COLOR, 1)))
    scene.render.bake.image_settings.color_depth = depth
    baking.alchemy("EMIT", save_mode="EXTERNAL", filepath=str(tmp_path / "a.png"), width=4, height=4)
    assert (tmp_path / "a.png").read_bytes()[24] == int(depth)
    found = np.asarray(Image.open(tmp_path / "a.png").convert("RGB"))[0, 0] / 255
    assert found == pytest.approx(Color(COLOR).from_scene_linear_to_srgb()[:], abs=0.006)


def test_an_exr_holds_floats_whatever_the_settings(tmp_path):
    baking.select(b.plane(1, (0, 0, -1000.25)))
    baking.alchemy("POSITION", save_mode="EXTERNAL", filepath=str(tmp_path / "a.exr"), width=4, height=4)
    assert r.read_exr(tmp_path / "a.exr")[""][..., 2] == pytest.approx(-1000.25, abs=0.01)


def test_materials_whose_names_give_one_file_name_get_two_files(tmp_path):
    cards = [
        b.plane(1, material=b.assign(rooms.glow((x, 0, 0), 1), name=name))
        for x, name in enumerate(("a/b", "A_b"))
    ]
    baking.select(*cards)
    options = {"filepath": str(tmp_path / "x.png"), "width": 4, "height": 4, "use_split_materials": True}
    baking.alchemy("EMIT", save_mode="EXTERNAL", **options)
    assert sorted(Image.open(path).getpixel((1, 1))[0] for path in tmp_path.iterdir()) == [0, 255]
