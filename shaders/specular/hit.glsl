// What rays/shade_hit.glsl asks of a path through mirrors and glass, or of a made-up one.
#include "rays/path_maps.glsl"

float width_at(ivec2 pixel) {
  return path_at(pixel).width;
}

#ifndef WIDTH_ONLY
#include "lib/light_paths.glsl"
#include "lib/traced_lobe.glsl"

uniform sampler2D segment_map;  // its alpha is the last ray's length
uniform float u_path_bias;
uniform ivec2 u_bounces;  // the most reflections, and the most bounces that may lead to glass

// A mirror in a mirror is traced up to this roughness, and if it makes up this much of the pixel. The others
// show what the probes have, which is blurred but has no grain.
#define ROUGHEST_FOLLOWED 0.15
#define FAINTEST_FOLLOWED 0.1

Path hit_path(ivec2 pixel, bool is_own) {
  Path path = no_path();
  if (is_own) {
    path = path_at(pixel);
  }
  return path;
}

float route_of(Path path) {
  return 0.0;
}

ShadingPoint point_of(Path path) {
  ShadingPoint point = new_point(path.kind);
  point.offset = path.origin;
  point.ray_length = texelFetch(segment_map, min(ivec2(gl_FragCoord.xy), textureSize(segment_map, 0) - 1), 0).a;
  point.depths = path.depths + ivec3(0, 0, path.kind == SHADOW_RAY);
  point.is_singular = (path.marks & IS_SINGULAR) != 0;
  return point;
}

// Behind a rough lobe, a sharp highlight would be found by few rays and show as grain. Kaplanyan and Dachsbacher 2013.
// A flat surface needs little: only curves and bumps scatter the rays more widely than the lobe did.
Surface regularized(Surface s, Path path, ShadingPoint point, float curvature) {
  float alpha = squared(path.roughness);
  float needed = alpha * (0.65 + 2.0 * min(curvature * point.ray_length, 10.0)) + distance(unit_or(s.normal, point.normal), point.normal);
  float allowed = min(2.5 * max(u_path_bias, 0.2) * path.roughness, ROUGHEST_TRACED);
  float least = s.glass > 0.5 ? 0.0 : min(sqrt(needed), allowed);
  s.roughness = max(s.roughness, least * s.specular_weight);
  s.coat_roughness = max(s.coat_roughness, least * s.coat);
  return s;
}

// Roughly the share of its light that a lobe of GGX keeps at the first microfacet.
float single_scattering(float alpha) {
  return 1.0 / (1.0 + 2.0 * squared(alpha));
}

// As a ray of the cosine's mean pdf finds it. Cycles does not give back what the rougher lobe loses.
Surface filtered(Surface s) {
  float own = squared(s.roughness / max(s.specular_weight, 1e-9));
  float alpha = max(own, s.glass > 0.5 ? 0.0 : filtered_alpha(2.0 / (3.0 * PI)));
  float kept = single_scattering(alpha) / single_scattering(own);
  s.specular *= kept;
  s.f90_gain *= kept;
  s.roughness = sqrt(alpha) * s.specular_weight;
  return s;
}

bool is_reflection_followed(Path path, Surface s) {
  Material material = material_of(s, 1.0, 0u);
  TracedLobe lobe = traced_lobe(material, coat_of(material, packed_coat_of(s, 1.0), uvec4(0u)), uvec4(0u));
  if (s.glass > 0.5) {
    return true;
  }
  float share = lobe.prominence * (1.0 - s.transparency) * weight_of(path);
  return lobe.roughness < ROUGHEST_FOLLOWED && share > FAINTEST_FOLLOWED && path.depths.x < u_bounces.x;
}

uint tags_of(Path path, Surface s, Part part) {
  vec4 info = object_column(INFO_COLUMN);
  // As in Cycles, a holdout or a catcher is one only to a ray that would see the film.
  bool is_cut = info.z > 0.5 || s.holdout > 0.5 || (part.object_bits & CATCHER_BIT) != 0;
  bool is_holdout = is_cut && (path.marks & SEES_FILM) != 0;
  bool is_unoccluded = info.w < 0.5 || s.glass > 0.5 * (1.0 - s.transparency) || weight_of(path) < FAINTEST_OCCLUDED_PATH;
  return (is_holdout ? TAG_HOLDOUT : is_reflection_followed(path, s) ? TAG_FOLLOWED : 0u) | (is_unoccluded ? TAG_UNOCCLUDED : 0u);
}

uint finish_hit(inout Surface s, inout Transmittance t, Path path, ShadingPoint point, HitSurface hit, Part part) {
  if (path.kind == DIFFUSE_RAY) {
    s = filtered(s);
  }
  s = regularized(s, path, point, hit.curvature);
  return tags_of(path, s, part);
}
#endif
