"""The scene's meshes, instances and material values on the GPU. Only what changed is uploaded."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
from gpu.types import GPUBatch, GPUIndexBuf, GPUUniformBuf, GPUVertBuf

from ...cancelling import stop_if_cancelled
from ...counters import work
from ...data.constants import RECORD_ROW_BITS
from ...data.scene import Attribute, Group, Mesh, SceneData, ShaderTree
from ...device import drawing, textures, uniforms
from ...device.inputs import Inputs
from ...device.textures import Texture
from ...errors import RenderError
from .clusters import Clusters, clusters_of

_MOST_PATCHED_RECORDS = 4096


class InstanceRecords(NamedTuple):
    instance_map: Texture
    record_width: int


class TreeInputs(NamedTuple):
    """What the GLSL of a compiled tree declares."""

    node_values: GPUUniformBuf
    node_textures: tuple[Texture, ...]


class MeshBuffers:
    def __init__(self, mesh: Mesh) -> None:
        work["mesh_uploads"] += 1
        self._mesh = mesh
        self._clusters: dict[int, Clusters] = {}
        self._vertices = [
            drawing.vertex_buffer("vertex_position", mesh.positions),
            drawing.vertex_buffer("vertex_normal", mesh.normals),
        ]
        self._indices = {slot: drawing.index_buffer(triangles) for slot, triangles in mesh.triangles.items()}
        self._attribute_buffers: dict[tuple[int, Attribute], GPUVertBuf] = {}
        self._batches: dict[tuple[int, tuple[Attribute, ...]], GPUBatch] = {}

    def batch(self, slot: int, attributes: tuple[Attribute, ...]) -> GPUBatch:
        if (slot, attributes) not in self._batches:
            self._batches[slot, attributes] = self.batch_of(self._indices[slot], attributes)
        return self._batches[slot, attributes]

    def batch_of(self, indices: GPUIndexBuf, attributes: tuple[Attribute, ...]) -> GPUBatch:
        extra = [self._attribute_buffer(index, item) for index, item in enumerate(attributes)]
        return drawing.batch(self._vertices + extra, indices)

    def clusters(self, slot: int) -> Clusters:
        if slot not in self._clusters:
            self._clusters[slot] = clusters_of(self._mesh.positions, self._mesh.triangles[slot])
        return self._clusters[slot]

    def _attribute_buffer(self, index: int, item: Attribute) -> GPUVertBuf:
        if (index, item) not in self._attribute_buffers:
            buffer = drawing.vertex_buffer(f"vertex_attribute{index}", self._mesh.attributes[item])
            self._attribute_buffers[index, item] = buffer
        return self._attribute_buffers[index, item]


class SceneBuffers:
    def __init__(self, device: drawing.Device) -> None:
        self._device = device
        self._by_digest: dict[Hashable, MeshBuffers] = {}
        self._groups: tuple[Group, ...] | None = None
        self._records = np.zeros((0, 0, 4), np.float32)
        self.meshes: dict[Mesh, MeshBuffers] = {}
        self.instances = InstanceRecords(device.black, 0)

    def update(self, scene: SceneData) -> None:
        if scene.groups is not self._groups:
            self._update_meshes(scene)
        if scene.records is not self._records:
            self._update_records(scene.records)

    def _update_meshes(self, scene: SceneData) -> None:
        used = dict.fromkeys(group.batch_key.mesh for group in scene.groups)
        # Letting go first keeps the old and the new version of a large mesh from being held at once.
        self.meshes = {}
        self._by_digest = {m.digest: self._by_digest[m.digest] for m in used if m.digest in self._by_digest}
        for mesh in used:
            stop_if_cancelled()
            if mesh.digest not in self._by_digest:
                self._by_digest[mesh.digest] = MeshBuffers(mesh)
            self.meshes[mesh] = self._by_digest[mesh.digest]
        self._groups = scene.groups

    def _update_records(self, records: np.ndarray) -> None:
        if records.shape == self._records.shape:
            changed = np.unique(np.flatnonzero(records != self._records) // (4 * records.shape[1]))
            if len(changed) <= _MOST_PATCHED_RECORDS:
                self._patch_records(records, changed)
                self._records = records
                return
        count, width = records.shape[:2]
        per_row, rows = textures.size_for_list(count, RECORD_ROW_BITS)
        if rows > textures.max_size():
            raise RenderError(f"{count:,} instances are over the limit of {textures.max_size() * per_row:,}")
        padded = np.zeros((rows * per_row, width, 4), np.float32)
        padded[:count] = records
        self.instances = InstanceRecords(textures.from_array(padded.reshape(rows, -1, 4)), width)
        work["record_uploads"] += count
        self._records = records

    def _patch_records(self, records: np.ndarray, changed: np.ndarray) -> None:
        """Python cannot write part of a texture, so the changed records are drawn into it."""
        if not len(changed):
            return
        work["record_uploads"] += len(changed)
        numbers = np.broadcast_to(changed[:, None, None], (len(changed), 1, 4))
        target = self.instances.instance_map
        patch = textures.from_array(np.concatenate([records[changed], numbers], axis=1))
        program = self._device.programs.get(
            "geometry/instance_patch.glsl", vertex="geometry/instance_patch.vert.glsl"
        )
        quad = drawing.vertex_buffer("corner", np.array([(0, 0), (1, 0), (0, 1), (0, 1), (1, 0), (1, 1)]))
        inputs = Inputs(self.instances, patch_map=patch, target_size=(target.width, target.height))
        call = drawing.DrawCall(program, drawing.batch([quad]), len(changed))
        self._device.draw(drawing.Framebuffer([target]), inputs, [call])


def tree_inputs(tree: ShaderTree) -> TreeInputs:
    return TreeInputs(
        uniforms.uniform_buffer(tree.values.tobytes()), tuple(image.texture for image in tree.textures)
    )


def listed_attributes(count: int) -> str:
    """For a program that runs a tree over a list, and has `listed_attribute`."""
    declarations = "".join(f"vec4 attribute{i};\n" for i in range(count))
    loads = "".join(f"  attribute{i} = listed_attribute({i});\n" for i in range(count))
    return f"{declarations}void load_attributes() {{\n{loads}}}"
