// Keeps the opaque depth for bent rays, which may end on pixels that this sample does not draw.
#ifdef PARTIAL
#include "lib/converged.glsl"
#endif

layout(r32f) readonly uniform image2D depth_map;
out float out_depth;

void main() {
  out_depth = imageLoad(depth_map, ivec2(gl_FragCoord.xy)).x;
#ifdef PARTIAL
  if (out_depth == 0.0 && converged_depth(ivec2(gl_FragCoord.xy)) > 0.0) {
    discard;
  }
#endif
}
