"""Draws the scene's instances with their materials, for any pass that needs them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from gpu.types import GPUBatch, GPUIndexBuf

from ...data.constants import CAMERA_RAY, CATCHER_BIT, DIFFUSE_RAY
from ...data.scene import BatchKey, Culling, Mesh, SceneData, ShaderTree
from ...data.shot import CameraInputs
from ...data.surface_data import SurfaceData
from ...data.traits import ONLY_IN_LAYERS, traits_of
from ...data.view import View
from ...device.drawing import Device, DrawCall, Framebuffer
from ...device.inputs import Inputs
from ...device.programs import Program
from ...errors import ShaderError
from .scene_buffers import InstanceRecords, MeshBuffers, SceneBuffers, tree_inputs
from .stand_in_trees import data_tree, even_opacity_tree

_WORK_PER_TRIANGLE = 64
# Past this ratio of far to near, the hardware's depth is too coarse to order distant surfaces.
_MOST_HARDWARE_DEPTH_RATIO = 2000


class DrawKind(NamedTuple):
    """What the scene is drawn for, which decides the instances and the form of their materials."""

    file: str
    ray: int
    shades: bool  # or else it only needs to know where surfaces are
    writes_object_bits: bool = False
    only_blended: bool = False
    is_ambient: bool = False  # it is drawn for AO, to which nothing is culled but outlines
    sees_light: bool = False  # Shader to RGB does
    only_staged: bool = False  # the materials that have that node
    prefilters: bool = False  # images may be filtered over the whole pixel
    is_solid: bool = False  # no material is run, not even for its alpha
    stand_in: SurfaceData | None = None  # the data pass whose trees replace the materials


@dataclass
class Selection:
    """What may be drawn."""

    groups: np.ndarray | bool = True
    # Some of the triangles of a group's material slot, in place of all.
    parts: dict[tuple[int, int], GPUIndexBuf | None] = field(default_factory=dict)


class _Call(NamedTuple):
    group: int
    slot: int
    batch: GPUBatch
    first: int
    instances: int
    triangles: int
    object_bits: int


class _Placement(NamedTuple):
    projection: np.ndarray
    far: float
    ranges: tuple[float, float]
    ray: int
    frame_offset: tuple[int, int] = (0, 0)


@dataclass
class _Run:
    """The calls that share a material and a shape."""

    tree: ShaderTree
    flags: tuple[str, ...]
    inputs: Inputs
    calls: list[_Call] = field(default_factory=list)


class Geometry:
    def __init__(self, device: Device, interactive: bool) -> None:
        self._device = device
        self.interactive = interactive
        self._has_linear_depth = False
        self._buffers = SceneBuffers(device)
        self._scene: SceneData | None = None
        self._runs: dict[DrawKind, list[_Run]] = {}
        self._refused: dict[str, None] = {}

    @property
    def scene(self) -> SceneData:
        assert self._scene is not None
        return self._scene

    @property
    def instances(self) -> InstanceRecords:
        return self._buffers.instances

    @property
    def bytes(self) -> int:
        return sum(mesh.bytes for mesh in self._buffers.meshes)

    @property
    def warnings(self) -> list[str]:
        return [
            f'Material "{tree.name}" does not compile: showing its viewport colour'
            for tree in self.scene.materials.values()
            if tree.source in self._refused
        ]

    def update(self, scene: SceneData) -> None:
        last = self._scene
        if last is None or scene.groups is not last.groups or scene.materials is not last.materials:
            self._runs = {}
        self._buffers.update(scene)
        self._scene = scene

    def draw(
        self,
        target: Framebuffer,
        kind: DrawKind,
        view: View,
        inputs: Inputs,
        flags: Iterable[str] = (),
        selection: Selection | None = None,
    ) -> None:
        selection = selection or Selection()
        placement = _Placement(view.projection(), view.far, view.ranges or (0, 0), kind.ray)
        flags = (*flags, *["CLIPPED_BY_RANGE"] * bool(view.ranges))
        inputs = Inputs(CameraInputs(), placement, inputs, view.uniforms, self._buffers.instances)
        visible = (view.sees(self.scene.boxes) & selection.groups).tolist()
        self._device.draw(target, inputs, self._calls(kind, self._runs_for(kind), visible, flags, selection))

    def needs_linear_depth(self, view: View) -> bool:
        """Whether materials must write their own depth, at the price of shading hidden fragments."""
        coarse = not view.orthographic and view.far > view.near * _MOST_HARDWARE_DEPTH_RATIO
        # A viewport stays with it: each switch would stall until both forms of every material are compiled.
        self._has_linear_depth = (
            coarse or self.scene.has_spheres or (self.interactive and self._has_linear_depth)
        )
        return self._has_linear_depth

    def buffers_of(self, mesh: Mesh) -> MeshBuffers:
        return self._buffers.meshes[mesh]

    def _narrowed(self, calls: list[_Call], tree: ShaderTree, selection: Selection) -> list[_Call]:
        narrowed = []
        for call in calls:
            if (call.group, call.slot) not in selection.parts:
                narrowed.append(call)
            elif indices := selection.parts[call.group, call.slot]:
                buffers = self.buffers_of(self.scene.groups[call.group].batch_key.mesh)
                narrowed.append(call._replace(batch=buffers.batch_of(indices, tree.attributes)))
        return narrowed

    def _calls(
        self,
        kind: DrawKind,
        runs: list[_Run],
        visible: list[bool],
        flags: Iterable[str],
        selection: Selection,
    ) -> Iterator[DrawCall]:
        """Each program is fetched only when its turn has come, so that compiling can be interrupted."""
        for run in runs:
            calls = [call for call in run.calls if visible[call.group]]
            calls = self._narrowed(calls, run.tree, selection) if selection.parts else calls
            if not calls:
                continue
            try:
                program = self._program(kind, run, flags)
            except ShaderError:
                if run.tree.fallback is None:
                    raise
                self._refused[run.tree.source] = None
                self._runs = {}
                yield from self._calls(kind, self._runs_for(kind), visible, flags, selection)
                return
            for _, _, batch, first, instances, triangles, object_bits in calls:
                work = triangles * _WORK_PER_TRIANGLE
                yield DrawCall(program, batch, instances, work, run.inputs, first, object_bits)

    def _program(self, kind: DrawKind, run: _Run, flags: Iterable[str]) -> Program:
        # A sphere's depth is found per pixel.
        exact = ("LINEAR_DEPTH",) if "SPHERES" in run.flags else ()
        return self._device.programs.get(
            kind.file,
            (*flags, *run.flags, *exact),
            "geometry/geometry.vert.glsl",
            tree=run.tree.source,
            attributes=_attribute_varyings(len(run.tree.attributes)),
        )

    def _runs_for(self, kind: DrawKind) -> list[_Run]:
        if kind not in self._runs:
            runs = self._gather_runs(kind)
            self._runs[kind] = sorted(runs, key=self._drawing_order(runs))
        return self._runs[kind]

    def _is_seen_by(self, kind: DrawKind, batch_key: BatchKey) -> bool:
        if kind.ray == DIFFUSE_RAY:
            return True  # the cascades choose among the groups
        return batch_key.camera_visible if kind.ray == CAMERA_RAY else batch_key.casts_shadow

    def _gather_runs(self, kind: DrawKind) -> list[_Run]:
        trees = {key: self._tree_for(kind, key) for key in self.scene.materials}
        traits = traits_of(self.scene)
        blended = traits.blended if kind.ray == CAMERA_RAY else traits.transmitters
        culling = (
            Culling.NONE if kind.is_ambient else Culling.CAMERA if kind.ray == CAMERA_RAY else Culling.LAMPS
        )
        runs: dict[tuple[ShaderTree, tuple[str, ...]], _Run] = {}
        for index, (batch_key, first, instances) in enumerate(self.scene.groups):
            if not self._is_seen_by(kind, batch_key):
                continue
            object_bits = object_bits_of(batch_key) if kind.writes_object_bits else 0
            for slot, triangles in batch_key.mesh.triangles.items():
                tree, material = (
                    trees[batch_key.materials[slot]],
                    self.scene.materials[batch_key.materials[slot]],
                )
                blends = batch_key.materials[slot] in blended and not batch_key.is_shadow_catcher
                if (kind.only_blended and not blends) or (kind.only_staged and not tree.stages):
                    continue
                if kind.is_ambient and (batch_key.mesh, slot) in traits.outlines:
                    continue
                flags = (
                    batch_key.mesh.shape,
                    *self._opacity_flags(kind, tree, blends),
                    *["OBJECT_BITS"] * bool(object_bits),
                    *["PREFILTERED"] * (tree.is_prefiltered and kind.prefilters),
                    *["CULLED"] * bool(material.culling & culling),
                    *tree.flags(interactive=self.interactive, sees_light=kind.sees_light),
                )
                if (tree, flags) not in runs:
                    runs[tree, flags] = _Run(tree, flags, Inputs(tree_inputs(tree)))
                batch = self._buffers.meshes[batch_key.mesh].batch(slot, tree.attributes)
                runs[tree, flags].calls.append(
                    _Call(index, slot, batch, first, instances, len(triangles), object_bits)
                )
        return list(runs.values())

    def _opacity_flags(self, kind: DrawKind, tree: ShaderTree, blends: bool) -> list[str]:
        if tree.opacity != 1:
            counts_layers = blends and bool(tree.opacity_depends & ONLY_IN_LAYERS)
            return ["BLENDS"] * blends + ["COUNTS_LAYERS"] * counts_layers
        # In the viewport, dragging alpha away from 1 must not compile the material's opaque program again.
        return ["BLENDS"] if kind.shades and self.interactive else ["OPAQUE"]

    def _drawing_order(
        self, runs: Iterable[_Run]
    ) -> Callable[[_Run], tuple[float, str, tuple[str, ...], float]]:
        """By program, and small things before the floors and walls that they hide."""
        sizes = np.ptp(self.scene.boxes, axis=1).max(axis=1, initial=0).tolist()
        largest: dict[tuple[str, tuple[str, ...]], float] = {}
        for run in runs:
            run.calls.sort(key=lambda call: sizes[call.group])
            program = (run.tree.source, run.flags)
            largest[program] = max(largest.get(program, 0), sizes[run.calls[-1].group])
        return lambda run: (
            largest[run.tree.source, run.flags],
            run.tree.source,
            run.flags,
            sizes[run.calls[-1].group],
        )

    def _tree_for(self, kind: DrawKind, key: int) -> ShaderTree:
        if kind.stand_in:
            return data_tree(self.scene, key, kind.stand_in)
        if kind.is_solid:
            return even_opacity_tree(1.0)
        tree = self.scene.materials[key]
        if tree.fallback and tree.source in self._refused:
            tree = tree.fallback
        return tree if kind.shades or tree.opacity is None else even_opacity_tree(tree.opacity)


def object_bits_of(batch_key: BatchKey) -> int:
    return CATCHER_BIT * batch_key.is_shadow_catcher | batch_key.receiver_class


def _attribute_varyings(count: int) -> str:
    declarations = "".join(f"in vec4 vertex_attribute{i};\nout vec4 attribute{i};\n" for i in range(count))
    copies = "".join(f"  attribute{i} = vertex_attribute{i};\n" for i in range(count))
    return f"{declarations}void pass_attributes() {{\n{copies}}}"
