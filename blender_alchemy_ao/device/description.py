"""What Blender must be told about a program, found from its GLSL."""

import hashlib
import json
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, Self

import gpu

from ..data.constants import COMPUTE_GROUP_SIZE
from . import backend, glsl
from .glsl import Declaration
from .uniforms import BLOCK_NAME, BLOCK_TYPE, UniformBlock

# Blender has this many image units. On a GPU, OpenGL promises no more for images and outputs together.
MOST_IMAGES = 8
_SAMPLERS = {"sampler2D": "FLOAT_2D", "usampler2D": "UINT_2D"}
_IMAGES = {"image2D": "FLOAT_2D", "uimage2D": "UINT_2D"}
_ACCESS = {"readonly": {"READ"}, "writeonly": {"WRITE"}, None: {"READ", "WRITE"}}


class Variant(NamedTuple):
    """All that tells one program from another, on any back end."""

    file: str
    vertex: str | None  # None for a compute program
    flags: frozenset[str]
    inserts: tuple[tuple[str, str], ...]

    def save_in(self, folder: Path) -> None:
        text = json.dumps([self.file, self.vertex, sorted(self.flags), self.inserts])
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"{hashlib.sha256(text.encode()).hexdigest()[:16]}.json").write_text(text, encoding="utf-8")

    @classmethod
    def load(cls, path: Path) -> Self:
        file, vertex, flags, inserts = json.loads(path.read_text(encoding="utf-8"))
        return cls(file, vertex, frozenset(flags), tuple((name, text) for name, text in inserts))


class Description:
    """A program's sources and interface. ``uniform`` lines in its GLSL become:

    - ``sampler…`` and ``layout(format) [readonly|writeonly] image…``: a texture, given by name;
    - ``layout(std140) uniform vec4 name[n]``: a buffer of its own, given by name;
    - ``layout(push_constant)``: a value set per draw;
    - any other, named ``u_name``: a member of one block, given as ``name``.

    With `metal`, the GLSL sees the flag ``METAL``. Read-only images past the limit become samplers.
    """

    def __init__(self, variant: Variant, *, metal: bool, software: bool = False) -> None:
        file, vertex = variant.file, variant.vertex
        files = {"vertex": vertex, "fragment": file} if vertex else {"compute": file}
        flags = variant.flags | {"METAL"} if metal else variant.flags
        inserts = dict(variant.inserts)
        stages = {stage: glsl.load(name, flags, inserts) for stage, name in files.items()}
        self.names = frozenset().union(*(glsl.declared_names(name, inserts) for name in files.values()))
        declared = dict.fromkeys(d for stage in stages.values() for d in stage.declarations)
        uniforms = [d for d in declared if d.storage == "uniform"]
        members = [d for d in uniforms if d.name.startswith("u_")]
        self.block = UniformBlock(members) if members else None
        self.samplers = [d for d in uniforms if d.type in _SAMPLERS]
        self.images = [d for d in uniforms if d.type in _IMAGES]
        self.buffers = [d for d in uniforms if d.layout == "std140"]
        self.push_constants = [d for d in uniforms if d.layout == "push_constant"]
        self.shared = [d for d in declared if d.storage == "shared"]

        stages = self.block.given_to(stages) if self.block else stages
        self.attributes = _declared_by(stages.get("vertex"), "in")
        self.varyings = _declared_by(stages.get("vertex"), "out")
        self.outputs = _declared_by(stages.get("fragment"), "out")
        macros = "".join(f"#define {item.name} {item.name}_block.rows\n" for item in self.buffers)
        self.sources = {name: macros + stage.code for name, stage in stages.items()}
        self._sample_surplus_images(MOST_IMAGES if software else MOST_IMAGES - len(self.outputs))

    def _sample_surplus_images(self, most: int) -> None:
        """Turns read-only images into samplers, until no more than `most` images are left."""
        readable = [item for item in self.images if item.qualifier == "readonly"]
        for item in readable[::-1][: max(len(self.images) - most, 0)]:
            self.images.remove(item)
            self.samplers.append(replace(item, type=item.type.replace("image", "sampler")))
            self.sources = {name: glsl.sampling(code, item) for name, code in self.sources.items()}

    @property
    def blocks(self) -> dict[int, tuple[str, str]]:
        """The type and name of the uniform block in each slot."""
        own = {slot: (f"Block{slot}", f"{item.name}_block") for slot, item in enumerate(self.buffers, 1)}
        return {0: (BLOCK_TYPE, BLOCK_NAME)} | own if self.block else own

    @property
    def typedefs(self) -> str:
        text = self.block.struct if self.block else ""
        for slot, item in enumerate(self.buffers, 1):
            text += f"struct Block{slot} {{\n  {item.type} rows[{item.length}];\n}};\n"
        # Blender 5.3 rejects shared arrays in the compute source.
        return text + "".join(f"shared {item.type} {item.name}[{item.length}];\n" for item in self.shared)

    @property
    def writes_depth(self) -> bool:
        return "gl_FragDepth" in self.sources.get("fragment", "")

    def create_info(self) -> gpu.types.GPUShaderCreateInfo:
        info = gpu.types.GPUShaderCreateInfo()
        self._describe_resources(info)
        if "compute" in self.sources:
            info.local_group_size(COMPUTE_GROUP_SIZE, 1, 1)
            info.compute_source(_first_location() + self.sources["compute"])
        else:
            self._describe_drawing(info)
        return info

    def _describe_resources(self, info: gpu.types.GPUShaderCreateInfo) -> None:
        if self.typedefs:
            info.typedef_source(self.typedefs)
        for slot, (kind, name) in self.blocks.items():
            info.uniform_buf(slot, kind, name)
        for slot, item in enumerate(self.samplers):
            info.sampler(slot, _literal(_SAMPLERS[item.type]), item.name)
        for slot, item in enumerate(self.images):
            layout, kind = _literal(str(item.layout)), _literal(_IMAGES[item.type])
            info.image(slot, layout, kind, item.name, qualifiers=set(map(_literal, _ACCESS[item.qualifier])))
        for item in self.push_constants:
            info.push_constant(_literal(item.type), item.name)

    def _describe_drawing(self, info: gpu.types.GPUShaderCreateInfo) -> None:
        for slot, item in enumerate(self.attributes):
            info.vertex_in(slot, _literal(item.type), item.name)
        if self.varyings:
            interface = gpu.types.GPUStageInterfaceInfo("varyings")  # type: ignore[call-arg]
            for item in self.varyings:
                add = interface.flat if item.qualifier == "flat" else interface.smooth
                add(_literal(item.type), item.name)
            info.vertex_out(interface)
        for slot, item in enumerate(self.outputs):
            info.fragment_out(slot, _literal(item.type), item.name)
        if self.writes_depth and backend.can_declare_depth_writes():
            info.depth_write("ANY")
        elif self.writes_depth:
            # Before 4.5, Blender declares every shader's depth with layout(depth_unchanged), which would
            # leave the depth test undefined. Its macros come before that line, so this one corrects it.
            info.define("depth_unchanged", "depth_any")
        info.vertex_source(self.sources["vertex"])
        info.fragment_source(_first_location() + self.sources["fragment"])


def _first_location() -> str:
    """Takes that location, so that no sampler has it."""
    return "layout(location = 0) uniform float unused;\n" * backend.overwrites_first_uniform()


def _declared_by(stage: glsl.Stage | None, storage: str) -> list[Declaration]:
    return [item for item in stage.declarations if item.storage == storage] if stage else []


def _literal(word: str) -> Any:
    """One of the names that Blender's stubs list."""
    return word.upper()
