// What geometry/gbuffer.glsl needs to draw one transparent layer.
#include "lib/surface_transmittance.glsl"
#ifdef PARTIAL
#include "lib/converged.glsl"
#endif

layout(r32f) readonly uniform image2D opaque_depth_map;
layout(r32f) readonly uniform image2D peeled_depth_map;  // of the layer before, where light has passed it
uniform int u_layer;
uniform float u_refracts;  // or else the line of sight goes straight through glass
out uvec4 out_transmittance;

// A decal shows on the surface that it lies in, and the base of a glass does not.
#define COPLANAR 5e-5

bool is_in_layer(ShadingPoint point) {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  float depth = depth_of(point);
  float opaque = imageLoad(opaque_depth_map, pixel).x;
  float peeled = imageLoad(peeled_depth_map, pixel).x;
  bool behind = u_layer == 0 || (peeled > 0.0 && depth > peeled * 1.000002);
  bool before = opaque == 0.0 || depth < opaque * (1.0 + COPLANAR * (1.0 - 2.0 * point.backfacing));
#ifdef PARTIAL
  before = before && converged_depth(pixel) < 0.0;
#endif
  return behind && before;
}

// The last layer stands for all that are left: dither picks one of them, which then counts whole.
Transmittance layer_transmittance(Surface s, ShadingPoint point, float per_coverage) {
  Transmittance t = transmittance_of(s, point);
  t.clear *= u_blending;
  t.weight = 1.0 - s.transparency * u_blending;
  t.transmitted *= per_coverage * t.weight;
  // Without rays, the solid is taken to be as thick as it is along the line of sight.
  float entry = u_layer == 0 ? 0.0 : imageLoad(peeled_depth_map, ivec2(gl_FragCoord.xy)).x;
  float thickness = (depth_of(point) - entry) / (u_to_view * point.incoming).z;
  t.transmitted *= exp(-s.absorption * thickness * point.backfacing * (1.0 - u_refracts));
  return t;
}
