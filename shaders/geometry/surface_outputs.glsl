// Writes a node tree's result to a surface buffer. lib/gbuffer_layout.glsl describes the targets.
#include "lib/gbuffer_layout.glsl"
#include "lib/coat.glsl"
#ifdef LOBES
#include "lobes/packing.glsl"
#endif

out uvec4 out_surface;
out uvec4 out_material;
out vec4 out_emission;

#define BRIGHTEST_ALBEDO 1000.0
#define BRIGHTEST_EMISSION 1e20

// Only `coverage` of the samples keep the surface, so each carries that much more of it.
Material material_of(Surface s, float coverage, uint object_bits) {
  Material m;
  m.diffuse = sanitized(s.diffuse / coverage, BRIGHTEST_ALBEDO);
  m.f0 = sanitized(s.specular / coverage, BRIGHTEST_ALBEDO);
  float base = max(mean_of(s.diffuse), 1e-6);
  vec3 shares = sanitized(vec3(s.roughness / max(s.specular_weight, 1e-6), s.dielectric_f0 / base, 0.0), 1.0);
  m.roughness = shares.x;
  m.dielectric_f0 = shares.y;
  m.object_bits = object_bits;
#ifdef LOBES
  m.records = records_of(s);
#else
  m.records = uvec4(0u);
#endif
#ifdef PREFILTERED
  m.texture_mark = shows_fine_texture ? 1u + uint(tree_seed() * 62.999) : 0u;
#else
  m.texture_mark = 0u;
#endif
  m.f90_weight = s.f90_gain / (coverage * max(1.0 - mean_of(m.f0), 1e-3));
  return m;
}

float packed_coat_of(Surface s, float coverage) {
  return pack_coat(s.coat / coverage, s.coat_roughness / max(s.coat, 1e-9), s.coat_bump > 0.5 * s.coat);
}

// All but the depth and the lobes map, whose texel it returns.
vec4 write_surface(ShadingPoint point, Surface s, float coverage, uint tags, bool dithered, uint object_bits) {
  Material material = material_of(s, coverage, object_bits);
#ifdef HAIR
  // Hair's lobes are those of a strand's whole width, so its light can be shared as if it were flat.
  point.normal = hair_share(material.records) > 0.5 && max_of(abs(point.tangent)) > 0.0 ? point.true_normal : point.normal;
#endif
  uint shading_normal = pack_normal(unit_or(s.normal, point.normal));
  out_surface = uvec4(pack_normal(point.normal), shading_normal, pack_geometric_normal(point.true_normal, dithered), tags);
  out_material = pack_material(material);
  vec3 emission = (tags & TAG_HOLDOUT) != 0u ? vec3(0.0) : sanitized(s.emission / coverage, BRIGHTEST_EMISSION);
  out_emission = vec4(emission, packed_coat_of(s, coverage));
  return uintBitsToFloat(material.records);
}
