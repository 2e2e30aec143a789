// The depth of the visible surface or, with PEEL, of the nearest one that lies a minimum distance behind
// it. Mara et al. 2016.
#include "lib/fragment.glsl"

#ifdef PEEL
uniform sampler2D depth_map;
uniform float u_separation;
#endif
uniform float u_far;
out float out_depth;

void main() {
  ShadingPoint point = fragment_point();
  discard_if_cut_out(point);
  out_depth = depth_of(point);
#ifdef PEEL
  if (out_depth < texelFetch(depth_map, ivec2(gl_FragCoord.xy), 0).x * 1.0001 + u_separation) {
    discard;
  }
#endif
  gl_FragDepth = out_depth / u_far;
}
