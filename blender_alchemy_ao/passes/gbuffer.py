"""The one geometry pass: depth, normals and material of the visible surfaces."""

from dataclasses import dataclass, replace
from typing import Any

from ..device import drawing, textures
from ..device.textures import Texture
from ..view import Rect, View
from .geometry import CAMERA_RAY, Geometry, Purpose

_SURFACES = Purpose("gbuffer.glsl", CAMERA_RAY, shades=True)
_SECOND_LAYER = Purpose("second_layer.glsl", CAMERA_RAY, shades=False)
# Past this ratio of far to near, the hardware's depth is too coarse to order distant surfaces. Writing
# linear depth cures that, at the price of shading hidden fragments.
_MOST_HARDWARE_DEPTH_RATIO = 2000


@dataclass(frozen=True)
class GBuffer:
    view: View
    rect: Rect  # in the frame's pixels
    depth: Texture
    surface: Texture
    material: Texture
    emission: Texture

    def inputs(self, window: Rect) -> dict[str, Any]:
        """For a pass that covers a window of the frame."""
        return self.view.uniforms | {
            "depth_map": self.depth,
            "surface_map": self.surface,
            "material_map": self.material,
            "emission_map": self.emission,
            "gbuffer_offset": (window.x - self.rect.x, window.y - self.rect.y),
        }


class GBufferPass:
    def __init__(self, device: drawing.Device, geometry: Geometry, interactive: bool) -> None:
        self._targets = device.targets
        self._geometry = geometry
        self._interactive = interactive

    def draw(self, frame: View, rect: Rect, inputs: dict[str, Any]) -> GBuffer:
        view = self._clipped(frame.window(rect))
        layouts = {"depth": "R32F", "surface": "RGBA32UI", "material": "RGBA32UI", "emission": "RGBA32F"}
        colors = [self._targets.get(name, rect.size, layout) for name, layout in layouts.items()]
        hardware_depth = self._targets.get("hardware depth", rect.size, textures.DEPTH)
        # The other targets are read only where there is depth.
        with drawing.drawing_to(colors[:1], hardware_depth, clear=True):
            pass
        # A viewport that switched as the user zooms would compile every material again.
        linear = self._interactive or (not view.orthographic and view.far > view.near * _MOST_HARDWARE_DEPTH_RATIO)
        with drawing.drawing_to(colors, hardware_depth), drawing.state(depth_test="LESS"):
            self._geometry.draw(_SURFACES, view, inputs | {"frame_offset": rect[:2]}, ["LINEAR_DEPTH"] * linear)
        return GBuffer(view, rect, *colors)

    def peel(self, gbuffer: GBuffer, separation: float, inputs: dict[str, Any]) -> Texture:
        """The depth of the next surface behind the visible one."""
        target = self._targets.get("second depth", gbuffer.rect.size, "R32F")
        hardware_depth = self._targets.get("hardware depth", gbuffer.rect.size, textures.DEPTH)
        inputs = inputs | {"depth_map": gbuffer.depth, "separation": separation, "frame_offset": gbuffer.rect[:2]}
        with drawing.drawing_to([target], hardware_depth, clear=True), drawing.state(depth_test="LESS"):
            self._geometry.draw(_SECOND_LAYER, gbuffer.view, inputs)
        return target

    def _clipped(self, view: View) -> View:
        """The view with its far plane drawn in to the scene."""
        reach = float(view.depth_ranges(self._geometry.scene.box[None])[1][0])
        near = max(view.near, 0.0)
        return replace(view, near=near, far=max(min(view.far, reach * 1.01), near * 1.01 + 1e-30))
