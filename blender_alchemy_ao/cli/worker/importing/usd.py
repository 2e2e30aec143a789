"""USD: says which of a stage's files cannot be read, where Blender would leave their part out in silence."""

from importlib.util import find_spec

import bpy

from ...errors import InputError
from . import text
from .source import Outcome, Source


def load(source: Source) -> Outcome:
    path = text.mended(source, b"#usda")
    getattr(bpy.utils, "expose_bundled_modules", lambda: None)()
    # The wheel of Blender 4.2 lacks USD's Python modules.
    if find_spec("pxr"):
        from pxr import Tf, Usd

        try:
            # While this stage is open, Blender's finds the layers parsed already.
            stage = Usd.Stage.Open(path)
        except Tf.ErrorException as error:
            raise InputError("is damaged, or is no USD file") from error
        source.warnings += [
            f"a part is left out: {' '.join(str(error).split())}" for error in stage.GetCompositionErrors()
        ]
    return bpy.ops.wm.usd_import(filepath=path)
