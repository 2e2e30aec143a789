// The world's mean radiance in each texel of each bin, and the texel's solid angle.
#include "lib/environment.glsl"
#include "indirect/path_guiding.glsl"

out vec4 out_radiance;

void main() {
  ivec2 numbers = ivec2(gl_FragCoord.xy);
  vec3 total = vec3(0.0);
  for (int i = 0; i < 4; i++) {
    total += environment_tile(octahedron_at(numbers.y, numbers.x, 0.25 + 0.5 * vec2(ivec2(i & 1, i >> 1))), 0);
  }
  float stretch = octahedral_stretch(from_octahedron(octahedron_at(numbers.y, numbers.x, vec2(0.5))));
  out_radiance = vec4(total / 4.0, stretch * 4.0 / float(GUIDE_BINS * GUIDE_BINS));
}
