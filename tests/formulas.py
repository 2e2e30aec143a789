"""Plain NumPy versions of the AO formulas, written apart from the shaders."""

from dataclasses import dataclass

import numpy as np

from harness import building as b


@dataclass
class GBuffer:
    depth: np.ndarray
    position: np.ndarray  # in view space
    normal: np.ndarray
    focal: float  # in pixels; for an orthographic view, pixels per unit
    orthographic: bool

    @classmethod
    def from_passes(cls, passes):
        camera = b.scene().camera
        matrix = np.array(camera.matrix_world)
        orthographic = camera.data.type == "ORTHO"
        per_width = (
            1 / camera.data.ortho_scale if orthographic else camera.data.lens / camera.data.sensor_width
        )
        position = (passes["position"] - matrix[:3, 3]) @ matrix[:3, :3]
        depth = np.where(passes["depth"] < 1e9, passes["depth"], 0).astype(float)
        return cls(
            depth, position, passes["normal"] @ matrix[:3, :3], per_width * max(depth.shape), orthographic
        )

    @property
    def grid(self):
        return np.meshgrid(np.arange(self.depth.shape[1]), np.arange(self.depth.shape[0]))

    def read(self, x, y):
        """Depth and position at pixel coordinates. The depth is 0 where there is nothing."""
        height, width = self.depth.shape
        x, y = np.floor(x).astype(int), np.floor(y).astype(int)
        inside = (x >= 0) & (x < width) & (y >= 0) & (y < height)
        x, y = np.clip(x, 0, width - 1), np.clip(y, 0, height - 1)
        return self.depth[y, x] * inside, self.position[y, x]

    def project(self, point):
        scale = self.focal / (1 if self.orthographic else np.maximum(-point[..., 2], 1e-9))
        return point[..., 0] * scale + self.depth.shape[1] / 2, point[..., 1] * scale + self.depth.shape[
            0
        ] / 2


def dot(a, b):
    return (a * b).sum(axis=-1)


def shaped(g, obscurance, scale, contrast):
    return np.where(g.depth > 0, np.maximum(1 - scale * obscurance, 0) ** contrast, 1)


def hashed_angle(g):
    x, y = g.grid
    return ((30 * x) ^ y) + 10 * x * y


def alchemy(g, radius, taps, falloff, bias):
    x, y = g.grid
    reach = radius * g.focal / (1 if g.orthographic else np.maximum(g.depth, 1e-9))
    c, total = falloff * radius, 0
    for i in range(taps):
        alpha = (i + 0.5) / taps
        theta = 2 * np.pi * alpha * (7 * taps / 9) + hashed_angle(g)
        depth, point = g.read(
            x + 0.5 + alpha * reach * np.cos(theta), y + 0.5 + alpha * reach * np.sin(theta)
        )
        omega = point - g.position
        within = (depth > 0) & (dot(omega, omega) <= radius**2)
        total += (
            within * np.maximum(dot(g.normal, omega) - bias * depth, 0) / np.maximum(c * c, dot(omega, omega))
        )
    return 2 * np.pi * c / taps * total


def hemisphere(g, radius, bias, taps, volume):
    """With many random points, so that it is the mean that a shader's own pattern must converge to."""
    random = np.random.default_rng(1)
    blocked = weights = 0
    for _ in range(taps):
        direction = random.normal(size=g.normal.shape)
        direction /= np.linalg.norm(direction, axis=-1, keepdims=True)
        if volume:
            direction += g.normal
            direction *= (random.random(g.depth.shape) / np.linalg.norm(direction, axis=-1))[..., None]
        else:
            direction *= np.sign(dot(direction, g.normal))[..., None]
        point = g.position + radius * direction
        depth, _ = g.read(*g.project(point))
        behind = -point[..., 2] - depth - bias * depth
        weight = 1 if volume else dot(direction, g.normal)
        blocked += weight * ((depth > 0) & (behind > 0) & (behind < (5 * radius if volume else np.inf)))
        weights += weight
    return blocked / np.maximum(weights, 1e-9)


def blur(g, values, axis, kind, reach, radius, variance):
    x, y = g.grid
    total = weights = 0
    for offset in range(-reach, reach + 1):
        depth, _ = g.read(x + offset * (axis == 1), y + offset * (axis == 0))
        alike = dot(np.roll(g.normal, -offset, axis), g.normal)
        if kind == "GAUSSIAN":
            v = variance * radius**2
            closeness = np.exp(-((depth - g.depth) ** 2) / (2 * v)) / np.sqrt(2 * np.pi * v)
            weight = np.exp(-(offset**2) / (2 * (reach / 2) ** 2)) * np.maximum(alike, 0) * closeness
        else:
            weight = ((alike + 1) / 2) ** 10 * (1 + np.abs(depth - g.depth) / (radius / 10)) ** -2
        total += weight * (depth > 0) * np.roll(values, -offset, axis)
        weights += weight * (depth > 0)
    return np.where(g.depth > 0, total / np.maximum(weights, 1e-300), 1)


def horizon_search(g, radius, azimuths, bias):
    """1 - V under the highest point within the radius, found by looking at every pixel along each azimuth."""
    x, y = g.grid
    view = np.array([0, 0, 1.0]) if g.orthographic else -g.position
    view = view / np.maximum(np.linalg.norm(view, axis=-1, keepdims=True), 1e-9)
    total = 0
    for angle in 2 * np.pi * (np.arange(azimuths) + 0.25) / azimuths:
        highest = 0
        for step in range(1, int(np.hypot(*g.depth.shape))):
            depth, point = g.read(x + 0.5 + step * np.cos(angle), y + 0.5 + step * np.sin(angle))
            omega = point - g.position - bias * depth[..., None] * g.normal
            counts = (depth > 0) & (dot(omega, omega) <= radius**2) & (dot(omega, g.normal) > 0)
            highest = np.maximum(highest, counts * _sky_under(omega, g.normal, view))
        total += highest
    return 2 * total / azimuths


def _sky_under(omega, normal, view):
    """The integral of sin t (N·direction) dt from a point to the ground, with t measured from the view."""
    side = omega - dot(omega, view)[..., None] * view
    width = np.maximum(np.linalg.norm(side, axis=-1), 1e-9)
    up, across = dot(normal, view), dot(normal, side) / width

    def primitive(t):
        return up * np.sin(t) ** 2 / 2 + across * (t / 2 - np.sin(2 * t) / 4)

    return primitive(np.arctan2(across, up) + np.pi / 2) - primitive(np.arctan2(width, dot(omega, view)))
