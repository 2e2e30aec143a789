// The mean radiance in each texel of the map that indirect/sky.glsl reads.
#include "lib/environment.glsl"

out vec4 out_radiance;

void main() {
  vec3 total = vec3(0.0);
  for (int i = 0; i < 256; i++) {
    vec2 inside = (vec2(ivec2(i & 15, i >> 4)) + 0.5) / 16.0;
    total += environment_tile((floor(gl_FragCoord.xy) + inside) * (2.0 / float(SKY_MAP_SIDE)) - 1.0, 0);
  }
  out_radiance = vec4(total / 256.0, 1.0);
}
