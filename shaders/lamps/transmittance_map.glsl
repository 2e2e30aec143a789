// Glass and even partial alpha, as a lamp sees them: the nearest one's depth; with TINT what each lets through;
// or with DEFLECTION how far each turns the light.
#include "lib/fragment.glsl"
#include "lib/dielectric.glsl"
#include "lib/surface_transmittance.glsl"

uniform float u_far;
#ifndef NEAREST
out vec4 out_value;
#endif

void main() {
  ShadingPoint point = fragment_point();
  Transmittance t = transmittance_of(node_tree(point), point);
  vec3 tint = t.clear + t.transmitted;
  float depth = depth_of(point);
#ifndef NEAREST
  // The base of a glass counts as under the table that it stands on.
  depth += 1e-4 * depth + 0.1 * fwidth(depth);
#endif
  if (max_of(tint) <= 0.001 || (mean_of(tint) > 0.999 && refractivity_of(t) == 0.0)) {
    discard;
  }
#ifdef TINT
  out_value = vec4(sanitized(tint, 1.0), 1.0);
#endif
#ifdef DEFLECTION
  out_value = deflection_at(point.normal, point.incoming, refractivity_of(t), t.backfacing);
#endif
  gl_FragDepth = min(depth / u_far, 1.0);
}
