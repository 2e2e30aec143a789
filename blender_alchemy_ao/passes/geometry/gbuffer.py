"""The one geometry pass: depth, normals and material of the visible surfaces."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ...data.view import Rect, View
from ...device import drawing, textures
from ...device.textures import Texture
from .surfaces import CAMERA_RAY, Geometry, Purpose, visible_depths

_SURFACES = Purpose("geometry/gbuffer.glsl", CAMERA_RAY, shades=True)
_SECOND_LAYER = Purpose("geometry/second_layer.glsl", CAMERA_RAY, shades=False)
# Past this ratio of far to near, the hardware's depth is too coarse to order distant surfaces. Writing
# linear depth cures that, at the price of shading hidden fragments.
_MOST_HARDWARE_DEPTH_RATIO = 2000


class Settled(NamedTuple):
    """The pixels that need no more samples, as ``shaders/lib/settled.glsl`` reads them."""

    texture: Texture
    area: Any  # of the canvas; nothing outside it is drawn again


@dataclass(frozen=True)
class GBuffer:
    """Covers the canvas: the part of the frame being drawn, and the margin that its AO depends on."""

    view: View
    rect: Rect  # in the frame's pixels
    drawn: Texture  # a depth buffer, short of the far plane where a surface was drawn
    depth: Texture
    surface: Texture
    material: Texture
    emission: Texture

    @property
    def inputs(self) -> dict[str, Any]:
        maps = {f"{name}_map": getattr(self, name) for name in ("depth", "surface", "material", "emission")}
        return self.view.uniforms | maps

    def mask(self, window: Rect) -> drawing.Mask:
        """The surface pixels in a window of the frame."""
        x, y, width, height = window.within(self.rect)
        return drawing.Mask(self.drawn, (x - self.rect.x, y - self.rect.y, width, height))


class GBufferPass:
    def __init__(self, device: drawing.Device, geometry: Geometry, interactive: bool) -> None:
        self._device = device
        self._geometry = geometry
        self._interactive = interactive

    def draw(
        self, frame: View, rect: Rect, inputs: dict[str, Any], settled: Settled | None = None
    ) -> GBuffer:
        """Where `settled` says that a pixel needs no more samples, only a nearer surface is drawn."""
        device, scene = self._device, self._geometry.scene
        view = self._clipped(frame.window(rect))
        layouts = {"depth": "R32F", "surface": "RGBA32UI", "material": "RGBA32UI"}
        if any(tree.emits for tree in scene.materials.values()):
            layouts["emission"] = "RGBA32F"
        colors = [device.targets.get(name, rect.size, layout) for name, layout in layouts.items()]
        drawn = device.targets.get("hardware depth", rect.size, textures.DEPTH)
        coarse = not view.orthographic and view.far > view.near * _MOST_HARDWARE_DEPTH_RATIO
        # A viewport that switched as the user zooms would compile every material again.
        flags = ["LINEAR_DEPTH"] * (self._interactive or coarse or scene.has_spheres)

        # The other targets are read only where there is depth.
        drawing.wipe(colors[:1], drawn, 0.0 if settled else 1.0)
        mask = drawing.Mask(drawn, settled.area if settled else None)
        if settled:
            cover = {"settled_map": settled.texture, "projection": view.projection(), "far": view.far}
            device.fill_depth(device.programs.get("geometry/detail_cover.glsl", flags), [], mask, cover)
        with drawing.drawing_to(colors, drawn), drawing.state(depth_test="LESS"):
            self._geometry.draw(_SURFACES, view, inputs | {"frame_offset": rect[:2]}, flags)
        if settled:
            device.fill_depth(
                device.programs.get("geometry/detail_mask.glsl"), [], mask, {"depth_map": colors[0]}
            )
        return GBuffer(view, rect, drawn, *[*colors, device.black][:4])

    def peel(self, gbuffer: GBuffer, separation: float, inputs: dict[str, Any]) -> Texture:
        """The depth of the next surface behind the visible one."""
        target = self._device.targets.get("second depth", gbuffer.rect.size, "R32F")
        hardware_depth = self._device.targets.get("second hardware depth", gbuffer.rect.size, textures.DEPTH)
        inputs = inputs | {
            "depth_map": gbuffer.depth,
            "separation": separation,
            "frame_offset": gbuffer.rect[:2],
        }
        drawing.wipe([target], hardware_depth)
        with drawing.drawing_to([target], hardware_depth), drawing.state(depth_test="LESS"):
            self._geometry.draw(_SECOND_LAYER, gbuffer.view, inputs)
        return target

    def _clipped(self, view: View) -> View:
        """The view with its clipping planes drawn in to the scene, which keeps the hardware's depth fine."""
        scene = self._geometry.scene
        reach = float(view.depth_ranges(scene.box[None])[1][0])
        depths = None if self._interactive else visible_depths(scene, view)
        near = max(view.near, 0.9 * depths[0] if depths else 0.0)
        return replace(view, near=near, far=max(min(view.far, reach * 1.01), near * 1.01 + 1e-30))
