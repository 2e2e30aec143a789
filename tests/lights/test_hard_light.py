"""Default on light that its shortcuts find hard. Both engines keep Cycles' own clamp and Filter Glossy."""

import glassware
import numpy as np
import pytest

from harness import building as b
from harness import glass_shapes, hard_light
from harness import rendering as r


def _ball_in_a_shell_that_shadow_rays_pass(size):
    b.reset(size)
    b.world()
    b.ball(0.97, material=b.matte())
    material = glass_shapes.glass(ior=1.38)
    tree = material.node_tree
    shaders = {1: tree.nodes["Shader"].outputs[0], 2: b.node(tree, "BsdfTransparent").outputs[0]}
    is_shadow = b.node(tree, "LightPath").outputs["Is Shadow Ray"]
    b.show(material, b.node(tree, "MixShader", {0: is_shadow} | shaders).outputs[0])
    b.ball(1, material=material)
    b.camera((0, -3, 0), (0, 0, 0), lens=80)
    # The shell traps light for many bounces, which Cycles' own limits would cut short.
    b.assign(b.scene().cycles, max_bounces=32, blur_glossy=0)


@pytest.mark.slow
@pytest.mark.parametrize(
    "build",
    [
        hard_light.dim_room_in_fog, hard_light.tubes_in_fog, hard_light.spots_in_a_texture,
        hard_light.hdri_on_a_dome, hard_light.satin_steel_room, hard_light.sun_off_a_mirror,
        hard_light.white_room_in_fog, _ball_in_a_shell_that_shadow_rays_pass,
    ],
)  # fmt: skip
def test_default_is_within_15_percent(build):
    build((96, 64))
    ours = r.alchemy()["combined"]
    b.assign(
        b.scene().cycles, device="CPU", samples=256, use_denoising=False, diffuse_bounces=8, glossy_bounces=8
    )
    wanted = r.render_with("CYCLES")["combined"]
    # A light that is in the picture would outweigh all that it shines on.
    top = 4 * np.median(wanted[..., :3])
    ours, wanted = (np.minimum(glassware.blocks(image, 8), top) for image in (ours, wanted))
    assert r.relative_error(ours, wanted) < 0.15
