"""A camera reduced to numbers. Shadow maps and voxel grids are drawn through one too."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from .panorama import Panorama

if TYPE_CHECKING:
    from mathutils import Vector

Vector2 = tuple[float, float]
Vector3 = tuple[float, float, float]


class Rect(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    @property
    def size(self) -> tuple[int, int]:
        return self.width, self.height

    @property
    def area(self) -> int:
        return self.width * self.height

    @property
    def corners(self) -> tuple[int, int, int, int]:
        """Its first pixel and its last."""
        return self.x, self.y, self.x + self.width - 1, self.y + self.height - 1

    @property
    def slices(self) -> tuple[slice, slice]:
        """Its rows and columns in an array."""
        return slice(self.y, self.y + self.height), slice(self.x, self.x + self.width)

    @property
    def at_origin(self) -> "Rect":
        return Rect(0, 0, *self.size)

    def moved(self, x: int, y: int) -> "Rect":
        return self._replace(x=self.x + x, y=self.y + y)

    def snapped(self, step: int, anchor: "Rect") -> "Rect":
        """Grown to the left and down, until its corner is a whole number of steps from the anchor's."""
        x, y = (self.x - anchor.x) % step, (self.y - anchor.y) % step
        return Rect(self.x - x, self.y - y, self.width + x, self.height + y)

    def grown(self, x: int, y: int) -> "Rect":
        return Rect(self.x - x, self.y - y, self.width + 2 * x, self.height + 2 * y)

    def coarser(self, pixel_size: int) -> "Rect":
        """The larger pixels that cover it."""
        left, bottom, right, top = (corner // pixel_size for corner in self.corners)
        return Rect(left, bottom, right - left + 1, top - bottom + 1)

    def within(self, other: "Rect") -> "Rect":
        x, y = max(self.x, other.x), max(self.y, other.y)
        right = min(self.x + self.width, other.x + other.width)
        top = min(self.y + self.height, other.y + other.height)
        return Rect(x, y, max(right - x, 0), max(top - y, 0))


class Lens(NamedTuple):
    focus_distance: float
    radius: Vector2
    blades: int
    rotation: float


class EyeUniforms(NamedTuple):
    """What a shader's positions are relative to."""

    eye: Vector3
    eye_remainder: Vector3  # what a 32-bit float drops of it

    @classmethod
    def at(cls, eye: Vector3) -> Self:
        return cls(eye, as_vector(np.array(eye) - np.array(eye, np.float32)))


class ViewUniforms(NamedTuple):
    """The values that ``shaders/lib/view.glsl`` declares."""

    eye: Vector3
    eye_remainder: Vector3
    to_view: np.ndarray
    view_size: tuple[int, int]
    image_plane: tuple[float, float, float, float]
    orthographic: float


@dataclass(frozen=True)
class View:
    """Looks down its −Z axis. The image plane lies at depth 1, or anywhere for an orthographic view."""

    eye: Vector3
    axes: tuple[Vector3, Vector3, Vector3]  # right, up and back, in world space
    orthographic: bool
    size: tuple[int, int]
    corner: Vector2  # the lower left corner on the image plane
    pixel: Vector2  # one pixel's size on the image plane
    near: float
    far: float
    lens: Lens | None = None
    panorama: Panorama | None = None  # of such a camera, which is drawn as several planar views
    ranges: Vector2 | None = None  # of such a view: the distances from the eye at which it is clipped
    frame_share: float = 1.0  # its width in pixels over the whole picture's, which sets its share of the rays

    @classmethod
    def square(
        cls,
        eye: ArrayLike,
        axes: np.ndarray,
        size: int,
        half_width: float,
        depths: Vector2,
        orthographic: bool,
    ) -> Self:
        step = 2 * half_width / size
        right, up, back = (as_vector(axis) for axis in axes)
        return cls(
            as_vector(eye), (right, up, back), orthographic, (size, size), (-half_width, -half_width),
            (step, step), float(depths[0]), float(depths[1]),
        )  # fmt: skip

    @cached_property
    def to_view(self) -> np.ndarray:
        """The rotation from world space to view space."""
        return np.array(self.axes)

    @property
    def rect(self) -> Rect:
        return Rect(0, 0, *self.size)

    @cached_property
    def extent(self) -> np.ndarray:
        """The lower left and upper right corners on the image plane."""
        (x, y), (width, height) = self.corner, self.size
        return np.array([(x, y), (x + width * self.pixel[0], y + height * self.pixel[1])])

    def window(self, rect: Rect) -> Self:
        return replace(self.shifted(rect.x, rect.y), size=rect.size)

    def coarser(self, pixel_size: int) -> Self:
        pixel = (self.pixel[0] * pixel_size, self.pixel[1] * pixel_size)
        size, share = self.rect.coarser(pixel_size).size, self.frame_share / pixel_size
        return replace(self, size=size, pixel=pixel, frame_share=share)

    def shifted(self, x: float, y: float) -> Self:
        return replace(self, corner=(self.corner[0] + x * self.pixel[0], self.corner[1] + y * self.pixel[1]))

    def through_lens(self, x: float, y: float) -> Self:
        """Look from a point on the lens, keeping the plane of focus in place."""
        assert self.lens is not None
        if self.orthographic:
            return self._tilted_about_focus(x, y, self.lens.focus_distance)
        eye = self.eye + np.array([x, y, 0.0]) @ self.to_view
        focus = self.lens.focus_distance
        return replace(
            self, eye=as_vector(eye), corner=(self.corner[0] - x / focus, self.corner[1] - y / focus)
        )

    def _tilted_about_focus(self, x: float, y: float, focus: float) -> Self:
        back = unit(np.array([x, y, focus]))
        right = unit(np.cross((0.0, 1.0, 0.0), back))
        axes = np.array([right, np.cross(back, right), back]) @ self.to_view
        eye = self.eye + (axes[2] - self.to_view[2]) * focus
        return replace(
            self, eye=as_vector(eye), axes=(as_vector(axes[0]), as_vector(axes[1]), as_vector(axes[2]))
        )

    def spread_at(self, depths: np.ndarray) -> np.ndarray:
        """How much wider than the image plane the view is at each depth."""
        return np.ones_like(depths) if self.orthographic else depths

    def points_at(self, pixels: np.ndarray, depths: np.ndarray) -> np.ndarray:
        """In world space."""
        across = (pixels * self.pixel + self.corner) * self.spread_at(depths)[:, None]
        return np.asarray(self.eye + np.column_stack([across, -depths]) @ self.to_view)

    def slice_corners(self, near: float, far: float) -> np.ndarray:
        """The eight world-space corners of the frustum between two depths."""
        (left, bottom), (right, top) = self.extent.tolist()
        plane = np.array([(left, bottom), (right, bottom), (left, top), (right, top)])
        corners = [(*(xy if self.orthographic else xy * d), -d) for d in (near, far) for xy in plane]
        return self.eye + np.array(corners) @ self.to_view

    def depth_ranges(self, boxes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The least and greatest depth of each world-space box, given as (low, high) corners."""
        depth = (self.eye - (boxes[:, 0] + boxes[:, 1]) / 2) @ self.to_view[2]
        reach = (boxes[:, 1] - boxes[:, 0]) @ np.abs(self.to_view[2]) / 2
        return depth - reach, depth + reach

    def sees(self, boxes: np.ndarray) -> np.ndarray:
        """Which world-space boxes may reach into the frustum."""
        (left, bottom), (right, top) = self.extent.tolist()
        sides = [(1, 0, -left), (-1, 0, right), (0, 1, -bottom), (0, -1, top)]
        flat = float(self.orthographic)
        planes = np.array(
            [(x, y, (flat - 1) * edge, flat * edge) for x, y, edge in sides]
            + [(0, 0, -1, -self.near), (0, 0, 1, self.far)]
        )
        normals = planes[:, :3] @ self.to_view
        centres = (boxes[:, 0] + boxes[:, 1]) / 2 - self.eye
        halves = (boxes[:, 1] - boxes[:, 0]) * 0.5001
        return np.all(centres @ normals.T + halves @ np.abs(normals).T + planes[:, 3] >= 0, axis=1)

    def projection(self) -> np.ndarray:
        (left, bottom), (right, top) = self.extent.tolist()
        width, height, near, far = right - left, top - bottom, self.near, self.far
        matrix = np.diag([2 / width, 2 / height, 0.0, 0.0])
        if self.orthographic:
            matrix[:, 3] = -(right + left) / width, -(top + bottom) / height, -(far + near) / (far - near), 1
            matrix[2, 2] = -2 / (far - near)
        else:
            matrix[:, 2] = (right + left) / width, (top + bottom) / height, -(far + near) / (far - near), -1
            matrix[2, 3] = -2 * far * near / (far - near)
        return matrix

    @cached_property
    def uniforms(self) -> ViewUniforms:
        plane = (*self.pixel, *self.corner)
        return ViewUniforms(
            *EyeUniforms.at(self.eye), self.to_view, self.size, plane, float(self.orthographic)
        )


def as_vector(values: "ArrayLike | Vector") -> Vector3:
    x, y, z = np.asarray(values, float)[:3].tolist()
    return x, y, z


def unit(vector: np.ndarray) -> np.ndarray:
    return vector / np.linalg.norm(vector)


def axes_facing(back: ArrayLike) -> np.ndarray:
    """Right, up and back axes for a view whose back axis is given."""
    axis = unit(np.asarray(back, float))
    right = unit(np.cross((0.0, 0.0, 1.0) if abs(axis[2]) < 0.999 else (0.0, 1.0, 0.0), axis))
    return np.array([right, np.cross(axis, right), axis])


# For a node tree that is run without a camera.
NO_CAMERA = View.square((0, 0, 0), axes_facing((0, 0, 1)), 1, 1.0, (0.1, 1.0), orthographic=False)


def box_matrix(low: np.ndarray, size: np.ndarray) -> np.ndarray:
    """From the unit cube to a box."""
    return np.vstack([np.column_stack([np.diag(size), low]), (0, 0, 0, 1)])


def box_corners(box: np.ndarray) -> np.ndarray:
    return np.array([(x, y, z) for x in box[:, 0] for y in box[:, 1] for z in box[:, 2]], float)


def enclosing_box(boxes: np.ndarray) -> np.ndarray:
    return np.array([boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)], float)


def group_boxes(records: np.ndarray, local_boxes: np.ndarray, firsts: np.ndarray) -> np.ndarray:
    """In the world, around the instances from each of `firsts` to the next."""
    if not len(firsts):
        return np.zeros((0, 2, 3))
    linear = records[:, :3, :3].astype(float)
    centres = np.einsum("nij,nj->ni", linear, (local_boxes[:, 0] + local_boxes[:, 1]) / 2) + records[:, :3, 3]
    halves = np.einsum("nij,nj->ni", np.abs(linear), (local_boxes[:, 1] - local_boxes[:, 0]) / 2)
    return np.stack(
        [np.minimum.reduceat(centres - halves, firsts), np.maximum.reduceat(centres + halves, firsts)], 1
    )
