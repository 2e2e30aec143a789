// Writes depth only. It is linear: an orthographic view's is so already.
#include "lib/fragment.glsl"

uniform float u_far;

void main() {
  ShadingPoint point = fragment_point();
  discard_if_cut_out(point);
#ifdef LINEAR_DEPTH
  gl_FragDepth = depth_of(point) / u_far;
#endif
}
