"""A bake changes only its target."""

import bpy
import numpy as np
import pytest
from PIL import Image
from support import animate, corner_scene

from harness import baking, rooms
from harness import building as b
from harness import rendering as r

pytestmark = pytest.mark.core


def test_what_was_changed_since_its_key_stays_and_is_baked():
    card = b.plane(1, material=rooms.glow((1, 1, 1), 1))
    image = baking.target_image(8, card)
    card.shape_key_add()
    raised = card.shape_key_add()
    raised.data.foreach_set("co", np.ravel([(*vertex.co[:2], 1) for vertex in card.data.vertices]))
    strength = card.active_material.node_tree.nodes["Shader"].inputs["Strength"]
    changes = (
        (card, "location", (0, 0, 0), (0, 0, 2)),
        (raised, "value", 0, 1),
        (strength, "default_value", 1, 0.25),
    )
    for owner, path, keyed, _ in changes:
        animate(owner, path, keyed)
    b.scene().frame_set(1)
    for owner, path, _, changed in changes:
        setattr(owner, path, changed)
    for kind, wanted in (("POSITION", 3), ("EMIT", 0.25)):
        baking.alchemy(kind)
        bpy.context.view_layer.update()
        assert baking.pixels_of(image)[..., 2] == pytest.approx(wanted, abs=0.002)
        assert (card.location.z, raised.value, strength.default_value) == (2, 1, 0.25)


def test_no_render_or_frame_handler_is_fired_and_no_data_is_added():
    baking.target_image(8, b.cube())
    fired, before = [], set(bpy.data.user_map())
    names = [name for name in dir(bpy.app.handlers) if name.startswith(("render_", "frame_change_"))]
    handlers = {name: lambda *_, name=name: fired.append(name) for name in names}
    for name, handler in handlers.items():
        getattr(bpy.app.handlers, name).append(handler)
    try:
        baking.alchemy("AO")
        assert (fired, set(bpy.data.user_map())) == ([], before)
        b.scene().frame_set(2)
        assert fired == ["frame_change_pre", "frame_change_post"]
    finally:
        for name, handler in handlers.items():
            getattr(bpy.app.handlers, name).remove(handler)


def test_the_render_results_slots_keep_their_pictures(tmp_path):
    corner_scene()
    b.scene().render.engine = "ALCHEMY_AO"
    b.assign(b.scene().alchemy_ao, samples=1, **r.PLAIN)

    def picture(slot):
        result.render_slots.active_index = slot
        result.save_render(str(tmp_path / "slot.png"))
        return np.asarray(Image.open(tmp_path / "slot.png"))

    bpy.ops.render.render()
    result = bpy.data.images["Render Result"]
    result.render_slots.active_index, b.scene().camera.data.lens = 1, 20
    bpy.ops.render.render()
    before = [picture(1), picture(0)]
    baking.target_image(8, b.scene().objects["Cube"])
    baking.alchemy("AO")
    assert result.render_slots.active_index == 0
    assert np.array_equal([picture(1), picture(0)], before)
    assert not np.array_equal(*before)


def _select_only(tree, chosen, *active):
    for tree.nodes.active in active:
        pass
    for node in tree.nodes:
        node.select = node in chosen


SELECTIONS = {
    "the colour is only selected": lambda tree, n: _select_only(tree, [n.color], n.spare, n.shader),
    "the colour is active, and not selected": lambda tree, n: _select_only(tree, [], n.color),
    "the colour is active and selected": lambda tree, n: _select_only(tree, [n.color], n.color),
    "the spare was active last": lambda tree, n: _select_only(
        tree, [n.color, n.spare], n.color, n.spare, n.shader
    ),
    "a noise was active last": lambda tree, n: _select_only(tree, [n.color], n.color, n.noise),
    "the spare is active, and not selected": lambda tree, n: _select_only(tree, [n.color], n.spare),
}


def _changed_by(bake, selection):
    b.reset()
    card = b.plane(1, material=b.material())
    tree = card.active_material.node_tree
    images = {name: bpy.data.images.new(name, 8, 8) for name in ("color", "spare")}
    nodes = {name: b.node(tree, "TexImage", image=image) for name, image in images.items()}
    nodes |= {"noise": b.node(tree, "TexNoise"), "shader": tree.nodes["Shader"]}
    b.feed(tree, nodes["shader"].inputs["Base Color"], nodes["color"].outputs[0])
    selection(tree, type("Nodes", (), nodes))
    baking.select(card)
    try:
        bake()
    except RuntimeError as error:
        if "image" not in str(error).lower():
            raise
    return {name for name, image in images.items() if baking.pixels_of(image)[..., :3].any()}


@pytest.mark.parametrize("case", SELECTIONS)
def test_the_image_is_the_one_that_cycles_bakes_to(case):
    ours = _changed_by(lambda: baking.alchemy("NORMAL"), SELECTIONS[case])
    assert ours == _changed_by(lambda: baking.cycles("NORMAL", 1), SELECTIONS[case])


def test_an_image_that_feeds_the_picture_and_was_never_active_is_left_alone():
    assert not _changed_by(lambda: baking.alchemy("NORMAL"), lambda tree, n: _select_only(tree, [n.color]))


@pytest.mark.skipif(bpy.app.version >= (5, 0, 0), reason="nodes are always on")
def test_nodes_that_are_off_stay_off():
    cube = b.cube(material=rooms.glow((1, 0, 0), 5))
    image = baking.target_image(8, cube)
    plain = b.assign(cube.active_material, use_nodes=False, diffuse_color=(0, 0, 1, 1))
    with pytest.raises(RuntimeError, match="Image Texture"):
        baking.alchemy("AO")
    b.world()
    b.camera()
    before, nodes = r.alchemy("diffuse_color")["diffuse_color"], plain.node_tree.nodes.keys()
    bpy.ops.alchemy_ao.bake_occlusion(size=16)
    assert (plain.use_nodes, plain.node_tree.nodes.keys(), plain.users, image.is_dirty) == (
        False,
        nodes,
        1,
        False,
    )
    after = r.alchemy("diffuse_color")["diffuse_color"]
    assert np.array_equal(after[..., :3] > 0.5, before[..., :3] > 0.5)
    assert "Alchemy AO Image" in cube.active_material.node_tree.nodes


@pytest.mark.parametrize(("suffix", "kind"), [("jpg", "JPEG"), ("tif", "TIFF"), ("png", "PNG")])
def test_a_udim_set_unpacks_in_its_own_format(tmp_path, suffix, kind):
    for number in (1001, 1002):
        Image.effect_noise((16, 16), 50).convert("RGB").save(tmp_path / f"set.{number}.{suffix}")
    untouched = (tmp_path / f"set.1002.{suffix}").read_bytes()
    image = b.assign(bpy.data.images.load(str(tmp_path / f"set.1001.{suffix}")), source="TILED")
    if len(image.tiles) < 2:
        image.tiles.new(1002)
    baking.bake_to(image, b.plane(1, material=rooms.glow((1, 0, 0), 1)))
    baking.alchemy("EMIT")
    image.unpack(method="WRITE_ORIGINAL")
    baked = Image.open(tmp_path / f"set.1001.{suffix}")
    assert baked.format == kind
    assert np.asarray(baked.convert("RGB")).mean(axis=(0, 1)) == pytest.approx((255, 0, 0), abs=2)
    assert (tmp_path / f"set.1002.{suffix}").read_bytes() == untouched
