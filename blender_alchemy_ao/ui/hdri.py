"""The HDRI picker, and Set Up Studio."""

import math
from pathlib import Path, PureWindowsPath

import bpy
import bpy.utils.previews
import numpy as np
from bpy.props import EnumProperty, StringProperty
from bpy.types import Context, Event, Image, Scene, UILayout

from .. import ENGINE_ID
from ..scene import arrays, extent
from ..studio import floor, outline, softboxes, world
from ..studio.handles import assign, scene_of, settings_of
from . import hdri_callbacks
from .hdri_callbacks import Item

_CHOICE = "alchemy_ao_choice"  # on an image: the item that it came from
_SOFTBOXES, _OTHER = "SOFTBOXES", "OTHER"
_KEY_BESIDE_CAMERA = 50  # degrees to its right, where the start-up file has its lamp
_THUMBNAIL = (256, 128)


class _Picker:
    """Shows which HDRI the scene's world has, and stores nothing itself."""

    def __init__(self) -> None:
        self.previews = bpy.utils.previews.new()
        # Blender does not copy the texts of a dynamic enum, so they must stay alive here.
        self._items: dict[tuple[str, ...], list[Item]] = {}

    def items(self) -> list[Item]:
        paths = tuple(_installed().values())
        if paths not in self._items:
            self._items[paths] = [
                (_OTHER, "Scene's Own", "The world as it is", "WORLD", 0),
                (_SOFTBOXES, softboxes.NAME, "Neutral, soft light for products", self._softbox_icon(), 1),
                *(
                    (name, bpy.path.display_name(name), "One of Blender's HDRIs", self._icon(path), number)
                    for number, (name, path) in enumerate(_installed().items(), 2)
                ),
            ]
        return self._items[paths]

    def get(self, scene: Scene) -> int:
        image = _shown(scene)
        return next((item[4] for item in self.items() if image and item[0] == _choice_of(image)), 0)

    def set(self, scene: Scene, number: int) -> None:
        if number:
            _choose(scene, self.items()[number][0])

    def close(self) -> None:
        bpy.utils.previews.remove(self.previews)

    def _icon(self, path: str) -> int:
        return (self.previews.get(path) or self.previews.load(path, path, "IMAGE")).icon_id

    def _softbox_icon(self) -> int:
        if _SOFTBOXES not in self.previews:
            preview = self.previews.new(_SOFTBOXES)
            preview.image_size = _THUMBNAIL
            pixels = np.minimum(softboxes.pixels(*_THUMBNAIL) ** 0.45, 1).ravel()
            preview.image_pixels_float.foreach_set(pixels)  # type: ignore[attr-defined]
        return self.previews[_SOFTBOXES].icon_id


def _installed() -> dict[str, str]:
    """Blender's HDRIs, and those that the user installed beside them."""
    assert bpy.context.preferences is not None
    return {
        light.name: light.path
        for light in bpy.context.preferences.studio_lights
        if light.type == "WORLD" and light.path
    }


def _shown(scene: Scene) -> Image | None:
    nodes = world.hdri_nodes(scene.world)
    return nodes.texture.image if nodes else None


def _choice_of(image: Image) -> str | None:
    """One of Blender's HDRIs counts too if it was opened by hand."""
    path = PureWindowsPath(image.filepath)  # which takes either slash
    return image.get(_CHOICE) or (path.name if path.parts[-3:-1] == ("studiolights", "world") else None)


def _choose(scene: Scene, choice: str) -> None:
    image = next((image for image in bpy.data.images if image.get(_CHOICE) == choice), None)
    if image is None:
        image = softboxes.new_image() if choice == _SOFTBOXES else bpy.data.images.load(_installed()[choice])
        # Blender's folder is another on the next machine, and after the next update.
        if not image.packed_file:
            image.pack()
        image[_CHOICE] = choice
    world.show_hdri(scene, image)


def _light_with_softboxes(scene: Scene) -> None:
    _choose(scene, _SOFTBOXES)
    nodes = world.hdri_nodes(scene.world)
    if nodes and nodes.mapping and scene.camera:
        x, y, _ = scene.camera.matrix_world.col[2].xyz[:]
        turn = softboxes.turn_for_key(math.degrees(math.atan2(x, -y)) + _KEY_BESIDE_CAMERA)
        assign(nodes.mapping.inputs["Rotation"], default_value=(0, 0, turn))
    # Blender's default flattens soft light. Any other is the user's choice.
    view = scene.view_settings
    if view and (view.view_transform, view.look) == ("AgX", "None"):
        assign(view, view_transform=softboxes.VIEW_TRANSFORM)


