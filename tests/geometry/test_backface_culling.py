"""Backface Culling, for the camera and for shadows, and what it must leave dark."""

from pathlib import Path

import bpy
import glassware
import numpy as np
import pytest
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
