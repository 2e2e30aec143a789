// What geometry/gbuffer.glsl needs to draw one transparent layer.
#include "transparency/transmittance.glsl"
#ifdef PARTIAL
#include "lib/converged.glsl"
#endif

layout(r32f) readonly uniform image2D opaque_depth_map;
layout(r32f) readonly uniform image2D peeled_depth_map;  // of the layer before, if there is one
uniform float u_is_first;
out uvec4 out_transmittance;

// A decal shows on the surface that it lies in, and the base of a glass does not.
#define COPLANAR 5e-5

bool is_in_layer(ShadingPoint point) {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  float depth = depth_of(point);
  float opaque = imageLoad(opaque_depth_map, pixel).x;
  float peeled = imageLoad(peeled_depth_map, pixel).x;
  bool behind = u_is_first > 0.0 || (peeled > 0.0 && depth > peeled * 1.000002);
  bool before = opaque == 0.0 || depth < opaque * (1.0 + COPLANAR * (1.0 - 2.0 * point.backfacing));
#ifdef PARTIAL
  before = before && converged_depth(pixel) < 0.0;
#endif
  return behind && before;
}

// The last layer stands for all that are left: dither picks one of them, which then counts whole.
Transmittance transmittance_of(Surface s, ShadingPoint point, float per_coverage) {
  Transmittance p;
  p.clear = s.clear * u_blending;
  p.weight = 1.0 - s.transparency * u_blending;
  p.transmitted = s.transmitted * per_coverage * p.weight;
  // The solid is taken to be as thick as it is along the line of sight.
  float entry = u_is_first > 0.0 ? 0.0 : imageLoad(peeled_depth_map, ivec2(gl_FragCoord.xy)).x;
  float slant = 1.0 / (u_to_view * point.incoming).z;
  p.transmitted *= exp(-s.absorption * (entry > 0.0 ? (depth_of(point) - entry) * slant * point.backfacing : 0.0));
  p.ior = s.ior / max(s.glass, 1e-9);
  p.transmission_roughness = s.transmission_roughness / max(s.glass, 1e-9);
  p.backfacing = point.backfacing > 0.5;
  // A ray that bends into the last layer would never bend back.
  p.ior = u_blending > 0.0 ? p.ior : 1.0;
  return p;
}
