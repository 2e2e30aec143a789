"""Gives a document's materials their occlusion texture."""

import copy
from collections.abc import Iterable, Sequence

from . import primitives
from .document import Document, Json, objects_in

_CLAMPED = {"wrapS": 33071, "wrapT": 33071}


def uv_sets_in_use(document: Document) -> set[int]:
    """By any texture but the occlusion that is to be replaced."""
    materials = [
        {k: v for k, v in item.items() if k != "occlusionTexture"} for item in document.all("materials")
    ]
    return {item["texCoord"] for _, item in objects_in(materials) if "texCoord" in item}


def add_occlusion(document: Document, meshes: Sequence[int], png: bytes, uv_set: int) -> list[str]:
    """To each material that the meshes can show, in any variant. Returns warnings."""
    image = document.add("images", document.embed({"name": "AO"}, png, "image/png"))
    texture = document.add("textures", {"source": image, "sampler": document.add("samplers", dict(_CLAMPED))})
    baked = [item for mesh in meshes for item in primitives.surfaces_of(document, mesh)]
    if bare := [item for item in baked if "material" not in item]:
        plain = document.add("materials", {"name": "Default"})
        for item in bare:
            item["material"] = plain
    numbers, warnings = {user["material"] for user in _users(baked)}, []
    _spare_the_others(document, numbers, baked)
    for material in (document.json["materials"][number] for number in sorted(numbers)):
        if "KHR_materials_unlit" in material.get("extensions", {}):
            warnings.append(
                f'Material "{material.get("name")}" is unlit, and has no AO in glTF: use --as vertex-colors'
            )
            continue
        material["occlusionTexture"] = {"index": texture} | ({"texCoord": uv_set} if uv_set else {})
        if not uv_set:
            # Viewers built on VTK, such as F3D, show occlusion only beside a roughness texture.
            material.setdefault("pbrMetallicRoughness", {}).setdefault(
                "metallicRoughnessTexture", {"index": texture}
            )
    return warnings


def _users(of: Iterable[Json]) -> list[Json]:
    """The primitives, and their variants' mappings."""
    return [item for primitive in of for _, item in objects_in(primitive) if "material" in item]


def _spare_the_others(document: Document, numbers: set[int], baked: Sequence[Json]) -> None:
    """Lines, points and other scenes' meshes have no place in the texture, and get copies without it."""
    own = set(map(id, baked))
    users = _users(item for item in primitives.all_primitives(document) if id(item) not in own)
    copies = {
        number: document.add("materials", copy.deepcopy(document.json["materials"][number]))
        for number in sorted(numbers & {user["material"] for user in users})
    }
    for user in users:
        user["material"] = copies.get(user["material"], user["material"])
