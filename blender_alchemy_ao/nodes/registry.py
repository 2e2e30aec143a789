"""The table of nodes, and what a node's function is given."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from bpy.types import Node, NodeSocket

from .builder import Builder, Numbers
from .values import FLOAT, VECTOR, Value

# An output is a GLSL expression. A function defers it, so that only outputs in use ask for attributes.
Output = str | Value | Callable[[], str | Value]
Outputs = Mapping[str, Output]


class Call:
    """One node being compiled. Sockets are named by their identifiers, which outlast renamings."""

    def __init__(
        self, node: Node, builder: Builder, read: Callable[[NodeSocket], Value], used: set[str]
    ) -> None:
        self.node: Any = node  # each kind has properties of its own
        self.builder = builder
        self.used_outputs = used
        self._read = read
        self._sockets = {socket.identifier: socket for socket in node.inputs}
        self._values: dict[str, Value] = {}

    def __contains__(self, identifier: str) -> bool:
        return identifier in self._sockets

    def __getitem__(self, identifier: str) -> Value:
        if identifier not in self._values:
            self._values[identifier] = self._read(self._sockets[identifier])
        return self._values[identifier]

    def arguments(self, *identifiers: str) -> str:
        return ", ".join(self[identifier].code for identifier in identifiers)

    def linked_or(self, identifier: str, otherwise: str | Callable[[], str]) -> str:
        """For sockets that mean something else than their value when unconnected."""
        if identifier in self and not self[identifier].is_default:
            return self[identifier].code
        return otherwise if isinstance(otherwise, str) else otherwise()

    def normal(self, identifier: str = "Normal") -> str:
        given = self.linked_or(identifier, "")
        return f"unit_or({given}, point.normal)" if given else "point.normal"

    def number(self, value: float) -> Value:
        return self.builder.data(FLOAT, value)

    def vector(self, value: Numbers) -> Value:
        return self.builder.data(VECTOR, value)

    def warn(self, message: str) -> None:
        self.builder.warn(f'node "{self.node.name}" {message}')


@dataclass(frozen=True)
class NodeType:
    compile: Callable[[Call], Outputs]
    include: str | None
    reads: tuple[str, ...] | None  # the inputs that matter, if not all do
    approximation: str


NODE_TYPES: dict[str, NodeType] = {}


def node(
    *names: str, include: str | None = None, reads: tuple[str, ...] | None = None, approximation: str = ""
) -> Callable[[Callable[[Call], Outputs]], Callable[[Call], Outputs]]:
    """Enter a function for the nodes named, each without its ``ShaderNode`` prefix."""

    def enter(function: Callable[[Call], Outputs]) -> Callable[[Call], Outputs]:
        NODE_TYPES.update(
            {f"ShaderNode{name}": NodeType(function, include, reads, approximation) for name in names}
        )
        return function

    return enter


def components(vector: str, *names: str) -> dict[str, str]:
    return {name: f"{vector}.{axis}" for name, axis in zip(names, "xyzw", strict=False)}


def glsl_bool(value: object) -> str:
    return "true" if value else "false"
