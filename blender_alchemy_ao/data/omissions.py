"""What a way of lighting leaves out of a scene or of its settings."""

from .scene import SceneData
from .settings import FrameSettings


def warnings_of(scene: SceneData, settings: FrameSettings) -> list[str]:
    if not settings.is_exact:
        fires = (tree for tree in (*scene.volumes.values(), scene.world.volume) if tree and tree.emits)
        return [f'The volume of "{tree.name}" glows, but lights no surface' for tree in fires]
    shortcuts = {
        "World Shadows off": not settings.use_world_shadows,
        "Reflections off": not settings.use_reflections,
        "Glass Bounces at 0": not settings.glass_bounces,
    }
    return [
        f"{name} is ignored while the Radiance Cache is off" for name, is_on in shortcuts.items() if is_on
    ]
