"""Where a bake goes, and what it leaves alone."""

import bpy
import numpy as np
import pytest
from PIL import Image
from support import press_escape_while_baking, warnings

from harness import baking, rooms
from harness import building as b

GREY = 0.2


def _card(color=(GREY,) * 3, scale=1.0, shift=(0, 0), location=(0, 0, 0)):
    card = b.plane(1, location, material=rooms.glow(color, 1))
    for corner in card.data.uv_layers[0].uv:
        corner.vector = np.multiply(corner.vector, scale) + shift
    return card


def test_it_has_the_keywords_of_blenders_operator():
    ours, theirs = (
        set(op.get_rna_type().properties.keys()) for op in (bpy.ops.alchemy_ao.bake, bpy.ops.object.bake)
    )
    assert ours == theirs


@pytest.mark.parametrize(("space", "stored"), [("sRGB", 0.485), ("Non-Color", GREY)])
def test_a_byte_image_gets_its_own_colour_space(space, stored):
    image = baking.bake_to(bpy.data.images.new("Bytes", 16, 8), _card())
    image.colorspace_settings.name = space
    baking.alchemy("EMIT")
    assert baking.pixels_of(image)[..., :3] == pytest.approx(stored, abs=0.004)


@pytest.mark.parametrize("clears", [False, True])
def test_the_margin_and_clearing_follow_the_scene(scene, clears):
    image = baking.target_image(32, _card(scale=0.25))
    image.generated_color = (0, 0, 1, 1)
    b.assign(scene.render.bake, margin=3, use_clear=clears)
    baking.alchemy("EMIT")
    found = baking.pixels_of(image)
    assert found[:11, :11, 0] == pytest.approx(GREY, abs=0.002)
    assert (found[11:] == ((0, 0, 0, 1) if clears else (0, 0, 1, 1))).all()


@pytest.mark.parametrize("is_mirrored", [False, True])
def test_the_margin_shows_the_faces_across_a_seam(is_mirrored):
    strip = b.add(b.mesh([(x, y, 0) for x in (0, 1, 2) for y in (0, 1)], [(0, 2, 3, 1), (2, 4, 5, 3)]))
    across = (
        [(0.9, 0.6), (0.6, 0.6), (0.6, 0.9), (0.9, 0.9)]
        if is_mirrored
        else [(0.9, 0.6), (0.9, 0.9), (0.6, 0.9), (0.6, 0.6)]
    )
    uvs = [(0.1, 0.1), (0.4, 0.1), (0.4, 0.4), (0.1, 0.4), *across]
    strip.data.uv_layers.new().uv.foreach_set("vector", np.ravel(uvs))
    image = baking.target_image(100, strip)
    for kind, wanted in (("ADJACENT_FACES", 1 + 5.5 / 30), ("EXTEND", 1)):
        baking.alchemy("POSITION", margin=8, margin_type=kind)
        assert baking.pixels_of(image)[18, 45, :2] == pytest.approx((wanted, 8.5 / 30), abs=0.04)


def test_an_edge_is_antialiased():
    card = _card()
    tree = card.active_material.node_tree
    emitter = next(node for node in tree.nodes if "Emission Color" in node.inputs or node.type == "EMISSION")
    checker = b.node(tree, "TexChecker", {"Color1": (1, 1, 1), "Color2": (0, 0, 0), "Scale": 1.9})
    b.feed(tree, emitter.inputs.get("Emission Color") or emitter.inputs["Color"], checker.outputs[0])
    image = baking.target_image(16, card)
    baking.alchemy("EMIT")
    assert np.abs(baking.pixels_of(image)[2, :, 0] - 0.5).min() < 0.2


def test_the_denoiser_keeps_to_each_island():
    lit, shut = _card(scale=(0.5, 1)), _card(scale=(0.5, 1), shift=(0.5, 0), location=(5, 0, 0))
    b.cube(1, (5, 0, 0), scale=(1.02, 1.02, 0.02))
    image = baking.target_image(32, lit, shut)
    baking.alchemy("AO")
    found = baking.pixels_of(image)[..., 0]
    assert (found[:, :16].min(), found[:, 16:].max()) == pytest.approx((1, 0), abs=0.005)
    assert not warnings()


def test_a_smooth_surface_has_no_seam():
    b.plane(20, (0, 0, -1))
    ball = b.ball(1)
    ball.rotation_euler.x = 0.7
    image = baking.target_image(256, ball)
    baking.alchemy("AO")
    found = baking.pixels_of(image)[32:-32, :, 0]
    assert np.abs(found[:, 0] - found[:, -1]).mean() < 0.02 < found[:, 0].std()


def test_each_material_goes_to_its_own_image():
    cube = b.cube(material=rooms.glow((1, 0, 0), 1))
    cube.data.materials.append(rooms.glow((0, 1, 0), 1))
    cube.data.materials.append(rooms.glow((0, 0, 1), 1))
    cube.data.polygons.foreach_set("material_index", [0, 0, 1, 1, 2, 2])
    images = [bpy.data.images.new(name, 32, 32) for name in "ab"]
    for material, image in zip(cube.data.materials, images, strict=False):
        material.node_tree.nodes.active = b.node(material.node_tree, "TexImage", image=image)
    baking.select(cube)
    baking.alchemy("EMIT")
    assert [baking.pixels_of(image)[..., :3].max(axis=(0, 1)).tolist() for image in images] == [
        [1, 0, 0],
        [0, 1, 0],
    ]
    assert cube.data.materials[2].name in warnings()[0]


