#include "lib/transmittance.glsl"

uniform usampler2D transmittance_map;

// Only some rays stop at a half-clear surface, and they carry all that it sends.
float vertex_gain(ivec2 pixel) {
  Transmittance t = unpack_transmittance(texelFetch(transmittance_map, pixel, 0));
  return 1.0 / (1.0 - min(max_of(t.clear + t.transmitted), CLEAR_TO_DIFFUSE_RAYS));
}
