"""Backface Culling, for the camera and for shadows, and what it must leave dark."""

from pathlib import Path

import bpy
import glassware
import numpy as np
import pytest
from mathutils import Vector
from support import pixel_of

from harness import building as b
from harness import rendering as r


def _culled(material, shadow=False):
    return b.assign(material, use_backface_culling=True, use_backface_culling_shadow=shadow)


def _add_hull(ball, kind):
    ink = _culled(b.material("Emission", {"Color": (0, 0, 1)}), shadow=True)
    if kind == "solidify":
        ball.data.materials.append(ink)
        options = {"thickness": 0.1, "offset": 1, "use_flip_normals": True, "material_offset": 1}
        b.assign(ball.modifiers.new("Outline", "SOLIDIFY"), **options)
    else:
        b.ball(1, ball.location, 24, material=ink, scale=(1.1,) * 3).data.flip_normals()


@pytest.mark.parametrize(
    ("kind", "view"),
    [
        pytest.param("solidify", "straight", marks=pytest.mark.core),
        ("solidify", "mirror"),
        ("copy", "straight"),
        ("copy", "mirror"),
    ],
)
def test_an_inverted_hull_is_an_outline_and_changes_no_light(kind, view):
    b.world((0.5, 0.5, 0.5))
    b.lamp("SUN", (1, -2, 2), energy=2)
    camera = b.camera((0, -5, 0), (0, 0, 0), type="ORTHO", ortho_scale=3.2)
    if view == "mirror":
        b.assign(glassware.sheet(glassware.mirror(), -6, 4), visible_shadow=False)
        b.aim(camera, (0, -6, 0))
    ball = b.ball(1, segments=24, material=b.matte((0.8, 0.5, 0.2)))
    bare = r.alchemy()["combined"]
    _add_hull(ball, kind)
    outlined = r.alchemy()["combined"]
    assert r.relative_error(outlined[20:52, 32:64], bare[20:52, 32:64]) < 0.02
    assert np.allclose(outlined[pixel_of((1.05, 0, 0))][:3], (0, 0, 1), atol=0.1)
    assert np.allclose(r.alchemy(use_backface_culling=False)["combined"][36, 48, :3], (0, 0, 1), atol=0.01)


@pytest.mark.parametrize(
    ("faces_the_sun", "shadow", "is_lit"), [(False, True, True), (True, True, False), (False, False, False)]
)
def test_a_lamp_shines_through_a_back_face_only_if_shadows_are_culled(faces_the_sun, shadow, is_lit):
    b.world((0, 0, 0))
    b.lamp("SUN", (0, 0, 3), energy=np.pi)
    b.plane(material=b.matte((1, 1, 1)))
    b.plane(
        2,
        (0, 0, 3),
        material=_culled(b.matte((0, 0, 0)), shadow),
        rotation_euler=(np.pi * (not faces_the_sun), 0, 0),
    )
    b.camera((0, -3, 2), (0, 0, 0))
    assert r.alchemy()["combined"][36, 48, 0] == pytest.approx(float(is_lit), abs=0.02)


@pytest.mark.parametrize("faces_in", [True, False])
def test_a_room_of_one_sided_walls_stays_dark(faces_in):
    b.world()
    b.lamp("SUN", (1, 1, 3), energy=5)
    room = b.cube(6, (0, 0, 2), material=_culled(b.matte()))
    if faces_in:
        room.data.flip_normals()
    b.cube(material=_culled(b.matte()))
    b.camera((2, -2.5, 2))
    picture = r.alchemy()["combined"][..., :3]
    assert (picture if faces_in else picture[30:42, 42:54]).max() < 1e-3


ROOM_SIDES = [sign * axis for axis in np.eye(3) for sign in (1, -1)]


