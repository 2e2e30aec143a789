"""Random walks from what the camera sees. Their vertices lie where the probes' rays land, and only there.

So the far side of an opaque wall and the outside of a closed room get none, and have no light to leak.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from ...data.constants import RECORD_BITS, TRANSLUCENT_RECORD
from ...data.scene import Lobes, ShaderTree
from ...data.view import Vector3, View
from ...device import drawing
from ...device.inputs import Binding, Inputs
from ..geometry.surface_buffer import PointBuffer
from ..rays.listed_hits import ListedHits, read_list, upload_list
from .directions import from_octahedron

WORK_PER_RAY = 150
_TILES = 144  # of the frame, for path guiding
_STEPS = 4
_WALKS_PER_START, _MOST_WALKS_PER_START = 3, 16
_ENDLESS = 1e30
_MIRRORED_SHARE = 0.75  # of the walks from a mirror: they lean toward what it shows
_MIRRORED_SPREAD = 0.6  # a tight bundle would outweigh the rest of the coarse cells that it lands in
# Of a point's distance: more than a walk stops short of a surface.
_CLEARANCE = 5e-5
_SIDE_CHOICES = 19  # takes another random number from the low digits of one
# A walk's random numbers are multiples of these by its own number, so they stay when other walks change.
_PRIMES = [n for n in range(2, 200) if all(n % factor for factor in range(2, n))]
_MULTIPLIERS = np.sqrt(_PRIMES[: 8 * (_STEPS + 1)]).reshape(_STEPS + 1, 8) % 1


class ShaderKinds(NamedTuple):
    """A truth value for each shader of a ray scene."""

    sheets: np.ndarray  # light comes from behind them too
    mirrors: np.ndarray

    @classmethod
    def of(cls, trees: Sequence[ShaderTree], use_reflections: bool) -> "ShaderKinds":
        wanted = (Lobes.TRANSLUCENT | Lobes.HAIR, Lobes.MIRROR if use_reflections else Lobes.NONE)
        return cls(*(np.array([bool(tree.lobes & lobes) for tree in trees]) for lobes in wanted))


class Starts(NamedTuple):
    """The surface points that walks leave from."""

    pixels: np.ndarray  # their numbers in the prepass
    points: np.ndarray  # from the eye
    normals: np.ndarray
    is_sheet: np.ndarray  # light comes from behind them too
    reflections: np.ndarray  # of the view on a mirror, and else 0
    size: tuple[int, int]  # of the prepass


class Vertices(NamedTuple):
    hits: np.ndarray
    points: np.ndarray  # from the eye
    directions: np.ndarray  # of the rays that arrived
    ranges: np.ndarray  # their lengths
    normals: np.ndarray
    shaders: np.ndarray
    random: np.ndarray  # four numbers for each

    @property
    def listed(self) -> ListedHits:
        return ListedHits(self.hits, self.points, self.directions)

    def taken(self, chosen: np.ndarray) -> "Vertices":
        return Vertices(*(values.take(chosen, axis=0) for values in self))


class Step(NamedTuple):
    """One ray of each walk."""

    numbers: np.ndarray
    directions: np.ndarray  # in which they left
    ends: Vertices
    transmittance: np.ndarray

    @property
    def hits(self) -> np.ndarray:
        return np.asarray(self.ends.hits[:, 0] >= 0)

    def joined(self, other: "Step") -> "Step":
        return Step(
            np.concatenate([self.numbers, other.numbers]),
            np.concatenate([self.directions, other.directions]),
            Vertices(*map(np.concatenate, zip(self.ends, other.ends, strict=True))),
            np.concatenate([self.transmittance, other.transmittance]),
        )


class Walks(NamedTuple):
    vertices: Vertices  # sorted by shader
    steps: list[Step]
    tiles: np.ndarray  # that each ray of the first step left from
    landings: np.ndarray  # the vertex of each of those that hit


def tiles_of(view: View) -> tuple[int, int]:
    aspect = min(max(view.size[0] / view.size[1], 1 / _TILES), _TILES)
    return round(math.sqrt(_TILES * aspect)), round(math.sqrt(_TILES / aspect))


def prepass_view(view: View, walks: int) -> View:
    """The frame, with a pixel for each point that walks start from."""
    width, height = (
        tiles * math.ceil(math.sqrt(walks / (_WALKS_PER_START * _TILES))) for tiles in tiles_of(view)
    )
    pixel = (view.pixel[0] * view.size[0] / width, view.pixel[1] * view.size[1] / height)
    return replace(view, size=(width, height), pixel=pixel, lens=None)


def camera_starts(device: drawing.Device, query: Binding, view: View, kinds: ShaderKinds) -> Starts:
    """What a prepass view shows, through glass too."""
    pixels = np.arange(view.rect.area)
    centres = np.column_stack(np.divmod(pixels, view.size[0])[::-1]) + 0.5
    near, far = (view.points_at(centres, np.full(len(pixels), depth)) for depth in (view.near, view.far))
    reaches = np.linalg.norm(far - near, axis=1, keepdims=True)
    directions, random = (far - near) / reaches, _random(pixels, 0)
    step = _step(device, query, pixels, near - view.eye, directions, reaches, random, from_camera=True)
    seen = np.flatnonzero(step.hits)
    ends = step.ends.taken(seen)
    mirrored = ends.directions - 2 * ends.normals * (ends.directions * ends.normals).sum(
        axis=1, keepdims=True
    )
    reflections = mirrored * kinds.mirrors[ends.shaders, None]
    return Starts(seen, ends.points, ends.normals, kinds.sheets[ends.shaders], reflections, view.size)


def baked_starts(prepass: PointBuffer, eye: Vector3) -> Starts:
    """A bake's texels are seen from straight above, so their view is their normal."""
    seen = np.flatnonzero(drawing.read_numbers(prepass.maps.depth_map))
    texels = read_list(prepass.point_map, prepass.rect.area)[seen]
    normals = from_octahedron(np.column_stack(np.divmod(texels[:, 3], 4096)[::-1]) / 2047 - 1)
    is_sheet = np.zeros(len(seen), bool)
    if Lobes.TRANSLUCENT in prepass.lobes:
        tags = read_list(prepass.maps.lobes_map, prepass.rect.area)[seen].view(np.uint32) >> RECORD_BITS
        is_sheet = (tags == TRANSLUCENT_RECORD).any(axis=1)
    points = texels[:, :3] + np.subtract(prepass.eye, eye)
    return Starts(seen, points, normals, is_sheet, np.zeros_like(normals), prepass.rect.size)


