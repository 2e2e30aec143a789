"""The passes that need a draw of their own: UV, Vector, AOVs and Cryptomatte."""

from collections.abc import Collection

import numpy as np

from ...data.constants import CAMERA_RAY, MOST_WORLD_RAYS
from ...data.shot import Sample
from ...data.surface_data import MATTES, VECTOR, MatteLevel, Quantity, SurfaceData
from ...data.view import Vector3, View
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.gbuffer import DepthLayer, Rasterizer
from ..geometry.scene_buffers import tree_inputs
from ..geometry.scene_drawing import DrawKind
from .accumulators import MatteRanks, Mean


class SurfaceDataSums:
    """Of one tile."""

    def __init__(
        self, device: drawing.Device, wanted: Collection[SurfaceData | MatteLevel], size: tuple[int, int]
    ) -> None:
        self.means = {item: Mean(device, size) for item in wanted if isinstance(item, SurfaceData)}
        levels = dict(sorted(item for item in wanted if isinstance(item, MatteLevel)))
        self.mattes = {
            channel: MatteRanks(device, channel, last + 1, size) for channel, last in levels.items()
        }

    def pixels(self, item: SurfaceData | MatteLevel) -> np.ndarray:
        if isinstance(item, MatteLevel):
            return self.mattes[item.channel].pixels(item.level)
        return self.means[item].pixels(over_surfaces=item == VECTOR)


def add_sample(rasterizer: Rasterizer, sums: SurfaceDataSums, sample: Sample, eye: str) -> None:
    """`eye` is the stereo eye, or empty."""
    if sums.mattes:
        ids = _values(rasterizer, sample, rasterizer.visible_depth(sample), MATTES, eye)
        for ranks in sums.mattes.values():
            ranks.add(ids)
    if sums.means:
        # Mattes share a pixel out by alpha. A mean of two surfaces' UVs or speeds belongs to neither.
        cut = sample.undithered()
        visible = rasterizer.visible_depth(cut)
        for item, mean in sums.means.items():
            mean.add(_values(rasterizer, cut, visible, item, eye), visible.depth)


def _values(
    rasterizer: Rasterizer, sample: Sample, visible: DepthLayer, item: SurfaceData, eye: str
) -> Texture:
    scene, target = sample.shot.scene, rasterizer.device.targets.acquire(visible.rect.size)
    inputs = Inputs(sample.camera_inputs, depth_map=visible.depth, column=0)
    if item == MATTES and scene.mattes:
        inputs = Inputs(inputs, column=scene.mattes.column)
    elif item == VECTOR and scene.motion:
        views = (sample.shot.view, *scene.motion.views[eye])
        now, before, after = (_to_pixels(view, visible.view.eye) for view in views)
        inputs = Inputs(inputs, column=scene.motion.column, now=now, before=before, after=after)
    drawing.wipe([target])
    if item.quantity is Quantity.AOV and (world := scene.world.aovs.get(item.aov)):
        program = rasterizer.device.programs.get("output/background.glsl", ["SINGLE"], tree=world.source)
        rays = Inputs(shifts=np.zeros((MOST_WORLD_RAYS, 4)), rays=1, weight=1)
        rasterizer.device.fill(
            program,
            [target],
            Inputs(sample.camera_inputs, visible.view.uniforms, tree_inputs(world), rays),
        )
    kind = DrawKind("output/surface_data.glsl", CAMERA_RAY, shades=False, stand_in=item)
    rasterizer.draw_materials(drawing.Framebuffer([target]), kind, visible.view, inputs, [item.quantity.name])
    return target


def _to_pixels(view: View, origin: Vector3) -> np.ndarray:
    """From a world-space offset from `origin` to the view's pixels, over w."""
    to_view = np.eye(4)
    to_view[:3, :3], to_view[:3, 3] = view.to_view, view.to_view @ np.subtract(origin, view.eye)
    return np.diag([view.size[0] / 2, view.size[1] / 2, 0, 1]) @ view.projection() @ to_view
