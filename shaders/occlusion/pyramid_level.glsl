// One coarse level of MULTI_RESOLUTION. Its normals come from the depth, which is all that a tile's margin has.
#include "occlusion/depth_normals.glsl"
#include "occlusion/pyramid.glsl"

uniform int u_level;
out uvec4 out_level;

void main() {
  ivec2 pixel = level_pixel(ivec2(gl_FragCoord.xy), u_level);
  float depth = imageLoad(depth_map, pixel).x;
  out_level = uvec4(0u);
  if (depth > 0.0) {
    Receiver p = placed_receiver(pixel, depth);
    p.normal = normal_from_depth(pixel, depth, p.normal);
    // Noise between texels would show as blotches, so only the levels differ in their pattern.
    p.noise = fract(p.noise + float(u_level) * vec2(0.5, 0.381966));
    Horizons found = horizons_at(p, u_level);
    out_level = uvec4(floatBitsToUint(depth), pack_normal(p.normal), pack_horizons(found.upper), pack_horizons(found.lower));
  }
}