def walk(
    device: drawing.Device,
    query: Binding,
    starts: Starts,
    sheets: np.ndarray,
    tiles: tuple[int, int],
    count: int,
) -> Walks:
    """About `count` rays leave the starts, and each further step has at most half as many."""

    def step_from(
        numbers: np.ndarray,
        points: np.ndarray,
        normals: np.ndarray,
        is_sheet: np.ndarray,
        step: int,
        reflections: np.ndarray | None = None,
    ) -> Step:
        random = _random(numbers, step)
        if is_sheet.any():
            points, normals = _turned_over(
                points, normals, is_sheet & (random[:, 2] * _SIDE_CHOICES % 1 < 0.5)
            )
        directions, reaches = _by_cosine(normals, random), np.full(len(numbers), _ENDLESS)
        if reflections is not None:
            chosen = reflections.any(axis=1) & (random[:, 2] < _MIRRORED_SHARE)
            mirrored = reflections[chosen] + _MIRRORED_SPREAD * directions[chosen]
            directions[chosen] = mirrored / np.linalg.norm(mirrored, axis=1, keepdims=True)
        return _step(device, query, numbers, points, directions, reaches, random, from_camera=False)

    def leave(turns: range) -> Step:
        numbers = (starts.pixels + math.prod(starts.size) * np.array(turns)[:, None]).reshape(-1)
        vectors = (starts.points, starts.normals, starts.reflections)
        points, normals, reflections = (np.tile(values, (len(turns), 1)) for values in vectors)
        return step_from(numbers, points, normals, np.tile(starts.is_sheet, len(turns)), 1, reflections)

    each = min(max(round(count / max(len(starts.pixels), 1)), 1), _MOST_WALKS_PER_START)
    first = leave(range(each))
    # In the open most walks escape, which costs little, so up to as many again are sent.
    if (landed := first.hits.sum()) and (more := round(each * min(count / landed - 1, 1))) > 0:
        first = first.joined(leave(range(each, each + more)))
    steps = [first]
    while len(steps) < _STEPS and (last := steps[-1]).hits.any():
        chances = _random(last.numbers, len(steps))[:, 3]
        goes_on = last.hits & (chances * last.hits.sum() < count >> len(steps))
        points, normals, shaders = (
            last.ends.points[goes_on],
            last.ends.normals[goes_on],
            last.ends.shaders[goes_on],
        )
        steps.append(step_from(last.numbers[goes_on], points, normals, sheets[shaders], len(steps) + 1))
    rows, columns = np.divmod(first.numbers % math.prod(starts.size), starts.size[0])
    own_tiles = rows * tiles[1] // starts.size[1] * tiles[0] + columns * tiles[0] // starts.size[0]
    ends = reduce(Step.joined, steps).ends
    landed = np.flatnonzero(ends.hits[:, 0] >= 0)
    order = np.argsort(ends.shaders[landed].astype(np.uint16), kind="stable")
    places = np.empty_like(order)
    places[order] = np.arange(len(order))
    return Walks(ends.taken(landed[order]), steps, own_tiles, places[: first.hits.sum()])


