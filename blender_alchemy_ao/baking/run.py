"""Takes a plan through its bake."""

from contextlib import ExitStack

from bpy.types import Context

from ..errors import BakeError
from ..renders.bake_render import BakeRender
from . import multires, stand_in
from .plans import Plan


class Bake:
    def __init__(self, context: Context, plan: Plan, *, is_threaded: bool = False) -> None:
        """Bakes at once, or else until `render` is no longer running."""
        self._plan = plan
        try:
            with ExitStack() as changes:
                request, bases = multires.with_bases(plan.request, changes)
                self.render = BakeRender(request, plan.store, is_threaded=is_threaded)
                stand_in.render(context, self.render, bases)
        except BaseException:
            plan.abandon()
            raise

    def finish(self) -> list[str] | None:
        """Its warnings, or None if it was stopped before its end."""
        render = self.render
        if not render.is_finished:
            self._plan.abandon()
            if render.error:
                raise BakeError(render.error)
            return None
        self._plan.finish(render.meshes)
        return list(dict.fromkeys([*render.warnings, *self._plan.warnings]))
