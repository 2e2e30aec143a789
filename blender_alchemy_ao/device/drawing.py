"""The few drawing operations that the passes are made of."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import gpu
import numpy as np

from . import textures
from .programs import Program, Programs
from .textures import Targets, Texture
from .timing import Stopwatch

ADD = "ADDITIVE_PREMULT"  # the mode that adds alpha as well as colour
_NOTHING = (0.0, 0.0, 0.0, 0.0)


class Mask(NamedTuple):
    """The pixels that a pass runs on: those of `area` where `depth` is short of the far plane.

    The depth test spares their work on any device; a software rasteriser runs on past a discard.
    """

    depth: Texture = None
    area: Iterable[int] | None = None
    inverted: bool = False  # those on the far plane instead

    @property
    def test(self) -> str:
        return "NONE" if self.depth is None else "EQUAL" if self.inverted else "GREATER"


def vertex_buffer(name: str, values: np.ndarray) -> Any:
    layout: Any = gpu.types.GPUVertFormat()
    layout.attr_add(id=name, comp_type="F32", len=values.shape[1], fetch_mode="FLOAT")
    buffer: Any = gpu.types.GPUVertBuf(layout, len(values))  # type: ignore[call-arg]
    buffer.attr_fill(name, np.ascontiguousarray(values, np.float32))
    return buffer


def index_buffer(triangles: np.ndarray) -> Any:
    return gpu.types.GPUIndexBuf(type="TRIS", seq=np.ascontiguousarray(triangles, np.int32))  # type: ignore[call-arg]


def batch(buffers: Sequence[Any], indices: Any = None, kind: str = "TRIS") -> Any:
    extra = {} if indices is None else {"elem": indices}
    result = gpu.types.GPUBatch(type=kind, buf=buffers[0], **extra)  # type: ignore[call-arg]
    for buffer in buffers[1:]:
        result.vertbuf_add(buffer)
    return result


@contextmanager
def state(blend: Any = "NONE", depth_test: Any = "NONE") -> Iterator[None]:
    """Set the blend and depth state, and put back what was there."""
    before: Any = gpu.state.blend_get(), gpu.state.depth_test_get(), gpu.state.depth_mask_get()
    gpu.state.blend_set(blend)
    gpu.state.depth_test_set(depth_test)
    gpu.state.depth_mask_set(depth_test in ("LESS", "ALWAYS"))
    try:
        yield
    finally:
        gpu.state.blend_set(before[0])
        gpu.state.depth_test_set(before[1])
        gpu.state.depth_mask_set(before[2])


@contextmanager
def drawing_to(
    colors: Sequence[Texture],
    depth: Texture = None,
    *,
    area: Iterable[int] | None = None,
) -> Iterator[Any]:
    """Bind textures as the target, or an `area` (x, y, width, height) of them.

    A framebuffer belongs to one context, so none is kept.
    """
    slots: dict[str, Any] = {"color_slots": tuple(colors)} if colors else {}
    if depth is not None:
        slots["depth_slot"] = depth
    framebuffer: Any = gpu.types.GPUFrameBuffer(**slots)
    with framebuffer.bind():
        if area is not None:
            gpu.state.viewport_set(*area)
        yield framebuffer


def read_area(texture: Texture, area: Sequence[int]) -> np.ndarray:
    """Part of an RGBA texture as an array of shape (height, width, 4), bottom row first."""
    pixels = np.empty((area[3], area[2], 4), np.float32)
    shared = gpu.types.Buffer("FLOAT", pixels.size, pixels.reshape(-1))  # type: ignore[call-arg]
    with drawing_to([texture]) as framebuffer:
        framebuffer.read_color(*area, 4, 0, "FLOAT", data=shared)
    return pixels


def wipe(colors: Sequence[Texture], depth: Texture = None, to_depth: float = 1.0) -> None:
    values = ({"color": _NOTHING} if colors else {}) | ({} if depth is None else {"depth": to_depth})
    with drawing_to(colors, depth) as framebuffer, state(depth_test="ALWAYS"):
        framebuffer.clear(**values)


class Device:
    """One renderer's programs and targets."""

    def __init__(self, programs: Programs) -> None:
        self.programs = programs
        self.targets = Targets()
        self.stopwatch = Stopwatch()
        self.black = textures.from_array(np.zeros((1, 1, 4)))
        self._triangle = batch([vertex_buffer("corner", np.array([(-1, -1), (3, -1), (-1, 3)]))])

    def fill(
        self,
        program: Program,
        colors: Sequence[Texture],
        inputs: Mapping[str, Any],
        *,
        blend: str = "NONE",
        clear: bool = False,
        mask: Mask = Mask(),  # noqa: B008
    ) -> None:
        """Run a fragment program over the targets."""
        with (
            drawing_to(colors, mask.depth, area=mask.area) as framebuffer,
            state(blend, mask.test),
        ):
            if clear:
                framebuffer.clear(color=_NOTHING)
            self.cover(program, inputs)

    def fill_depth(
        self, program: Program, colors: Sequence[Texture], target: Mask, inputs: Mapping[str, Any]
    ) -> None:
        """Run a fragment program that writes the depth of a mask."""
        with drawing_to(colors, target.depth, area=target.area), state(depth_test="ALWAYS"):
            self.cover(program, inputs)

    def cover(self, program: Program, inputs: Mapping[str, Any]) -> None:
        """Run a fragment program over whatever is bound."""
        program.bind(inputs)
        self._triangle.draw(program.shader)

    def dispatch(self, program: Program, groups: tuple[int, int], inputs: Mapping[str, Any]) -> None:
        program.bind(inputs)
        gpu.compute.dispatch(program.shader, *groups, 1)  # type: ignore[attr-defined]
