"""Makes a panel's class from a function that draws it."""

from collections.abc import Callable

import bpy
from bpy.types import Context, Panel, UILayout

from .. import ENGINE_ID

Draw = Callable[[UILayout, Context], None]
PROPERTIES = {"bl_space_type": "PROPERTIES", "bl_region_type": "WINDOW"}


def is_active(context: Context) -> bool:
    return context.engine == ENGINE_ID


def panel(
    name: str, label: str, draw: Draw, place: dict[str, str], shown: Callable[[Context], bool] = is_active,
    *, closed: bool = False, **members: object,
) -> type:  # fmt: skip
    def draw_panel(self: Panel, context: Context) -> None:
        assert self.layout is not None
        self.layout.use_property_split = True
        self.layout.use_property_decorate = False
        draw(self.layout, context)

    members |= {"bl_label": label, "bl_options": {"DEFAULT_CLOSED"} if closed else set(), "draw": draw_panel}
    members |= {"poll": classmethod(lambda _, context: shown(context))}
    return type(f"ALCHEMY_PT_{name}", (bpy.types.Panel,), members | place)


def props(layout: UILayout, owner: object, heading: str = "", **labels: str) -> UILayout:
    """A column of those properties that this version of Blender has."""
    column = layout.column(heading=heading, align=bool(heading))
    for name, text in labels.items():
        if hasattr(owner, name):
            column.prop(owner, name, text=text)
    return column
