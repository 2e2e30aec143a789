"""The few drawing operations that the passes are made of."""

import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import gpu
import numpy as np
from gpu.types import GPUBatch, GPUIndexBuf, GPUVertBuf

from .. import counters
from ..data.constants import COMPUTE_GROUP_SIZE
from ..errors import ContextLostError
from . import textures
from .binding import bound
from .handover import freed_in_a_context, gpu_step
from .inputs import Inputs
from .pacing import Pacer
from .programs import Program, Programs
from .targets import TargetPool
from .textures import Texture
from .timing import Stopwatch

ADD = "ADDITIVE_PREMULT"  # the mode that adds alpha as well as colour
_NOTHING = (0.0, 0.0, 0.0, 0.0)
_PLAIN_WORK = 16
_CHANNELS = {"R32F": 1, "RG32F": 2}
_UNREAD = 0x7FC0DEAD  # a NaN that no shader makes
# Of the processor's time, which a driver also spends on compiling a program for its first draw.
_STEP_SECONDS = 0.1

Area = tuple[int, int, int, int]  # x, y, width, height


class Mask(NamedTuple):
    """The pixels that a pass runs on: those of `area` where `depth` is short of the far plane.

    The depth test spares their work on any device; a software rasteriser runs on past a discard.
    """

    depth: Texture | None = None
    area: Area | None = None
    inverted: bool = False  # those on the far plane instead
    level: int | None = None  # or those of this level. The program needs ``lib/leveled.vert.glsl``

    @property
    def test(self) -> str:
        return "NONE" if self.depth is None else "EQUAL" if self.inverted or self.level else "GREATER"


class Framebuffer(NamedTuple):
    """Where triangles are drawn. With a `depth`, the nearest is kept."""

    colors: Sequence[Texture]
    depth: Texture | None = None
    area: Area | None = None
    blend: str = "NONE"


class DrawCall(NamedTuple):
    program: Program
    batch: GPUBatch
    instances: int = 1
    work: float = _PLAIN_WORK  # of each instance
    resources: Inputs | None = None  # the textures and buffers that are not the same for all calls
    first_instance: int | None = None  # these two are push constants. With the first, the call can be split
    object_bits: int = 0


def vertex_buffer(name: str, values: np.ndarray) -> GPUVertBuf:
    layout: Any = gpu.types.GPUVertFormat()
    layout.attr_add(id=name, comp_type="F32", len=values.shape[1], fetch_mode="FLOAT")
    buffer: Any = gpu.types.GPUVertBuf(layout, len(values))  # type: ignore[call-arg]
    buffer.attr_fill(name, np.ascontiguousarray(values, np.float32))
    return freed_in_a_context(buffer)


def index_buffer(triangles: np.ndarray) -> GPUIndexBuf:
    indices = np.ascontiguousarray(triangles, np.int32)
    return freed_in_a_context(gpu.types.GPUIndexBuf(type="TRIS", seq=indices))  # type: ignore[call-arg]


def batch(buffers: Sequence[GPUVertBuf], indices: GPUIndexBuf | None = None, kind: str = "TRIS") -> GPUBatch:
    extra = {} if indices is None else {"elem": indices}
    result = gpu.types.GPUBatch(type=kind, buf=buffers[0], **extra)  # type: ignore[call-arg]
    for buffer in buffers[1:]:
        result.vertbuf_add(buffer)
    return freed_in_a_context(result)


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
    depth: Texture | None = None,
    *,
    area: Area | None = None,
) -> Iterator[Any]:
    """Bind textures as the target, or an `area` of them.

    A framebuffer belongs to one context, so none is kept.
    """
    slots: dict[str, Any] = {"color_slots": tuple(map(textures.native, colors))} if colors else {}
    if depth is not None:
        slots["depth_slot"] = textures.native(depth)
    framebuffer: Any = gpu.types.GPUFrameBuffer(**slots)
    with bound(framebuffer):
        if area is not None:
            gpu.state.viewport_set(*area)
        yield framebuffer


@gpu_step
def read_area(texture: Texture, area: Area) -> np.ndarray:
    """Part of a float texture as an array of shape (height, width, channels), bottom row first."""
    # Vulkan writes the channels that the texture has, however many are asked for.
    channels = _CHANNELS.get(texture.format, 4)
    pixels = np.empty((area[3], area[2], channels), np.float32)
    counters.work["bytes_read_back"] += pixels.nbytes
    shared = gpu.types.Buffer("FLOAT", pixels.size, pixels.reshape(-1))  # type: ignore[call-arg]
    last = pixels.reshape(-1).view(np.uint32)[-1:]
    last[:] = _UNREAD
    with drawing_to([texture]) as framebuffer:
        framebuffer.read_color(*area, channels, 0, "FLOAT", data=shared)
    if _UNREAD in last:
        raise ContextLostError
    return pixels


def read_whole(texture: Texture) -> np.ndarray:
    return read_area(texture, (0, 0, texture.width, texture.height))


def read_numbers(texture: Texture) -> np.ndarray:
    """An R32F texture as an array of shape (height, width), bottom row first."""
    return read_whole(texture)[..., 0]


