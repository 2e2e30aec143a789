"""Type-checks programs as Blender builds them for Metal: each stage's GLSL is the body of a C++ struct."""

import os
import re
import subprocess
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from blender_alchemy_ao.device.description import Description, Variant

from . import metal_headers, rules
from .faults import Fault, covering, parts_in

_BUILT_INS = {
    "vertex": "float4 gl_Position; float gl_PointSize; int gl_VertexID, gl_InstanceID;",
    "fragment": "float4 gl_FragCoord; float2 gl_PointCoord; bool gl_FrontFacing; uint gl_PrimitiveID;",
    "compute": "uint3 gl_GlobalInvocationID, gl_LocalInvocationID, gl_WorkGroupID, gl_NumWorkGroups;"
    "uint gl_LocalInvocationIndex;",
}
_ACCESS = {"readonly": "read", "writeonly": "write", None: "read_write"}
_STAGES_PER_RUN = 50
# An error inside a header's template is followed by a note of the shader's line that led there.
_DIAGNOSTIC = re.compile(
    r"^(?:stage(?P<stage>\d+)|.+?):(?P<line>\d+):\d+: (?P<kind>(?:fatal )?error|note): (?P<text>.*)", re.M
)


def check(variants: Iterable[Variant]) -> list[Fault]:
    faults = []
    parts: dict[tuple[str, str], set[str]] = {}  # by each stage's C++ and file
    for variant in variants:
        description = Description(variant, metal=True)
        broken = [*rules.limits_passed(Description(variant, metal=False)), *rules.metal_faults(description)]
        faults += [Fault(variant.file, text) for text in broken]
        for stage in description.sources:
            code = _as_struct(description, stage)
            file = str(variant.vertex if stage == "vertex" else variant.file)
            parts.setdefault((code, file), set()).update(parts_in(code, variant))
    stages = covering(parts)
    runs = [stages[start : start + _STAGES_PER_RUN] for start in range(0, len(stages), _STAGES_PER_RUN)]
    for release in metal_headers.RELEASES:
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            for found in pool.map(partial(_compile, metal_headers.compiler(release)), runs):
                faults += found
    return faults


def _as_struct(description: Description, stage: str) -> str:
    values = [*description.push_constants, *description.varyings]
    values += {"vertex": description.attributes, "fragment": description.outputs}.get(stage, [])
    members = [_BUILT_INS[stage], *(f"{item.type} {item.name};" for item in values)]
    members += ["float gl_FragDepth;"] * (stage == "fragment" and description.writes_depth)
    members += [f"constant {kind} &{name};" for kind, name in description.blocks.values()]
    for item in (*description.samplers, *description.images):
        texel = "uint" if item.type.startswith("u") else "float"
        access = "sample" if item in description.samplers else _ACCESS[item.qualifier]
        members.append(f"BOUND_TEXTURE<{texel}, access::{access}> {item.name};")
    # The entry point takes each block by its name, and the push constants as `uniforms`.
    arguments = ["uniforms"] * bool(description.push_constants) + [
        name for _, name in description.blocks.values()
    ]
    source = _as_blender_rewrites(description.sources[stage])
    return "\n".join([
        "struct Stage {", description.typedefs, *members, source, "};",
        f"void entry({', '.join(f'int {name}' for name in arguments)}) {{}}",
        *(f"#undef {name}" for name in re.findall(r"^#define (\w+)", source, re.M)),
    ])  # fmt: skip


def _as_blender_rewrites(source: str) -> str:
    """Into the prelude's macros for reference arguments, array constructors and matrix constructors."""
    source = re.sub(r"\b(in|out|inout)\s+(\w+)\s+(\w+)", r"\1 \2 _\1_sta \3 _\1_end", source)
    source = re.sub(r"=\s*(\w+)\s*\[[^\]]*\]\s*\(", r"= ARRAY_T(\1) ARRAY_V(", source)
    return re.sub(r"\bmat([234])(?:x\1)?\(", r"__mat\1x\1(", source)


def _compile(command: list[str], stages: list[tuple[str, str]]) -> list[Fault]:
    text = "".join(
        f'namespace program{index} {{\n#line 1 "stage{index}"\n{code}\n}}\n'
        for index, (code, _) in enumerate(stages)
    )
    result = subprocess.run([*command, "-"], input=text, capture_output=True, text=True, timeout=600)
    faults = list(_faults_in(result.stderr, stages))
    return faults if faults or not result.returncode else [Fault("clang", result.stderr)]


def _faults_in(log: str, stages: list[tuple[str, str]]) -> Iterator[Fault]:
    error = ""
    for found in _DIAGNOSTIC.finditer(log):
        error = error if found["kind"] == "note" else re.sub(r" \(aka '.*?'\)", "", found["text"])
        if error and found["stage"]:
            code, file = stages[int(found["stage"])]
            lines = code.splitlines()
            yield Fault(file, f"{error} | {lines[min(int(found['line']), len(lines)) - 1].strip()}")
            error = ""