class ALCHEMY_OT_open_hdri(bpy.types.Operator):
    """Light the scene with an HDRI file. The present world stays in the file"""

    bl_idname = "alchemy_ao.open_hdri"
    bl_label = "Open HDRI"
    bl_options = {"REGISTER", "UNDO"}

    filepath: StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE"})
    filter_glob: StringProperty(
        default="*.exr;*.hdr;*.jpg;*.jpeg;*.png;*.tif;*.tiff;*.webp", options={"HIDDEN"}
    )

    def invoke(self, context: Context, event: Event) -> set:
        assert context.window_manager is not None
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Context) -> set:
        path = Path(bpy.path.abspath(self.filepath))
        image = bpy.data.images.load(str(path), check_existing=True) if path.is_file() else None
        if image is None or not image.size[0]:
            if image and not image.users:
                bpy.data.images.remove(image)
            self.report({"ERROR"}, f'"{path}" is not a readable image')
            return {"CANCELLED"}
        world.show_hdri(scene_of(context), image)
        return {"FINISHED"}


class ALCHEMY_OT_set_up_studio(bpy.types.Operator):
    """Light the scene with an HDRI, lay a floor under it that shows only shadows, fit the radius, and show \
the result. The present world stays in the file"""

    bl_idname = "alchemy_ao.set_up_studio"
    bl_label = "Set Up Studio"
    bl_options = {"REGISTER", "UNDO"}

    def execute(self, context: Context) -> set:
        scene = scene_of(context)
        if earlier := floor.floor_of(scene):
            # Shrunk to a point, it is no part of the subject.
            size, earlier.scale = earlier.scale.copy(), (0, 0, 0)
        depsgraph = context.evaluated_depsgraph_get()
        box = extent.subject_box(depsgraph)
        box = box if box is None else arrays.bounds(outline.outline(depsgraph, box))
        if earlier:
            earlier.scale = size
        if box is None:
            self.report({"WARNING"}, "The scene has no visible geometry to set a studio around")
            return {"CANCELLED"}
        if not floor.has_ground(depsgraph, box):
            floor.lay_floor(scene, box)
        if _shown(scene) is None:
            _light_with_softboxes(scene)
        if (image := _shown(scene)) and _choice_of(image) == _SOFTBOXES:
            world.add_backdrop(scene.world, softboxes.BACKDROP)
        assign(scene.render, engine=ENGINE_ID)
        settings_of(scene).radius = extent.fitted_radius(box)
        # From Render Properties, it is the screen's viewport.
        areas = [context.area, *(context.screen.areas if context.screen else ())]
        for space in [area.spaces.active for area in areas if area and area.type == "VIEW_3D"][:1]:
            assert isinstance(space, bpy.types.SpaceView3D)
            assign(space.shading, type="RENDERED", use_scene_world_render=True)
        return {"FINISHED"}


CLASSES = (ALCHEMY_OT_open_hdri, ALCHEMY_OT_set_up_studio)


def draw(layout: UILayout, context: Context) -> None:
    scene = scene_of(context)
    row = layout.row(align=True)
    row.template_icon_view(scene, "alchemy_ao_hdri", show_labels=True, scale=4, scale_popup=6)
    row.operator(ALCHEMY_OT_open_hdri.bl_idname, text="", icon="FILEBROWSER")
    nodes = world.hdri_nodes(scene.world)
    if nodes is None:
        return
    if nodes.texture.image and not _choice_of(nodes.texture.image):
        layout.label(text=nodes.texture.image.name, icon="IMAGE_DATA", translate=False)
    column = layout.column(align=True)
    if nodes.mapping:
        column.prop(nodes.mapping.inputs["Rotation"], "default_value", index=2, text="Rotation")
    else:
        column.prop(nodes.texture.texture_mapping, "rotation", index=2, text="Rotation")
    column.prop(nodes.background.inputs["Strength"], "default_value", text="Strength")
    if nodes.backdrop:
        row = layout.row(heading="Backdrop")
        row.prop(nodes.backdrop.mix, "mute", text="", invert_checkbox=True, icon="NONE", toggle=0)
        row.prop(nodes.backdrop.background.inputs["Color"], "default_value", text="")


def register() -> None:
    hdri_callbacks.pickers.append(_Picker())
    Scene.alchemy_ao_hdri = EnumProperty(  # type: ignore[attr-defined]
        name="HDRI", description="The picture that lights the scene. The present world stays in the file",
        items=hdri_callbacks.items,  # type: ignore[arg-type]
        get=hdri_callbacks.get, set=hdri_callbacks.choose, options=set(),
    )  # fmt: skip


def unregister() -> None:
    del Scene.alchemy_ao_hdri  # type: ignore[attr-defined]
    hdri_callbacks.pickers.pop().close()
