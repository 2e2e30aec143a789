// Stores what each pixel's path has found, with what the denoiser weighs it by.
#include "lib/occlusion_texel.glsl"
#include "lib/surface_buffer.glsl"
#include "lib/traced_lobe.glsl"
#include "rays/path_maps.glsl"

layout(rgba32f) readonly uniform image2D total_map;
out vec4 out_traced;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec4 total = imageLoad(total_map, pixel);
  TracedLight light;
  light.radiance = total.rgb;
  light.open = total.a;
  light.depth = imageLoad(depth_map, pixel).x;
  light.roughness = path_at(pixel).roughness;
  light.packed_normal = pack_direction(unpack_normal(imageLoad(surface_map, pixel).y));
  out_traced = pack_traced_light(light);
}
