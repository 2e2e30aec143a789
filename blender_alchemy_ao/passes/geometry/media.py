"""Bakes each volume's tree into voxels, which any pass can march through. See ``shaders/lib/media.glsl``."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...counters import work
from ...data.constants import FIXED_COLUMNS, ITEM_ROW_BITS, MEDIA_ATLAS_WIDTH, MEDIUM_TEXELS, VERTEX_ROW_BITS
from ...data.scene import Attribute, Dependence, Grids, Medium, Mesh, SceneData, ShaderTree
from ...data.shot import CameraInputs
from ...data.view import NO_CAMERA, Vector3, box_corners, box_matrix
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ...errors import RenderError
from .filling import filled_share, is_box
from .scene_buffers import listed_attributes, tree_inputs

_VOXELS = 1 << 20  # for all media together that are not grids
_FEWEST_VOXELS = 1 << 12
_LONGEST_SIDE = 512
_WORK_PER_VOXEL = 96
_UNIT_BOX = np.array([(0, 0, 0), (1, 1, 1)])
_EVEN = Dependence.RAY_KIND | Dependence.RAY_DEPTH


class _Baked(NamedTuple):
    to_object: np.ndarray  # from the unit cube
    voxels: np.ndarray  # extinction, scattering and emission; each by z, y and x


class _MediaInputs(NamedTuple):
    extinction_map: Texture
    scattering_map: Texture
    media: int
    media_eye: Vector3


@dataclass(frozen=True, eq=False)
class Media:
    maps: tuple[Texture, Texture, Texture]  # extinction, scattering and emission
    corners: np.ndarray  # of each one's box, in the world
    endless: np.ndarray | None  # the mean extinction and emission of the world's
    scatters: bool

    def inputs(self, eye: Vector3) -> Inputs:
        return Inputs(_MediaInputs(*self.maps[:2], len(self.corners), eye))


class MediaPass:
    def __init__(self, device: drawing.Device) -> None:
        self._device = device
        self._baked: dict[Hashable, _Baked] = {}
        self._latest: tuple[object, Media | None] = None, None

    @property
    def bytes(self) -> int:
        return 2 * sum(baked.voxels.nbytes for baked in self._baked.values())

    def prepare(self, scene: SceneData) -> Media | None:
        found = list(_filled(scene))
        keys = [_key(*item, len(found)) for item in found]
        looks = [(medium.record.tobytes(), medium.density_scale, medium.glows) for medium, _ in found]
        if (key := (keys, looks)) != self._latest[0]:
            known, self._baked, self._latest = self._baked, {}, (None, None)
            for name, (medium, tree) in zip(keys, found, strict=True):
                if name not in self._baked:
                    self._baked[name] = known.get(name) or self._bake(medium, tree, len(found))
            placed = [(medium, self._baked[name]) for name, (medium, _) in zip(keys, found, strict=True)]
            self._latest = key, _gathered(placed, has_endless=bool(scene.world.volume)) if placed else None
        return self._latest[1]

    def _bake(self, medium: Medium, tree: ShaderTree, count: int) -> _Baked:
        work["media"] += 1
        shape, device = medium.shape, self._device
        to_object, is_solid = _to_object(shape), isinstance(shape, Grids) or is_box(shape)
        if isinstance(shape, Grids) and shape.values:
            size = np.array(next(iter(shape.values.values())).shape[2::-1])
        elif is_solid and tree.depends in _EVEN:
            size = np.ones(3, int)
        else:
            sides = np.linalg.norm(medium.record[:3, :3] @ to_object[:3, :3], axis=0)
            voxel = (sides.prod() / max(_VOXELS / count, _FEWEST_VOXELS)) ** (1 / 3)
            size = np.clip(np.round(sides / voxel), 4, _LONGEST_SIDE).astype(int)
        values = [_attribute(shape, item, size) for item in tree.attributes]
        texels = np.stack(values, axis=3).reshape(-1, 4) if values else None
        inputs = Inputs(
            CameraInputs(), NO_CAMERA.uniforms, tree_inputs(tree), attributes=len(values), size=size,
            grid_map=device.black if texels is None else textures.from_list(texels, ITEM_ROW_BITS),
            record_map=textures.from_array(medium.record[None]), to_object=to_object,
        )  # fmt: skip
        program = device.programs.get(
            "volumes/bake.glsl",
            ["RAY_HITS", "TRIANGLES"],
            tree=tree.source,
            attributes=listed_attributes(len(values)),
        )
        targets = [
            textures.create(textures.size_for_list(int(size.prod()), VERTEX_ROW_BITS)) for _ in range(3)
        ]
        device.fill(program, targets, inputs, work=_WORK_PER_VOXEL)
        voxels = np.array([drawing.read_whole(target).reshape(-1, 4)[: size.prod()] for target in targets])
        voxels = voxels.reshape(3, *size[::-1], 4)
        if isinstance(shape, Mesh) and not is_solid:
            voxels *= filled_share(shape, size)[..., None]
        return _Baked(to_object, voxels)


def _filled(scene: SceneData) -> Iterator[tuple[Medium, ShaderTree]]:
    """The world's comes first. Past the scene's box it stays as it is at the edge."""
    if scene.world.volume:
        low, high = scene.box + (np.ptp(scene.box, axis=0).max() / 4 + 1) * np.array([[-1], [1]])
        shape = Grids({}, box_matrix(low, high - low))
        yield Medium(0, shape, np.eye(FIXED_COLUMNS, 4, dtype=np.float32)), scene.world.volume
    for medium in scene.media:
        if abs(np.linalg.det(medium.record[:3, :3] @ _to_object(medium.shape)[:3, :3])) > 1e-30:
            yield medium, scene.volumes[medium.material]


def _key(medium: Medium, tree: ShaderTree, count: int) -> Hashable:
    shape = medium.shape
    name = shape.digest if isinstance(shape, Mesh) else shape if shape.values else shape.to_object.tobytes()
    return name, tree.signature, count, Dependence.PLACE in tree.depends and medium.record.tobytes()


def _to_object(shape: Mesh | Grids) -> np.ndarray:
    if isinstance(shape, Grids):
        return shape.to_object
    return box_matrix(shape.box[0], shape.box[1] - shape.box[0])


def _attribute(shape: Mesh | Grids, item: Attribute, size: np.ndarray) -> np.ndarray:
    values = np.zeros((*size[::-1], 4), np.float32)
    if item.kind == "GENERATED":
        values[..., :3] = (np.moveaxis(np.indices(size[::-1].tolist()), 0, 3)[..., ::-1] + 0.5) / size
    return shape.values.get(item.name, values) if isinstance(shape, Grids) else values


def _gathered(placed: Sequence[tuple[Medium, _Baked]], *, has_endless: bool) -> Media:
    table, corners = np.zeros((len(placed), MEDIUM_TEXELS, 4), np.float32), []
    blocks = [
        np.zeros((3, -(-len(placed) * MEDIUM_TEXELS // MEDIA_ATLAS_WIDTH), MEDIA_ATLAS_WIDTH, 4), np.float32)
    ]
    for number, (medium, (to_object, voxels)) in enumerate(placed):
        to_world = np.vstack([medium.record[:3], (0, 0, 0, 1)]) @ to_object
        depth, height, width = voxels.shape[1:4]
        columns = min(MEDIA_ATLAS_WIDTH // width, depth)
        table[number, :3], table[number, 3] = np.linalg.inv(to_world)[:3], (width, height, depth, columns)
        table[number, 4, :2] = sum(block.shape[1] for block in blocks), has_endless and not number
        gains = medium.density_scale * np.array([1, 1, medium.glows], np.float32)
        block = np.array([as_atlas(part * gain, columns) for part, gain in zip(voxels, gains, strict=True)])
        blocks.append(np.pad(block, ((0, 0), (0, 0), (0, MEDIA_ATLAS_WIDTH - block.shape[2]), (0, 0))))
        corners.append(box_corners(_UNIT_BOX) @ to_world[:3, :3].T + to_world[:3, 3])
    atlas = np.concatenate(blocks, axis=1)
    if atlas.shape[1] > textures.max_size():
        raise RenderError(
            f"The scene's {len(placed):,} volumes have too many voxels for the GPU's largest texture"
        )
    atlas[0].reshape(-1, 4)[: table.size // 4] = table.reshape(-1, 4)
    extinction, scattering, emission = map(textures.from_array, atlas)
    endless = placed[0][1].voxels[::2, ..., :3].mean(axis=(1, 2, 3)) if has_endless else None
    return Media((extinction, scattering, emission), np.array(corners), endless, bool(atlas[1].any()))


def as_atlas(voxels: np.ndarray, columns: int) -> np.ndarray:
    """The slices side by side, in rows of so many."""
    _, height, width, channels = voxels.shape
    rows = np.pad(voxels, ((0, -len(voxels) % columns), (0, 0), (0, 0), (0, 0))).reshape(
        -1, columns, height, width, channels
    )
    return rows.transpose(0, 2, 1, 3, 4).reshape(-1, columns * width, channels)
