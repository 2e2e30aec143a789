// The Principled BSDF's layers, from the base up.

struct Principled {
  vec3 base_color;
  float metallic;
  float roughness;
  float ior;
  float alpha;
  vec3 normal;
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

Surface principled_surface(Principled p, ShadingPoint point) {
  vec3 incoming = point.incoming;
  float reflectance = f0_from_ior(max(p.ior, 1e-5)) * 2.0 * max(p.specular_level, 0.0);
  vec3 f0 = clamp(reflectance * p.specular_tint, 0.0, 1.0);
  Surface s = under_dielectric(diffuse_surface(p.base_color, p.normal), f0, p.roughness, p.normal);
#ifndef OPAQUE
  // A ray crosses two faces of a solid, and has the base colour after both.
  vec3 passed = sqrt(clamp(p.base_color, 0.0, 1.0));
  Surface solid = glass_surface(p.specular_tint, passed, p.roughness, p.ior, p.normal, point);
  s = mixed_surfaces(p.transmission, s, mixed_surfaces(step(0.5, p.thin_wall), solid, thin_wall_surface(p, incoming)));
#endif
  s = mixed_surfaces(p.metallic, s, metal_surface(p.base_color, p.roughness, p.normal));
  s.emission = p.emission_color * p.emission_strength;

#ifndef NO_COAT
  if (p.coat > 0.0) {
    float coat = clamp01(p.coat);
    float ior = max(p.coat_ior, 1.0);
    float slant = inversesqrt(max(1.0 - (1.0 - squared(dot(p.coat_normal, incoming))) / squared(ior), 1e-4));
    s = dimmed(s, mix(vec3(1.0), pow(max(p.coat_tint, 1e-20), vec3(slant)), coat));
    s = under_coat(s, coat * dielectric_albedo(ior, p.coat_roughness, p.coat_normal, incoming), p.coat_roughness, p.coat_bump);
  }
#endif
#ifndef NO_SHEEN
  vec3 sheen = max(p.sheen * p.sheen_tint, 0.0) * sheen_albedo(p.sheen_roughness, p.normal, incoming);
  s = weighted_sum(1.0 - clamp01(max_of(sheen)), s, 1.0, diffuse_surface(sheen, p.normal));
#endif
  return mixed_surfaces(p.alpha, transparent_surface(vec3(1.0)), s);
}

// The Specular BSDF, whose f0 is given as a colour.
Surface specular_workflow_surface(Principled p, vec3 incoming) {
  Surface s = metal_surface(p.specular_tint, p.roughness, p.normal);
  s = weighted_sum(1.0, s, 1.0, diffuse_surface(p.base_color, p.normal));
  float coat_albedo = clamp01(p.coat) * dielectric_albedo(p.coat_ior, p.coat_roughness, p.coat_normal, incoming);
  s = under_coat(s, coat_albedo, p.coat_roughness, p.coat_bump);
  s.emission = p.emission_color;
  return mixed_surfaces(p.alpha, transparent_surface(vec3(1.0)), s);
}
