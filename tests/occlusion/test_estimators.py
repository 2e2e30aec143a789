"""Every estimator, the remedies for screen space, and how AO lights the picture."""

import formulas
import numpy as np
import pytest
from support import FAR, animate, corner_scene, pixel_of, work_per_frame

from blender_alchemy_ao.data.scene import SceneData
from blender_alchemy_ao.data.view import View, axes_facing
from blender_alchemy_ao.passes.occlusion import shaping, voxel_layout
from blender_alchemy_ao.settings import properties
from harness import building as b
from harness import rendering as r

ESTIMATORS = [item[0] for item in properties.ESTIMATORS if item]
CORNER, OPEN = (-0.5, -0.5, 0), (-0.6, -1.9, 0)


def _cycles_ao():
    b.scene().render.film_transparent = True
    return r.cycles("ao", samples=256)


@pytest.fixture(scope="module")
def corner_in_cycles():
    b.reset()
    corner_scene()
    return _cycles_ao()


def _ao_beside(theirs, estimator):
    """On surfaces only: Cycles' AO is 0 on the background."""
    b.scene().render.film_transparent = True
    surface = theirs["combined"][..., 3] > 0.999
    return r.alchemy("ao", estimator=estimator)["ao"][surface], theirs["ao"][surface]


@pytest.mark.core
@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_a_corner_is_dark_and_a_plane_is_open(estimator):
    for kind in ("PERSP", "ORTHO"):
        b.reset((128, 96))
        corner_scene(type=kind, lens=30, ortho_scale=7)
        ao = r.alchemy("ao", estimator=estimator)["ao"]
        plane = 0.5 if estimator == "SPHERE" else 1
        assert ao[pixel_of(OPEN)] == pytest.approx(plane, abs=0.06 if estimator == "SPHERE" else 0.01)
        assert ao[pixel_of(CORNER)] < 0.87 * plane


@pytest.mark.parametrize("estimator", [name for name in ESTIMATORS if name != "SPHERE"])
def test_estimators_agree_on_the_overall_darkness(estimator, corner_in_cycles):
    corner_scene()
    ours, theirs = _ao_beside(corner_in_cycles, estimator)
    assert 1 - ours.mean() == pytest.approx(1 - theirs.mean(), rel=0.35)


@pytest.mark.parametrize("kind", ["PERSP", "ORTHO"])
@pytest.mark.parametrize("estimator", ["HEMISPHERE_SURFACE", "HEMISPHERE_VOLUME"])
def test_hemisphere_estimators_are_the_formula(estimator, kind):
    corner_scene(type=kind)
    passes = r.alchemy(
        "ao_raw",
        "depth",
        "position",
        "normal",
        estimator=estimator,
        samples=1,
        taps=256,
        guard_band=0,
        bias=0.004,
    )
    g = formulas.GBuffer.from_passes(passes)
    blocked = formulas.hemisphere(g, 1, 0.004, 1000, volume=estimator == "HEMISPHERE_VOLUME")
    wanted = formulas.shaped(g, blocked, *shaping.CALIBRATIONS[estimator][:2])
    assert wanted.min() < 0.7
    assert r.rms(passes["ao_raw"], wanted) < 0.02


def _wall_out_of_frame():
    b.world()
    b.plane(20)
    b.cube(1, (2.55, 0, 0.15), scale=(1, 8, 0.3))
    b.camera((0, 0, 5), (0, 0, 0), type="ORTHO", ortho_scale=4)


@pytest.mark.parametrize("estimator", ["ALCHEMY", "HORIZON"])
def test_the_guard_band_lets_an_occluder_out_of_frame_darken_the_edge(estimator):
    _wall_out_of_frame()
    assert r.alchemy("ao", estimator=estimator, guard_band=0)["ao"].min() > 0.99
    assert r.alchemy("ao", guard_band=0.25)["ao"][:, -1].mean() < 0.85


def test_voxels_see_what_is_out_of_frame_or_hidden_from_the_camera():
    _wall_out_of_frame()
    b.plane(1.2, (-1, 0, 0.3), visible_camera=False)
    ao = r.alchemy("ao", estimator="VOXEL", guard_band=0)["ao"]
    assert ao[:, -1].mean() < 0.8
    assert ao[pixel_of((-1, 0, 0))] < 0.35


