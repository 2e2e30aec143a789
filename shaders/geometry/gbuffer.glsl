// Writes a material's parameters; lib/gbuffer_layout.glsl describes the targets. With LAYER, those of the
// nearest blended surface between two depths. Everitt 2001.
#include "lib/gbuffer_layout.glsl"
#include "lib/coat.glsl"
#include "lib/fragment.glsl"

out float out_depth;
out uvec4 out_surface;
out uvec4 out_material;
out vec4 out_emission;

uniform float u_far;
uniform float u_blending;  // or else partial alpha is dithered
#ifdef OBJECT_BITS
layout(push_constant) uniform int object_bits;
#endif
#ifdef LAYER
#include "transparency/peel.glsl"
#endif

#define BRIGHTEST_ALBEDO 1000.0
#define BRIGHTEST_EMISSION 1e20

// Only `coverage` of the samples keep the surface, so each carries that much more of it.
Material reduce(Surface s, float coverage) {
  Material m;
  m.diffuse = sanitized(s.diffuse / coverage, BRIGHTEST_ALBEDO);
  m.f0 = sanitized(s.specular / coverage, BRIGHTEST_ALBEDO);
  float base = max(mean_of(s.diffuse), 1e-6);
  vec3 shares = sanitized(vec3(s.roughness / max(s.specular_weight, 1e-6), s.dielectric_f0 / base, 0.0), 1.0);
  m.roughness = shares.x;
  m.dielectric_f0 = shares.y;
#ifdef OBJECT_BITS
  m.object_bits = uint(object_bits);
#else
  m.object_bits = 0u;
#endif
#ifdef PREFILTERED
  m.texture_mark = shows_fine_texture ? 1u + uint(tree_seed() * 62.999) : 0u;
#else
  m.texture_mark = 0u;
#endif
  m.f90_weight = s.f90_gain / (coverage * max(1.0 - mean_of(m.f0), 1e-3));
  return m;
}

void main() {
  ShadingPoint point = fragment_point();
#ifdef PREFILTERED
  shows_fine_texture = false;
#endif
  Surface s = node_tree(point);
#ifdef OPAQUE
  float opacity = 1.0;
#else
  float opacity = 1.0 - s.transparency;
#endif
  float threshold = dither(point);
#ifdef LAYER
  if (!is_blended(s) || !is_in_layer(point) || (u_blending == 0.0 && threshold >= opacity)) {
    discard;
  }
  threshold *= u_blending * opacity + 1.0 - u_blending;
#else
#ifdef BLENDS
  threshold = is_blended(s) && u_blending > 0.0 ? 2.0 : threshold;
#endif
#ifndef OPAQUE
  if (threshold >= opacity) {
    discard;
  }
#endif
#endif
  bool holdout = (s.holdout > 0.0 && threshold < s.holdout) || instance_info.z > 0.5;
  float coverage = holdout ? 1e30 : max(opacity - s.holdout, 1e-3);

  uint tags = uint(instance_info.y) | (uint(tree_pass_index()) << INDEX_BITS);
  tags |= (holdout ? TAG_HOLDOUT : 0u) | (instance_info.w > 0.5 ? 0u : TAG_UNOCCLUDED);
#ifdef LAYER
  tags |= s.glass > 0.5 * opacity ? TAG_UNOCCLUDED : 0u;
  out_transmittance = pack_transmittance(transmittance_of(s, point, holdout ? 0.0 : 1.0 / coverage));
#endif
  uint shading_normal = pack_normal(unit_or(s.normal, point.normal));
  out_depth = max(depth_of(point), 1e-20);
  bool dithered = opacity < 0.999 || (s.holdout > 0.0 && s.holdout < 1.0);
  out_surface = uvec4(pack_normal(point.normal), shading_normal, pack_geometric_normal(point.true_normal, dithered), tags);
  out_material = pack_material(reduce(s, coverage));
  float coat = pack_coat(s.coat / coverage, s.coat_roughness / max(s.coat, 1e-9), s.coat_bump > 0.5 * s.coat);
  out_emission = vec4(holdout ? vec3(0.0) : sanitized(s.emission / coverage, BRIGHTEST_EMISSION), coat);
#ifdef LINEAR_DEPTH
  gl_FragDepth = out_depth / u_far;
#endif
}
