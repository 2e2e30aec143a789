"""What the Rendered viewport keeps of its images. test_live_images.py plays this."""

import bpy
import numpy as np
from window.checks import COLORS, CUBE, expect, expect_viewport_matches_f12, obj, stage

from harness import building as b


def _save(path, color):
    image = bpy.data.images.new("Scratch", 1024, 1024)
    image.generated_color, image.file_format = (*np.clip(COLORS[color], 0.2, 0.7), 1), "PNG"
    image.save(filepath=str(path))
    bpy.data.images.remove(image)
    return str(path)


def memory(w):
    yield from stage(w)
    status, settings = w.product("renders.status"), b.scene().alchemy_ao
    image = bpy.data.images.load(_save(w.folder / "paint.png", "blue"))
    tree = obj("Cube").active_material.node_tree
    shader = tree.nodes["Shader"]
    b.feed(tree, shader.inputs["Color"], b.node(tree, "TexImage", image=image).outputs[0])
    yield from expect(w, CUBE, "blue")
    assert not image.has_data

    copies = w.work["image_copies"]
    shader.inputs["Normal"].default_value = (0, 0, 1)
    yield from expect(w, CUBE, "blue")
    assert w.work["image_copies"] == copies

    settings.texture_budget = 2
    yield from expect(w, CUBE, "blue")
    assert "texture_budget" in status.latest.warnings[0]
    yield from expect_viewport_matches_f12(w)
    settings.texture_budget = 100
    yield from expect(w, CUBE, "blue")
    assert not status.latest.warnings

    # Blender holds the old pixels, as for an Image Editor, while another program writes the file.
    image.update()
    _save(w.folder / "paint.png", "green")
    shader.inputs["Normal"].default_value = (0, 1, 0)
    yield from expect(w, CUBE, "blue")
    assert image.has_data
    image.reload()
    yield from expect(w, CUBE, "green")
