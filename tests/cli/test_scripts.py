"""Code inside a .blend. The Python here only writes a marker beside the file, and the OSL gives a colour."""

import subprocess
import sys
from contextlib import contextmanager

import bpy
import numpy as np
import pytest
from command import write_tetrahedron
from support import corner_scene

from blender_alchemy_ao.ui import compositor_trees
from harness import building as b

pytestmark = [pytest.mark.slow, pytest.mark.installed]
HAS_OSL_CAMERAS = bpy.app.version >= (4, 5, 0)


class Scripts:
    def __init__(self, folder):
        self.folder = folder / "markers"
        self.folder.mkdir()

    def that_ran(self):
        return {path.name for path in self.folder.iterdir()}

    def expression(self, name):
        return f"open({str(self.folder / name)!r}, 'w').write('')"

    def python(self, name):
        text = bpy.data.texts.new(f"{name}.py")
        text.write(self.expression(name))
        return text

    def add_style_module(self, scene, name, layer=None):
        layer = layer or scene.view_layers[0]
        scene.render.use_freestyle = layer.use_freestyle = True
        layer.freestyle_settings.mode = "SCRIPT"
        return b.assign(layer.freestyle_settings.modules.new(), script=self.python(name), use=True)


@pytest.fixture
def scripts(tmp_path, monkeypatch):
    # Compiling OSL needs a module that Blender bundles.
    monkeypatch.setattr(sys, "path", [*sys.path])
    getattr(bpy.utils, "expose_bundled_modules", lambda: None)()
    return Scripts(tmp_path)


def _save(path):
    bpy.ops.wm.save_as_mainfile(filepath=str(path), copy=True)


@contextmanager
def _cycles_scene(name):
    scene = b.assign(b.reset((64, 48)), name=name)
    corner_scene()
    yield scene
    # Last, or Blender would compile each shader as it is assigned, and then hang when pytest ends.
    scene.render.engine = "CYCLES"
    b.assign(scene.cycles, samples=1, use_denoising=False)


def _osl(name, outputs):
    text = bpy.data.texts.new(f"{name}.osl")
    text.write(f"shader {name}({', '.join(f'output {output}' for output in outputs)}) {{}}")
    return text


def _add_osl_nodes(scene, folder):
    """The sky is black but for red from a shader in the file, and green from one beside it."""
    from cycles import osl

    tree = scene.world.node_tree
    (folder / "external.osl").write_text(_osl("external", ["color Light = color(0, 1, 0)"]).as_string())
    nodes = [
        b.node(tree, "Script", script=_osl("internal", ["color Light = color(1, 0, 0)"])),
        b.node(tree, "Script", mode="EXTERNAL", filepath=str(folder / "external.osl")),
    ]
    assert all(osl.update_script_node(node, print) for node in nodes)
    total = b.node(tree, "VectorMath", {index: node.outputs[0] for index, node in enumerate(nodes)})
    b.show(scene.world, b.node(tree, "Background", {"Color": total.outputs[0]}).outputs[0])
    scene.cycles.shading_system = True


def _add_osl_camera(scene):
    """It sees only red."""
    from cycles import osl

    outputs = [
        "point position = 0",
        "vector direction = vector(0, 0, 1)",
        "color throughput = color(1, 0, 0)",
    ]
    b.assign(scene.camera.data, type="CUSTOM", custom_mode="INTERNAL", custom_shader=_osl("camera", outputs))
    assert osl.update_custom_camera_shader(scene.camera.data, print)


def _shaders_that_ran(cli):
    red, green, _ = cli.picture("composited.png").mean(axis=(0, 1))
    sees_red = np.diff(cli.picture("edited.png").mean(axis=(0, 1)))[0] < -0.2
    return {
        name
        for name, ran in {"internal": red > 0.2, "external": green > 0.2, "camera": sees_red}.items()
        if ran
    }


def _composite(scene, others):
    """Lays the other scenes' pictures over one another, so that Blender has to render each."""
    tree = compositor_trees.scene_tree(scene)
    tree.nodes.clear()
    picture = b.assign(tree.nodes.new("CompositorNodeRLayers"), scene=scene).outputs[0]
    for other in others:
        over = tree.nodes.new("CompositorNodeAlphaOver")
        below, above = (socket for socket in over.inputs if socket.type == "RGBA")
        tree.links.new(picture, below)
        tree.links.new(b.assign(tree.nodes.new("CompositorNodeRLayers"), scene=other).outputs[0], above)
        picture = over.outputs[0]
    if bpy.app.version >= (5, 0, 0):
        tree.interface.new_socket("Image", in_out="OUTPUT", socket_type="NodeSocketColor")
    output = "NodeGroupOutput" if bpy.app.version >= (5, 0, 0) else "CompositorNodeComposite"
    tree.links.new(picture, tree.nodes.new(output).inputs[0])


