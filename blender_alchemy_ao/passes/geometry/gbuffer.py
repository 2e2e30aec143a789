"""The one geometry pass: depth, normals and material of the visible surfaces."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from ...data.shot import Sample, TreeContext
from ...data.view import Rect, View
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from .depth_range import visible_depths
from .surfaces import CAMERA_RAY, Geometry, Purpose

_SURFACES = Purpose("geometry/gbuffer.glsl", CAMERA_RAY, shades=True)
_DEPTH_LAYER = Purpose("geometry/depth_layer.glsl", CAMERA_RAY, shades=False)
# Past this ratio of far to near, the hardware's depth is too coarse to order distant surfaces. Writing
# linear depth cures that, at the price of shading hidden fragments.
_MOST_HARDWARE_DEPTH_RATIO = 2000


class Settled(NamedTuple):
    """The pixels that need no more samples, as ``shaders/lib/settled.glsl`` reads them."""

    texture: Texture
    area: drawing.Area | None  # of the canvas; nothing outside it is drawn again


class GBufferMaps(NamedTuple):
    depth_map: Texture
    surface_map: Texture
    material_map: Texture
    emission_map: Texture


class DepthLayer(NamedTuple):
    view: View
    rect: Rect  # in the frame's pixels
    depth: Texture


@dataclass(frozen=True)
class GBuffer:
    """Covers the canvas: the part of the frame being drawn, and a margin."""

    view: View
    rect: Rect  # in the frame's pixels
    drawn: Texture  # a depth buffer, short of the far plane where a surface was drawn
    maps: GBufferMaps

    @property
    def inputs(self) -> Inputs:
        return Inputs(self.view.uniforms, self.maps)

    def mask(self, window: Rect) -> drawing.Mask:
        """The surface pixels in a window of the frame."""
        x, y, width, height = window.within(self.rect)
        return drawing.Mask(self.drawn, (x - self.rect.x, y - self.rect.y, width, height))


class GBufferPass:
    def __init__(self, device: drawing.Device, geometry: Geometry, interactive: bool) -> None:
        self._device = device
        self._geometry = geometry
        self._interactive = interactive

    def draw(self, sample: Sample, settled: Settled | None = None) -> GBuffer:
        """Where `settled` spares a pixel the partial samples, they draw only a nearer surface."""
        rect = sample.shot.canvas
        return self.draw_view(sample.view, rect, sample.tree_context, "", None if sample.is_full else settled)

    def draw_view(
        self, frame: View, rect: Rect, context: TreeContext, name: str, settled: Settled | None = None
    ) -> GBuffer:
        """G-buffers of different names have targets of their own."""
        device, scene = self._device, self._geometry.scene
        view = self._clipped(frame.window(rect))
        layouts = {"depth": "R32F", "surface": "RGBA32UI", "material": "RGBA32UI"}
        if any(tree.emits for tree in scene.materials.values()):
            layouts["emission"] = "RGBA32F"
        colors = [device.targets.get(name + part, rect.size, layout) for part, layout in layouts.items()]
        drawn = device.targets.get(f"{name}hardware depth", rect.size, textures.DEPTH)
        coarse = not view.orthographic and view.far > view.near * _MOST_HARDWARE_DEPTH_RATIO
        # A viewport that switched as the user zooms would compile every material again.
        flags = ["LINEAR_DEPTH"] * (self._interactive or coarse or scene.has_spheres)

        # The other targets are read only where there is depth.
        drawing.wipe(colors[:1], drawn, 0.0 if settled else 1.0)
        mask = drawing.Mask(drawn, settled.area if settled else None)
        if settled:
            cover = Inputs(settled_map=settled.texture, projection=view.projection(), far=view.far)
            device.fill_depth(device.programs.get("geometry/detail_cover.glsl", flags), [], mask, cover)
        with drawing.drawing_to(colors, drawn), drawing.state(depth_test="LESS"):
            self._geometry.draw(_SURFACES, view, Inputs(context, frame_offset=rect[:2]), flags)
        if settled:
            program = device.programs.get("geometry/detail_mask.glsl")
            device.fill_depth(program, [], mask, Inputs(depth_map=colors[0]))
        return GBuffer(view, rect, drawn, GBufferMaps(*[*colors, device.black][:4]))

    def surroundings(self, sample: Sample, gbuffer: GBuffer) -> DepthLayer:
        """The depth of all that AO looks into."""
        rect = sample.shot.surroundings
        if rect == gbuffer.rect:
            return DepthLayer(gbuffer.view, rect, gbuffer.maps.depth_map)
        view = self._clipped(sample.view.window(rect))
        return DepthLayer(view, rect, self._depths("wide", view, rect, Inputs(sample.tree_context), []))

    def peel(self, sample: Sample, front: DepthLayer, separation: float) -> Texture:
        """The depth of the next surface behind the visible one."""
        inputs = Inputs(sample.tree_context, depth_map=front.depth, separation=separation)
        return self._depths("second", front.view, front.rect, inputs, ["PEEL"])

    def _depths(self, name: str, view: View, rect: Rect, inputs: Inputs, flags: list[str]) -> Texture:
        target = self._device.targets.get(f"{name} depth", rect.size, "R32F")
        hardware_depth = self._device.targets.get("layer's hardware depth", rect.size, textures.DEPTH)
        drawing.wipe([target], hardware_depth)
        with drawing.drawing_to([target], hardware_depth), drawing.state(depth_test="LESS"):
            self._geometry.draw(_DEPTH_LAYER, view, Inputs(inputs, frame_offset=rect[:2]), flags)
        return target

    def _clipped(self, view: View) -> View:
        """The view with its clipping planes drawn in to the scene, which keeps the hardware's depth fine."""
        scene = self._geometry.scene
        reach = float(view.depth_ranges(scene.box[None])[1][0])
        depths = None if self._interactive else visible_depths(scene, view)
        near = max(view.near, 0.9 * depths[0] if depths else 0.0)
        return replace(view, near=near, far=max(min(view.far, reach * 1.01), near * 1.01 + 1e-30))