def test_voxels_respect_cut_outs():
    b.world()
    b.plane(20)
    roof = b.material()
    checker = b.node(roof.node_tree, "TexChecker", {"Scale": 2})
    b.feed(roof.node_tree, roof.node_tree.nodes["Shader"].inputs["Alpha"], checker.outputs["Fac"])
    b.plane(4, (0, 0, 0.3), material=roof, visible_camera=False)
    b.camera((0, 0, 5), (0, 0, 0), type="ORTHO", ortho_scale=4)
    ao = r.alchemy("ao", estimator="VOXEL")["ao"]
    shades = sorted([ao[pixel_of((1, 1, 0))], ao[pixel_of((-1, 1, 0))]])
    assert shades[0] < 0.25
    assert shades[1] > 0.95


def test_voxels_are_rebuilt_only_when_geometry_changes(scene, tmp_path):
    camera = corner_scene()
    scene.alchemy_ao.estimator = "VOXEL"
    animate(camera, "location", (3, -4, 2.6), (3.3, -4, 2.6), (3.3, -4, 2.6))
    animate(scene.objects["Ball"], "location", (1, 0, 0.6), (1, 0, 0.6), (1.2, 0, 0.6))
    assert [frame["voxel_builds"] for frame in work_per_frame(tmp_path, 3)] == [1, 0, 1]


@pytest.mark.parametrize("megabytes", [1, 64])
def test_a_large_scene_gets_cascades_within_the_budget(megabytes):
    boxes = np.array([[(-2000, -2000, 0), (2000, 2000, 8)]], float)
    view = View.square((0, 0, 2), axes_facing((0, -1, 0.1)), 100, 0.4, (0.1, 1000), orthographic=False)
    grids = voxel_layout.plan_grids(SceneData((), np.zeros(0), boxes, {}, None), view, 1.0, megabytes << 20)
    assert len(grids) > 1
    assert sum(np.prod(grid.size) for grid in grids) / 8 <= megabytes << 20
    assert [grid.voxel for grid in grids] == sorted(grid.voxel for grid in grids)


def test_cascades_keep_a_large_scene_right():
    corner_scene()
    b.cube(30, (0, 400, 15))
    assert r.rms(*_ao_beside(_cycles_ao(), "VOXEL")) < 0.04


@pytest.mark.core
def test_the_second_layer_finds_a_hidden_occluder():
    b.world()
    b.plane(20)
    b.cube(0.6, (0, 0, 0.3))
    b.plane(0.7, (0, 0, 3))
    b.camera((0, 0, 6), (0, 0, 0), type="ORTHO", ortho_scale=3)
    place = pixel_of((0.42, 0, 0))
    assert r.alchemy("ao")["ao"][place] > 0.99
    assert r.alchemy("ao", second_layer="ON")["ao"][place] < 0.9


@pytest.mark.core
@pytest.mark.parametrize("remedy", ["use_depth_mips", "use_half_resolution", "use_depth_normals"])
def test_a_remedy_keeps_the_picture(remedy):
    corner_scene()
    b.resize((201, 151))
    plain = r.alchemy("ao", samples=16)["ao"]
    changed = r.alchemy("ao", **{remedy: True})["ao"]
    assert 0 < r.rms(changed, plain) < 0.04
    assert changed[pixel_of((-1.6, -1.4, 0))] > 0.99


def test_normals_from_depth_ignore_bent_vertex_normals():
    b.world()
    floor = b.plane(20)
    floor.data.normals_split_custom_set_from_vertices([(0.6, 0, 0.8)] * 4)
    b.camera()
    assert r.alchemy("ao")["ao"].mean() < 0.9
    assert r.alchemy("ao", use_depth_normals=True)["ao"].min() > 0.99


def test_without_randomization_neighbours_share_their_taps():
    corner_scene()
    b.resize((200, 150))
    grain = [
        np.abs(np.diff(r.alchemy("ao_raw", samples=1, use_randomization=on)["ao_raw"])).mean()
        for on in (False, True)
    ]
    assert grain[0] < grain[1] / 3


