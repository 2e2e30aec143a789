"""The one geometry pass: depth, normals and material of the visible surfaces."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from ...data.shot import Sample, TreeContext
from ...data.traits import traits_of
from ...data.view import Rect, View
from ...device import backend, drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from .depth_range import visible_depths
from .surfaces import CAMERA_RAY, Geometry, Purpose, Selection

_SURFACES = Purpose("geometry/gbuffer.glsl", CAMERA_RAY, shades=True)
_LAYER = _SURFACES._replace(only_blended=True)
_DEPTH_LAYER = Purpose("geometry/depth_layer.glsl", CAMERA_RAY, shades=False)
# Past this ratio of far to near, the hardware's depth is too coarse to order distant surfaces. Writing
# linear depth cures that, at the price of shading hidden fragments.
_MOST_HARDWARE_DEPTH_RATIO = 2000
# A software rasteriser runs the filter's code for plain taps too. Past this, a program without it pays.
_PIXELS_WORTH_A_PROGRAM = 600_000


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
    name: str = ""  # keeps the targets of its light apart from those of other G-buffers
    is_whole: bool = True  # whether its depth holds all that occludes it

    @property
    def inputs(self) -> Inputs:
        return Inputs(self.view.uniforms, self.maps)

    def mask(self, window: Rect) -> drawing.Mask:
        """The surface pixels in a window of the frame."""
        return drawing.Mask(self.drawn, self.area(window))

    def area(self, window: Rect) -> drawing.Area:
        x, y, width, height = window.within(self.rect)
        return x - self.rect.x, y - self.rect.y, width, height


class Peeling(NamedTuple):
    """Where a transparent layer lies."""

    opaque: GBuffer
    before: GBuffer | None
    number: int
    is_last: bool


class GBufferPass:
    def __init__(self, device: drawing.Device, geometry: Geometry, interactive: bool) -> None:
        self._device = device
        self._geometry = geometry
        self._interactive = interactive
        self._is_linear = False
        # What the Ambient Occlusion node searches. The AO pass sets it for each frame.
        self.node_occluders: Inputs | None = None

    def draw(
        self,
        sample: Sample,
        settled: Settled | None = None,
        blending: bool = False,
        selection: Selection | None = None,
    ) -> GBuffer:
        """Where `settled` spares a pixel the partial samples, they draw only a nearer surface.

        With `blending`, glass and partial alpha are left to the layers.
        """
        settled = None if sample.is_full else settled
        return self.draw_view(
            sample.view, sample.shot.canvas, sample.tree_context, "", settled, blending, selection=selection
        )

    def draw_through_glass(self, sample: Sample, name: str) -> GBuffer:
        """The opaque surfaces that a refracted ray can meet."""
        purpose = _SURFACES._replace(through_glass=True)
        return self.draw_view(sample.view, sample.shot.canvas, sample.tree_context, name, None, True, purpose)

    def visible_depth(self, sample: Sample) -> DepthLayer:
        """Of the tile alone, with glass as a surface."""
        rect = sample.shot.rect
        view = self._clipped(sample.view.window(rect))
        return DepthLayer(
            view, rect, self._depths("visible", view, rect, Inputs(sample.tree_context), ["SOLID_GLASS"])
        )

    def draw_view(
        self,
        frame: View,
        rect: Rect,
        context: TreeContext,
        name: str,
        settled: Settled | None = None,
        blending: bool = False,
        purpose: Purpose = _SURFACES,
        selection: Selection | None = None,
    ) -> GBuffer:
        """G-buffers of different names have targets of their own."""
        device, scene = self._device, self._geometry.scene
        view = self._clipped(frame.window(rect))
        layouts = {"depth": "R32F", "surface": "RGBA32UI", "material": "RGBA32UI"}
        if traits_of(scene).coat or any(tree.emits for tree in scene.materials.values()):
            layouts["emission"] = "RGBA32F"
        colors = [device.targets.get(name + part, rect.size, layout) for part, layout in layouts.items()]
        drawn = device.targets.get(f"{name}hardware depth", rect.size, textures.DEPTH)
        coarse = not view.orthographic and view.far > view.near * _MOST_HARDWARE_DEPTH_RATIO
        # Each switch to and fro would stall a viewport until both forms of every material are compiled.
        self._is_linear = coarse or scene.has_spheres or (self._interactive and self._is_linear)
        flags = ["LINEAR_DEPTH"] * self._is_linear
        is_slow = backend.is_software() and not self._interactive and rect.area > _PIXELS_WORTH_A_PROGRAM
        purpose = purpose._replace(prefilters=any(context.texture_filter) or not is_slow)

        # The other targets are read only where there is depth.
        drawing.wipe(colors[:1], drawn, 0.0 if settled else 1.0)
        mask = drawing.Mask(drawn, settled.area if settled else None)
        if settled:
            cover = Inputs(settled_map=settled.texture, projection=view.projection(), far=view.far)
            device.fill_depth(device.programs.get("geometry/detail_cover.glsl", flags), [], mask, cover)
        with drawing.drawing_to(colors, drawn), drawing.state(depth_test="LESS"):
            self._draw_materials(
                purpose, view, Inputs(context, frame_offset=rect[:2], blending=blending), flags, selection
            )
        if settled:
            program = device.programs.get("geometry/detail_mask.glsl")
            device.fill_depth(program, [], mask, Inputs(depth_map=colors[0]))
        return GBuffer(view, rect, drawn, GBufferMaps(*[*colors, device.black][:4]), name)

    def draw_layer(
        self, sample: Sample, peeling: Peeling, settled: Settled | None
    ) -> tuple[GBuffer, Texture]:
        """The next transparent surface, and how light passes it."""
        targets, (opaque, before, number, is_last) = self._device.targets, peeling
        size, settled = opaque.rect.size, None if sample.is_full else settled
        depth = targets.get(f"layer depth {number % 2}" if number else "front depth", size, "R32F")
        drawn = targets.get("layer drawn" if number else "front drawn", size, textures.DEPTH)
        layouts = {
            "surface": "RGBA32UI",
            "material": "RGBA32UI",
            "emission": "RGBA32F",
            "passage": "RGBA32UI",
        }
        colors = [depth, *(targets.get(f"layer {part}", size, layout) for part, layout in layouts.items())]
        inputs = Inputs(
            sample.tree_context, frame_offset=opaque.rect[:2], blending=not is_last, is_first=before is None,
            opaque_depth_map=opaque.maps.depth_map, peeled_depth_map=(before or opaque).maps.depth_map,
            settled_map=settled and settled.texture,
        )  # fmt: skip
        drawing.wipe([depth], drawn)
        with drawing.drawing_to(colors, drawn), drawing.state(depth_test="LESS"):
            self._draw_materials(
                _LAYER, opaque.view, inputs, ["LAYER", "LINEAR_DEPTH"] + ["PARTIAL"] * bool(settled)
            )
        return GBuffer(opaque.view, opaque.rect, drawn, GBufferMaps(*colors[:4]), is_whole=False), colors[4]

    def _draw_materials(
        self,
        purpose: Purpose,
        view: View,
        inputs: Inputs,
        flags: list[str],
        selection: Selection | None = None,
    ) -> None:
        occluded = ["NODE_OCCLUSION"] * (self.node_occluders is not None)
        self._geometry.draw(purpose, view, Inputs(self.node_occluders, inputs), flags + occluded, selection)

    def surroundings(self, sample: Sample, gbuffer: GBuffer) -> DepthLayer:
        """The depth of all that AO looks into."""
        rect = sample.shot.surroundings
        if rect == gbuffer.rect and gbuffer.is_whole:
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
        depths = visible_depths(scene, view)
        near = max(view.near, 0.9 * depths[0] if depths else 0.0)
        return replace(view, near=near, far=max(min(view.far, reach * 1.01), near * 1.01 + 1e-30))
