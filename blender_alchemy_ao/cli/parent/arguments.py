"""Turns the text of the command's arguments into values."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import click
from PIL import ImageColor

from ...data.bake import LARGEST_BAKE, SMALLEST_BAKE
from ..output import files
from .inputs import models_in

LAST_FRAME = 1048574
_LONGEST_SIDE = 65536


class RenderCommand(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # The list after --passes is optional, so click would take an input for it.
        words = [
            "--passes=all" if word == "--passes" and _is_input(following) else word
            for word, following in zip(args, [*args[1:], ""], strict=False)
        ]
        return super().parse_args(ctx, words)


def _is_input(word: str) -> bool:
    return bool(word) and (not re.fullmatch(r"[\w ,-]+", word) or bool(models_in(Path(word))))


def texture_size(_context: click.Context, _option: click.Parameter, text: str) -> tuple[int, int]:
    """It takes the render command's WxH too, for a square."""
    found = re.fullmatch(r"(\d+)(?:[x×]\1)?", text.lower())
    if not found or not SMALLEST_BAKE <= int(found[1]) <= LARGEST_BAKE:
        raise click.BadParameter(
            f'"{text}" is not the side of a square, from {SMALLEST_BAKE} to {LARGEST_BAKE}'
        )
    return int(found[1]), int(found[1])


def size(_context: click.Context, _option: click.Parameter, text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    found = re.fullmatch(r"(\d+)[x×](\d+)", text.lower())
    # Blender's own limits.
    if not found or not all(4 <= int(side) <= _LONGEST_SIDE for side in found.groups()):
        raise click.BadParameter(f'"{text}" is not WIDTHxHEIGHT, each from 4 to {_LONGEST_SIDE}')
    return int(found[1]), int(found[2])


def frames(_context: click.Context, _option: click.Parameter, text: str | None) -> list[int] | Literal["all"]:
    if text and text.strip().lower() == "all":
        return "all"
    numbers: list[int] = []
    for part in text.split(",") if text is not None else ():
        found = re.fullmatch(r"(-?\d+)(?:\.\.(-?\d+))?", part.strip())
        if not found or not -LAST_FRAME <= int(found[1]) <= int(found[2] or found[1]) <= LAST_FRAME:
            raise click.BadParameter(f'"{part}" is not a frame, a rising range such as 1..48, or all')
        numbers += range(int(found[1]), int(found[2] or found[1]) + 1)
    return list(dict.fromkeys(numbers))


def settings(_context: click.Context, _option: click.Parameter, texts: Sequence[str]) -> list[list[str]]:
    for text in texts:
        if "=" not in text:
            raise click.BadParameter(f'"{text}" is not NAME=VALUE')
    return [[part.strip() for part in text.split("=", 1)] for text in texts]


def passes(_context: click.Context, _option: click.Parameter, text: str | None) -> list[str]:
    return [name.strip().lower().replace(" ", "_") for name in text.split(",")] if text else []


def absolute(_context: click.Context, _option: click.Parameter, path: Path | None) -> str | None:
    return str(files.absolute(path)) if path else None


def preset(_context: click.Context, _option: click.Parameter, text: str | None) -> str | None:
    return str(Path(text).absolute()) if text and text.endswith(".py") else text


def background(_context: click.Context, _option: click.Parameter, text: str | None) -> str | None:
    if text is None or (text := text.strip().lower()) == "transparent":
        return text
    problem = click.BadParameter(
        f'"{text}" is neither transparent nor an opaque colour such as white or f0f0f0'
    )
    try:
        # A shell takes an unquoted # for a comment, so it may be left out.
        color = ImageColor.getrgb(f"#{text}" if re.fullmatch(r"[0-9a-f]+", text) else text)
    except ValueError as error:
        raise problem from error
    if max(color) > 255 or color[3:] not in ((), (255,)):
        raise problem
    return "#" + bytes(color[:3]).hex()
