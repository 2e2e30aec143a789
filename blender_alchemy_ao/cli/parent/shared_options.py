"""The options that `render` and `bake` both have."""

from collections.abc import Callable
from functools import reduce
from pathlib import Path
from typing import Any

import click

from . import arguments

_AXES = ("x", "y", "z", "-x", "-y", "-z")
_OPTIONS = (
    click.option(
        "--up", type=click.Choice(_AXES, case_sensitive=False), help="The axis that points up in the file."
    ),
    click.option("--scene", metavar="NAME", help="Use this scene of the file."),
    click.option(
        "--hdri",
        type=click.Path(exists=True, dir_okay=False, path_type=Path),
        callback=arguments.absolute,
        help="Light the scene with this image.",
    ),
    click.option(
        "--preset",
        callback=arguments.preset,
        metavar="NAME",
        help="draft, default, accurate, a saved preset, or its .py file.",
    ),
    click.option(
        "--set",
        "settings",
        multiple=True,
        callback=arguments.settings,
        metavar="NAME=VALUE",
        help="Any setting. Repeatable.",
    ),
    click.option(
        "--resume",
        is_flag=True,
        help="Keep the outputs that are whole, and made from the same files and options.",
    ),
    click.option("--strict", is_flag=True, help="Fail an input that gives a warning."),
    click.option("--run-scripts", is_flag=True, help="Let a .blend's scripts, Python drivers and OSL run."),
    click.option(
        "--timeout",
        type=click.FloatRange(0, 1e6, min_open=True),
        default=3600,
        metavar="SECONDS",
        help="Give up on an input after this long without an output. Default: 3600.",
    ),
    click.option(
        "--jobs",
        "processes",
        type=click.IntRange(1, 64),
        metavar="N",
        help="Inputs to work on at once. Default: 2 for many small models, else 1.",
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Work on this Dask cluster. Storage must be shared."),
)


def shared_options(function: Callable[..., Any]) -> Callable[..., Any]:
    return reduce(lambda decorated, option: option(decorated), reversed(_OPTIONS), function)
