// The farthest depth in each block of pixels. Nothing is farther than the background, and a dithered surface
// hides nothing.
#include "lib/gbuffer_layout.glsl"

layout(r32f) readonly uniform image2D depth_map;
layout(rgba32ui) readonly uniform uimage2D surface_map;
uniform int u_block;
out float out_depth;

void main() {
  ivec2 last = imageSize(depth_map) - 1;
  float farthest = 0.0;
  for (int y = 0; y < u_block; y++) {
    for (int x = 0; x < u_block; x++) {
      ivec2 pixel = min(u_block * ivec2(gl_FragCoord.xy) + ivec2(x, y), last);
      float depth = imageLoad(depth_map, pixel).x;
      farthest = max(farthest, depth > 0.0 && (imageLoad(surface_map, pixel).z & DITHERED) == 0u ? depth : 1e30);
    }
  }
  out_depth = farthest;
}
