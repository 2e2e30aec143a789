"""Every backend gives back what a texture holds."""

import numpy as np
import pytest
from gpu_probes import on_the_gpu

from blender_alchemy_ao.device import drawing, textures


@pytest.mark.core
@pytest.mark.parametrize("shape", [(6, 8), (6, 8, 4)], ids=["one channel", "four"])
def test_an_area_reads_back_as_it_was_written(shape):
    values = np.random.default_rng(0).random(shape, np.float32)
    found = on_the_gpu(lambda _: drawing.read_area(textures.from_array(values), (2, 1, 5, 3)))
    assert np.array_equal(found, np.atleast_3d(values)[1:4, 2:7])
