"""Takes a plan through its bake."""

from bpy.types import Context

from ..errors import BakeError
from .plans import Plan
from .session import Session


class Bake:
    def __init__(self, context: Context, plan: Plan, *, in_background: bool = False) -> None:
        self._plan = plan
        try:
            self._session = Session(context, plan.request, in_background=in_background)
        except BaseException:
            plan.abandon()
            raise

    @property
    def is_running(self) -> bool:
        return self._session.is_running

    def finish(self) -> list[str] | None:
        """Its warnings, or None if it was cancelled."""
        render = self._session.render
        self._session.close()
        if render.results is None:
            self._plan.abandon()
            if render.error:
                raise BakeError(render.error)
            return None
        self._plan.finish(render.meshes, render.results)
        return list(dict.fromkeys([*render.warnings, *self._plan.warnings]))
