// What the lamps add to each vertex of the radiance cache. indirect/light_vertices.glsl has no texture to spare.
#include "indirect/vertex_gain.glsl"
#include "lib/light_paths.glsl"

uniform sampler2D lamp_light_map;
out vec4 out_direct;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec3 light = sanitized(texelFetch(lamp_light_map, min(pixel, textureSize(lamp_light_map, 0) - 1), 0).rgb, BRIGHTEST_INDIRECT);
  out_direct = vec4(light * indirect_clamping(light) * vertex_gain(pixel), 0.0);
}
