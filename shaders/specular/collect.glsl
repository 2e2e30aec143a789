// Stores what each pixel's path has found, with what the denoiser weighs it by.
#include "lib/occlusion_texel.glsl"
#include "specular/lobe.glsl"
#include "rays/path_maps.glsl"

layout(rgba32f) readonly uniform image2D total_map;
#ifdef WITH_BRANCHES
layout(rgba32f) readonly uniform image2D branch_light_map;
#endif
out vec4 out_traced;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec4 total = imageLoad(total_map, pixel);
  TracedLight light;
  light.radiance = total.rgb;
  light.open = total.a;
  light.depth = imageLoad(depth_map, own_pixel()).x;
#ifdef WITH_BRANCHES
  // They may be an earlier sample's, which saw another surface here.
  TracedLight branches = unpack_traced_light(imageLoad(branch_light_map, pixel));
  float is_own = float(abs(branches.depth - light.depth) < 0.05 * light.depth);
  light.radiance += is_own * branches.radiance;
  light.open += is_own * branches.open;
#endif
  light.roughness = path_at(pixel).roughness;
  light.packed_normal = pack_direction(lobe_at(own_pixel()).normal);
  out_traced = pack_traced_light(light);
}
