"""Where a pass's typed values get the names that a shader knows them by."""

from typing import Any, NamedTuple, Protocol

from ..errors import ShaderInputError


class Fields(Protocol):
    """A ``NamedTuple`` whose fields are named as in the GLSL, without ``u_``."""

    def _asdict(self) -> dict[str, Any]: ...


class Inputs:
    """The values for one draw. Later ones win.

    A program may read only part of a group. A keyword must be declared in some variant of its files, so
    that a misspelt one cannot go unnoticed. A tuple ``things`` also gives ``thing0``, ``thing1`` and so on.
    """

    def __init__(self, *groups: "Fields | Inputs | None", **keywords: object) -> None:
        self._values: dict[str, Any] = {}
        self._keywords = set(keywords)
        for group in groups:
            if isinstance(group, Inputs):
                self._values |= group._values
                self._keywords |= group._keywords
            elif group is not None:
                self._values |= group._asdict()
        self._values |= keywords

    def value(self, name: str, shader: str) -> Any:
        if name in self._values:
            return self._values[name]
        stem = name.rstrip("0123456789")
        items = self._values.get(f"{stem}s", ())
        if stem == name or int(name[len(stem) :]) >= len(items):
            raise ShaderInputError(f'{shader} reads "{name}", which it was not given')
        return items[int(name[len(stem) :])]

    def gives(self, name: str) -> bool:
        return name in self._values or f"{name.rstrip('0123456789')}s" in self._values

    def check_spelling(self, declared: frozenset[str], shader: str) -> None:
        if unknown := self._keywords - declared:
            raise ShaderInputError(f'{shader} was given "{min(unknown)}", which it does not declare')


class Binding(NamedTuple):
    """Values for a shader, with the flags of the variant that reads them."""

    inputs: Inputs
    flags: tuple[str, ...] = ()