def _turned_over(
    points: np.ndarray, normals: np.ndarray, chosen: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    clearance = _CLEARANCE * (np.abs(points).max(axis=1, keepdims=True) + np.abs(points).mean())
    return points - normals * clearance * chosen[:, None], np.where(chosen[:, None], -normals, normals)


def _random(numbers: np.ndarray, step: int) -> np.ndarray:
    multiples = (numbers[:, None] + 0.5) * _MULTIPLIERS[step]
    return np.asarray(multiples - np.floor(multiples), np.float32)


def _by_cosine(normals: np.ndarray, random: np.ndarray) -> np.ndarray:
    """Toward an even point of the unit sphere that rests on the surface."""
    z, angles = 1 - 2 * random[:, 0], np.float32(math.tau) * random[:, 1]
    level = np.sqrt(1 - z * z)
    directions = 1.001 * normals + np.column_stack([level * np.cos(angles), level * np.sin(angles), z])
    return np.asarray(directions / np.linalg.norm(directions, axis=1, keepdims=True))


def _step(
    device: drawing.Device, query: Binding, numbers: np.ndarray, origins: np.ndarray, directions: np.ndarray,
    reaches: np.ndarray, random: np.ndarray, *, from_camera: bool,
) -> Step:  # fmt: skip
    origin_map = upload_list(origins, reaches)
    targets = [device.targets.acquire((origin_map.width, origin_map.height)) for _ in range(4)]
    inputs = Inputs(
        query.inputs, origin_map=origin_map, direction_map=upload_list(directions, random[:, 2]),
        from_camera=from_camera,
    )  # fmt: skip
    device.fill(device.programs.get("indirect/walk.glsl", query.flags), targets, inputs, work=WORK_PER_RAY)
    hits, points, normals, arrivals = (read_list(target, len(origins)) for target in targets)
    shaders = points[:, 3].astype(np.int32)
    ends = Vertices(
        hits, points[:, :3], arrivals[:, :3], normals[:, 3], normals[:, :3], shaders, random[:, 4:]
    )
    return Step(numbers, directions, ends, arrivals[:, 3])
