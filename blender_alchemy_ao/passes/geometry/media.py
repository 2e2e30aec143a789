"""Bakes each volume's tree into voxels, which any pass can march through."""

from collections.abc import Hashable, Iterator

import numpy as np

from ...counters import work
from ...data import sparse
from ...data.constants import FIXED_COLUMNS, ITEM_ROW_BITS, VERTEX_ROW_BITS
from ...data.scene import Attribute, Dependence, GridPiece, Grids, Medium, Mesh, SceneData, ShaderTree
from ...data.shot import CameraInputs
from ...data.view import NO_CAMERA, box_matrix
from ...device import drawing, textures
from ...device.inputs import Inputs
from .filling import filled_share, is_box, touched
from .media_atlas import Baked, Media, check_count, gathered
from .scene_buffers import listed_attributes, tree_inputs

_VOXELS = 1 << 20  # for all media together that are not grids
_FEWEST_VOXELS = 1 << 12
_SHORTEST_SIDE, _LONGEST_SIDE = 4, 512
_WORK_PER_VOXEL = 96
_UNIT_BOX = np.array([(0, 0, 0), (1, 1, 1)], float)
_EVEN = Dependence.RAY_KIND | Dependence.RAY_DEPTH
_NARROWINGS = 3
_WORTH_BAKING_AGAIN = 3  # times as fine
_NEGLIGIBLE = 0.002  # an optical depth, or a radiance


class MediaPass:
    def __init__(self, device: drawing.Device) -> None:
        self._device = device
        self._baked: dict[Hashable, list[Baked]] = {}
        self._latest: tuple[object, Media | None] = None, None

    @property
    def bytes(self) -> int:
        return 2 * sum(piece.voxels.nbytes for pieces in self._baked.values() for piece in pieces)

    def prepare(self, scene: SceneData) -> Media | None:
        check_count(len(scene.media))
        found = list(_filled(scene))
        keys = [_key(*item, len(found)) for item in found]
        looks = [(medium.record.tobytes(), medium.density_scale, medium.glows) for medium, _ in found]
        if (key := (keys, looks)) != self._latest[0]:
            known, self._baked, self._latest = self._baked, {}, (None, None)
            for name, (medium, tree) in zip(keys, found, strict=True):
                if name not in self._baked:
                    baker = _Baker(self._device, medium, tree)
                    self._baked[name] = known.get(name) or baker.pieces(_VOXELS / len(found))
            placed = [
                (item[0], piece)
                for name, item in zip(keys, found, strict=True)
                for piece in self._baked[name]
            ]
            self._latest = key, gathered(placed, has_endless=bool(scene.world.volume)) if placed else None
        return self._latest[1]


