// Stores what each pixel's path has found, with what the denoiser weighs it by. The light of branches is stored
// PER_WEIGHT, so that a later sample can take it WITH_BRANCHES by its own weights, and have smooth edges.
#include "lib/occlusion_texel.glsl"
#include "specular/lobe.glsl"

layout(rgba32f) readonly uniform image2D total_map;
layout(r32f) readonly uniform image2D roughness_map;
uniform sampler2D branch_weight_map;
out vec4 out_traced;

#ifdef WITH_BRANCHES
uniform sampler2D branch_light_map;

// Of this pixel or, where the full sample had no branch here, of a neighbour.
vec4 branch_light(ivec2 pixel, float depth) {
  vec4 found = vec4(0.0);
  for (int i = 0; i < 5; i++) {
    ivec2 other = clamp(pixel + (i < 4 ? step_to(i) : ivec2(0)), ivec2(0), textureSize(branch_light_map, 0) - 1);
    TracedLight light = unpack_traced_light(texelFetch(branch_light_map, other, 0));
    found = abs(light.depth - depth) < 0.05 * depth ? vec4(light.radiance, light.open) : found;
  }
  return found;
}
#endif

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  float depth = imageLoad(depth_map, own_pixel()).x;
  vec4 total = imageLoad(total_map, pixel);
#ifdef PER_WEIGHT
  total /= max(texelFetch(branch_weight_map, pixel, 0).x, 1e-20);
#endif
#ifdef WITH_BRANCHES
  total += texelFetch(branch_weight_map, min(pixel, textureSize(branch_weight_map, 0) - 1), 0).x * branch_light(pixel, depth);
#endif
  TracedLight light;
  light.radiance = sanitized(total.rgb, 1e20);
  light.open = total.a;
  light.depth = depth;
  light.roughness = imageLoad(roughness_map, pixel).x;
  light.packed_normal = pack_direction(lobe_at(own_pixel()).normal);
  out_traced = pack_traced_light(light);
}
