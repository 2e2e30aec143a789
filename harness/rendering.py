"""Renders the current scene with any engine and returns its passes as arrays."""

import runpy
import tempfile
from collections.abc import Collection
from pathlib import Path
from typing import Any

import bpy
import numpy as np
import OpenEXR
from PIL import Image, ImageDraw, ImageFont

import blender_alchemy_ao
from blender_alchemy_ao import ENGINE_ID
from blender_alchemy_ao.settings import render_passes

from .building import assign, scene

EEVEE = "BLENDER_EEVEE" if bpy.app.version >= (5, 0, 0) else "BLENDER_EEVEE_NEXT"

PLAIN = {"use_world_shadows": False, "bounces": 0, "use_reflections": False}  # no indirect light
_PRESET_FOLDER = Path(blender_alchemy_ao.__file__).parent / "presets" / "alchemy_ao"
PRESETS = sorted(path.stem for path in _PRESET_FOLDER.glob("*.py"))

Passes = dict[str, np.ndarray]
latest: Passes = {}  # each engine's last picture, which a failing test keeps


def _channel_order(letters: Collection[str]) -> str:
    return "UVA" if "U" in letters else "RGBAXYZWVrgba"


def read_exr(path: Path) -> Passes:
    """Every pass by its full name, as (height, width, channels), bottom row first."""
    found: dict[str, dict[str, np.ndarray]] = {}
    with OpenEXR.File(str(path), separate_channels=True) as file:
        for part in file.parts:
            for name, channel in part.channels.items():
                layer, _, letter = name.rpartition(".")
                found.setdefault(layer, {})[letter] = np.array(channel.pixels[::-1], np.float32)
    return {
        name: np.stack([parts[c] for c in _channel_order(parts) if c in parts], axis=-1)
        for name, parts in found.items()
    }


def enable_passes(view_layer: Any, names: Collection[str]) -> None:
    for item in (*render_passes.OPTIONAL, *render_passes.ON_REQUEST):
        item.enable(view_layer, item.key in names)


def use_format(file_format: str, depth: str) -> None:
    output = scene().render.image_settings
    if hasattr(output, "media_type"):
        output.media_type = "MULTI_LAYER_IMAGE" if file_format == "OPEN_EXR_MULTILAYER" else "IMAGE"
    assign(output, file_format=file_format, color_mode="RGBA", color_depth=depth)


def render_with(engine: str, *names: str) -> Passes:
    """The combined picture and the passes named. A pass of one channel loses that axis."""
    enable_passes(scene().view_layers[0], names)
    use_format("OPEN_EXR_MULTILAYER", "32")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "frame.exr"
        assign(scene().render, engine=engine, filepath=str(path), use_compositing=False, use_sequencer=False)
        scene().render.image_settings.exr_codec = "NONE"
        bpy.ops.render.render(write_still=True)
        found = read_exr(path)
    latest[engine] = found[f"{scene().view_layers[0].name}.Combined"]
    passes = {
        name: found[f"{scene().view_layers[0].name}.{render_passes.BY_KEY[name].name}"]
        for name in ("combined", *names)
    }
    return {name: p[..., 0] if p.shape[2] == 1 or name.startswith("ao") else p for name, p in passes.items()}


def use_preset(name: str) -> None:
    runpy.run_path(str(_PRESET_FOLDER / f"{name}.py"))


def alchemy(*names: str, **settings: Any) -> Passes:
    assign(scene().alchemy_ao, **settings)
    return render_with(ENGINE_ID, *names)


def use_cycles(samples: int, bounces: int, sharp: bool = False) -> None:
    assign(
        scene().cycles, device="CPU", samples=samples, use_denoising=False, use_adaptive_sampling=False,
        max_bounces=bounces, diffuse_bounces=bounces, glossy_bounces=bounces, sample_clamp_direct=0,
        sample_clamp_indirect=0, blur_glossy=0, filter_width=0.01 if sharp else 1.5, use_fast_gi=False,
    )  # fmt: skip


def cycles(*names: str, samples: int = 16, bounces: int = 0, sharp: bool = False) -> Passes:
    """With `sharp`, every sample goes through the pixel's centre."""
    use_cycles(samples, bounces, sharp)
    if world := scene().world:
        world.light_settings.distance = scene().alchemy_ao.radius
        if world.node_tree and not any(node.type == "TEX_ENVIRONMENT" for node in world.node_tree.nodes):
            # For a procedural world, Cycles would spend a second on a large importance map.
            assign(world.cycles, sampling_method="MANUAL", sample_map_resolution=256)
    return render_with("CYCLES", *names)


def use_eevee(samples: int) -> None:
    settings = assign(scene().eevee, taa_render_samples=samples, use_raytracing=True)
    radius = scene().alchemy_ao.radius
    if bpy.app.version >= (5, 0, 0):
        scene().view_layers[0].eevee.ambient_occlusion_distance = radius
    else:
        settings.gtao_distance = radius


def eevee(*names: str, samples: int = 16) -> Passes:
    use_eevee(samples)
    return render_with(EEVEE, *names)


def relative_error(found: np.ndarray, wanted: np.ndarray, mask: Any = ...) -> float:
    """The mean absolute difference over the mean of the reference, without alpha."""
    found, wanted = (image[..., :3] if image.ndim == 3 else image for image in (found, wanted))
    return float(np.abs(found[mask] - wanted[mask]).mean() / np.abs(wanted[mask]).mean())


def rms(found: np.ndarray, wanted: np.ndarray, mask: Any = ...) -> float:
    return float(np.sqrt(np.mean((found[mask] - wanted[mask]) ** 2)))


def to_picture(pixels: np.ndarray) -> Image.Image:
    """Scene-linear pixels as an sRGB picture."""
    linear = np.clip(np.nan_to_num(pixels[..., :3] if pixels.ndim == 3 else np.dstack([pixels] * 3)), 0, 1)
    encoded = np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    return Image.fromarray(np.rint(encoded[::-1] * 255).astype(np.uint8))


def render_picture(engine: str = ENGINE_ID) -> Image.Image:
    """The frame as Blender would save it, through the scene's view transform."""
    use_format("PNG", "8")
    with tempfile.TemporaryDirectory() as folder:
        assign(scene().render, engine=engine, filepath=str(Path(folder) / "frame.png"))
        bpy.ops.render.render(write_still=True)
        return Image.open(scene().render.filepath).convert("RGB")


def sheet(pictures: dict[str, Image.Image], columns: int, letter_size: int = 13) -> Image.Image:
    """Pictures of one size in a grid, each with its label."""
    width, height = next(iter(pictures.values())).size
    page = Image.new("RGB", (columns * width, -(-len(pictures) // columns) * height), "white")
    pen, font = ImageDraw.Draw(page), ImageFont.load_default(letter_size)
    for index, (label, picture) in enumerate(pictures.items()):
        x, y = index % columns * width, index // columns * height
        page.paste(picture, (x, y))
        pen.rectangle((x, y, x + pen.textlength(label, font) + 8, y + 1.4 * letter_size), "black")
        pen.text((x + 4, y + 1), label, "white", font)
    return page
