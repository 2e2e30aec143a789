"""Lighting needs no planar camera: the same points give the same light from either kind of buffer."""

import numpy as np
import pytest
from gpu_probes import add_shaders
from support import corner_scene

from blender_alchemy_ao.data import outputs
from blender_alchemy_ao.device import drawing
from blender_alchemy_ao.passes.geometry.surface_buffer import PointBuffer
from blender_alchemy_ao.passes.shading.illumination import Effort, light_on
from blender_alchemy_ao.passes.shading.light_sources import Estimates
from blender_alchemy_ao.passes.shading.shading import shade
from blender_alchemy_ao.pipeline import Pipeline
from harness import building as b
from harness import rendering as r

STORE_POINTS = """#include "lib/surface_buffer.glsl"
out float out_depth;
out vec4 out_point;
void main() {
  SurfacePoint point = surface_point(ivec2(gl_FragCoord.xy));
  out_depth = point.depth > 0.0 ? footprint_at_depth(point.depth) : 0.0;
  out_point = vec4(point.offset, pack_unit_vector(point.V));
}"""


def _as_points(device, gbuffer):
    depth, points = (device.targets.acquire(gbuffer.rect.size, layout) for layout in ("R32F", "RGBA32F"))
    device.fill(device.programs.get("store_points"), [depth, points], gbuffer.inputs)
    maps = gbuffer.maps._replace(depth_map=depth)
    return PointBuffer(
        rect=gbuffer.rect,
        drawn=gbuffer.drawn,
        maps=maps,
        lobes=gbuffer.lobes,
        origin=gbuffer.eye,
        point_map=points,
        covered=gbuffer.rect.at_origin,
    )


@pytest.mark.parametrize("kind", ["PERSP", "ORTHO"])
def test_stored_points_are_lit_as_the_cameras_are(monkeypatch, kind):
    add_shaders(monkeypatch, store_points=STORE_POINTS)
    corner_scene(type=kind)
    b.scene().objects["Ball"].data.materials[0] = b.material(inputs={"Metallic": 1, "Roughness": 0.4})
    b.lamp("POINT", (2, -1, 3), energy=200, shadow_soft_size=0.2)
    pictures, add_sample = [], Pipeline.add_sample

    def light_both(pipeline, frame):
        device, sample = pipeline.device, frame.shot.sample(0)
        gbuffer = frame.sources.rasterizer.draw(sample)
        area = gbuffer.area(frame.shot.areas.shown)
        covered = drawing.read_area(gbuffer.maps.depth_map, area)[..., 0] > 0
        for surfaces in (gbuffer, _as_points(device, gbuffer)):
            light = light_on(sample, surfaces, frame.sources, Estimates(), Effort(True, 0))
            pictures.append(
                drawing.read_area(shade(device, frame.shot, outputs.FINAL, surfaces, light), area)[covered]
            )
        add_sample(pipeline, frame)

    monkeypatch.setattr(Pipeline, "add_sample", light_both)
    r.alchemy(samples=1)
    assert pictures[0].std() > 0.1
    assert np.abs(pictures[1] - pictures[0]).mean() < 0.001 * pictures[0].mean()
