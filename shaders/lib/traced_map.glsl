// Reads the light that the rays of one lobe have found. Its map covers only the pixels around those that sent any.
#include "lib/traced_lobe.glsl"

uniform sampler2D traced_map;
uniform ivec2 u_traced_corner;  // the surface buffer's pixel at the map's first

TracedLight traced_light_at(ivec2 pixel) {
  ivec2 texel = clamp(pixel - u_traced_corner, ivec2(0), textureSize(traced_map, 0) - 1);
  return unpack_traced_light(all(equal(texel, pixel - u_traced_corner)) ? texelFetch(traced_map, texel, 0) : vec4(0.0));
}
