"""Rasterises the camera's view: the G-buffer, its transparent layers, and maps of depth alone."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from ...data.constants import CAMERA_RAY
from ...data.shot import CameraInputs, Sample
from ...data.traits import traits_of
from ...data.view import Rect, View
from ...device import backend, drawing, textures
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from .convergence import Converged
from .coverage import coverage_of, mask_of
from .depth_range import visible_depths
from .scene_drawing import DrawKind, Geometry, Selection
from .surface_buffer import GBuffer, LayerBuffer, Stages, SurfaceBuffer, SurfaceMaps

_SURFACES = DrawKind("geometry/gbuffer.glsl", CAMERA_RAY, shades=True, writes_object_bits=True)
_LAYER = _SURFACES._replace(only_blended=True)
_DEPTH_LAYER = DrawKind("geometry/depth_layer.glsl", CAMERA_RAY, shades=False)
# A software rasteriser runs the filter's code for plain taps too. Past this, a program without it pays.
_PIXELS_WORTH_A_PROGRAM = 600_000


class DepthLayer(NamedTuple):
    view: View
    rect: Rect  # in the frame's pixels
    depth: Texture


class Peeling(NamedTuple):
    """Where a transparent layer lies."""

    opaque: GBuffer
    peeled_depth: Texture | None  # of the layer before it
    number: int
    is_last: bool
    refracts: bool  # or else the line of sight goes straight through glass


@dataclass(frozen=True)
class Rasterizer:
    """Serves one frame."""

    device: drawing.Device
    geometry: Geometry
    ray_query: Binding  # for the nodes that send rays
    light_stage: Callable[[Sample, SurfaceBuffer], Texture] | None = None

    def draw(
        self,
        sample: Sample,
        converged: Converged | None = None,
        blending: bool = False,
        selection: Selection | None = None,
    ) -> GBuffer:
        """Where a pixel has `converged`, only a nearer surface is drawn.

        With `blending`, glass and partial alpha are left to the layers.
        """
        draw = partial(
            self._draw, sample.view, sample.shot.areas.canvas, sample.camera_inputs, converged=converged,
            blending=blending, selection=selection,
        )  # fmt: skip
        return draw(*self._staged(sample, _SURFACES, draw))

    def draw_layer(
        self, sample: Sample, peeling: Peeling, converged: Converged | None
    ) -> tuple[LayerBuffer, int]:
        """The next transparent surface, and how many pixels have one."""
        draw = partial(self._draw_layer, sample, peeling, converged)
        return draw(*self._staged(sample, _LAYER, lambda kind, stages: draw(kind, stages)[0]))

    def visible_depth(self, sample: Sample) -> DepthLayer:
        """Of the shown area alone, with glass as a surface."""
        rect = sample.shot.areas.shown
        view = self._clipped(sample.view.window(rect))
        return DepthLayer(view, rect, self._depths(view, rect, Inputs(sample.camera_inputs), ["SOLID_GLASS"]))

    def surroundings(self, sample: Sample, gbuffer: GBuffer) -> DepthLayer:
        """The depth of all that AO looks into."""
        rect = sample.shot.areas.surroundings
        if rect == gbuffer.rect and gbuffer.is_whole:
            return DepthLayer(gbuffer.view, rect, gbuffer.maps.depth_map)
        view = self._clipped(sample.view.window(rect))
        return DepthLayer(view, rect, self._depths(view, rect, Inputs(sample.camera_inputs), []))

    def peel(self, sample: Sample, front: DepthLayer, separation: float) -> Texture:
        """The depth of the next surface behind the visible one."""
        inputs = Inputs(sample.camera_inputs, depth_map=front.depth, separation=separation)
        return self._depths(front.view, front.rect, inputs, ["PEEL"])

    def _staged(
        self, sample: Sample, kind: DrawKind, draw: Callable[[DrawKind, Stages], GBuffer]
    ) -> tuple[DrawKind, Stages | None]:
        if not (self.light_stage and (count := sample.shot.scene_has.stages)):
            return kind, None
        kind = kind._replace(sees_light=True)
        draw_stage = partial(draw, kind._replace(only_staged=True))
        return kind, Stages.lit(count, self.device.black, draw_stage, partial(self.light_stage, sample))

    def _draw_layer(
        self,
        sample: Sample,
        peeling: Peeling,
        converged: Converged | None,
        kind: DrawKind,
        stages: Stages | None,
    ) -> tuple[LayerBuffer, int]:
        opaque, peeled_depth, number, is_last, refracts = peeling
        layouts = ["R32F", "RGBA32UI", "RGBA32UI", "RGBA32F", "RGBA32UI", *["RGBA32F"] * bool(opaque.lobes)]
        *colors, drawn = (
            self.device.targets.acquire(opaque.rect.size, item) for item in (*layouts, textures.DEPTH)
        )
        inputs = Inputs(
            sample.camera_inputs, stages, frame_offset=opaque.rect[:2], blending=not is_last,
            layer=number, refracts=refracts,
            opaque_depth_map=opaque.maps.depth_map, peeled_depth_map=peeled_depth or opaque.maps.depth_map,
            converged_map=converged and converged.texture,
        )  # fmt: skip
        drawing.wipe(colors[:1], drawn)
        flags = ["LAYER", "LINEAR_DEPTH"] + ["PARTIAL"] * bool(converged)
        self.draw_materials(drawing.Framebuffer(colors, drawn), kind, opaque.view, inputs, flags)
        coverage = coverage_of(self.device, colors[0], opaque.rect.at_origin)
        maps: list[Texture] = [*colors[:4], colors[5] if opaque.lobes else self.device.black]
        return LayerBuffer(
            rect=opaque.rect, view=opaque.view, drawn=drawn, maps=SurfaceMaps(*maps), lobes=opaque.lobes,
            is_whole=False, number=number, transmittance_map=colors[4], covered=coverage.area,
        ), coverage.pixels  # fmt: skip

    def _draw(
        self,
        frame: View,
        rect: Rect,
        camera: CameraInputs,
        kind: DrawKind,
        stages: Stages | None,
        converged: Converged | None = None,
        blending: bool = False,
        selection: Selection | None = None,
    ) -> GBuffer:
        device, scene = self.device, self.geometry.scene
        view = self._clipped(frame.window(rect))
        emits = traits_of(scene).coat or any(tree.emits for tree in scene.materials.values())
        lobes = traits_of(scene).lobes
        layouts = ("R32F", "RGBA32UI", "RGBA32UI", "RGBA32F", "RGBA32F")[: 5 if lobes else 3 + emits]
        colors = [device.targets.acquire(rect.size, item) for item in layouts]
        drawn = device.targets.acquire(rect.size, textures.DEPTH)
        flags = ["LINEAR_DEPTH"] * self.geometry.needs_linear_depth(view)
        is_slow = (
            backend.is_software() and not self.geometry.interactive and rect.area > _PIXELS_WORTH_A_PROGRAM
        )
        kind = kind._replace(prefilters=any(camera.texture_filter) or not is_slow)

        # The other targets are read only where there is depth.
        drawing.wipe(colors[:1], drawn, 0.0 if converged else 1.0)
        mask = drawing.Mask(drawn, converged.area if converged else None)
        if converged:
            cover = Inputs(converged_map=converged.texture, projection=view.projection(), far=view.far)
            device.fill_depth(device.programs.get("geometry/converged_depth.glsl", flags), [], mask, cover)
        inputs = Inputs(camera, stages, frame_offset=rect[:2], blending=blending)
        self.draw_materials(drawing.Framebuffer(colors, drawn), kind, view, inputs, flags, selection)
        if converged:
            mask_of(device, colors[0], converged.area, drawn)
        maps: list[Texture] = [*colors, device.black, device.black]
        return GBuffer(view=view, rect=rect, drawn=drawn, maps=SurfaceMaps(*maps[:5]), lobes=lobes)

    def draw_materials(
        self,
        target: drawing.Framebuffer,
        kind: DrawKind,
        view: View,
        inputs: Inputs,
        flags: list[str],
        selection: Selection | None = None,
    ) -> None:
        query = self.ray_query
        self.geometry.draw(
            target, kind, view, Inputs(query.inputs, inputs), [*flags, *query.flags], selection
        )

    def _depths(self, view: View, rect: Rect, inputs: Inputs, flags: list[str]) -> Texture:
        target, hardware_depth = (
            self.device.targets.acquire(rect.size, item) for item in ("R32F", textures.DEPTH)
        )
        drawing.wipe([target], hardware_depth)
        inputs = Inputs(inputs, frame_offset=rect[:2])
        self.geometry.draw(drawing.Framebuffer([target], hardware_depth), _DEPTH_LAYER, view, inputs, flags)
        return target

    def _clipped(self, view: View) -> View:
        """The view with its clipping planes drawn in to the scene, which keeps the hardware's depth fine."""
        scene = self.geometry.scene
        reach = float(view.depth_ranges(scene.box[None])[1][0])
        depths = visible_depths(scene, view)
        near = max(view.near, 0.9 * depths[0] if depths else 0.0)
        return replace(view, near=near, far=max(min(view.far, reach * 1.01), near * 1.01 + 1e-30))