@pytest.mark.core
@pytest.mark.parametrize("start", ["generated", "files"])
def test_udim_tiles(tmp_path, start):
    for number, side in ((1001, 16), (1002, 8), (1012, 32)):
        Image.new("RGB", (side, side), (0, 0, 255)).save(tmp_path / f"set.{number}.png")
    if start == "files":
        image = b.assign(bpy.data.images.load(str(tmp_path / "set.1001.png")), source="TILED")
        for number in {1002, 1012} - {tile.number for tile in image.tiles}:
            image.tiles.new(number)
    else:
        image = bpy.data.images.new("Set", 16, 16, tiled=True)
        for number, side in ((1002, 8), (1012, 32)):
            with bpy.context.temp_override(edit_image=image):
                bpy.ops.image.tile_add(number=number, width=side, height=side, color=(0, 0, 1, 1))
    baking.bake_to(image, _card((1, 0, 0)), _card((0, 1, 0), shift=(1, 1), location=(3, 0, 0)))
    for _ in range(2):
        baking.alchemy("EMIT")
    image.name = "Kept"
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "baked.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "baked.blend"))
    for packed in bpy.data.images["Kept"].packed_files:
        (tmp_path / f"out{packed.tile_number}.png").write_bytes(packed.packed_file.data)
    found = {n: Image.open(tmp_path / f"out{n}.png").convert("RGB").getcolors() for n in (1001, 1002, 1012)}
    assert found == {1001: [(256, (255, 0, 0))], 1002: [(64, (0, 0, 255))], 1012: [(1024, (0, 255, 0))]}
    assert Image.open(tmp_path / "set.1001.png").getcolors() == [(256, (0, 0, 255))]


def test_to_files(tmp_path):
    card = _card()
    card.active_material.name = "a/b"
    baking.select(card)
    baking.alchemy(
        "EMIT",
        save_mode="EXTERNAL",
        filepath=str(tmp_path / "x.png"),
        width=8,
        height=4,
        use_split_materials=True,
    )
    assert Image.open(tmp_path / "x_a_b.png").convert("L").getcolors() == [(32, 124)]


def test_colours_of_a_mesh_with_modifiers():
    b.plane(20, (0, 0, -0.5))
    cube = b.cube(1, (0, 0, 0))
    cube.modifiers.new("Round", "SUBSURF")
    cube.data.color_attributes.active_color = cube.data.color_attributes.new("AO", "BYTE_COLOR", "POINT")
    baking.select(cube)
    baking.alchemy("AO", target="VERTEX_COLORS")
    is_high = np.array([vertex.co.z > 0 for vertex in cube.data.vertices])
    assert baking.colors_of(cube)[is_high, 0].min() > baking.colors_of(cube)[~is_high, 0].max() + 0.3


def test_overlapping_uvs_warn():
    baking.target_image(16, _card(), _card(scale=0.5, location=(3, 0, 0)))
    baking.alchemy("AO")
    assert ["overlap" in warning for warning in warnings()] == [True]


def test_a_cancelled_bake_leaves_the_image_as_it_was(monkeypatch):
    press_escape_while_baking(monkeypatch)
    image = baking.target_image(16, _card())
    image.generated_color = (0, 0, 1, 1)
    assert bpy.ops.alchemy_ao.bake(type="AO") == {"CANCELLED"}
    assert (baking.pixels_of(image) == (0, 0, 1, 1)).all()
    assert len(bpy.data.scenes) == 1


MISTAKES = {
    "Select a mesh": lambda card: card.select_set(False),
    "no UV map": lambda card: card.data.uv_layers.remove(card.data.uv_layers[0]),
    'no UV map "Other"': lambda card: {"uv_layer": "Other"},
    "Image Texture": lambda card: card.data.materials.clear(),
    "hidden": lambda card: setattr(card, "hide_render", True),
    "no colour attribute": lambda card: {"target": "VERTEX_COLORS"},
    "another selected object": lambda card: {"use_selected_to_active": True},
    "needs Direct": lambda card: {"type": "DIFFUSE", "pass_filter": {"EMIT"}},
    "no pixels": lambda card: setattr(bpy.data.images["Baked"], "source", "FILE"),
    "folder that exists": lambda card: {"save_mode": "EXTERNAL", "filepath": "/no/such/x.png"},
    "same faces": lambda card: (
        baking.select(b.ball(), card)
        or {"use_selected_to_active": True, "use_cage": True, "cage_object": b.cube().name}
    ),
    "ray_budget": lambda card: b.ball(segments=200) and setattr(b.scene().alchemy_ao, "ray_budget", 1),
}


@pytest.mark.parametrize("cause", MISTAKES)
def test_a_mistake_is_named(cause):
    baking.target_image(16, card := _card())
    options = MISTAKES[cause](card) or {}
    with pytest.raises(RuntimeError, match=cause):
        bpy.ops.alchemy_ao.bake(**{"type": "AO"} | options)
    assert len(bpy.data.scenes) == 1
