"""Draws the scene's instances with their materials, for any pass that needs them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...data.scene import SceneData, ShaderTree
from ...data.view import View
from ...device.drawing import Device
from ...device.programs import Program
from ...errors import ShaderError
from ...nodes.plain import plain_tree
from .scene_buffers import SceneBuffers, tree_inputs

CAMERA_RAY, SHADOW_RAY = 0, 2
# What a view that is not the camera's gives to node trees. Partial alpha is dithered in place.
OFF_CAMERA = {
    "window_plane": (0, 0, 1, 1),
    "clip_start": 0,
    "texture_bias": -1,
    "frame_offset": (0, 0),
    "dither": (0, 1),
}


class Purpose(NamedTuple):
    file: str
    ray: int
    shades: bool  # or else it only needs to know where surfaces are


class _Call(NamedTuple):
    group: int
    batch: Any
    first: int
    instances: int


@dataclass
class _Run:
    """The calls that share a material and a shape."""

    tree: ShaderTree
    flags: tuple[str, ...]
    inputs: dict[str, Any]
    calls: list[_Call] = field(default_factory=list)


class Geometry:
    def __init__(self, device: Device, interactive: bool) -> None:
        self._device = device
        self._interactive = interactive
        self._buffers = SceneBuffers(device)
        self._scene: SceneData | None = None
        self._runs: dict[Purpose, list[_Run]] = {}
        self._refused: dict[str, None] = {}

    @property
    def scene(self) -> SceneData:
        assert self._scene is not None
        return self._scene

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

    def draw(self, purpose: Purpose, view: View, inputs: dict[str, Any], flags: Iterable[str] = ()) -> None:
        """Draw into whatever is bound."""
        inputs = OFF_CAMERA | inputs | view.uniforms | self._buffers.inputs
        inputs |= {"projection": view.projection(), "far": view.far, "ray": purpose.ray}
        visible = view.sees(self.scene.boxes).tolist()
        bound = None
        for run in self._runs_for(purpose):
            calls = [call for call in run.calls if visible[call.group]]
            if not calls:
                continue
            try:
                program = self._program(purpose, run, flags)
            except ShaderError:
                if run.tree.fallback is None:
                    raise
                self._refused[run.tree.source] = None
                self._runs = {}
                return self.draw(purpose, view, inputs, flags)
            if program is bound:
                program.rebind(run.inputs, run.inputs)
            else:
                program.bind(inputs | run.inputs)
                bound = program
            shader, set_first = program.shader, program.shader.uniform_int
            for _, batch, first, instances in calls:
                set_first("first_instance", first)
                batch.draw_instanced(shader, instance_count=instances)
        return None

    def _program(self, purpose: Purpose, run: _Run, flags: Iterable[str]) -> Program:
        # A sphere's depth is found per pixel.
        exact = ("LINEAR_DEPTH",) if "SPHERES" in run.flags else ()
        return self._device.programs.get(
            purpose.file,
            (*flags, *run.flags, *exact),
            "geometry/geometry.vert.glsl",
            tree=run.tree.source,
            attributes=_attribute_varyings(len(run.tree.attributes)),
        )

    def _runs_for(self, purpose: Purpose) -> list[_Run]:
        if purpose not in self._runs:
            trees = {key: self._tree_for(purpose, tree) for key, tree in self.scene.materials.items()}
            runs: dict[Any, _Run] = {}
            for index, (look, first, instances) in enumerate(self.scene.groups):
                if not (look.camera_visible if purpose.ray == CAMERA_RAY else look.casts_shadow):
                    continue
                for slot in look.mesh.triangles:
                    tree, shape = trees[look.materials[slot]], look.mesh.shape
                    if (tree, shape) not in runs:
                        # In the viewport, dragging alpha away from 1 must not wait for the compiler.
                        fixed = not (purpose.shades and self._interactive)
                        opaque = ("OPAQUE",) if fixed and tree.opacity == 1 else ()
                        runs[tree, shape] = _Run(tree, (shape, *opaque), tree_inputs(tree))
                    batch = self._buffers.meshes[look.mesh].batch(slot, tree.attributes)
                    runs[tree, shape].calls.append(_Call(index, batch, first, instances))
            self._runs[purpose] = sorted(runs.values(), key=self._drawing_order(runs.values()))
        return self._runs[purpose]

    def _drawing_order(self, runs: Iterable[_Run]) -> Callable[[_Run], Any]:
        """By program, and small things before the floors and walls that they hide."""
        sizes = np.ptp(self.scene.boxes, axis=1).max(axis=1, initial=0).tolist()
        largest: dict[Any, float] = {}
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

    def _tree_for(self, purpose: Purpose, tree: ShaderTree) -> ShaderTree:
        if tree.fallback and tree.source in self._refused:
            tree = tree.fallback
        return tree if purpose.shades or tree.opacity is None else plain_tree(tree.opacity)


def visible_depths(scene: SceneData, view: View) -> tuple[float, float] | None:
    """Bounds on the depth of whatever the view can see."""
    boxes = scene.boxes[view.sees(scene.boxes)]
    if not len(boxes):
        return None
    nearest, farthest = view.depth_ranges(boxes)
    if not view.orthographic:
        # A floor reaches behind the camera, but no point of it is nearer than its box.
        steepest = float(np.linalg.norm([*np.abs(view.extent).max(axis=0), 1]))
        nearest = np.maximum(nearest, distances_to(boxes, view.eye) / steepest)
    return max(float(nearest.min()), view.near), min(float(farthest.max()), view.far)


def distances_to(boxes: np.ndarray, point: Any) -> np.ndarray:
    return np.linalg.norm(np.clip(point, boxes[:, 0], boxes[:, 1]) - point, axis=1)


def _attribute_varyings(count: int) -> str:
    declarations = "".join(f"in vec4 vertex_attribute{i};\nout vec4 attribute{i};\n" for i in range(count))
    copies = "".join(f"  attribute{i} = vertex_attribute{i};\n" for i in range(count))
    return f"{declarations}void pass_attributes() {{\n{copies}}}"
