"""Fog, smoke and fire, against Cycles with no volume bounces."""

import os
import subprocess
import sys
from pathlib import Path

import bpy
import glassware
import numpy as np
import pytest
from fogs import filled, volume
from support import geometry_nodes, warnings

from harness import building as b
from harness import rendering as r
from harness import rooms

LIMIT = 0.15


def _floor():
    b.resize((128, 96))
    b.plane(12, material=b.matte((0.4, 0.4, 0.4)))
    b.camera((0.5, -7, 2), (0, 0, 1.3), lens=40)


def _spot_through_a_ring():
    _floor()
    b.lamp("SPOT", (-1.5, 0, 4), (0.5, 0, 0), energy=1500, spot_size=0.7, shadow_soft_size=0.02)
    bpy.ops.mesh.primitive_torus_add(
        major_radius=0.3, minor_radius=0.1, location=(-0.85, 0, 2.7), rotation=(0, -0.46, 0)
    )


def _error(mask=..., warns=False):
    b.scene().cycles.volume_bounces = 0
    r.use_cycles(96, 4)
    ours = r.alchemy()["combined"]
    assert bool(warnings()) == warns
    return r.relative_error(
        glassware.blocks(ours), glassware.blocks(r.render_with("CYCLES")["combined"]), mask
    )


_ABOVE_THE_FLOOR = np.s_[9:]


@pytest.mark.parametrize("holder", ["world", "box"])
def test_a_spot_throws_shafts(holder):
    _spot_through_a_ring()
    fog, world = {"Density": 0.08, "Anisotropy": 0.4}, b.world((0, 0, 0))
    if holder == "world":
        filled(world, "VolumeScatter", fog)
    else:
        b.cube(9, (0, 0, 3), material=volume("VolumeScatter", fog))
    assert _error(_ABOVE_THE_FLOOR) < LIMIT


def test_the_sun_throws_shafts_through_a_window():
    b.resize((128, 96))
    b.world((0.1, 0.1, 0.1))
    rooms.room((5, 5, 3), 0.1, b.matte((0.1, 0.1, 0.1)), windows=[(-1.5, -0.5, 1, 2.5), (0, 1, 1, 2.5)])
    b.lamp("SUN", (-1, 3, 2), energy=10)
    b.cube(1, (0, 0, 1.5), scale=(5.1, 5.1, 3.1), material=volume("VolumePrincipled", {"Density": 0.15}))
    b.camera((2.3, -1, 1.5), (-1, 1, 1.2), lens=22)
    assert _error() < LIMIT


def _billowing(tree):
    noise = b.node(tree, "TexNoise", {"Scale": 4, "Detail": 1}).outputs[0]
    density = b.node(tree, "MapRange", {0: noise, 1: 0.45, 2: 0.7, 4: 8}).outputs[0]
    return {"Color": (0.8, 0.6, 0.4), "Density": density}


@pytest.mark.parametrize("view", [pytest.param("straight", marks=pytest.mark.core), "mirror", "glass"])
def test_a_ball_of_smoke_is_lit_and_casts_a_shadow(view):
    _floor()
    b.world((0.2, 0.25, 0.3))
    b.lamp("SUN", (-2, -1, 3), energy=4)
    b.ball(1.4, (0, 0, 1.5), 24, material=volume("VolumePrincipled", _billowing))
    if view == "mirror":
        b.assign(glassware.sheet(glassware.mirror(), -7.5, 6), visible_shadow=False, visible_diffuse=False)
        b.assign(b.aim(b.scene().camera, (0, -15, 1.3)).data, lens=48)
    if view == "glass":
        glassware.pane(glassware.glass(), (0.4, -6, 1.9), 1.5)
    assert _error(np.s_[4:19, 8:27]) < LIMIT


def test_fire_glows_and_covers_a_clear_film():
    _floor()
    b.scene().objects["Plane"].hide_render = b.scene().render.film_transparent = True
    b.ball(
        1.4,
        (0, 0, 1.5),
        24,
        material=volume("VolumePrincipled", {"Density": 0.5, "Blackbody Intensity": 1, "Temperature": 1500}),
    )
    assert _error(warns=True) < LIMIT
    assert r.relative_error(r.latest["ALCHEMY_AO"][..., 3], r.latest["CYCLES"][..., 3]) < LIMIT


@pytest.mark.parametrize("has_material", [pytest.param(True, marks=pytest.mark.core), False])
def test_a_volume_object(has_material):
    def cloud(tree, _geometry):
        place = b.node(tree, "GeometryNodeInputPosition").outputs[0]
        density = b.node(
            tree,
            "MapRange",
            {
                0: b.node(tree, "VectorMath", {0: place, 1: (0.4, 0, 0.3)}, operation="DISTANCE").outputs[1],
                3: 6,
                4: 0,
            },
        )
        cube = b.node(
            tree, "GeometryNodeVolumeCube", {"Density": density.outputs[0], "Min": (-1, -1, -0.6)}
        ).outputs[0]
        material = volume("VolumePrincipled", {"Color": (0.3, 0.6, 0.9)}) if has_material else None
        return b.node(tree, "GeometryNodeSetMaterial", {0: cube, "Material": material}).outputs[0]

    _floor()
    b.world((0.3, 0.3, 0.3))
    b.lamp("POINT", (-2, -2, 4), energy=600)
    geometry_nodes(
        b.add(bpy.data.volumes.new("Cloud"), (0, 0, 1.2), scale=(1.6,) * 3, rotation_euler=(0, 0, 0.5)), cloud
    )
    if bpy.app.version < (4, 5, 0):  # its bpy module has no openvdb
        r.alchemy(samples=1)
        assert ["no openvdb" in text for text in warnings()] == [True]
    else:
        assert _error(np.s_[6:21, 8:27]) < LIMIT


def test_a_smoke_domain(tmp_path):
    script = Path(__file__).with_name("smoke_domain.py")
    folders = os.pathsep.join(map(str, script.parents[1:3]))
    result = subprocess.run(
        [sys.executable, script, tmp_path], env=os.environ | {"PYTHONPATH": folders},
        capture_output=True, text=True, timeout=200, check=False,
    )  # fmt: skip
    assert result.returncode == 0, result.stderr
    error, darkest = map(float, result.stdout.rpartition("Measured")[2].split()[:2])
    assert darkest < 0.1
    assert error < LIMIT


def test_the_passes_add_up_and_data_shows_through():
    _floor()
    b.world()
    b.lamp("POINT", (0, 0, 3), energy=300)
    clear = r.alchemy("ao", "mist")
    b.cube(6, (0, 0, 2), material=volume("VolumeScatter", {"Density": 0.2}))
    passes = r.alchemy("ao", "mist", "ambient", "direct", "emission", "environment")
    parts = passes["ao"][..., None] * passes["ambient"] + sum(
        passes[name] for name in ("direct", "emission", "environment")
    )
    assert r.relative_error(parts, passes["combined"]) < 0.01
    assert all(r.rms(passes[name], clear[name]) < 0.01 for name in ("ao", "mist"))
