// One level of the depth mip chain.
#include "occlusion/depth_mip_layout.glsl"

layout(r32f) readonly uniform image2D depth_map;
uniform int u_level;
out float out_depth;

void main() {
  ivec2 size = imageSize(depth_map);
  ivec2 block = ivec2(gl_FragCoord.xy) - ivec2(mip_left(u_level, size.x), 0);
  out_depth = imageLoad(depth_map, min(kept_pixel(block, u_level), size - 1)).x;
}
