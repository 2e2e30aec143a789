// A surface point that gathers light by rays, and how its lobes respond to each direction.
#include "bsdf/microfacet.glsl"
#include "bsdf/wide.glsl"
#include "lib/reflectance.glsl"
#include "rays/leaving.glsl"
#ifdef SOLIDS
#include "lamps/scattering/far_map.glsl"
#endif

#define LEAST_RECEIVER_NOV 0.02
// Of the rays of a material that has hair or toon, those that follow that lobe and not the cosine, at most.
#define SHAPED_RAYS 0.8
// Hair responds to a ray as to all the directions within this angle, which spares it fireflies.
#define HAIR_RAY_BLUR 0.08

struct Receiver {
  vec3 origin;
  vec3 geometric_normal;
  mat3 basis;  // about the smooth normal
  mat3 glossy_basis;
  vec2 alpha;
  vec3 V;
  Material material;
  Reflectance reflectance;
  float specular_share;  // of what it reflects
  bool is_glass;
  int guide_tile;
  vec3 shares;  // of its rays: by the wide lobes, by the specular lobe, and guided
#ifdef LOBES
  vec3 lambert;  // the share of the wide lobes that is Lambert's, on this side
  float side_chance;
  bool is_far;
  // The other side of a sheet, a strand or a thin solid.
  vec3 far_origin;
  vec3 far_normal;
  vec3 far_geometric_normal;
  vec3 far_lambert;
#endif
};

#ifdef LOBES
void find_far_side(inout Receiver r, ivec2 pixel, SurfacePoint point) {
  vec3 offset = point.offset;
  r.is_far = false;
  r.lambert = lambert_share(r.material.records);
  r.far_lambert = translucent_share(r.material.records);
  r.far_origin = offset + reflect(r.origin - offset, r.geometric_normal) - r.geometric_normal * sheet_thickness(point);
  r.far_normal = -r.basis[2];
  r.far_geometric_normal = -r.geometric_normal;
#ifdef SOLIDS
  FarPoint far = far_point_at(pixel, offset, r.material);
  if (max_of(far.slab.far) > 0.01) {
    float share = subsurface_share(r.material.records);
    r.lambert = max(r.lambert - share * (1.0 - far.slab.near), 0.0);
    r.far_lambert = share * far.slab.far;
    r.far_origin = far.offset + far.normal * distance(r.origin, offset);
    r.far_normal = r.far_geometric_normal = far.normal;
  }
#endif
  float passed = mean_of(r.far_lambert);
#ifdef HAIR
  passed += mean_of(hair_of(r.material.records).tt) + 0.1 * hair_share(r.material.records);
#endif
  // The far side may be much the brighter, or the darker.
  r.side_chance = passed > 0.0 ? 1.0 - clamp(passed * (1.0 - r.specular_share), 0.2, 0.75) : 1.0;
}
#endif

Receiver receiver_at(ivec2 pixel) {
  SurfacePoint point = surface_point(pixel);
  bool exists = point.depth > 0.0;
  uvec4 surface = exists ? imageLoad(surface_map, pixel) : uvec4(0u);
  Receiver r;
  r.material = material_or_none(pixel, exists);
  r.material.roughness = max(r.material.roughness, SMOOTHEST_PROBED);
  r.geometric_normal = unpack_geometric_normal(surface.z);
  r.V = point.V;
  r.basis = basis_about(unpack_normal(surface.x));
#ifdef ANISOTROPY
  r.glossy_basis = stretched_basis(stretch_of(r.material.records), facing_normal(r.basis[2], r.V, LEAST_RECEIVER_NOV));
  r.alpha = stretched_alpha(stretch_of(r.material.records), squared(r.material.roughness));
#else
  r.glossy_basis = basis_about(facing_normal(r.basis[2], r.V, LEAST_RECEIVER_NOV));
  r.alpha = vec2(squared(r.material.roughness));
#endif
  r.origin = ray_origin_at(point, r.geometric_normal);
  r.reflectance = reflectance_of(r.material, dot(r.glossy_basis[2], r.V));
  r.specular_share = mean_of(r.reflectance.specular) / (mean_of(r.reflectance.specular + r.reflectance.diffuse) + 1e-6);
  r.is_glass = is_glass(surface, r.material);
  r.guide_tile = 0;
  r.shares = vec3(1.0, 0.0, 0.0);
#ifdef LOBES
  find_far_side(r, pixel, point);
#endif
  return r;
}

// Turns the receiver over for some of its rays, and says whether it has. The random number is made fresh again.
bool choose_side(inout Receiver r, inout vec2 random) {
#ifdef LOBES
  r.is_far = r.side_chance < 1.0 && random.x >= r.side_chance;
  if (r.is_far) {
    random.x -= r.side_chance;
    r.side_chance = 1.0 - r.side_chance;
    r.origin = r.far_origin;
    r.geometric_normal = r.far_geometric_normal;
    r.basis = basis_about(r.far_normal);
    r.lambert = r.far_lambert;
    r.shares = vec3(r.shares.x + r.shares.y, 0.0, r.shares.z);
  }
  random.x = min(random.x / r.side_chance, 0.99999);
  return r.is_far;
#else
  return false;
#endif
}

// Those on the side that the receiver has been turned to.
WideLobes lobes_of(Receiver r) {
  WideLobes w = wide_lobes(r.material.records, r.basis[2]);
#ifdef LOBES
  w.lambert = r.lambert;
  w.translucent = vec3(0.0);
  w.chances.yzw *= SHAPED_RAYS * vec3(!r.is_far, !r.is_far, 1.0);
  w.chances.x = 1.0 - w.chances.y - w.chances.z - w.chances.w;
  w.hair_chances = vec4(!r.is_far, r.is_far, 0.0, 0.0);
  w.blur = HAIR_RAY_BLUR;
  w.has_shaped = !r.is_far;
#endif
  return w;
}

// The BRDF times the cosine, and the pdf. Only its shape matters, so it has no colour.
vec2 evaluate_specular(Receiver r, vec3 L) {
  float VoH = sqrt(clamp01(0.5 + 0.5 * dot(r.V, L)));
  return ggx_reflection(r.V * r.glossy_basis, L * r.glossy_basis, r.alpha) * vec2(mean_of(fresnel_of(r.material, VoH)) + 1e-4, 1.0);
}
