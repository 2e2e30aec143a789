"""Compiles a material's or a world's tree, with a plain stand-in for when it cannot be used."""

import zlib
from collections.abc import Iterator
from dataclasses import replace

from bpy.types import Material, Node, NodeTree, World

from ..data.scene import Dependence, Lobes, ShaderTree
from .builder import Builder, TreeTooLargeError
from .bumps import FILTER_WIDTH, bumped
from .graph import Graph, active_tree, output_node
from .registry import Call
from .values import SHADER, Value

_EMPTY_WITHOUT_DENSITY = ("ShaderNodeVolumeAbsorption", "ShaderNodeVolumeScatter")
_MOST_RECORDS = _HAIR_RECORDS = 4


def compile_tree(owner: Material | World, builder: Builder, fallback: ShaderTree) -> ShaderTree:
    tree = active_tree(owner)
    if tree is None:
        return fallback
    output = output_node(tree)
    surface = (
        _surface(owner, Graph(tree, builder), output, builder) if output else Value(SHADER, "no_surface()")
    )
    seed = zlib.crc32(owner.name.encode(errors="surrogateescape")) / 2**32
    pass_index = getattr(owner, "pass_index", 0)
    aovs = dict(_aovs(tree, builder, pass_index))
    try:
        compiled = builder.finish(owner.name, surface, pass_index, seed, fallback=fallback)
    except TreeTooLargeError as error:
        return replace(fallback, warnings=(f"{builder.subject} {error}: showing its viewport colour",))
    return replace(compiled, aovs=aovs)


def _aovs(tree: NodeTree, main: Builder, pass_index: int) -> Iterator[tuple[str, ShaderTree]]:
    """The main tree answers for their warnings and images."""
    for name, kind in main.context.aovs.items():
        builder = Builder(main.subject, main.context, main.is_world)
        if values := Graph(tree, builder).aov_values(name, kind):
            total = Value(SHADER, f"emission_surface(vec3({' + '.join(map(str, values))}))", emits=True)
            try:
                yield name, builder.finish(name, total, pass_index)
            except TreeTooLargeError as error:
                builder.warn(f'its AOV "{name}" {error}')
            if builder.stages:
                builder.warn(f'its AOV "{name}" sees no light: Shader to RGB gives the flat colour there')
            main.warnings |= builder.warnings
            main.hair_warnings |= builder.hair_warnings
            main.images_read |= builder.images_read
            main.follows_frame |= builder.follows_frame


def _surface(owner: Material | World, graph: Graph, output: Node, builder: Builder) -> Value:
    sources = {socket.identifier: graph.source(socket) for socket in output.inputs}
    volume, cycles = sources.get("Volume"), getattr(owner, "cycles", None)
    builder.corrects_bumps = not builder.is_world and getattr(cycles, "use_bump_map_correction", True)
    if volume and not sources["Surface"] and not builder.is_world:
        _warn_of_volume(volume)
        return Value(SHADER, "transparent_surface(vec3(1.0))", transparency=1.0)
    if source := sources.get("Displacement"):
        if getattr(owner, "displacement_method", "BUMP") != "BUMP" and not _displaces_nothing(source):
            builder.warn(f"its Displacement is drawn as a bump: {source.name} does not move the surface")
        displacement = graph.evaluate(output.inputs["Displacement"])
        normal = bumped(builder, "point.normal", displacement.code, 1.0, FILTER_WIDTH, may_be_steep=False)
        builder.statement(f"point.normal = {normal}")
        builder.surface_spread = normal.spread
    surface = graph.evaluate(output.inputs["Surface"])
    if sources.get("Displacement"):
        surface = replace(surface, depends=surface.depends | Dependence.PLACE)
    if volume and Lobes.GLASS in surface.lobes and volume.node.bl_idname == "ShaderNodeVolumeAbsorption":
        inside = graph.evaluate(output.inputs["Volume"])
        surface = replace(
            surface, code=f"filled_with({surface}, {inside})", lobes=surface.lobes | Lobes.ABSORPTION,
            depends=surface.depends | inside.depends,
        )  # fmt: skip
    elif volume:
        _warn_of_volume(volume)
    if (
        surface.transparency != 0
        and Lobes.GLASS not in surface.lobes
        and not getattr(owner, "use_transparent_shadow", True)
    ):
        builder.warn("Transparent Shadows is ignored: light passes where the surface is clear")
    if _records(surface.lobes) > _MOST_RECORDS:
        lobes = ", ".join(str(lobe.name).lower().replace("_", " ") for lobe in surface.lobes & Lobes.RECORDED)
        builder.warn(
            f"has more kinds of lobe than one point can hold ({lobes}): some are left out where they meet"
        )
    if builder.stages:
        surface = replace(surface, code=f"staged_surface(point, {surface})")
    if builder.includes("normals") and builder.corrects_bumps:
        return replace(surface, code=f"with_outward_reflection(point, {surface})")
    return surface


def _records(lobes: Lobes) -> int:
    return len(lobes & Lobes.RECORDED) + (_HAIR_RECORDS - 1) * (Lobes.HAIR in lobes)


def _warn_of_volume(volume: Call) -> None:
    if not (volume.node.bl_idname in _EMPTY_WITHOUT_DENSITY and volume.equals("Density", 0)):
        volume.builder.warn(f"its volume is not drawn: {volume.name} is ignored")


def _displaces_nothing(source: Call) -> bool:
    return source.node.bl_idname.endswith("Displacement") and source.equals("Scale", 0)
