// The Principled BSDF's layers, from the base up.
#ifdef LOBES
#include "nodes/lobes.glsl"
#endif
#ifdef THIN_FILM
#include "nodes/thin_film.glsl"
#endif

struct Principled {
  vec3 base_color;
  float metallic;
  float roughness;
  float ior;
  float alpha;
  vec3 normal;
  float diffuse_roughness;
  float multiscatter;  // whether a rough diffuse lobe has it
  float subsurface;
  vec3 subsurface_radius;
  float skin_ior;
  float anisotropy;
  float rotation;
  vec3 tangent;
  vec2 film;  // its thickness and index of refraction
  float film_on_metal;
  float specular_level;
  vec3 specular_tint;
  float transmission;
  float thin_wall;
  float coat;
  float coat_roughness;
  float coat_ior;
  vec3 coat_tint;
  vec3 coat_normal;
  float coat_bump;
  float sheen;
  float sheen_roughness;
  vec3 sheen_tint;
  vec3 emission_color;
  float emission_strength;
};

Principled default_principled(vec3 normal) {
  Principled p;
  p.base_color = vec3(0.8);
  p.normal = p.coat_normal = normal;
  p.roughness = p.specular_level = p.sheen_roughness = 0.5;
  p.ior = p.coat_ior = 1.5;
  p.alpha = 1.0;
  p.metallic = p.transmission = p.thin_wall = p.coat = p.coat_roughness = p.coat_bump = p.sheen = p.emission_strength = 0.0;
  p.diffuse_roughness = p.multiscatter = p.subsurface = p.skin_ior = p.anisotropy = p.rotation = p.film_on_metal = 0.0;
  p.subsurface_radius = p.tangent = vec3(0.0);
  p.film = vec2(0.0, 1.0);
  p.specular_tint = p.coat_tint = p.sheen_tint = p.emission_color = vec3(1.0);
  return p;
}

// Both faces of a pane in one surface, with the light that goes back and forth between them.
Surface thin_wall_surface(Principled p, vec3 incoming) {
  float face = dielectric_albedo(p.ior, p.roughness, p.normal, incoming);
  float both = 2.0 * face / (1.0 + face);
  Surface s = refracting_surface(clamp(p.base_color, 0.0, 1.0) * (1.0 - both), p.roughness, p.ior, p.normal);
  s.ior = -s.ior;
  return weighted_sum(1.0, s, 1.0, specular_surface(p.specular_tint * both, 0.0, p.roughness, p.normal));
}

Surface principled_base(Principled p, vec3 incoming) {
#ifdef LOBES
  Surface s = rough_diffuse_surface(p.base_color, p.diffuse_roughness, p.multiscatter, p.normal, incoming);
#ifdef SUBSURFACE
  s = mixed_surfaces(p.subsurface * step(p.thin_wall, 0.5), s, subsurface_surface(p.base_color, p.subsurface_radius, p.skin_ior, p.normal));
#endif
#ifdef TRANSLUCENT
  // A thin wall scatters to both sides.
  s = mixed_surfaces(0.5 * clamp01(p.subsurface) * step(0.5, p.thin_wall), s, translucent_surface(p.base_color, p.normal));
#endif
  return s;
#else
  return diffuse_surface(p.base_color, p.normal);
#endif
}

Surface principled_surface(Principled p, ShadingPoint point) {
  vec3 incoming = point.incoming;
  float reflectance = f0_from_ior(max(p.ior, 1e-5)) * 2.0 * max(p.specular_level, 0.0);
  Surface base = principled_base(p, incoming);
  Surface s = under_dielectric(base, clamp(reflectance * p.specular_tint, 0.0, 1.0), p.roughness, p.normal);
  Surface metal = metal_surface(p.base_color, p.roughness, p.normal);
#ifndef OPAQUE
  // A ray crosses two faces of a solid, and has the base colour after both.
  vec3 passed = sqrt(clamp(p.base_color, 0.0, 1.0));
  Surface solid = glass_surface(p.specular_tint, passed, p.roughness, p.ior, p.normal, point);
#endif
#ifdef THIN_FILM
  if (p.film.x > 0.1) {
    float root = sqrt(min(reflectance, 0.99));
    vec3 film = p.specular_tint * film_reflectance(p.film, vec3((1.0 + root) / (1.0 - root)), vec3(0.0), p.roughness, p.normal, incoming);
    s = weighted_sum(1.0 - clamp01(max_of(film)), base, 1.0, specular_surface(film, 0.0, p.roughness, p.normal));
    film = film_on_metal(p.film, p.base_color, p.roughness, p.normal, incoming);
    metal = mixed_surfaces(p.film_on_metal, metal, specular_surface(film, 0.0, p.roughness, p.normal));
#ifndef OPAQUE
    solid = filmed_glass_surface(p.film, p.specular_tint, passed, p.roughness, p.ior, p.normal, point);
#endif
  }
#endif
#ifdef ANISOTROPY
  s = stretched(s, principled_stretch(p.anisotropy), p.tangent, p.rotation, p.normal);
  metal = stretched(metal, principled_stretch(p.anisotropy), p.tangent, p.rotation, p.normal);
#endif
#ifndef OPAQUE
  s = mixed_surfaces(p.transmission, s, mixed_surfaces(step(0.5, p.thin_wall), solid, thin_wall_surface(p, incoming)));
#endif
  s = mixed_surfaces(p.metallic, s, metal);
  s.emission = p.emission_color * p.emission_strength;

#ifndef NO_COAT
  if (p.coat > 0.0) {
    float coat = clamp01(p.coat);
    float ior = max(p.coat_ior, 1.0);
    float slant = inversesqrt(max(1.0 - (1.0 - squared(dot(p.coat_normal, incoming))) / squared(ior), 1e-4));
    s = dimmed(s, mix(vec3(1.0), pow(max(p.coat_tint, 1e-20), vec3(slant)), coat));
    s = under_coat(s, coat * dielectric_albedo(ior, p.coat_roughness, p.coat_normal, incoming), p.coat_roughness, p.coat_normal, p.coat_bump);
  }
#endif
#ifdef SHEEN
  Surface sheen = sheen_surface(max(p.sheen, 0.0) * p.sheen_tint, p.sheen_roughness, p.normal, incoming);
  s = weighted_sum(1.0 - clamp01(max_of(sheen.diffuse)), s, 1.0, sheen);
#endif
  return mixed_surfaces(p.alpha, transparent_surface(vec3(1.0)), s);
}

// The Specular BSDF, whose f0 is given as a colour.
Surface specular_workflow_surface(Principled p, vec3 incoming) {
  Surface s = metal_surface(p.specular_tint, p.roughness, p.normal);
  s = weighted_sum(1.0, s, 1.0, diffuse_surface(p.base_color, p.normal));
  float coat_albedo = clamp01(p.coat) * dielectric_albedo(p.coat_ior, p.coat_roughness, p.coat_normal, incoming);
  s = under_coat(s, coat_albedo, p.coat_roughness, p.coat_normal, p.coat_bump);
  s.emission = p.emission_color;
  return mixed_surfaces(p.alpha, transparent_surface(vec3(1.0)), s);
}
