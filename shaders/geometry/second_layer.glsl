// Peels the nearest surface that lies a minimum distance behind the visible one. Mara et al. 2016.
#include "lib/fragment.glsl"

uniform sampler2D depth_map;
uniform float u_separation;
uniform float u_far;
out float out_depth;

void main() {
  ShadingPoint point = fragment_point();
  discard_if_cut_out(point);
  out_depth = depth_of(point);
  if (out_depth < texelFetch(depth_map, ivec2(gl_FragCoord.xy), 0).x * 1.0001 + u_separation) {
    discard;
  }
  gl_FragDepth = out_depth / u_far;
}
