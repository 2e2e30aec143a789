// A vertex's BSDF, from the surface buffer of the hits.
#include "bsdf/bsdf.glsl"
#include "paths/vertex.glsl"

layout(rgba32ui) readonly uniform uimage2D material_map;
layout(rgba32ui) readonly uniform uimage2D transmittance_map;
#ifdef COAT
layout(rgba32f) readonly uniform image2D emission_map;
#endif
#ifdef LOBES
layout(rgba32f) readonly uniform image2D lobes_map;
#endif
uniform vec2 u_caustics;  // whether a diffuse ray's hit reflects glossily, and refracts

Transmittance transmittance_at(Vertex v, ivec2 pixel) {
  Transmittance t = unpack_transmittance(v.is_surface && !has_tag(v, TAG_OPAQUE) ? imageLoad(transmittance_map, pixel) : uvec4(0u));
  t.weight = (has_tag(v, TAG_OPAQUE) ? 1.0 : t.weight * HEAVIEST_SHADER) * float(takes_light(v));
  return t;
}

Bsdf bsdf_at(Vertex v, ivec2 pixel) {
  Material material = unpack_material(v.is_surface ? imageLoad(material_map, pixel) : uvec4(0u));
  Transmittance t = transmittance_at(v, pixel);
  float coat = 0.0;
#ifdef LOBES
  material.records = v.is_surface ? floatBitsToUint(imageLoad(lobes_map, pixel)) : uvec4(0u);
#endif
#ifdef COAT
  coat = v.is_surface ? imageLoad(emission_map, pixel).a : 0.0;
#endif
  vec2 caustics = v.path.kind == DIFFUSE_RAY && !has_mark(v.path, LEFT_FOG) ? u_caustics : vec2(1.0);
  material.f0 *= caustics.x;
  material.f90_weight *= caustics.x;
  material.dielectric_f0 *= caustics.x;
  t.transmitted *= caustics.y;
  Bsdf b = surface_bsdf(material, coat_of(material, coat * caustics.x, v.surface), t, has_tag(v, TAG_FRESNEL), v.normal, v.geometric_normal, -v.path.direction);
  regularize(b, v.path.least_alpha);
  if ((v.is_fog || has_tag(v, TAG_EXIT)) && takes_light(v)) {
    make_matte(b, v.normal);
    b.is_fog = v.is_fog;
    b.anisotropy = v.anisotropy;
  }
  return b;
}
