"""Runs Vulkan's validation layer, to find a read or write that no barrier orders."""

import os
from pathlib import Path
from unittest.mock import patch

import gpu

_SETTINGS = {
    "enables": "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT",
    # These judge Blender's use of Vulkan, which a Python engine cannot change.
    "disables": ",".join(
        f"VK_VALIDATION_FEATURE_DISABLE_{name}_EXT"
        for name in ("CORE_CHECKS", "API_PARAMETERS", "OBJECT_LIFETIMES", "THREAD_SAFETY")
    ),
    "debug_action": "VK_DBG_LAYER_ACTION_LOG_MSG",
    "report_flags": "error",
    "duplicate_message_limit": "0",
}


class Validation:
    """Must be made before Blender first draws."""

    def __init__(self, folder: Path) -> None:
        self._log, self._read = folder / "validation.log", 0
        settings = folder / "vk_layer_settings.txt"
        values = _SETTINGS | {"log_filename": str(self._log)}
        settings.write_text(
            "".join(f"khronos_validation.{name} = {value}\n" for name, value in values.items())
        )
        layer = {"VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation", "VK_LAYER_SETTINGS_PATH": str(settings)}
        # Only for this process: a child would write over the log.
        with patch.dict(os.environ, layer):
            gpu.init()  # type: ignore[attr-defined]

    def new_hazards(self) -> list[str]:
        lines = self._log.read_text(errors="replace").splitlines() if self._log.exists() else []
        fresh, self._read = lines[self._read :], len(lines)
        return [line for line in fresh if "SYNC-HAZARD" in line]
