// A grey surface, lit from over the left shoulder.
#include "lib/fragment.glsl"

uniform float u_far;
out vec4 out_color;
out float out_depth;

void main() {
  ShadingPoint point = fragment_point();
  float lit = 0.5 + 0.5 * dot(u_to_view * point.normal, vec3(-0.48, 0.6, 0.64));
  out_color = vec4(vec3(0.03 + 0.45 * lit * lit), 1.0);
  out_depth = depth_of(point);
  gl_FragDepth = out_depth / u_far;
}