@gpu_step
def wipe(colors: Sequence[Texture], depth: Texture | None = None, to_depth: float = 1.0) -> None:
    values = ({"color": _NOTHING} if colors else {}) | ({} if depth is None else {"depth": to_depth})
    with drawing_to(colors, depth) as framebuffer, state(depth_test="ALWAYS"):
        framebuffer.clear(**values)


class Device:
    """One renderer's programs and targets."""

    def __init__(self, programs: Programs) -> None:
        self.programs = programs
        self.targets = TargetPool()
        self.stopwatch = Stopwatch()
        self.pacer = Pacer()
        self.black = textures.from_array(np.zeros((1, 1, 4)))
        self._triangle = batch([vertex_buffer("corner", np.array([(-1, -1), (3, -1), (-1, 3)]))])

    @contextmanager
    def scratch_targets(self) -> Iterator[None]:
        """Within the block, targets lie outside the frame's budget, and are freed once nothing holds them."""
        kept, self.targets = self.targets, TargetPool()
        try:
            yield
        finally:
            self.targets = kept

    def fill(
        self,
        program: Program,
        colors: Sequence[Texture],
        inputs: Inputs,
        *,
        blend: str = "NONE",
        clear: bool = False,
        mask: Mask = Mask(),  # noqa: B008
        work: float = _PLAIN_WORK,
    ) -> None:
        """Run a fragment program over the targets, in bands if its `work` per pixel makes it long."""
        if clear:
            wipe(colors)
        self._fill(program, Framebuffer(colors, mask.depth, mask.area, blend), mask.test, inputs, work)

    def fill_depth(self, program: Program, colors: Sequence[Texture], target: Mask, inputs: Inputs) -> None:
        """Run a fragment program that writes the depth of a mask."""
        self._fill(program, Framebuffer(colors, target.depth, target.area), "ALWAYS", inputs, _PLAIN_WORK)

    def cover(self, program: Program, inputs: Inputs) -> None:
        """Run a fragment program over whatever is bound."""
        program.bind(inputs)
        self._triangle.draw(program.shader)

    def draw(self, target: Framebuffer, inputs: Inputs, calls: Iterable[DrawCall]) -> None:
        shares = self._shares(calls)
        while _draw_for_a_while(target, inputs, shares):
            pass

    def dispatch(
        self, program: Program, groups: tuple[int, int], inputs: Inputs, work: float = _PLAIN_WORK
    ) -> None:
        """`work` is per thread. The rows of groups are split: add ``u_first_row`` to ``gl_WorkGroupID.y``."""
        for first, rows in self.pacer.shares(groups[1], groups[0] * COMPUTE_GROUP_SIZE * work):
            _dispatch(program, (groups[0], rows), Inputs(inputs, _Rows(first)))

    def barrier(self) -> None:
        """Make what fragment programs have stored in images visible to the shaders that follow.

        It does not order draws, clears or read-backs, so never draw to a texture that was stored to.
        """
        self.dispatch(self.programs.get("lib/barrier.comp.glsl", vertex=None), (1, 1), Inputs())

    def _shares(self, calls: Iterable[DrawCall]) -> Iterator[tuple[DrawCall, int, int]]:
        for call in calls:
            if call.first_instance is None:
                self.pacer.spend(call.instances * call.work)
                yield call, 0, call.instances
            else:
                for skipped, count in self.pacer.shares(call.instances, call.work):
                    yield call, skipped, count

    def _fill(self, program: Program, target: Framebuffer, test: str, inputs: Inputs, work: float) -> None:
        texture = target.colors[0] if target.colors else target.depth
        assert texture is not None
        x, y, width, height = target.area or (0, 0, texture.width, texture.height)
        for first, rows in self.pacer.shares(height, width * work):
            self._fill_band(program, target, (x, y + first, width, rows), test, inputs)

    @gpu_step
    def _fill_band(
        self, program: Program, target: Framebuffer, band: Area, test: str, inputs: Inputs
    ) -> None:
        with drawing_to(target.colors, target.depth, area=band), state(target.blend, test):
            self.cover(program, inputs)


@gpu_step
def _draw_for_a_while(
    target: Framebuffer, inputs: Inputs, shares: Iterator[tuple[DrawCall, int, int]]
) -> bool:
    """Returns whether some may be left."""
    end, test = time.perf_counter() + _STEP_SECONDS, "NONE" if target.depth is None else "LESS"
    bound_program = bound_resources = None
    with drawing_to(target.colors, target.depth, area=target.area), state(target.blend, test):
        for (program, batch, _, _, resources, first, object_bits), skipped, count in shares:
            if program is not bound_program:
                program.bind(Inputs(inputs, resources))
            elif resources and resources is not bound_resources:
                program.rebind(resources)
            bound_program, bound_resources = program, resources
            if object_bits:
                program.shader.uniform_int("object_bits", object_bits)
            if first is not None:
                program.shader.uniform_int("first_instance", first + skipped)
            batch.draw_instanced(program.shader, instance_count=count)
            if time.perf_counter() > end:
                return True
    return False


@gpu_step
def _dispatch(program: Program, groups: tuple[int, int], inputs: Inputs) -> None:
    program.bind(inputs)
    gpu.compute.dispatch(program.shader, *groups, 1)  # type: ignore[attr-defined]


class _Rows(NamedTuple):
    first_row: int
