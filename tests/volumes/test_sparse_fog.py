"""Fog that fills little of its bounds is right, and costs what it holds."""

import tracemalloc

import bpy
import fogs
import glassware
import numpy as np
import pytest
from support import needs, warnings

from blender_alchemy_ao.data import sparse
from blender_alchemy_ao.data.constants import MOST_MEDIA
from blender_alchemy_ao.renders import final_render
from harness import building as b
from harness import rendering as r
from harness.portability import loops

LIMIT = 0.15


@pytest.mark.parametrize(
    ("build", "is_mirrored"),
    [
        *((build, False) for build in fogs.SPARSE),
        (fogs.puffs_of_one_mesh, True),
        (fogs.even_layer, True),
    ],
)
def test_where_there_is_fog_it_is_as_in_cycles(build, is_mirrored, tmp_path):
    if build is fogs.puffs_of_a_vdb and bpy.app.version < (4, 5, 0):
        pytest.skip("this bpy module has no openvdb")
    fogs.stage()
    if is_mirrored:
        b.assign(glassware.sheet(glassware.mirror(), -7.5, 6), visible_shadow=False, visible_diffuse=False)
        b.aim(b.scene().camera, (0, -15, 1))
    clear = glassware.blocks(r.alchemy(samples=2)["combined"])
    build(tmp_path)
    ours = glassware.blocks(r.alchemy(samples=16)["combined"])
    r.use_cycles(12, 4)
    theirs = glassware.blocks(r.render_with("CYCLES")["combined"])
    assert r.relative_error(ours, theirs, np.abs(theirs - clear)[..., :3].max(axis=2) > 0.04) < LIMIT


def test_a_ray_visits_few_of_many_media(tmp_path):
    fogs.stage((32, 24))
    fogs.many_boxes(tmp_path, 1000)
    with loops.watched_loops(most_turns=500) as watch:
        r.alchemy(samples=1)
        walks = [loop for loop in watch.loops if "u_media" in loop]
        assert walks
        assert not set(walks) & set(
            watch.overran(final_render.workshop_for(is_preview=False).pipeline.device)
        )


def test_more_media_than_the_limit_are_refused():
    fogs.stage((8, 8))
    box = b.cube(0.01, material=fogs.smoke(1))
    for number in range(MOST_MEDIA):
        b.add(box.data, (number / 100, 0, 0))
    with pytest.raises(RuntimeError, match="limit is 4,096"):
        r.alchemy()


@needs(4, 5)
def test_a_vdb_takes_memory_for_its_voxels_and_not_for_the_room_between(tmp_path):
    fogs.stage((8, 8))
    fogs.puffs_of_a_vdb(tmp_path, [fogs.NEAR, (40, 40, 30), (-5000, 3000, 900)])
    tracemalloc.start()
    r.alchemy(samples=1, **r.PLAIN)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert not warnings()
    assert peak < 1000 * 3 * 40**3


def test_tight_boxes_hold_each_voxel_once():
    places = np.array([(n, n + n % 3, 2 * n) for n in range(500)])
    boxes = sparse.tight_boxes(sparse.Marked(places))
    assert (sum(((places >= low) & (places < high)).all(axis=1) for low, high in boxes) == 1).all()
    assert sparse.volume_of(boxes) < 0.01 * 500 * 500 * 1000
