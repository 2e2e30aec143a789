"""Compiles GLSL into programs and binds their inputs."""

from collections.abc import Iterable, Mapping
from typing import Any

import gpu

from ..counters import work
from ..errors import ShaderError
from . import glsl
from .inputs import Inputs
from .uniforms import UniformBlock

_SAMPLERS = {"sampler2D": "FLOAT_2D", "usampler2D": "UINT_2D"}
_IMAGES = {"image2D": "FLOAT_2D", "uimage2D": "UINT_2D"}
_ACCESS = {"readonly": {"READ"}, "writeonly": {"WRITE"}, None: {"READ", "WRITE"}}
COMPUTE_GROUP_SIZE = 128
_MOST_PROGRAMS = 512
# Never freed. When one goes outside its context, Mesa 22 unbinds whichever compute shader ran last, and
# crashes when that one runs again, as Blender's own does for each image's mips. There are only a few.
_compute_shaders: list[Any] = []


class Program:
    """A compiled shader. ``uniform`` lines in its GLSL become:

    - ``sampler…`` and ``layout(format) [readonly] image…``: a texture, given by name;
    - ``layout(std140) uniform vec4 name[n]``: a buffer of its own, given by name;
    - ``layout(push_constant)``: a value set per draw through `shader`;
    - any other, named ``u_name``: a member of one block, given as ``name``.
    """

    def __init__(self, name: str, stages: Mapping[str, glsl.Stage], names: frozenset[str]) -> None:
        self._name, self._names = name, names
        info: Any = gpu.types.GPUShaderCreateInfo()
        declared = dict.fromkeys(d for stage in stages.values() for d in stage.declarations)
        uniforms = [d for d in declared if d.storage == "uniform"]
        members = [d for d in uniforms if d.name.startswith("u_")]
        self._block = UniformBlock(members) if members else None
        self._samplers = [d.name for d in uniforms if d.type in _SAMPLERS]
        self._images = [d.name for d in uniforms if d.type in _IMAGES]
        self._buffers = [d.name for d in uniforms if d.layout == "std140"]
        self._bound: Any = None
        macros = self._describe_resources(info, declared)
        _describe_stages(info, self._block.given_to(stages) if self._block else stages, macros)
        try:
            self.shader: Any = gpu.shader.create_from_info(info)
        except Exception as error:  # Blender raises the base class.
            raise ShaderError(f"The GPU driver cannot compile {name}: see the console") from error
        if "compute" in stages:
            _compute_shaders.append(self.shader)

    def _describe_resources(self, info: Any, declared: Iterable[glsl.Declaration]) -> str:
        types, macros = "", ""
        if self._block:
            types = self._block.struct
            info.uniform_buf(0, "Uniforms", "uniforms")
        for item in declared:
            if item.storage == "shared":
                # Blender 5.3 rejects shared arrays in the compute source.
                types += f"shared {item.type} {item.name}[{item.length}];\n"
            elif item.name in self._samplers:
                info.sampler(self._samplers.index(item.name), _SAMPLERS[item.type], item.name)
            elif item.name in self._images:
                slot, layout = self._images.index(item.name), str(item.layout).upper()
                access = _ACCESS[item.qualifier]
                info.image(slot, layout, _IMAGES[item.type], item.name, qualifiers=access)
            elif item.name in self._buffers:
                slot = 1 + self._buffers.index(item.name)
                types += f"struct Block{slot} {{\n  {item.type} rows[{item.length}];\n}};\n"
                macros += f"#define {item.name} {item.name}_block.rows\n"
                info.uniform_buf(slot, f"Block{slot}", f"{item.name}_block")
            elif item.layout == "push_constant":
                info.push_constant(item.type.upper(), item.name)
        if types:
            info.typedef_source(types)
        return macros

    def bind(self, inputs: Inputs) -> None:
        """Make this the current program."""
        inputs.check_spelling(self._names, self._name)
        self.shader.bind()
        if self._block:
            # Blender does not keep a bound buffer alive.
            self._bound = self._block.pack(inputs, self._name)
            self.shader.uniform_block("uniforms", self._bound)
        self._bind_resources(inputs, self._samplers + self._images + self._buffers)

    def rebind(self, inputs: Inputs) -> None:
        """Swap those textures and buffers of the current program that `inputs` gives."""
        self._bind_resources(inputs, filter(inputs.gives, self._samplers + self._images + self._buffers))

    def _bind_resources(self, inputs: Inputs, names: Iterable[str]) -> None:
        for name in names:
            value = inputs.value(name, self._name)
            if name in self._samplers:
                self.shader.uniform_sampler(name, value)
            elif name in self._images:
                self.shader.image(name, value)
            else:
                self.shader.uniform_block(f"{name}_block", value)


def _describe_stages(info: Any, stages: Mapping[str, glsl.Stage], macros: str) -> None:
    if "compute" in stages:
        info.local_group_size(COMPUTE_GROUP_SIZE, 1, 1)
        info.compute_source(macros + stages["compute"].code)
        return
    vertex, fragment = stages["vertex"], stages["fragment"]
    for slot, item in enumerate(d for d in vertex.declarations if d.storage == "in"):
        info.vertex_in(slot, item.type.upper(), item.name)
    if varyings := [d for d in vertex.declarations if d.storage == "out"]:
        interface: Any = gpu.types.GPUStageInterfaceInfo("varyings")  # type: ignore[call-arg]
        for item in varyings:
            (interface.flat if item.qualifier == "flat" else interface.smooth)(item.type.upper(), item.name)
        info.vertex_out(interface)
    for slot, item in enumerate(d for d in fragment.declarations if d.storage == "out"):
        info.fragment_out(slot, item.type.upper(), item.name)
    if "gl_FragDepth" in fragment.code and hasattr(info, "depth_write"):
        info.depth_write("ANY")
    info.vertex_source(macros + vertex.code)
    info.fragment_source(macros + fragment.code)


class Programs:
    """Compiles each variant once. One set serves one thread: a program's bindings are its state."""

    def __init__(self) -> None:
        self._programs: dict[Any, Program | str] = {}
        self.measured: dict[str, str] = {}  # which of two equal programs is faster here

    def get(
        self,
        file: str,
        flags: Iterable[str] = (),
        vertex: str | None = "lib/fullscreen.vert.glsl",
        **inserts: str,
    ) -> Program:
        """The program whose fragment stage is `file`, or a compute program if `vertex` is None."""
        chosen = frozenset(flags)
        key = (file, vertex, chosen, *inserts.items())
        found = self._programs.pop(key, None) or self._compile(file, vertex, chosen, inserts)
        self._programs[key] = found
        if len(self._programs) > _MOST_PROGRAMS:
            del self._programs[next(iter(self._programs))]
        if isinstance(found, str):
            raise ShaderError(found)
        return found

    def _compile(
        self, file: str, vertex: str | None, flags: frozenset[str], inserts: dict[str, str]
    ) -> Program | str:
        files = {"vertex": vertex, "fragment": file} if vertex else {"compute": file}
        work["programs"] += 1
        try:
            stages = {stage: glsl.load(name, flags, inserts) for stage, name in files.items()}
            names = frozenset().union(*(glsl.declared_names(name, inserts) for name in files.values()))
            return Program(file, stages, names)
        except ShaderError as error:
            # The message is kept and raised again, so that a redraw does not retry the compiler.
            return str(error)
