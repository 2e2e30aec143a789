"""Compiles a material's or a world's tree, with a plain stand-in for when it cannot be used."""

import zlib
from collections.abc import Iterator
from dataclasses import replace

from bpy.types import Material, Node, NodeTree, World

from ..data.scene import Dependence, Lobes, ShaderTree
from .builder import Builder, TreeTooLargeError
from .bumps import FILTER_WIDTH, bumped
from .graph import Graph, active_tree, output_node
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
        displacement = _displacement(owner, tree, output, builder) if output else None
        volume = (
            _volume(owner, tree, output, builder)
            if output and Lobes.ABSORPTION not in surface.lobes
            else None
        )
        compiled = builder.finish(owner.name, surface, pass_index, seed, fallback=fallback)
    except TreeTooLargeError as error:
        return replace(fallback, warnings=(f"{builder.subject} {error}: showing its viewport colour",))
    is_empty = (
        output is not None and not output.inputs["Surface"].is_linked and output.inputs["Volume"].is_linked
    )
    return replace(
        compiled,
        aovs=aovs,
        volume=volume,
        is_empty=is_empty,
        displacement=displacement,
        has_bump=_method(owner) == "BOTH",
    )


def _aovs(tree: NodeTree, main: Builder, pass_index: int) -> Iterator[tuple[str, ShaderTree]]:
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
            main.adopt(builder)


def _method(owner: Material | World) -> str:
    return getattr(owner, "displacement_method", "BUMP")


def _displacement(owner: Material | World, tree: NodeTree, output: Node, main: Builder) -> ShaderTree | None:
    builder = Builder(main.subject, main.context)
    builder.moves_vertices, graph = True, Graph(tree, builder)
    if _method(owner) == "BUMP" or not graph.source(output.inputs["Displacement"]):
        return None
    shift = graph.evaluate(output.inputs["Displacement"])
    builder.warn("its Displacement moves only meshes", only_on_hair=True)
    main.adopt(builder)
    return builder.finish(
        owner.name, Value(SHADER, f"emission_surface({shift})"), getattr(owner, "pass_index", 0)
    )


def _volume(owner: Material | World, tree: NodeTree, output: Node, main: Builder) -> ShaderTree | None:
    builder = Builder(main.subject, main.context, main.is_world)
    builder.is_volume, graph = True, Graph(tree, builder)
    source = graph.source(output.inputs["Volume"])
    if source is None or (source.node.bl_idname in _EMPTY_WITHOUT_DENSITY and source.equals("Density", 0)):
        return None
    inside = graph.evaluate(output.inputs["Volume"])
    main.adopt(builder)
    return builder.finish(owner.name, inside, getattr(owner, "pass_index", 0))


def _add_bump(graph: Graph, output: Node, builder: Builder, *, is_displaced: bool) -> None:
    """That of a displaced surface is found where the surface was before."""
    placed = builder.let("ShadingPoint", "point")
    if is_displaced:
        builder.include("normals")
        builder.statement(f"point = undisplaced(point, {builder.attribute('UNDISPLACED')})")
    displacement = graph.evaluate(output.inputs["Displacement"])
    normal = bumped(builder, "point.normal", displacement.code, 1.0, FILTER_WIDTH, may_be_steep=False)
    builder.statement(f"point = {placed}")
    builder.statement(f"point.normal = {normal}")
    builder.surface_spread = normal.spread


def _surface(owner: Material | World, graph: Graph, output: Node, builder: Builder) -> Value:
    sources = {socket.identifier: graph.source(socket) for socket in output.inputs}
    volume, cycles = sources.get("Volume"), getattr(owner, "cycles", None)
    builder.corrects_bumps = not builder.is_world and getattr(cycles, "use_bump_map_correction", True)
    if volume and not sources["Surface"] and not builder.is_world:
        return Value(SHADER, "transparent_surface(vec3(1.0))", transparency=1.0)
    bumps = sources.get("Displacement") and _method(owner) != "DISPLACEMENT"
    if bumps:
        _add_bump(graph, output, builder, is_displaced=_method(owner) == "BOTH")
    surface = graph.evaluate(output.inputs["Surface"])
    if bumps:
        surface = replace(surface, depends=surface.depends | Dependence.PLACE)
    if volume and Lobes.GLASS in surface.lobes and volume.node.bl_idname == "ShaderNodeVolumeAbsorption":
        inside = graph.evaluate(output.inputs["Volume"])
        surface = replace(
            surface, code=f"filled_with({surface}, {inside})", lobes=surface.lobes | Lobes.ABSORPTION,
            depends=surface.depends | inside.depends,
        )  # fmt: skip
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
