"""Asks for memory before Blender or the driver does, since neither says when it gets none.

Blender aborts or calls the file unreadable, and a software rasteriser draws the texture black.
"""

import numpy as np

# For the decoder's buffers and the shader compiler, and enough for the pixels of most images.
_MARGIN = 256 << 20


def require_memory(size: int = 0) -> None:
    """Raises MemoryError unless this many bytes, and a margin, can be had. No page is touched."""
    np.empty(size + _MARGIN, np.uint8)