def _write_composited(scripts, folder):
    """Returns the names of its scripts."""
    with _cycles_scene("Linked") as library:
        scripts.add_style_module(library, "linked")
    _save(folder / "library.blend")
    with _cycles_scene("Shaded") as shaded:
        _add_osl_nodes(shaded, folder)
    _save(folder / "shaded.blend")
    scene = b.reset()
    corner_scene()
    scene.view_settings.view_transform = "Standard"
    for file, name in (("library.blend", "Linked"), ("shaded.blend", "Shaded")):
        with bpy.data.libraries.load(str(folder / file), link=True) as (_, wanted):
            wanted.scenes = [name]
    _composite(scene, [bpy.data.scenes["Linked"], bpy.data.scenes["Shaded"]])
    scripts.add_style_module(scene, "style")
    keyed = scripts.add_style_module(scene, "keyed", scene.view_layers.new("Second"))
    for frame in (2, 1):
        keyed.use = frame == 2
        scene.keyframe_insert('view_layers["Second"].freestyle_settings.modules[0].use', frame=frame)
    scripts.python("registered").use_module = True
    driver = scene.objects["Ball"].driver_add("location", 0).driver
    driver.expression = f"frame > 1 and {scripts.expression('driver')}"
    _save(folder / "composited.blend")
    return {"linked", "internal", "external", "style", "keyed", "registered", "driver"}


def _write_edited(scripts, folder):
    with _cycles_scene("Shot") as shot:
        scripts.add_style_module(shot, "strip")
        if HAS_OSL_CAMERAS:
            _add_osl_camera(shot)
    edit = bpy.context.window.scene = bpy.data.scenes.new("Edit")
    corner_scene()
    editor = edit.sequence_editor_create()
    (editor.strips if hasattr(editor, "strips") else editor.sequences).new_scene("Shot", shot, 1, 1)
    _save(folder / "edited.blend")
    return {"strip", "camera"} if HAS_OSL_CAMERAS else {"strip"}


def _write_harmless(scripts, folder):
    """Nothing that is skipped here would change the picture."""
    scene = b.reset()
    corner_scene()
    scripts.add_style_module(bpy.data.scenes.new("Unused"), "unused")
    scripts.add_style_module(scene, "off").use = False
    scripts.python("note")
    scene.objects["Ball"].driver_add("location", 0).driver.expression = "frame ** 2 % 3"
    _save(folder / "harmless.blend")


def _save_preferences_that_trust_every_file(cli):
    cli.environment["BLENDER_USER_RESOURCES"] = str(cli.folder / "user")
    trust = (
        "import bpy, os; bpy.context.preferences.filepaths.use_scripts_auto_execute = True;"
        "bpy.ops.wm.save_userpref(); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", trust], env=cli.environment, check=True, timeout=60)
    assert list(cli.folder.glob("user/**/userpref.blend"))


def test_no_script_runs_unasked_and_each_is_named(cli, scripts, tmp_path):
    carried = {
        "composited.blend": _write_composited(scripts, tmp_path),
        "edited.blend": _write_edited(scripts, tmp_path),
    }
    _write_harmless(scripts, tmp_path)
    write_tetrahedron(tmp_path)
    _save_preferences_that_trust_every_file(cli)
    # One process takes them all, and what it did for one must not reach the next.
    result = cli.render("m.obj", *carried, "harmless.blend", "--frames", 2)
    assert scripts.that_ran() | _shaders_that_ran(cli) == set()
    lines = result.stderr.splitlines()
    assert all("warning" in line and "--run-scripts" in line for line in lines), result.stderr
    assert len(lines) == sum(map(len, carried.values())), result.stderr
    for file, names in carried.items():
        said = "".join(line for line in lines if f" {file}: " in line)
        assert [name for name in names if f"{name}." not in said and f"/{name}'" not in said] == [], said
    cli.render(*carried, "--frames", 2, "--run-scripts", "--strict")
    assert scripts.that_ran() | _shaders_that_ran(cli) == set().union(*carried.values())
