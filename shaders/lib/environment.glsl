// Reads the prefiltered environment: octahedral tiles side by side, from a mirror to roughness 1.
// A tile's outer texels lie on its edge, so filtering never leaves it.
#include "lib/octahedral.glsl"

uniform sampler2D environment_map;

#define ENVIRONMENT_SIZE vec2(ENVIRONMENT_WIDTH, ENVIRONMENT_STEPS + 1)

vec3 environment_tile(vec2 octahedron, int tile) {
  float steps = float(max(ENVIRONMENT_STEPS >> tile, FEWEST_ENVIRONMENT_STEPS));
  float left = float(2 * ENVIRONMENT_STEPS - ((2 * ENVIRONMENT_STEPS) >> tile) + FEWEST_ENVIRONMENT_STEPS * tile);
  vec2 texel = (octahedron * 0.5 + 0.5) * steps + vec2(left + 0.5, 0.5);
  return textureLod(environment_map, texel / ENVIRONMENT_SIZE, 0.0).rgb;
}

// Divided by pi: the light that a white matte surface sends back.
vec3 irradiance(vec3 normal) {
  return environment_tile(to_octahedron(normal), ROUGHEST_TILE);
}

vec3 prefiltered_radiance(vec3 direction, float roughness) {
  vec2 octahedron = to_octahedron(direction);
  float level = roughness * float(ROUGHEST_TILE);
  int tile = min(int(level), ROUGHEST_TILE - 1);
  // By alpha. By roughness, a polished surface would get too much of the next tile's long tails.
  float between = (level * level - float(tile * tile)) / float(2 * tile + 1);
  return mix(environment_tile(octahedron, tile), environment_tile(octahedron, tile + 1), between);
}
