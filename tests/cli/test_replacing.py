"""A name that the command makes up never replaces a file of the user's."""

import bpy
import pytest
from command import export, write_tetrahedron

from harness import building as b

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    "arguments", [("render", "."), ("bake", ".", "--as", "maps"), ("render", "wood.obj")]
)
def test_a_texture_that_has_a_models_name_stays(cli, tmp_path, arguments):
    write_tetrahedron(tmp_path, "wood.png", "wood.png")
    b.cube()
    export(tmp_path, "wood.obj", bpy.ops.wm.obj_export, export_materials=False)
    texture = (tmp_path / "wood.png").read_bytes()
    result = cli(*arguments, "-o", "./", "--size", "32x32")
    assert (result.returncode, "wood.png" in result.stderr) == (1, True)
    assert (tmp_path / "wood.png").read_bytes() == texture


def test_a_model_of_the_users_stays_and_our_own_is_replaced(cli, tmp_path):
    b.cube()
    export(tmp_path, "rock.obj", bpy.ops.wm.obj_export)
    own = (tmp_path / export(tmp_path, "rock.glb", bpy.ops.export_scene.gltf)).read_bytes()
    result = cli("bake", "rock.obj", "-o", "./", "--size", "32")
    assert (result.returncode, "is not replaced" in result.stderr) == (1, True)
    assert (tmp_path / "rock.glb").read_bytes() == own
    (tmp_path / "rock.glb").unlink()
    assert [cli("bake", "rock.obj", "-o", "./", "--size", size).returncode for size in (32, 64)] == [0, 0]


def test_two_models_never_share_a_map(cli, tmp_path):
    b.cube(material=b.assign(b.material(), name="leg"))
    export(tmp_path, "chair_leg.obj", bpy.ops.wm.obj_export)
    b.cube(location=(3, 0, 0), material=b.assign(b.material(), name="seat"))
    export(tmp_path, "chair.obj", bpy.ops.wm.obj_export)
    maps = ("--as", "maps", "--size", "32", "-o")
    assert "3 baked" in cli("bake", "chair.obj", "chair_leg.obj", *maps, "together/").stdout
    names = {path.name for path in (tmp_path / "together").iterdir()}
    assert names == {"chair__leg.png", "chair_seat.png", "chair_leg.png"}
    assert cli("bake", "chair.obj", *maps, "apart/").returncode == 0
    assert "the map of another model" in cli("bake", "chair_leg.obj", *maps, "apart/").stderr
