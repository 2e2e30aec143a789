"""What compiles, and yet fails on some machines."""

import re
from collections.abc import Iterator

from blender_alchemy_ao.device.description import Description

# What OpenGL 4.3 and Metal promise. Mesa's software drivers have more.
_MOST = {"images": 8, "samplers": 16, "outputs": 8, "attributes": 16, "varyings": 15}


def limits_passed(description: Description) -> Iterator[str]:
    for kind, most in _MOST.items():
        if (count := len(getattr(description, kind))) > most:
            yield f"{count} {kind}: some GPUs have only {most}"
    if (count := len(description.images) + len(description.outputs)) > _MOST["images"]:
        yield f"{count} images and outputs: some GPUs have only {_MOST['images']} together"


def metal_faults(description: Description) -> Iterator[str]:
    for item in description.shared:
        yield f"shared memory cannot be declared for Metal | {item.name}"
    for source in description.sources.values():
        for call in re.finditer(r"\bimageAtomic\w+\(.*", source):
            yield f"image atomics need a kind of texture that Python cannot make on Metal | {call[0]}"
        for call in re.finditer(r"\btexelFetch(?:Offset)?\(", source):
            if _arguments(source[call.end() :])[2] != "0":
                line = source[call.start() :].partition("\n")[0]
                yield f"texelFetch reads only level 0 on Metal | {line}"


def _arguments(text: str) -> list[str]:
    """Of the call whose opening parenthesis comes just before the text."""
    arguments, depth = [""], 0
    for letter in text:
        depth += (letter == "(") - (letter == ")")
        if depth < 0:
            break
        if letter == "," and not depth:
            arguments.append("")
        else:
            arguments[-1] += letter
    return [argument.strip() for argument in arguments]
