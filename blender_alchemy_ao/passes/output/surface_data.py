"""One sample of the passes that need a draw of their own: UV, Vector, AOVs and Cryptomatte's ids."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ...data.shot import Sample
from ...data.view import Vector3, View
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.gbuffer import DepthLayer, GBufferPass
from ..geometry.outline import AOV
from ..geometry.scene_buffers import tree_inputs
from ..geometry.surfaces import CAMERA_RAY, Geometry, Purpose


class SurfaceDataPass:
    def __init__(self, device: drawing.Device, geometry: Geometry, gbuffer: GBufferPass) -> None:
        self._device = device
        self._geometry = geometry
        self._gbuffer = gbuffer

    def draw(
        self, sample: Sample, names: Iterable[str], eye: str
    ) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
        """Each name, its pixels, and which of them show a surface. `eye` is the stereo eye, or empty."""
        # Mattes share a pixel out by alpha. A mean of two surfaces' UVs or speeds would belong to neither.
        cut = replace(sample, tree_context=sample.tree_context._replace(dither=(0, 0)))
        for own, chosen in ((sample, {"MATTES"} & set(names)), (cut, set(names) - {"MATTES"})):
            if chosen:
                visible = self._gbuffer.visible_depth(own)
                area = (0, 0, *visible.rect.size)
                covered = drawing.read_area(visible.depth, area)[..., 0] > 0
                for name in chosen:
                    yield name, drawing.read_area(self._values(own, visible, name, eye), area), covered

    def _values(self, sample: Sample, visible: DepthLayer, name: str, eye: str) -> Texture:
        scene, target = sample.shot.scene, self._device.targets.get("surface data", visible.rect.size)
        inputs = Inputs(sample.tree_context, depth_map=visible.depth, column=0)
        if name == "MATTES" and scene.mattes:
            inputs = Inputs(inputs, column=scene.mattes.column)
        elif name == "VECTOR" and scene.motion:
            views = (sample.shot.view, *scene.motion.views[eye])
            now, before, after = (_to_pixels(view, visible.view.eye) for view in views)
            inputs = Inputs(inputs, column=scene.motion.column, now=now, before=before, after=after)
        drawing.wipe([target])
        if name.startswith(AOV) and (world := scene.world.aovs.get(name.removeprefix(AOV))):
            program = self._device.programs.get("output/background.glsl", ["SINGLE"], tree=world.source)
            rays = Inputs(shifts=np.zeros((32, 4)), rays=1, weight=1)
            self._device.fill(
                program,
                [target],
                Inputs(sample.tree_context, visible.view.uniforms, tree_inputs(world), rays),
            )
        purpose = Purpose("output/surface_data.glsl", CAMERA_RAY, shades=False, stand_in=name)
        with drawing.drawing_to([target]), drawing.state():
            self._geometry.draw(purpose, visible.view, inputs, [name.partition(" ")[0]])
        return target


def _to_pixels(view: View, origin: Vector3) -> np.ndarray:
    """From a world-space offset from `origin` to the view's pixels, over w."""
    to_view = np.eye(4)
    to_view[:3, :3], to_view[:3, 3] = view.to_view, view.to_view @ np.subtract(origin, view.eye)
    return np.diag([view.size[0] / 2, view.size[1] / 2, 0, 1]) @ view.projection() @ to_view
