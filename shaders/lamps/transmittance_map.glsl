// Glass and even partial alpha, as a lamp sees them: the nearest one's depth, or with TINT what each lets through.
#include "lib/fragment.glsl"

uniform float u_far;
#ifdef TINT
out vec4 out_tint;
#endif

void main() {
  ShadingPoint point = fragment_point();
  Surface s = node_tree(point);
  // A lens gathers its light away from its rim. Dimming the rim gives the look of that, without the caustic.
  float curved = clamp01(1e4 * length(fwidth(point.normal)));
  vec3 tint = s.clear + s.transmitted * mix(1.0, abs(dot(point.normal, point.incoming)), curved * clamp01(5.0 * (s.ior - s.glass)));
  if (max_of(passing_light(s)) <= 0.001 || mean_of(tint) > 0.999) {
    discard;
  }
#ifdef TINT
  out_tint = vec4(sanitized(tint, 1.0), 1.0);
#else
  gl_FragDepth = depth_of(point) / u_far;
#endif
}
