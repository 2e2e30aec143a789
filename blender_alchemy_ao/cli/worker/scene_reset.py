"""An empty scene for each model. Only the HDRI is carried over, since preparing its light is slow."""

from pathlib import Path

import bpy
from bpy.types import Image

from ...studio import softboxes

_OURS = "alchemy_ao_kept"
_INTERFACE = (bpy.types.Screen, bpy.types.WindowManager, bpy.types.WorkSpace)


class _State:
    is_blank = False  # no .blend was opened since the start-up file


def open_blend(path: Path, run_scripts: bool) -> set[str]:
    _State.is_blank = False
    return set(bpy.ops.wm.open_mainfile(filepath=str(path), load_ui=False, use_scripts=run_scripts) or ())


def reset() -> None:
    if not _State.is_blank or _OURS not in bpy.data.scenes:
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        bpy.data.scenes[0].name = _OURS
        _State.is_blank = True
    window, blank = bpy.context.window, bpy.data.scenes[_OURS]
    assert window is not None
    window.scene = blank
    kept = [blank, *_kept_images(), *(image for image in bpy.data.images if image.type == "RENDER_RESULT")]
    bpy.data.batch_remove(
        [item for item in bpy.data.user_map() if item not in kept and not isinstance(item, _INTERFACE)]
    )
    scene = window.scene = blank.copy()
    scene.name = "Scene"


def hdri(path: Path | None) -> Image:
    """With no path, the softboxes."""

    def state(image: Image) -> str:
        # An importer takes over an image that is loaded already, and may change how it is read.
        space = image.colorspace_settings and image.colorspace_settings.name
        return repr((path, path and path.stat().st_mtime_ns, space, image.alpha_mode))

    for image in _kept_images():
        if image[_OURS] == state(image):
            return image
        del image[_OURS]
    image = bpy.data.images.load(str(path)) if path else softboxes.new_image()
    image[_OURS] = state(image)
    return image


def linked_files() -> set[Path]:
    """The files that the open data names, but for an earlier input's HDRI."""
    return set(map(Path, bpy.utils.blend_paths(absolute=True))) - {
        Path(image.filepath) for image in _kept_images()
    }


def _kept_images() -> list[Image]:
    return [image for image in bpy.data.images if image.get(_OURS)]
