"""Panoramic cameras, against Cycles."""

import bpy
import glassware
import numpy as np
import pytest
from support import warnings

from blender_alchemy_ao import ENGINE_ID
from harness import building as b
from harness import rendering as r
from harness import rooms

KINDS = [item.identifier for item in bpy.types.Camera.bl_rna.properties["panorama_type"].enum_items]


def _camera(kind="EQUIRECTANGULAR", **values):
    b.resize((128, 64))
    return b.camera((0.5, -0.3, 1.3), (-1, 2, 1.3), type="PANO", panorama_type=kind, **values)


def _box_that_shows_its_points():
    material = b.material("Emission")
    tree = material.node_tree
    place = b.node(tree, "VectorMath", {0: b.node(tree, "NewGeometry").outputs["Position"], 1: (3, 3, 3)})
    b.feed(tree, tree.nodes["Shader"].inputs["Color"], place.outputs[0])
    b.cube(4, (0, 0, 1), material=material)
    b.assign(b.scene().alchemy_ao, samples=1, **r.PLAIN)


@pytest.mark.parametrize("kind", [pytest.param(KINDS[0], marks=pytest.mark.core), *KINDS[1:]])
def test_each_kind_looks_where_cycles_does(kind):
    _box_that_shows_its_points()
    _camera(kind, shift_x=0.05, shift_y=-0.02, longitude_min=-2.5, latitude_max=1.2, fisheye_fov=3.5)
    ours, theirs = r.alchemy("depth"), r.cycles("depth", samples=1, sharp=True)
    assert np.quantile(np.abs(ours["combined"] - theirs["combined"])[..., :3], 0.95) < 0.03
    assert (
        np.quantile(
            np.abs(ours["depth"] / theirs["depth"].clip(1e-9) - 1)[theirs["combined"][..., 0] > 0], 0.9
        )
        < 0.03
    )


@pytest.mark.parametrize("clipping", [{"clip_start": 2.2}, {"clip_end": 2.4}])
def test_it_is_clipped_by_distance(clipping):
    _box_that_shows_its_points()
    _camera(**clipping)
    ours, theirs = (
        passes["depth"] < 10 for passes in (r.alchemy("depth"), r.cycles("depth", samples=1, sharp=True))
    )
    assert 0.2 < theirs.mean() < 0.8
    assert (ours != theirs).mean() < 0.02


def test_a_room_has_cycles_light_and_no_seam():
    b.world((3, 3, 3))
    rooms.room((6, 5, 2.7), 0.15, b.matte(), windows=[(-2, 0, 0.8, 2.3)])
    rooms.furnish()
    b.lamp("POINT", (1.5, 1, 2.2), energy=30)
    _camera()
    b.resize((256, 128))
    assert glassware.error_against_cycles(64) < 0.15
    assert not warnings()
    picture = r.latest[ENGINE_ID][..., :3]
    assert r.relative_error(picture[:, 0], picture[:, -1]) < 2 * r.relative_error(
        picture[:, 0], picture[:, 1]
    )
    assert picture[-1, :, 0].std() < 0.02 * picture[-1, :, 0].mean()


def test_spherical_stereo(scene, tmp_path):
    _box_that_shows_its_points()
    b.assign(
        _camera().data.stereo, use_spherical_stereo=True, interocular_distance=0.4, convergence_distance=5
    )
    scene.render.use_multiview = True
    r.use_cycles(1, 0, sharp=True)
    r.use_format("OPEN_EXR", "32")

    def disparity(engine):
        b.assign(scene.render, engine=engine, filepath=str(tmp_path / "eye.exr"))
        bpy.ops.render.render(write_still=True)
        left, right = (r.read_exr(tmp_path / f"eye_{side}.exr")[""][12:52] for side in "LR")
        return left - right

    assert r.relative_error(disparity(ENGINE_ID), disparity("CYCLES")) < 0.15
    assert not warnings()
