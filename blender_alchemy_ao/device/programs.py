"""Compiles GLSL into programs and binds their inputs."""

import math
import os
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import gpu

from ..counters import work
from ..errors import RenderError, ShaderError, StillCompilingError
from . import backend, leaving, textures
from .description import Description, Variant
from .handover import freed_in_a_context, gpu_step
from .inputs import Inputs
from .timing import wait_for_gpu
from .uniforms import BLOCK_NAME

# Names a folder in which every program that compiles is noted, for the portability checks.
LOG_VARIABLE = "ALCHEMY_AO_PROGRAM_LOG"
_MOST_IDLE_PROGRAMS = 512  # besides those that the last frame used
# Never freed. When one goes outside its context, Mesa 22 unbinds whichever compute shader ran last, and
# crashes when that one runs again, as Blender's own does for each image's mips. There are only a few.
_compute_shaders: list[Any] = []


class Program:
    """A compiled shader. `Description` says which inputs its GLSL asks for."""

    def __init__(self, variant: Variant) -> None:
        description = Description(variant, metal=backend.is_metal(), software=backend.is_software())
        self._name, self._names = variant.file, description.names
        self._block = description.block
        self._samplers = [item.name for item in description.samplers]
        self._images = [item.name for item in description.images]
        self.stored_images = [item.name for item in description.images if item.qualifier != "readonly"]
        self._buffers = [item.name for item in description.buffers]
        self._bound: Any = None
        self.shader = _create_shader(description.create_info(), variant.file)
        if variant.vertex is None:
            _compute_shaders.append(self.shader)

    def bind(self, inputs: Inputs) -> None:
        """Make this the current program."""
        inputs.check_spelling(self._names, self._name)
        self.shader.bind()
        leaving.note_bound(self)
        if self._block:
            # Blender does not keep a bound buffer alive.
            self._bound = self._block.pack(inputs, self._name)
            self.shader.uniform_block(BLOCK_NAME, self._bound)
        self._bind_resources(inputs, self._samplers + self._images + self._buffers)

    def rebind(self, inputs: Inputs) -> None:
        """Swap those textures and buffers of the current program that `inputs` gives."""
        self._bind_resources(inputs, filter(inputs.gives, self._samplers + self._images + self._buffers))

    def unbind(self, blank: gpu.types.GPUTexture) -> None:
        """Python can only bind another texture in each one's place."""
        for name in self._samplers:
            self.shader.uniform_sampler(name, blank)
        for name in self._images:
            self.shader.image(name, blank)

    def _bind_resources(self, inputs: Inputs, names: Iterable[str]) -> None:
        for name in names:
            value = inputs.value(name, self._name)
            if name in self._samplers:
                self.shader.uniform_sampler(name, textures.native(value))
            elif name in self._images:
                self.shader.image(name, textures.native(value))
            else:
                self.shader.uniform_block(f"{name}_block", value)


@gpu_step
def _create_shader(info: gpu.types.GPUShaderCreateInfo, file: str) -> Any:
    wait_for_gpu()  # or a lost context would pass for a shader that does not compile
    try:
        return freed_in_a_context(gpu.shader.create_from_info(info))
    except Exception as error:  # Blender raises the base class.
        raise ShaderError(
            f"The shader {file} does not compile with {backend.summary()}: see the console"
        ) from error


class Programs:
    """Compiles each variant once. One set serves one thread: a program's bindings are its state."""

    def __init__(self) -> None:
        self._programs: dict[Variant, Program | str] = {}  # the most recently used last
        self._used: set[Variant] = set()
        self._ration = self._deadline = math.inf
        self._fallbacks: dict[str, str] = {}  # a warning for each path taken for want of a better

    def __len__(self) -> int:
        return len(self._programs)

    @property
    def warnings(self) -> list[str]:
        return list(self._fallbacks.values())

    def begin_frame(self) -> None:
        """Frees the programs that have long been idle. None goes during a frame, however many that needs."""
        for variant in list(self._programs)[: -len(self._used) - _MOST_IDLE_PROGRAMS]:
            del self._programs[variant]
        self._used = set()

    def get(
        self,
        file: str,
        flags: Iterable[str] = (),
        vertex: str | None = "lib/fullscreen.vert.glsl",
        **inserts: str,
    ) -> Program:
        """The program whose fragment stage is `file`, or a compute program if `vertex` is None."""
        variant = Variant(file, vertex, frozenset(flags), tuple(inserts.items()))
        found = self._programs.pop(variant, None) or self._compile_in_time(variant)
        self._programs[variant] = found
        self._used.add(variant)
        if isinstance(found, str):
            raise ShaderError(found)
        return found

    def _compile_in_time(self, variant: Variant) -> Program | str:
        now = time.perf_counter()
        if now > self._deadline:
            raise StillCompilingError
        self._deadline = min(self._deadline, now + self._ration)
        return _compile(variant)

    @contextmanager
    def rationed(self, seconds: float) -> Iterator[None]:
        """Ends the block with `StillCompilingError` if it needs a new program this long after its first.

        The `gpu` module cannot compile in the background. To try again is the way to let the window redraw.
        """
        self._ration = seconds
        try:
            yield
        finally:
            self._ration = self._deadline = math.inf

    @contextmanager
    def optional(self, instead: str) -> Iterator[None]:
        """Ends the block, with a warning, where a program does not compile. The caller goes on `instead`."""
        try:
            yield
        except ShaderError as error:
            self._fallbacks.setdefault(instead, f"{error}. Using {instead} instead")


def _compile(variant: Variant) -> Program | str:
    if refusal := backend.refusal():
        raise RenderError(refusal)
    work["programs"] += 1
    try:
        program = Program(variant)
    except ShaderError as error:
        # The message is kept and raised again, so that a redraw does not retry the compiler.
        return str(error)
    if folder := os.environ.get(LOG_VARIABLE):
        variant.save_in(Path(folder))
    return program
