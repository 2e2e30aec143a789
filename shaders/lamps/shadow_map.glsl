// Writes depth only. It is linear: an orthographic view's is so already.
#include "lib/fragment.glsl"

uniform float u_far;

void main() {
  ShadingPoint point = fragment_point();
#ifdef BLENDS
  // lamps/transmittance_map.glsl draws what lets light through.
  if (max_of(passing_light(node_tree(point))) > 0.001) {
    discard;
  }
#else
  discard_if_cut_out(point);
#endif
#ifdef LINEAR_DEPTH
  gl_FragDepth = depth_of(point) / u_far;
#endif
}
