// One probe stands in each block of the G-buffer's pixels.
#include "indirect/probe_layout.glsl"

uniform int u_probe_stride;
uniform ivec2 u_probe_origin;
uniform ivec2 u_probe_count;
