// Glass and even partial alpha, as a lamp sees them: the nearest one's depth or, with SUMS, what those before the
// first opaque surface do to the light.
#include "lib/fragment.glsl"
#include "lib/dielectric.glsl"
#include "lib/surface_transmittance.glsl"

uniform float u_far;
#ifdef SUMS
uniform sampler2D opaque_depth_map;
out vec4 out_optical_depth;
out vec4 out_deflection;
#endif

void main() {
  ShadingPoint point = fragment_point();
  Transmittance t = transmittance_of(node_tree(point), point);
  vec3 tint = t.clear + t.transmitted;
  float depth = depth_of(point);
  bool is_drawn = max_of(tint) > 0.001 && (mean_of(tint) < 0.999 || refractivity_of(t) > 0.0);
#ifdef SUMS
  float behind = texelFetch(opaque_depth_map, ivec2(gl_FragCoord.xy), 0).x * u_far - depth;
  // The base of a glass counts as under the table that it stands on.
  is_drawn = is_drawn && behind > 1e-4 * depth + 0.1 * fwidth(depth);
  // A front face fills all the way behind it, and a back face empties that again.
  float filled = behind / (u_to_view * point.incoming).z * (1.0 - 2.0 * point.backfacing);
  out_optical_depth = vec4(t.absorption * filled - log(max(sanitized(tint, 1.0), 1e-4)), 0.0);
  out_deflection = deflection_at(point.normal, point.incoming, refractivity_of(t), t.backfacing);
#else
  gl_FragDepth = depth / u_far;
#endif
  if (!is_drawn) {
    discard;
  }
}