def test_the_screen_radius_limits_how_far_ao_reaches():
    corner_scene()
    place = pixel_of((-0.5, -0.8, 0))
    assert r.alchemy("ao")["ao"][place] < 0.95
    assert r.alchemy("ao", max_screen_radius=0.02)["ao"][place] > 0.99


@pytest.mark.core
@pytest.mark.parametrize("estimator", ["ALCHEMY", "VOXEL"])
@pytest.mark.plain_product
def test_bent_normals_take_light_from_the_open_side(estimator):
    tree = b.world().node_tree
    x = b.node(tree, "SeparateXYZ", {0: b.node(tree, "TexCoord").outputs["Generated"]}).outputs["X"]
    sides = b.node(
        tree,
        "MixRGB",
        {
            0: b.node(tree, "Math", {0: x, 1: 0}, operation="GREATER_THAN").outputs[0],
            1: (0, 0, 1),
            2: (1, 0, 0),
        },
    )
    b.feed(tree, tree.nodes["Background"].inputs["Color"], sides.outputs[0])
    b.plane(20, material=b.matte())
    b.cube(1, (1, 0, 1), scale=(2, 8, 2))
    b.camera((-4, 0, 3), (0, 0, 0))
    place = pixel_of((-0.2, 0, 0))
    plain = r.alchemy(estimator=estimator)["combined"][place]
    bent = r.alchemy("bent_normal", use_bent_normals=True)
    assert plain[0] == pytest.approx(plain[2], rel=0.03)
    assert bent["combined"][place][0] < 0.75 * bent["combined"][place][2]
    assert bent["bent_normal"][place][0] < -0.2


def test_bent_normals_leave_an_open_surface_as_it_was():
    b.hdri("sunset")
    b.plane(20)
    b.camera()
    assert (
        r.relative_error(
            r.alchemy(use_bent_normals=True)["combined"], r.alchemy(use_bent_normals=False)["combined"]
        )
        < 0.002
    )


@pytest.mark.plain_product
def test_a_mirror_is_occluded_by_where_it_batch_keys():
    b.world()
    b.plane(20, material=b.material("BsdfAnisotropic", {"Roughness": 0.0}))
    b.cube(1, (1, 0, 1), scale=(2, 8, 2))
    shades = []
    for eye in ((-4, 0, 2), (-0.1, -1, 5)):
        b.camera(eye, (-0.25, 0, 0))
        shades.append(
            r.alchemy(estimator="VOXEL", use_bent_normals=True)["combined"][pixel_of((-0.25, 0, 0))][0]
        )
    assert shades[0] < 0.5 * shades[1]


@pytest.mark.core
@pytest.mark.plain_product
def test_multi_bounce_keeps_bright_corners_bright(scene):
    corner_scene()
    scene.objects["Plane"].data.materials[0] = b.matte((0.9, 0.5, 0.05))
    plain, bounced = (
        r.alchemy(use_multi_bounce=on)["combined"][pixel_of(CORNER)][:3] for on in (False, True)
    )
    gain = bounced / plain
    assert gain[0] > gain[1] > gain[2] >= 0.999
    assert gain[0] > 1.15


def test_the_tint_is_what_occlusion_fades_to():
    corner_scene()
    passes = r.alchemy("ao", "ambient", "depth", samples=1, tint=(1, 0.5, 0))
    factor = passes["ao"][..., None] + (1 - passes["ao"][..., None]) * (1, 0.5, 0)
    assert (
        np.abs(passes["combined"][..., :3] - factor * passes["ambient"])[passes["depth"] < FAR].max() < 1e-4
    )


def test_an_object_can_refuse_ao_and_still_cast_it(scene):
    corner_scene()
    scene.objects["Cube"].alchemy_ao.receive_occlusion = False
    scene.objects["Cube"].pass_index = 1
    passes = r.alchemy("ao", "ambient", "object_index", samples=1)
    cube = passes["object_index"] == 1
    assert passes["ao"][cube].min() == 1
    assert np.allclose(passes["combined"][cube][:, :3], passes["ambient"][cube])
    assert passes["ao"][pixel_of(CORNER)] < 0.87
