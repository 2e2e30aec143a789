import bpy
import numpy as np
import pytest
from support import FAR, assert_geometry_matches_cycles, corner_scene, work_per_frame

from harness import building as b
from harness import rendering as r

CASES = {
    "shift": ({"shift_x": 0.2, "shift_y": -0.1}, {}),
    "vertical fit": ({"sensor_fit": "VERTICAL", "shift_y": 0.1}, {}),
    "portrait": ({"shift_x": 0.1}, {"resolution_x": 60, "resolution_y": 100}),
    "portrait with horizontal fit": ({"sensor_fit": "HORIZONTAL"}, {"resolution_x": 60, "resolution_y": 100}),
    "wide pixels": ({"shift_y": 0.1}, {"pixel_aspect_x": 2}),
    "tall pixels": ({"shift_x": 0.1}, {"pixel_aspect_y": 2}),
    "percentage": ({}, {"resolution_percentage": 77}),
    "clipping": ({"clip_start": 4.6, "clip_end": 7}, {}),
    "orthographic": ({"type": "ORTHO", "shift_x": -0.2, "clip_start": 4.6}, {}),
    "orthographic portrait": ({"type": "ORTHO"}, {"resolution_x": 60, "resolution_y": 100}),
}
REGION = {
    "use_border": True,
    "border_min_x": 0.3,
    "border_max_x": 0.83,
    "border_min_y": 0.21,
    "border_max_y": 0.7,
}


@pytest.mark.parametrize("case", CASES)
def test_the_view_is_that_of_cycles(case, scene):
    corner_scene(**CASES[case][0])
    b.assign(scene.render, **CASES[case][1])
    assert_geometry_matches_cycles()


@pytest.mark.parametrize("scale", [(3, 3, 3), (1, 2, 0.5), (-1, 1, 1)])
def test_a_scaled_and_parented_camera(scale):
    b.assign(
        corner_scene(),
        scale=scale,
        parent=b.add(None, (0.3, 0, 0), rotation_euler=(0, 0, 0.4), scale=(1.2,) * 3),
    )
    assert_geometry_matches_cycles()


@pytest.mark.core
@pytest.mark.parametrize("crop", [False, True])
def test_a_render_region_is_that_part_of_the_whole_frame(scene, crop):
    corner_scene()
    whole = r.alchemy()["combined"]
    b.assign(scene.render, use_crop_to_border=crop, **REGION)
    part, theirs = r.alchemy()["combined"], r.cycles(samples=1)["combined"]
    assert np.array_equal(part[..., 3] > 0, theirs[..., 3] > 0)
    inside = (slice(15, 50), slice(28, 79))
    assert r.relative_error(part if crop else part[inside], whole[inside]) < 0.002


def test_each_stereo_eye_sees_what_cycles_does(scene, tmp_path):
    corner_scene().data.stereo.interocular_distance = 0.5
    r.use_format("OPEN_EXR", "32")
    r.use_cycles(4, 0)
    b.assign(scene.render, use_multiview=True, film_transparent=True)
    scene.objects["Plane"].hide_render = True
    for engine in ("ALCHEMY_AO", "CYCLES"):
        b.assign(scene.render, engine=engine, filepath=str(tmp_path / engine))
        bpy.ops.render.render(write_still=True)
    left, right, cycles_left, cycles_right = (
        r.read_exr(path)[""][..., 3] for path in sorted(tmp_path.iterdir())
    )
    assert np.abs(left - right).mean() > 0.05
    assert max(np.abs(left - cycles_left).mean(), np.abs(right - cycles_right).mean()) < 0.01


def test_markers_switch_the_camera(scene, tmp_path):
    cameras = [corner_scene(), b.camera((0, 0, 30), (0, 0, 60))]
    for frame, camera in enumerate(cameras, 1):
        scene.timeline_markers.new(camera.name, frame=frame).camera = camera
    work_per_frame(tmp_path, 2)
    first, second = (r.read_exr(tmp_path / f"000{frame}.exr")[""] for frame in (1, 2))
    assert first.min() < 0.7
    assert second.min() > 0.99


@pytest.mark.parametrize(
    ("kind", "dof"),
    [
        ("PERSP", {}),
        ("PERSP", {"aperture_blades": 3, "aperture_ratio": 2}),
        ("ORTHO", {"aperture_fstop": 1.5}),
    ],
)
def test_depth_of_field_blurs_as_cycles_does(kind, dof):
    camera = b.camera((0, -5, 0), (0, 0, 0), type=kind, ortho_scale=4)
    b.world((0, 0, 0))
    for y in (-2, 0, 4):
        b.cube(0.5, (y / 3, y, y / 8), material=b.material("Emission"))
    sharp = r.alchemy()["combined"]
    b.assign(camera.data.dof, **{"use_dof": True, "aperture_fstop": 0.04, "focus_object": b.add(None)} | dof)
    wanted = r.cycles(samples=256)["combined"]
    assert r.relative_error(sharp, wanted) > 0.2
    assert r.relative_error(r.alchemy(samples=128)["combined"], wanted) < 0.08


def test_depth_of_field_blurs_the_world():
    b.hdri("forest")
    b.assign(b.camera((0, 0, 0), (0, 1, 0)).data.dof, use_dof=True, aperture_fstop=0.3, focus_distance=1)
    assert r.relative_error(r.alchemy(samples=32)["combined"], r.cycles(samples=256)["combined"]) < 0.12


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda camera: b.assign(camera, scale=(1, 0, 1)), "zero scale"),
        (lambda camera: b.assign(camera.data, clip_start=5, clip_end=1), "Clip End"),
        (lambda camera: b.assign(camera.data, type="ORTHO", ortho_scale=0), "no field of view"),
        (lambda camera: bpy.data.objects.remove(camera), "(?i)no camera"),
    ],
)
def test_an_unusable_camera_is_a_clear_error_and_the_next_render_is_right(spoil, cause):
    spoil(corner_scene())
    with pytest.raises(RuntimeError, match=cause):
        r.alchemy()
    b.camera()
    assert (r.alchemy("depth")["depth"] < FAR).mean() > 0.5
