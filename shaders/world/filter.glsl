// Convolves the environment with a GGX lobe (Karis 2013, view along the normal). A cosine is the lobe of
// roughness 1. The quadtree is opened only near the lobe's peak, as in Barnes and Hut 1986. Every texel
// counts exactly once, so there is no sampling noise and no ringing.
#include "lib/common.glsl"
#include "lib/octahedral.glsl"

uniform sampler2D flux_map;
uniform sampler2D light_direction_map;
uniform sampler2D direction_map;
uniform vec2 u_tile;  // its left edge, and the steps across it
uniform float u_alpha;
uniform int u_root_level;
uniform ivec2 u_base_size;
out vec4 out_radiance;

float lobe(float cosine) {
  float half_cosine_squared = 0.5 + 0.5 * cosine;
  return max(cosine, 0.0) / squared(half_cosine_squared * (squared(u_alpha) - 1.0) + 1.0);
}

void main() {
  vec3 axis = from_octahedron((floor(gl_FragCoord.xy) - vec2(u_tile.x, 0.0)) / u_tile.y * 2.0 - 1.0);
  ivec2 roots = u_base_size >> u_root_level;
  vec4 total = vec4(0.0);
  ivec2 cell = ivec2(0);
  int level = u_root_level;
  while (level < u_root_level || cell.y < roots.y) {
    ivec2 texel = cell + ivec2(u_base_size.x - ((2 * u_base_size.x) >> level), 0);
    float cosine = dot(texelFetch(direction_map, texel, 0).xyz, axis);
    float width = PI * float(1 << level) / float(u_base_size.y);
    if (level > 1 && squared(width) > max(0.5 * squared(u_alpha), 0.5 * (1.0 - cosine))) {
      cell *= 2;
      level--;
    }
    else {
      vec4 flux = texelFetch(flux_map, texel, 0);
      float light = lobe(dot(texelFetch(light_direction_map, texel, 0).xyz, axis));
      total += flux * vec4(vec3(light), lobe(cosine));
      // On to the next sibling, climbing out of every parent that is finished.
      int climb = min(findLSB(~(cell.x & cell.y)), u_root_level - level);
      cell >>= climb;
      level += climb;
      int row = level == u_root_level ? roots.x : 2;
      cell += (cell.x & (row - 1)) == row - 1 ? ivec2(1 - row, 1) : ivec2(1, 0);
    }
  }
  out_radiance = vec4(total.rgb / total.w, 1.0);
}