class _Baker:
    """Its boxes lie in the unit cube that the medium's shape fills."""

    def __init__(self, device: drawing.Device, medium: Medium, tree: ShaderTree) -> None:
        self._device, self._medium, self._tree = device, medium, tree
        self._to_object = _to_object(medium.shape)
        self._sides = np.linalg.norm(medium.record[:3, :3] @ self._to_object[:3, :3], axis=0)

    def pieces(self, voxels: float) -> list[Baked]:
        work["media"] += 1
        shape = self._medium.shape
        if isinstance(shape, Grids) and shape.pieces:
            return [Baked(self._within(piece.box), self._run(piece, piece.size)) for piece in shape.pieces]
        hollow = shape if isinstance(shape, Mesh) and not is_box(shape) else None
        if not hollow and self._tree.depends in _EVEN:
            return [Baked(self._to_object, self._run(GridPiece(_UNIT_BOX, {}), np.ones(3, int)))]
        return list(self._fitted(_UNIT_BOX, hollow, voxels, _NARROWINGS * isinstance(shape, Mesh)))

    def _fitted(
        self, box: np.ndarray, hollow: Mesh | None, budget: float, narrowings: int
    ) -> Iterator[Baked]:
        """A first bake shows where the fog is, and along which axes it changes. The voxels go there."""
        sides, budget = self._sides * np.ptp(box, axis=0), max(budget, _FEWEST_VOXELS)
        size = _size_for(sides, budget, shortest=budget ** (1 / 3) / 3)
        voxels = self._run(GridPiece(box, {}), size)
        share = filled_share(hollow, box, size) if hollow else np.ones(1, np.float32)
        strength = voxels[::2, ..., :3].max(axis=(0, -1)) * np.linalg.norm(sides)
        is_occupied = _grown(strength > _NEGLIGIBLE) & (
            _grown((share > 0) | touched(hollow, box, size)) if hollow else True
        )
        if narrowings and 0 < _WORTH_BAKING_AGAIN * np.count_nonzero(is_occupied) < size.prod():
            parts = sparse.tight_boxes(sparse.Marked(np.argwhere(is_occupied)[:, ::-1]))
            if _WORTH_BAKING_AGAIN * sparse.volume_of(parts) < size.prod():
                for part in parts:
                    inner = box[0] + part / size * np.ptp(box, axis=0)
                    yield from self._fitted(
                        inner, hollow, budget / len(parts), (narrowings - 1) * (len(parts) < 16)
                    )
                return
        changes = [np.abs(np.diff(strength * share, axis=2 - axis)).mean() * size[axis] for axis in range(3)]
        if (
            max(changes)
            and ((better := _size_for(np.array(changes), budget)) > _WORTH_BAKING_AGAIN * size).any()
        ):
            voxels = self._run(GridPiece(box, {}), better)
            share = filled_share(hollow, box, better) if hollow else share
        yield Baked(self._within(box), voxels * share[..., None])

    def _within(self, box: np.ndarray) -> np.ndarray:
        return np.asarray(self._to_object @ box_matrix(box[0], box[1] - box[0]))

    def _run(self, piece: GridPiece, size: np.ndarray) -> np.ndarray:
        device, tree = self._device, self._tree
        values = [_attribute(piece, item, size) for item in tree.attributes]
        texels = np.stack(values, axis=3).reshape(-1, 4) if values else None
        inputs = Inputs(
            CameraInputs(), NO_CAMERA.uniforms, tree_inputs(tree), attributes=len(values), size=size,
            grid_map=device.black if texels is None else textures.from_list(texels, ITEM_ROW_BITS),
            record_map=textures.from_array(self._medium.record[None]), to_object=self._within(piece.box),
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
        return voxels.reshape(3, *size[::-1], 4)


def _size_for(shares: np.ndarray, voxels: float, shortest: float = _SHORTEST_SIDE) -> np.ndarray:
    """Of a grid with about so many, whose sides are in proportion as far as they may be."""
    size = np.maximum(shares / shares.max(), 1e-6)
    for _ in range(8):
        size = np.clip(size * (voxels / size.prod()) ** (1 / 3), shortest, _LONGEST_SIDE)
    return np.asarray(size.round(), int)


def _grown(marks: np.ndarray) -> np.ndarray:
    """By one voxel, since only their centres were looked at."""
    for axis in range(3):
        rows = np.moveaxis(marks, axis, 0)
        rows[1:] |= rows[:-1]
        rows[:-1] |= rows[1:]
    return marks


def _filled(scene: SceneData) -> Iterator[tuple[Medium, ShaderTree]]:
    """The world's comes first. Past the scene's box it stays as it is at the edge."""
    if scene.world.volume:
        low, high = scene.box + (np.ptp(scene.box, axis=0).max() / 4 + 1) * np.array([[-1], [1]])
        shape = Grids(box_matrix(low, high - low))
        yield Medium(0, shape, np.eye(FIXED_COLUMNS, 4, dtype=np.float32)), scene.world.volume
    for medium in scene.media:
        if abs(np.linalg.det(medium.record[:3, :3] @ _to_object(medium.shape)[:3, :3])) > 1e-30:
            yield medium, scene.volumes[medium.material]


def _key(medium: Medium, tree: ShaderTree, count: int) -> Hashable:
    shape = medium.shape
    name = shape.digest if isinstance(shape, Mesh) else shape if shape.pieces else shape.to_object.tobytes()
    return name, tree.signature, count, Dependence.PLACE in tree.depends and medium.record.tobytes()


def _to_object(shape: Mesh | Grids) -> np.ndarray:
    if isinstance(shape, Grids):
        return shape.to_object
    return box_matrix(shape.box[0], shape.box[1] - shape.box[0])


def _attribute(piece: GridPiece, item: Attribute, size: np.ndarray) -> np.ndarray:
    values = np.zeros((*size[::-1], 4), np.float32)
    if item.kind == "GENERATED":
        places = (np.moveaxis(np.indices(size[::-1].tolist()), 0, 3)[..., ::-1] + 0.5) / size
        values[..., :3] = piece.box[0] + places * np.ptp(piece.box, axis=0)
    return piece.values.get(item.name, values)