def _room(build, sides=ROOM_SIDES):
    """Four metres wide, about the origin, with walls that face inwards."""
    paint = _culled(b.matte())
    if build == "one mesh":
        b.cube(4, material=paint).data.flip_normals()
        return
    wall = b.terrain(80, 4) if build == "scan" else b.plane(4)
    for vertex in wall.data.vertices:
        vertex.co.z = 0.002 * (4 - vertex.co.x**2) * (4 - vertex.co.y**2)
    wall.data.materials.clear()
    wall.data.materials.append(paint)
    for side in sides:
        turn = Vector(-side).to_track_quat("Z").to_euler()
        b.add(wall.data if build == "instances" else wall.data.copy(), 2 * side, rotation_euler=turn)
    bpy.data.objects.remove(wall)


def _furnished(eye, **camera):
    b.world()
    b.lamp("SUN", (1, -2, 3), energy=2)
    b.cube(1, (0, 0, -1.5), material=_culled(b.matte((0.8, 0.2, 0.1))))
    b.plane(300, (0, 0, -2.01), material=_culled(b.matte()))
    b.camera(eye, (0, 0, -1), **camera)


@pytest.mark.parametrize(
    ("build", "camera"),
    [
        pytest.param("one mesh", {}, marks=pytest.mark.core),
        ("one mesh", {"type": "ORTHO", "ortho_scale": 8}),
        ("walls", {}),
        ("instances", {}),
        ("scan", {}),
    ],
)
def test_from_outside_a_room_is_lit_as_if_the_near_walls_were_gone(build, camera):
    _furnished((7, -9, 6), **camera)
    _room(build)
    outside = r.alchemy()["combined"]
    b.scene().camera.location, b.scene().camera.data.ortho_scale = (1, -1.3, 0), 1
    assert r.alchemy()["combined"][..., :3].max() < 1e-3
    b.reset()
    _furnished((7, -9, 6), **camera)
    _room("walls", [side for side in ROOM_SIDES if side @ (7, -9, 6) < 0])
    assert r.relative_error(outside, r.cycles(samples=64, bounces=8)["combined"]) < 0.06


def test_a_room_stays_sealed_behind_a_card_and_around_a_corner():
    _furnished((1.5, -1.5, 0))
    outline = [(2, -2), (2, 6), (-6, 6), (-6, 2), (-2, 2), (-2, -2)]
    faces = [
        (*range(6),),
        (*range(11, 5, -1),),
        *((n, n + 6, (n + 1) % 6 + 6, (n + 1) % 6) for n in range(6)),
    ]
    shell = bpy.data.meshes.new("L")
    shell.from_pydata([(*corner, z) for z in (-2, 2) for corner in outline], [], faces)
    shell.materials.append(_culled(b.matte()))
    b.add(shell)
    b.plane(2.5, (0, -1.3, 0), material=_culled(b.matte()), rotation_euler=(-np.pi / 2, 0, 0))
    assert r.alchemy()["combined"][..., :3].max() < 1e-3
    b.camera((-7, -3, 1), (0, 0, 0))  # outside, in the bend
    assert np.quantile(r.alchemy()["combined"][..., 0], 0.1) > 0.05


def test_the_gap_between_two_sheets_is_no_room():
    b.world((0, 0, 0))
    b.lamp("SUN", (0, 0, 3), energy=np.pi)
    b.plane(4, material=_culled(b.matte()))
    b.plane(4, (0, 0, 0.2), material=_culled(b.matte()), rotation_euler=(np.pi, 0, 0))
    b.camera((0, -1, 3), (0, 0, 0))
    assert r.alchemy()["combined"][36, 48, 0] < 0.02


def test_glass_keeps_its_back_faces():
    b.hdri("courtyard")
    b.camera()
    glass = b.ball(material=glassware.glass()).active_material
    whole = r.alchemy()["combined"]
    _culled(glass, shadow=True)
    assert np.array_equal(r.alchemy()["combined"], whole)


@pytest.mark.parametrize("name", ["format_1_untouched", "format_2_untouched"])
def test_it_is_off_in_older_files_and_on_in_new_scenes(name):
    bpy.ops.wm.open_mainfile(filepath=str(Path(__file__).parents[1] / "fixtures" / f"{name}.blend"))
    assert not b.scene().alchemy_ao.use_backface_culling
    assert bpy.data.scenes.new("New").alchemy_ao.use_backface_culling
