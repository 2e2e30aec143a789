"""Walks a node tree from its output, through groups, reroutes and muted nodes."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from dataclasses import dataclass, field, replace
from typing import NamedTuple, cast

import bpy
from bpy.types import (
    Light,
    Material,
    Node,
    NodeGroupOutput,
    NodeSocket,
    NodeTree,
    ShaderNode,
    ShaderNodeGroup,
    ShaderNodeOutputAOV,
    ShaderNodeTree,
    World,
)

from ..errors import RenderError
from . import catalog  # noqa: F401  (fills NODE_TYPES)
from .builder import Builder
from .bumps import roughened
from .prefiltering import is_even
from .registry import NODE_TYPES, Call, NodeType, Outputs
from .values import FLOAT, SHADER, NodeWarning, Value, convert, kind_of

MOST_NODES = 2000
MOST_GROUP_DEPTH = 64
_MOST_STEPS = 50 * MOST_NODES


def active_tree(owner: Material | World | Light) -> ShaderNodeTree | None:
    """The node tree of a material, world or lamp, if it uses one. From Blender 5 they always do."""
    always = bpy.app.version >= (5, 0, 0) and not (isinstance(owner, Light) and bpy.app.version < (5, 1, 0))
    return owner.node_tree if always or owner.use_nodes else None


def output_node(tree: ShaderNodeTree) -> ShaderNode | None:
    return tree.get_output_node("CYCLES") or tree.get_output_node("EEVEE")


@dataclass(eq=False)
class _Scope:
    """One use of a tree. A group that is used twice has two."""

    tree: NodeTree
    caller: "tuple[_Scope, Node] | None" = None
    depth: int = 0
    children: dict[int, "_Scope"] = field(default_factory=dict)
    nodes: dict[int, tuple[Call, Outputs]] = field(default_factory=dict)
    values: dict[int, Value | None] = field(default_factory=dict)  # None acts as no link at all

    def __post_init__(self) -> None:
        links = [
            link
            for link in self.tree.links
            if link.is_valid and not link.is_muted and link.from_socket.enabled
        ]
        self.sources = {link.to_socket.as_pointer(): link.from_socket for link in links}
        self.used = {link.from_socket.as_pointer() for link in links}


Place = tuple[_Scope, NodeSocket]  # a socket in a scope


class _Surroundings(NamedTuple):
    graph: "Graph"
    scope: _Scope

    def read(self, socket: NodeSocket) -> Value:
        return self.graph.read(self.scope, socket)

    def origin(self, socket: NodeSocket) -> Place:
        return self.graph.origin(self.scope, socket)

    def is_used(self, socket: NodeSocket) -> bool:
        return socket.as_pointer() in self.scope.used

    def describe(self, node: Node) -> str:
        return f'node "{node.name}"' + (f' in group "{self.scope.tree.name}"' if self.scope.caller else "")


class Graph:
    def __init__(self, tree: NodeTree, builder: Builder) -> None:
        self._root = _Scope(tree)
        self._builder = builder
        self._nodes = self._steps = 0

    def source(self, socket: NodeSocket) -> Call | None:
        """The node that feeds an input of the root tree, if any does."""
        scope, origin = self.origin(self._root, socket)
        return Call(origin.node, self._builder, _Surroundings(self, scope)) if origin.is_output else None

    def origin(self, scope: _Scope, socket: NodeSocket) -> Place:
        """The output that feeds an input, past reroutes and groups, or the unlinked input that does."""
        while source := scope.sources.get(socket.as_pointer()):
            if not _only_forwards(source.node):
                return scope, source
            places = self._forwarded(scope, source)
            if not places:
                return scope, source if _passes_zero(source) else socket
            scope, socket = places[0]
        return scope, socket

    def evaluate(self, socket: NodeSocket) -> Value:
        """Compile all that an input of the root tree needs."""
        return self._evaluate(self._root, socket)

    def aov_values(self, name: str, kind: str) -> list[Value]:
        """What each AOV Output of that name is given, in groups too."""
        found, scopes = [], [self._root]
        for scope in scopes:
            for node in (node for node in scope.tree.nodes if not node.mute):
                if isinstance(node, ShaderNodeOutputAOV) and node.aov_name == name:
                    found.append(self._evaluate(scope, node.inputs["Color" if kind == "COLOR" else "Value"]))
                elif getattr(node, "node_tree", None) and len(scopes) < MOST_NODES:
                    scopes.append(self._child(scope, cast(ShaderNodeGroup, node)))
        return found

    def _evaluate(self, home: _Scope, socket: NodeSocket) -> Value:
        """With a stack, since chains can outrun Python's own."""
        stack = self._missing([(home, socket)])
        while stack:
            scope, output = stack[-1]
            if output.as_pointer() in scope.values:
                stack.pop()
            elif missing := self._missing(self._inputs_of(scope, output)):
                stack += missing
            else:
                scope.values[output.as_pointer()] = self._compute(scope, output)
            self._steps += 1
            if self._nodes > MOST_NODES or self._steps > _MOST_STEPS:
                raise RenderError(f"{self._builder.subject} is over the limit of {MOST_NODES} nodes")
        value = self.read(home, socket)
        for warning in value.warnings:
            self._builder.warn(*warning)
        return value

    def _missing(self, inputs: list[Place]) -> list[Place]:
        sources = [(scope, scope.sources.get(socket.as_pointer())) for scope, socket in reversed(inputs)]
        return [
            (scope, source) for scope, source in sources if source and source.as_pointer() not in scope.values
        ]

    def _inputs_of(self, scope: _Scope, output: NodeSocket) -> list[Place]:
        node = output.node
        if _only_forwards(node):
            return self._forwarded(scope, output)
        known = NODE_TYPES.get(node.bl_idname)
        wanted = known.reads if known else [socket.identifier for socket in _stand_ins(output)[:1]]
        return [(scope, s) for s in node.inputs if s.enabled and (wanted is None or s.identifier in wanted)]

    def _forwarded(self, scope: _Scope, output: NodeSocket) -> list[Place]:
        """The input whose value this output merely hands on, if there is one."""
        node = output.node
        if node.bl_idname == "NodeReroute":
            return [(scope, node.inputs[0])] if node.inputs[0].as_pointer() in scope.sources else []
        if node.mute:
            inputs = [link.from_socket for link in node.internal_links if link.to_socket == output]
            return [(scope, socket) for socket in inputs if socket.as_pointer() in scope.sources][:1]
        if node.bl_idname == "NodeGroupInput":
            return _matching(*scope.caller, output) if scope.caller else []
        group = cast(ShaderNodeGroup, node)
        if group.node_tree is None:
            self._builder.warn(f'node "{node.name}" has lost its group')
            return []
        ends = [end for end in group.node_tree.nodes if isinstance(end, NodeGroupOutput)]
        end = max(ends, key=lambda end: end.is_active_output, default=None)
        return _matching(self._child(scope, group), end, output) if end else []

    def _child(self, scope: _Scope, node: ShaderNodeGroup) -> _Scope:
        if scope.depth >= MOST_GROUP_DEPTH:
            raise RenderError(
                f"{self._builder.subject} is over the limit of {MOST_GROUP_DEPTH} nested groups"
            )
        if node.as_pointer() not in scope.children:
            scope.children[node.as_pointer()] = _Scope(node.node_tree, (scope, node), scope.depth + 1)
        return scope.children[node.as_pointer()]

    def read(self, scope: _Scope, socket: NodeSocket) -> Value:
        source = scope.sources.get(socket.as_pointer())
        value = scope.values.get(source.as_pointer()) if source else None
        if value is None:
            return self._default(socket)
        value = convert(value, kind_of(socket.type))
        if socket.type == "INT" and source.type != "INT":
            return Value(FLOAT, f"trunc({value})", depends=value.depends, warnings=value.warnings)
        return value

    def _default(self, socket: NodeSocket) -> Value:
        if socket.type == SHADER:
            return Value(SHADER, "no_surface()", is_default=True)
        is_numeric = socket.type in ("VALUE", "INT", "BOOLEAN", "VECTOR", "RGBA")
        numbers = socket.default_value if is_numeric else 0  # type: ignore[attr-defined]
        return replace(self._builder.data(kind_of(socket.type), numbers), is_default=True)

    def _compute(self, scope: _Scope, output: NodeSocket) -> Value | None:
        node, kind = output.node, kind_of(output.type)
        if _only_forwards(node):
            values = (convert(self.read(*place), kind) for place in self._forwarded(scope, output))
            return next(values, _zero(kind) if _passes_zero(output) else None)
        known = NODE_TYPES.get(node.bl_idname)
        if known is None:
            return self._stand_in(scope, output, "")
        call, outputs = self._compiled(scope, node, known)
        result = outputs.get(output.identifier)
        if result is None:
            return self._stand_in(scope, output, f'output "{output.name}" of ')
        result = result() if callable(result) else result
        value = Value(kind, result) if isinstance(result, str) else result
        if kind == SHADER and (spread := call.spread()):
            value = roughened(self._builder, value, spread)
        code = self._builder.let(kind, value.code)
        warnings = call.warnings(known, output.identifier)
        # Every shader reads the normal and the view. What counts of it is whether its inputs change.
        depends = call.depends | value.depends if kind == SHADER else self._builder.dependence(code)
        return replace(value, type=kind, code=code, is_default=False, depends=depends, warnings=warnings)

    def _stand_in(self, scope: _Scope, output: NodeSocket, part: str) -> Value:
        node, inputs = output.node, _stand_ins(output)
        value = self.read(scope, inputs[0]) if inputs else _neutral(kind_of(output.type))
        text = f"{part}{_Surroundings(self, scope).describe(node)} ({node.bl_label}) is not supported"
        return replace(value, warnings=(*value.warnings, NodeWarning(text)))

    def _compiled(self, scope: _Scope, node: Node, known: NodeType) -> tuple[Call, Outputs]:
        if node.as_pointer() not in scope.nodes:
            self._nodes += 1
            self._builder.is_even &= is_even(node)
            if known.include:
                self._builder.include(known.include)
            call = Call(node, self._builder, _Surroundings(self, scope))
            scope.nodes[node.as_pointer()] = call, known.compile(call)
        return scope.nodes[node.as_pointer()]


