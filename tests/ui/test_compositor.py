import bpy
import numpy as np
import pytest
from support import animate, corner_scene, pixel_of

from blender_alchemy_ao import ENGINE_ID
from blender_alchemy_ao.settings import helper_scene, render_passes
from blender_alchemy_ao.ui import compositor_trees
from harness import building as b
from harness import rendering as r

pytestmark = pytest.mark.core
CORNER = (-0.5, -0.5, 0)


@pytest.fixture(autouse=True)
def stage(scene):
    corner_scene(lens=30)
    scene.objects["Plane"].scale = (0.3,) * 3
    b.lamp("SUN", (1, 3, 3))
    scene.render.engine = ENGINE_ID
    if hasattr(scene.render, "compositor_device"):
        scene.render.compositor_device = "CPU"


@pytest.fixture
def render(scene, tmp_path):
    def render(composited=True):
        r.use_format("OPEN_EXR", "32")
        b.assign(scene.render, use_compositing=composited, filepath=str(tmp_path / "frame.exr"))
        bpy.ops.render.render(write_still=True)
        return r.read_exr(tmp_path / "frame.exr")[""]

    return render


def _tree():
    return compositor_trees.scene_tree(b.scene())


def _group():
    return next(node for node in _tree().nodes if node.type == "GROUP")


def _use_cycles():
    b.scene().render.engine = "CYCLES"
    r.use_cycles(4, 0)


def test_every_pass_reaches_the_render_layers_node(scene):
    node = compositor_trees.layer_node(_tree(), scene, "ViewLayer")
    for count, item in enumerate(render_passes.OPTIONAL, 3):
        item.enable(scene.view_layers[0])
        bpy.context.view_layer.update()
        assert sum(socket.enabled for socket in node.outputs) == count, item.name


@pytest.mark.parametrize("transparent", [False, True])
def test_the_remix_is_neutral_at_first_edges_included(scene, render, transparent):
    scene.render.film_transparent = transparent
    assert bpy.ops.alchemy_ao.add_remix_nodes() == {"FINISHED"}
    assert np.abs(render() - render(composited=False)).max() < 1e-4


def test_strength_contrast_and_tint(scene, render):
    bpy.ops.alchemy_ao.add_remix_nodes()
    place, inputs = pixel_of(CORNER), _group().inputs
    neutral = render()[place]
    inputs["Contrast"].default_value = 3
    assert render()[place][0] < 0.9 * neutral[0]
    inputs["Tint"].default_value = (1, 0, 0, 1)
    tinted = render()[place]
    assert tinted[0] > neutral[0] > tinted[1]
    inputs["Strength"].default_value = 0
    without = render()
    scene.alchemy_ao.debug_view = "NO_AO"
    assert r.relative_error(without, render(composited=False)) < 0.003


@pytest.mark.parametrize("operator", ["add_remix_nodes", "add_ao_overlay"])
def test_the_users_nodes_are_kept_and_a_second_run_adds_nothing(scene, operator):
    if operator == "add_ao_overlay":
        _use_cycles()
    tree = _tree()
    blur = tree.nodes.new("CompositorNodeBlur")
    tree.links.new(
        compositor_trees.layer_node(tree, scene, "ViewLayer").outputs["Image"], blur.inputs["Image"]
    )

    def run():
        getattr(bpy.ops.alchemy_ao, operator)()
        return len(tree.nodes), len(tree.links), len(bpy.data.node_groups), len(bpy.data.scenes)

    first = run()
    _group().inputs["Strength"].default_value = 0.5
    assert blur.inputs["Image"].links[0].from_node == _group()
    assert run() == first
    assert _group().inputs["Strength"].default_value == 0.5


def test_ao_over_cycles_follows_the_scene(scene, render):
    _use_cycles()
    bpy.ops.alchemy_ao.add_ao_overlay()
    # All of this changes after the helper scene was made.
    b.resize((80, 90))
    b.camera((-3, -4, 2.6))
    animate(b.cube(0.8), "location", (0, 0, 9), (-1.4, -1, 0.4))
    scene.alchemy_ao.scale = 1.2
    scene.frame_set(2)
    composited, plain = render(), render(composited=False)
    assert scene.render.engine == "CYCLES"
    assert helper_scene.of(scene).camera == scene.camera
    ao = r.alchemy("ao", debug_view="AO")["ao"]
    assert ao.min() < 0.6
    assert np.abs(composited[..., :3] - plain[..., :3] * ao[..., None]).max() < 0.005


def test_ao_over_cycles_follows_camera_markers_in_an_animation(scene, tmp_path):
    _use_cycles()
    bpy.ops.alchemy_ao.add_ao_overlay()
    for frame, camera in enumerate([scene.camera, b.camera((0, 0, 30), (0, 0, 60))], 1):
        scene.timeline_markers.new(camera.name, frame=frame).camera = camera
    r.use_format("OPEN_EXR", "32")
    b.assign(scene, frame_start=1, frame_end=2).render.filepath = str(tmp_path / "#")
    bpy.ops.render.render(animation=True)
    assert r.read_exr(tmp_path / "2.exr")[""].min() > 0.99


def test_the_overlay_rests_under_our_own_engine(scene, render):
    _use_cycles()
    bpy.ops.alchemy_ao.add_ao_overlay()
    darkened = render()
    scene.render.engine = ENGINE_ID
    assert np.abs(render() - render(composited=False)).max() < 1e-4
    _use_cycles()
    assert np.abs(render() - darkened).max() < 1e-4 < 0.1 < (render(composited=False) - darkened).max()


def test_removing_the_overlay_leaves_the_tree_as_it_was(scene):
    def links():
        return {(link.from_node.name, link.to_node.name) for link in _tree().links}

    _use_cycles()
    blur = _tree().nodes.new("CompositorNodeBlur")
    _tree().links.new(
        compositor_trees.layer_node(_tree(), scene, "ViewLayer").outputs[0], blur.inputs["Image"]
    )
    before = links()
    bpy.ops.alchemy_ao.add_ao_overlay()
    bpy.ops.alchemy_ao.remove_ao_overlay()
    assert before <= links()
    assert [node.type for node in _tree().nodes if node.type in ("GROUP", "R_LAYERS")] == ["R_LAYERS"]
    assert bpy.data.scenes[:] == [scene]
    assert not bpy.ops.alchemy_ao.remove_ao_overlay.poll()
