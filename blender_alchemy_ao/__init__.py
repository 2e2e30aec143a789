"""Alchemy AO, a render engine for Blender.

Importing the package does not import ``bpy``, so the command line can start without it.
"""

ENGINE_ID = "ALCHEMY_AO"


def register() -> None:
    """Add the engine, its settings and its panels to Blender. A second call does nothing."""
    from . import registration

    registration.register()


def unregister() -> None:
    """Remove all that `register` added."""
    from . import registration

    registration.unregister()
