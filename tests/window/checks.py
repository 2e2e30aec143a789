import bpy
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d
from mathutils import Euler, Vector

from harness import building as b

CUBE, BALL, FLOOR = (-0.5, 0.3, 1.4), (0.9, -0.4, 0.7), (1.8, 0.6, 0)
COLORS = {"red": (1, 0.02, 0.02), "green": (0.02, 1, 0.02), "blue": (0.02, 0.02, 1)}


def stage(w, scale=1.0):
    build_stage(scale)
    yield from w.show_rendered()


def build_stage(scale=1.0):
    """A red cube and a green ball on a white floor."""
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.meshes])
    b.world((0.6, 0.6, 0.6))
    b.plane(20 * scale, material=b.matte())
    b.cube(1.4 * scale, np.multiply((-0.5, 0.3, 0.7), scale), material=b.matte(COLORS["red"]))
    b.ball(0.6 * scale, np.multiply((0.9, -0.4, 0.6), scale), material=b.matte(COLORS["green"]))
    b.camera(*np.multiply([(4, -5.5, 3.6), (0, 0, 0.5)], scale), clip_start=0.1 * scale, clip_end=100 * scale)
    b.assign(b.scene().alchemy_ao, viewport_samples=4, samples=4, radius=scale)
    b.scene().view_settings.view_transform = "Standard"
    b.scene().render.dither_intensity = 0


def orbit(w):
    """Leave the camera, or go on around the scene."""
    view = b.assign(w.space.region_3d, view_perspective="PERSP", view_location=(0, 0, 0.5), view_distance=9)
    view.view_rotation = Euler(
        (1.1, 0, 0.6 + np.random.default_rng(w.work["redraws"]).random() / 10)
    ).to_quaternion()


def obj(name):
    return b.scene().objects[name]


def place_of(w, point, region=None):
    region = region or w.region()
    x, y = location_3d_to_region_2d(region, region.data, Vector(point))
    return round(y), round(x)


def color_at(w, point, region=None):
    """red, green, blue or grey."""
    pixel = (yield from w.look(region))[place_of(w, point, region)]
    return list(COLORS)[pixel.argmax()] if np.ptp(pixel) > 0.25 else "grey"


def expect(w, point, color, region=None):
    found = yield from color_at(w, point, region)
    assert found == color, f"{found} at {point}, not {color}"


def camera_frame(w):
    """Its rows and columns in the viewport."""
    camera = b.scene().camera
    matrix = camera.matrix_world.normalized()
    corners = np.array([place_of(w, matrix @ corner) for corner in camera.data.view_frame(scene=b.scene())])
    return corners.min(axis=0), corners.max(axis=0)


def expect_viewport_matches_f12(w, limit=0.008):
    """F12 is rendered at the size that the camera's frame has on screen."""
    shot = yield from w.look()
    low, high = camera_frame(w)
    b.resize(tuple((high - low)[::-1].tolist()))
    final = yield from w.f12()
    top_left = np.maximum(low, 0)
    seen = shot[top_left[0] : high[0], top_left[1] : high[1]]
    final = final[top_left[0] - low[0] :, top_left[1] - low[1] :][: seen.shape[0], : seen.shape[1]]
    drawn = final.sum(axis=-1) > 0
    error = np.abs(seen - final)[drawn].mean()
    assert final[drawn].std() > 0.05
    assert error < limit, f"the viewport is {error:.4f} from F12"
    return seen, drawn
