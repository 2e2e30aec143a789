"""Holds drawn directions to their pdf, by Pearson's χ² test on bins of equal solid angle."""

import numpy as np

ROWS, COLUMNS = 16, 32
SAMPLES, GRID = (256, 256), (1024, 512)
# `random3` is white noise, so that the counts scatter as the test assumes. `on_grid` tiles the sphere evenly.
GLSL = f"""#include "lib/common.glsl"
#include "lib/sobol.glsl"
float next(uint seed) {{
  return unit_float(scrambled(seed));
}}
vec3 random3() {{
  uint seed = scrambled(uint(gl_FragCoord.x) + 4096u * uint(gl_FragCoord.y));
  return vec3(next(seed + 1u), next(seed + 2u), next(seed + 3u));
}}
vec3 on_grid() {{
  vec2 place = gl_FragCoord.xy / vec2{GRID};
  float z = 2.0 * place.y - 1.0;
  return vec3(on_circle(place.x) * sqrt(1.0 - z * z), z);
}}
"""


def integral(on_grid):
    return on_grid.mean(axis=(0, 1), dtype=float) * 4 * np.pi


def deviations(directions, pdfs):
    """How many standard deviations χ² lies over its mean. Draws that gave no direction are left out."""
    turns = np.arctan2(directions[:, 1], directions[:, 0]) / (2 * np.pi) % 1
    found, *_ = np.histogram2d(directions[:, 2].clip(-1, 1), turns, (ROWS, COLUMNS), ((-1, 1), (0, 1)))
    means = pdfs.reshape(ROWS, -1, COLUMNS, GRID[0] // COLUMNS).mean(axis=(1, 3), dtype=float)
    wanted = means * 4 * np.pi / means.size * np.prod(SAMPLES)
    # Bins that expect under five are pooled.
    is_rare = wanted < 5
    found, wanted = (np.append(counts[~is_rare], counts[is_rare].sum() + 5) for counts in (found, wanted))
    return (((found - wanted) ** 2 / wanted).sum() - len(wanted)) / np.sqrt(2 * len(wanted))