def _only_forwards(node: Node) -> bool:
    return node.mute or node.bl_idname in ("NodeReroute", "NodeGroupInput") or hasattr(node, "node_tree")


def _passes_zero(output: NodeSocket) -> bool:
    """In Cycles, a muted node hands on zero for an input with no link. From Blender 5 it hands on nothing."""
    if bpy.app.version >= (5, 0, 0):
        return False
    return output.node.mute and any(link.to_socket == output for link in output.node.internal_links)


def _zero(kind: str) -> Value:
    return Value(kind, {FLOAT: "0.0", SHADER: "no_surface()"}.get(kind, "vec3(0.0)"))


def _matching(scope: _Scope, node: Node, output: NodeSocket) -> list[Place]:
    return [(scope, socket) for socket in node.inputs if socket.identifier == output.identifier]


def _stand_ins(output: NodeSocket) -> list[NodeSocket]:
    """The inputs that can take the place of an unsupported output, best first."""
    inputs = [socket for socket in output.node.inputs if socket.enabled]
    if output.type == SHADER or output.type == "RGBA":
        return [socket for socket in inputs if socket.type == output.type]
    return [socket for socket in inputs if socket.type == output.type and socket.name == output.name]


def _neutral(kind: str) -> Value:
    codes = {FLOAT: "0.5", "RGBA": "vec3(0.5)", SHADER: "diffuse_surface(vec3(0.5), point.normal)"}
    return Value(kind, codes.get(kind, "vec3(0.0)"))
