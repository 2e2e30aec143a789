"""Bakes what a ray must know of a material without waiting for its draw: its opacity, and plain glass.

Each is shaded as a made-up hit, by the program that shades real ones.
"""

from typing import NamedTuple

import numpy as np

from ...counters import work
from ...data.constants import ITEM_ROW_BITS, OPACITY_MAP_WIDTH, SHADOW_RAY, TRANSMISSION_RAY
from ...data.scene import Dependence, Lobes
from ...data.shot import CameraInputs
from ...data.traits import traits_of
from ...data.view import NO_CAMERA
from ...device import drawing, textures
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from .hit_shading import HitShading, HitSurfaces, PathMaps
from .mesh_trees import primitive_count
from .parts import LARGEST_TILE_SIDE, HitShader, Items, Parts, Tiles

_BAND = (OPACITY_MAP_WIDTH, LARGEST_TILE_SIDE)


class BakedMaterials(NamedTuple):
    opacity_map: Texture
    glass_map: Texture  # a texel for each shader


def bake_materials(
    shading: HitShading, trees: Binding, parts: Parts, items: Items, *, passes_glass: bool
) -> BakedMaterials:
    device = shading.device
    rows = sum(tiles.rows for tiles in parts.tiles.values())
    baked = BakedMaterials(
        textures.create((OPACITY_MAP_WIDTH if rows else 1, max(rows, 1)), "RGBA8"),
        textures.create(textures.size_for_list(len(parts.shaders), ITEM_ROW_BITS), "RGBA32UI"),
    )
    drawing.wipe([baked.opacity_map])
    textures.zero_integers(baked.glass_map)
    for number, tiles in parts.tiles.items():
        work["opacity_maps"] += 1
        shader = parts.shaders[number]
        hits = textures.from_list(_hits_of(shader, items)[: tiles.number], ITEM_ROW_BITS)
        width = min(tiles.number * tiles.side, OPACITY_MAP_WIDTH)
        for row in range(0, tiles.rows, _BAND[1]):
            band = (0, row, width, min(tiles.rows - row, _BAND[1]))
            surfaces = _shade(shading, trees, number, shader, hits, tiles, band, SHADOW_RAY)
            area = (0, tiles.first_row + row, *band[2:])
            inputs = Inputs(
                transmittance_map=surfaces.transmittance_map, corner=area[:2], passes_glass=passes_glass
            )
            device.fill(
                device.programs.get("rays/bake_opacity.glsl"),
                [baked.opacity_map],
                inputs,
                mask=drawing.Mask(area=area),
            )
        tree = shading.geometry.scene.materials[shader.material]
        if Lobes.GLASS in tree.lobes:
            surfaces = _shade(shading, trees, number, shader, hits, tiles, (0, 0, 2, 2), TRANSMISSION_RAY)
            inputs = Inputs(
                surfaces.maps,
                transmittance_map=surfaces.transmittance_map,
                is_constant=(tree.depends in Dependence.RAY_KIND, not tree.depends),
            )
            texel = drawing.Mask(area=(*divmod(number, 1 << ITEM_ROW_BITS)[::-1], 1, 1))
            device.fill(device.programs.get("rays/bake_glass.glsl"), [baked.glass_map], inputs, mask=texel)
    return baked


def _hits_of(shader: HitShader, items: Items) -> np.ndarray:
    """For each of the shader's primitives, an instance's item and its own."""
    found = []
    for mesh, slot, record in shader.uses:
        rows = np.zeros((primitive_count(mesh, slot), 4), np.float32)
        rows[:, 0], rows[:, 1] = items.instances[record], items.of_slot(mesh, slot)
        found.append(rows)
    return np.concatenate(found)


def _shade(
    shading: HitShading, trees: Binding, number: int, shader: HitShader, listed: Texture, tiles: Tiles,
    band: drawing.Area, kind: int,
) -> HitSurfaces:  # fmt: skip
    """A band of the shader's tiles, in the lower left corner of the result."""
    device, mask = shading.device, drawing.Mask(area=(0, 0, *band[2:]))
    paths = PathMaps.acquire(device, _BAND)
    hit_map, shader_map = device.targets.acquire(_BAND), device.targets.acquire(_BAND, "R32F")
    inputs = Inputs(trees.inputs, CameraInputs(), NO_CAMERA.uniforms)
    made_up = Inputs(
        inputs,
        list_map=listed,
        first_row=band[1],
        side=tiles.side,
        tiles=tiles.number,
        shader=number + 1,
        ray=kind,
    )
    device.fill(device.programs.get("rays/bake_hits.glsl"), [*paths, hit_map, shader_map], made_up, mask=mask)
    surfaces = HitSurfaces.acquire(device, _BAND, traits_of(shading.geometry.scene).lobes)
    inputs = Inputs(
        inputs,
        hit_map=hit_map,
        shader_map=shader_map,
        segment_map=device.black,
        bounces=(0, 0),
        from_above=True,
        is_image=True,
        frame_offset=(0, 0),
    )
    shading.draw(number, shader, Binding(inputs, trees.flags), Binding(Inputs(paths)), surfaces, mask)
    return surfaces
