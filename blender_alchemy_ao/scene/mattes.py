"""Cryptomatte's ids and manifests (Friedman and Jones 2015), for the names that Cycles uses."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

import json
import struct
from dataclasses import replace

import numpy as np
from bpy.types import Depsgraph, Object, ViewLayer

from ..data.scene import Mattes, SceneData
from ..nodes.library import NO_MATERIAL
from .hashes import murmur3


def kinds(layer: ViewLayer) -> list[str]:
    """Those that are on."""
    return [
        kind
        for kind in ("Object", "Material", "Asset")
        if getattr(layer, f"use_pass_cryptomatte_{kind.lower()}")
    ]


def added_to(data: SceneData, entries: np.ndarray, depsgraph: Depsgraph) -> SceneData:
    """`entries` holds each record's place among the depsgraph's instances."""
    walked = [(item.object.name, _root(item.object).name) for item in depsgraph.object_instances]
    drawn = [walked[entry] for entry in entries.tolist()]
    materials = {
        key: "default_surface" if key == NO_MATERIAL else tree.name for key, tree in data.materials.items()
    }
    names = {
        "Object": {name for name, _ in drawn},
        "Asset": {name for _, name in drawn},
        "Material": set(materials.values()),
    }
    hashes = {name: murmur3(name) for name in set().union(*names.values())}
    ids = {name: _as_float(number) for name, number in hashes.items()}
    column = np.array([(ids[name], ids[asset], 0, 0) for name, asset in drawn], np.float32).reshape(-1, 1, 4)
    metadata: dict[str, str] = {}
    for kind in kinds(depsgraph.view_layer_eval):
        title = f"{depsgraph.view_layer_eval.name}.Crypto{kind}"
        manifest = json.dumps(
            {name: f"{hashes[name]:08x}" for name in sorted(names[kind])},
            ensure_ascii=False,
            separators=(",", ":"),
        )
        fields = {
            "name": title,
            "hash": "MurmurHash3_32",
            "conversion": "uint32_to_float32",
            "manifest": manifest,
        }
        metadata |= {f"cryptomatte/{murmur3(title) >> 4:07x}/{key}": text for key, text in fields.items()}
    mattes = Mattes(data.records.shape[1], {key: ids[name] for key, name in materials.items()}, metadata)
    return replace(data, records=np.concatenate([data.records, column], axis=1), mattes=mattes)


def _root(obj: Object) -> Object:
    while obj.parent:
        obj = obj.parent
    return obj


def _as_float(number: int) -> float:
    """The same bits, but never a denormal, an infinity or NaN."""
    exponent = min(max(number >> 23 & 255, 1), 254)
    return struct.unpack("f", struct.pack("I", number & 0x807FFFFF | exponent << 23))[0]
