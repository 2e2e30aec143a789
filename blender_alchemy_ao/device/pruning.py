"""Leaves out the GLSL that a program does not reach. Drivers would parse and optimise it first."""

import re
from functools import lru_cache

# Only a function's last brace stands at the start of a line.
_FUNCTION = re.compile(r"^(\w+ (\w+)\([^;{]*\) \{\n(?:[^}].*\n)*\}\n)", re.MULTILINE)
_WORD = re.compile(r"[A-Za-z_]\w*")


def reached_from_main(code: str) -> tuple[str, set[str]]:
    """The code without its unused functions, and the words in that."""
    pieces = _FUNCTION.split(code)
    between, functions, names = pieces[::3], pieces[1::3], pieces[2::3]
    used = {"main"}.union(*map(_words, between))
    # A function is defined before its callers, so one pass from the end finds all that are called.
    for index in reversed(range(len(functions))):
        if names[index] in used:
            used |= _words(functions[index])
        else:
            functions[index] = ""
    return "".join(text + function for text, function in zip(between, [*functions, ""], strict=True)), used


@lru_cache(maxsize=4096)
def _words(text: str) -> frozenset[str]:
    return frozenset(_WORD.findall(text))
