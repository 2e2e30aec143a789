"""The table of nodes, and what a node's function is given."""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from operator import or_
from typing import Any, NamedTuple, Protocol

import numpy as np
from bpy.types import Node, NodeSocket

from ..data.scene import Dependence
from .builder import Builder, Numbers
from .values import FLOAT, VECTOR, NodeWarning, Spread, Value

# An output is a GLSL expression. A function defers it, so that only outputs in use ask for attributes.
Output = str | Value | Callable[[], str | Value]
Outputs = Mapping[str, Output]


class Surroundings(Protocol):
    """The tree around a node."""

    def read(self, socket: NodeSocket) -> Value:
        """The compiled value of an input."""

    def origin(self, socket: NodeSocket) -> tuple[Hashable, NodeSocket]:
        """The output that feeds an input, past reroutes and groups, or the unlinked input that does."""

    def is_used(self, socket: NodeSocket) -> bool:
        """Whether an output has a link."""

    def describe(self, node: Node) -> str:
        """The node, as a warning names it."""


class Call:
    """One node being compiled. Sockets are named by their identifiers, which outlast renamings."""

    def __init__(self, node: Node, builder: Builder, around: Surroundings) -> None:
        self.node: Any = node  # each kind has properties of its own
        self.builder = builder
        self._around = around
        self._sockets = {socket.identifier: socket for socket in node.inputs}
        self._values: dict[str, Value] = {}
        self._messages: list[str] = []

    def __contains__(self, identifier: str) -> bool:
        return identifier in self._sockets

    def __getitem__(self, identifier: str) -> Value:
        if identifier not in self._values:
            self._values[identifier] = self._around.read(self._sockets[identifier])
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

    def spread(self) -> Spread | None:
        """Of the normal, if it has been read."""
        normal = self._values.get("Normal")
        return None if normal is None else self.builder.surface_spread if normal.is_default else normal.spread

    def number(self, value: float) -> Value:
        return self.builder.data(FLOAT, value)

    def vector(self, value: Numbers) -> Value:
        return self.builder.data(VECTOR, value)

    def uses_output(self, identifier: str) -> bool:
        return any(s.identifier == identifier and self._around.is_used(s) for s in self.node.outputs)

    def origin(self, identifier: str) -> Hashable:
        """Equal for inputs that one output feeds. None without a link."""
        scope, socket = self._around.origin(self._sockets[identifier])
        return (scope, socket.as_pointer()) if socket.is_output else None

    def lowest(self, identifier: str) -> float:
        return self._range(identifier)[0]

    def highest(self, identifier: str) -> float:
        return self._range(identifier)[1]

    def equals(self, identifier: str, number: float) -> bool:
        """Whether all of an input's channels are known to be this number."""
        return self._range(identifier) == (number, number)

    def _range(self, identifier: str) -> tuple[float, float]:
        """Over all channels, without compiling the input. One that this Blender lacks is zero."""
        if identifier not in self:
            return 0.0, 0.0
        if identifier in self._values:
            numbers = self._values[identifier].constant
        else:
            socket: Any = self._around.origin(self._sockets[identifier])[1]
            is_set = not socket.is_output or (socket.node.type in ("VALUE", "RGB") and not socket.node.mute)
            given = getattr(socket, "default_value", None) if is_set else None
            numbers = None if given is None or isinstance(given, str) else np.array(given, float, ndmin=1)[:3]
        return (-math.inf, math.inf) if numbers is None else (float(numbers.min()), float(numbers.max()))

    @property
    def depends(self) -> Dependence:
        """Of the inputs that have been read."""
        return reduce(or_, (value.depends for value in self._values.values()), Dependence.NONE)

    @property
    def name(self) -> str:
        return self._around.describe(self.node)

    def warn(self, message: str) -> None:
        """For what goes wrong while compiling. What a node never does is an `Omission`."""
        self._messages.append(message)

    def warnings(self, kind: "NodeType", output: str) -> tuple[NodeWarning, ...]:
        """For one output: the node's own, and those of the inputs that can affect it."""
        found = [
            warning
            for name, value in list(self._values.items())
            if value.warnings and not (name in kind.inert and kind.inert[name](self))
            for warning in value.warnings
        ]
        found += [NodeWarning(f"{self.name} {message}") for message in self._messages]
        found += [
            NodeWarning(f"{self.name} {omission.message}", omission.only_on_hair)
            for omission in kind.omissions
            if output in (omission.outputs or (output,)) and omission.applies(self)
        ]
        return tuple(dict.fromkeys(found))


Condition = Callable[[Call], bool]


class Omission(NamedTuple):
    """Something that Cycles does with a node and this engine does not."""

    covers: tuple[str, ...]  # the inputs and properties that it accounts for
    message: str  # follows the node's name, in the warning and in docs/nodes.md
    applies: Condition  # whether Cycles' picture may show it
    outputs: tuple[str, ...] = ()  # those that it affects, if not all
    only_on_hair: bool = False


@dataclass(frozen=True)
class NodeType:
    """tests/nodes/test_omissions.py requires each input and property to be read, omitted or harmless."""

    compile: Callable[[Call], Outputs]
    include: str | None
    reads: tuple[str, ...] | None  # the inputs that are compiled, if not all are
    approximation: str  # how it differs from Cycles without a warning
    omissions: tuple[Omission, ...] = ()
    harmless: tuple[str, ...] = ()  # inputs and properties that are not read, and need no warning
    inert: Mapping[str, Condition] = field(default_factory=dict)  # when an input cannot affect the result


NODE_TYPES: dict[str, NodeType] = {}


def node(
    *names: str,
    include: str | None = None,
    reads: tuple[str, ...] | None = None,
    approximation: str = "",
    omissions: tuple[Omission, ...] = (),
    harmless: tuple[str, ...] = (),
    inert: Mapping[str, Condition] | None = None,
) -> Callable[[Callable[[Call], Outputs]], Callable[[Call], Outputs]]:
    """Enter a function for the nodes named, each without its ``ShaderNode`` prefix."""

    def enter(function: Callable[[Call], Outputs]) -> Callable[[Call], Outputs]:
        kind = NodeType(function, include, reads, approximation, omissions, harmless, inert or {})
        NODE_TYPES.update({f"ShaderNode{name}": kind for name in names})
        return function

    return enter


def scaled_by(weight: str, *inputs: str) -> dict[str, Condition]:
    """For `inert`: inputs that count for nothing while another is zero."""
    return dict.fromkeys(inputs, lambda n: n.equals(weight, 0))


def components(vector: str, *names: str) -> dict[str, str]:
    return {name: f"{vector}.{axis}" for name, axis in zip(names, "xyzw", strict=False)}


def glsl_bool(value: object) -> str:
    return "true" if value else "false"
