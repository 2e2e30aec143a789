"""Says for each texel of a bake which triangle it lies on, and where."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from ...data.bake import BakeMesh, Canvas
from ...data.constants import GOLDEN_RATIO
from ...data.view import Rect, Vector2
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from .triangles import Chosen

# Up to this size, every texel has a probe of its own.
_CORNERS_ON_A_SIDE = 448
# A corner has no neighbours to be denoised with, so a vertex takes this many times a texel's rays. Where it
# has several normals, they share those, down to the least.
_RAY_FACTOR_OF_A_VERTEX, _LEAST_RAY_FACTOR = 10, 3


class Texels(ABC):
    size: tuple[int, int]
    chosen: Sequence[Chosen]
    is_image: bool  # or else neighbouring texels have nothing to do with each other
    ray_factor = 1.0
    bases: "Texels | None" = None  # the same texels on the meshes that give their tangent space

    @abstractmethod
    def draw(self, device: drawing.Device, size: tuple[int, int], rect: Rect, jitter: Vector2) -> Texture:
        """A `rect` of the whole at that `size`: the triangle's number plus 1, and two barycentric weights."""

    def reaches(self, rect: Rect) -> bool:
        return True


def jitter_of(index: int, samples: int) -> Vector2:
    """Evenly over a texel."""
    return (index + 0.5) / samples - 0.5, (0.5 + (index - (samples - 1) / 2) * GOLDEN_RATIO) % 1 - 0.5


class ImageTexels(Texels):
    is_image = True

    def __init__(self, chosen: Sequence[Chosen], canvas: Canvas) -> None:
        self.size, self.chosen = canvas.size, chosen
        self._uvs = np.concatenate([mesh.uvs[corners] for mesh, corners in chosen]) - np.array(
            canvas.corner, np.float32
        )
        self._bounds = self._uvs.min(axis=1), self._uvs.max(axis=1)

    def _triangles_in(self, size: tuple[int, int], rect: Rect) -> np.ndarray:
        low, high = np.divide(rect[:2], size), np.add(rect[:2], rect.size) / size
        return np.flatnonzero(((self._bounds[0] < high) & (self._bounds[1] > low)).all(axis=1))

    def reaches(self, rect: Rect) -> bool:
        return bool(len(self._triangles_in(self.size, rect)))

    def draw(self, device: drawing.Device, size: tuple[int, int], rect: Rect, jitter: Vector2) -> Texture:
        target, numbers = device.targets.acquire(rect.size), self._triangles_in(size, rect)
        drawing.wipe([target])
        corners = np.empty((len(numbers), 3, 4), np.float32)
        corners[..., :2], corners[..., 2], corners[..., 3] = (
            self._uvs[numbers],
            numbers[:, None] + 1,
            range(3),
        )
        program = device.programs.get("bake/texels.glsl", vertex="bake/texels.vert.glsl")
        scale, shift = 2 * np.divide(size, rect.size), -1 - 2 * np.add(rect[:2], jitter) / rect.size
        for first, count in device.pacer.shares(len(numbers), 64):
            batch = drawing.batch(
                [drawing.vertex_buffer("corner", corners[first : first + count].reshape(-1, 4))]
            )
            call = drawing.DrawCall(program, batch)
            device.draw(drawing.Framebuffer([target]), Inputs(to_clip=(*scale, *shift)), [call])
        return target


class CornerTexels(Texels):
    """A texel for each of some corners of some meshes, row by row."""

    is_image = False

    def __init__(self, meshes: Sequence[BakeMesh], places: np.ndarray, ray_factor: float) -> None:
        """`places` are indices into all the meshes' flattened triangles, one mesh after the other."""
        numbers, own = np.unique(places // 3, return_inverse=True)
        firsts = np.cumsum([0, *(len(mesh.triangles) for mesh in meshes)])
        shares = np.split(numbers, np.searchsorted(numbers, firsts[1:-1]))
        self.places, self.ray_factor = places, ray_factor
        self.chosen = [
            Chosen(mesh, mesh.triangles[share - first])
            for mesh, share, first in zip(meshes, shares, firsts, strict=False)
            if len(share)
        ]
        side = min(int(np.sqrt(len(places))) + 1, _CORNERS_ON_A_SIDE)
        self.size = side, side
        rows = np.zeros((side * side, 4), np.float32)
        rows[: len(places), :3] = np.column_stack([own + 1, places % 3 == 1, places % 3 == 2])
        self._rows = rows.reshape(side, side, 4)

    def draw(self, device: drawing.Device, size: tuple[int, int], rect: Rect, jitter: Vector2) -> Texture:
        x, y = ((rect[axis] + np.arange(rect.size[axis])) * self.size[axis] // size[axis] for axis in (0, 1))
        return textures.from_array(self._rows[y[:, None], x])


def corner_texels(meshes: Sequence[BakeMesh], corners: np.ndarray, leaders: np.ndarray) -> list[CornerTexels]:
    """For the corners that lead others, or themselves. `corners` are those of the flattened triangles."""
    places = np.full(len(leaders), -1)
    places[corners] = np.arange(len(corners))
    places = places[(leaders == np.arange(len(leaders))) & (places >= 0)]
    factor = np.clip(
        _RAY_FACTOR_OF_A_VERTEX * sum(len(mesh.positions) for mesh in meshes) / max(len(places), 1),
        _LEAST_RAY_FACTOR,
        _RAY_FACTOR_OF_A_VERTEX,
    )
    most = _CORNERS_ON_A_SIDE**2
    return [
        CornerTexels(meshes, places[first : first + most], float(factor))
        for first in range(0, len(places), most)
    ]
