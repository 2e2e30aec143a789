// A bilateral mean over the texels that are neighbours on the surface too, so nothing crosses between islands.
#include "lib/common.glsl"

layout(rgba32f) readonly uniform image2D value_sum_map;
layout(rgba32f) readonly uniform image2D point_sum_map;
layout(rgba32f) readonly uniform image2D normal_sum_map;
out vec4 out_sum;

// Of the Gaussian, in texels.
#define DEVIATION 0.8

void main() {
  ivec2 centre = ivec2(gl_FragCoord.xy);
  vec4 own = imageLoad(value_sum_map, centre);
  vec4 point = imageLoad(point_sum_map, centre) / max(own.a, 1.0);
  vec3 normal = unit_or(imageLoad(normal_sum_map, centre).xyz, vec3(0.0));
  vec4 total = 1e-3 * own;
  int side = 2 * BAKE_DENOISING_REACH + 1;
  for (int i = 0; i < side * side; i++) {
    ivec2 away = ivec2(i % side, i / side) - BAKE_DENOISING_REACH;
    ivec2 texel = clamp(centre + away, ivec2(0), imageSize(value_sum_map) - 1);
    vec4 other = imageLoad(value_sum_map, texel);
    float texels = length(vec2(away));
    bool is_near = distance(imageLoad(point_sum_map, texel).xyz / max(other.a, 1.0), point.xyz) < (1.5 * texels + 1.0) * point.w;
    float alike = clamp01(dot(unit_or(imageLoad(normal_sum_map, texel).xyz, vec3(0.0)), normal));
    total += other * (is_near ? squared(squared(squared(alike))) * exp(-0.5 * squared(texels / DEVIATION)) : 0.0);
  }
  out_sum = own.a > 0.0 ? total : vec4(0.0);
}
