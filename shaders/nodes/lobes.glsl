// The shaders that have a rarer lobe. A program without LOBES sees only their colour.
#include "lobes/rough_diffuse.glsl"
#include "lobes/sheen.glsl"

Surface translucent_surface(vec3 color, vec3 normal) {
  Surface s = diffuse_surface(color, normal);
#ifdef LOBES
  s.lobes.translucent = s.diffuse;
#endif
  return s;
}

Surface sheen_surface(vec3 color, float roughness, vec3 normal, vec3 incoming) {
  Surface s = diffuse_surface(color * sheen_albedo(clamp01(dot(normal, incoming)), roughness), normal);
#ifdef LOBES
  s.lobes.sheen = s.diffuse;
  s.lobes.sheen_roughness = clamp01(roughness) * mean_of(s.diffuse);
#endif
  return s;
}

// `multiscatter` is 1 where Cycles gives back the light that meets several facets. Portsmouth et al. 2024.
Surface rough_diffuse_surface(vec3 color, float roughness, float multiscatter, vec3 normal, vec3 incoming) {
#ifdef ROUGH_DIFFUSE
  float lambert = 1.0 / (1.0 + (0.5 - 2.0 / (3.0 * PI)) * clamp01(roughness));
  float backscatter = lambert * clamp01(roughness);
  float single = lambert + backscatter * mean_backscatter_term(dot(normal, incoming));
  float mean_single = lambert + backscatter * (2.0 / 3.0 - 28.0 / (15.0 * PI));
  vec3 albedo = clamp(color, 0.0, 1.0);
  vec3 several = multiscatter * albedo * albedo * mean_single / (1.0 - albedo * (1.0 - mean_single));
  Surface s = diffuse_surface(color * (single + several * (1.0 - single)), normal);
  s.lobes.backscatter = backscatter * mean_of(max(color, 0.0));
  return s;
#else
  return diffuse_surface(color, normal);
#endif
}

Surface toon_surface(vec3 color, float size, float fade, float is_glossy, vec3 normal) {
  Surface s = diffuse_surface(color, normal);
#ifdef LOBES
  s.lobes.toon = mean_of(s.diffuse) * vec4(1.0, clamp01(size), clamp01(fade), is_glossy);
#endif
  return s;
}

// Random Walk (Skin) takes a radius for the distance in which diffuse light fades. This is the mean free path
// over that: the root of the dipole's reflectance (Jensen et al. 2001), by bisection.
vec3 skin_path_per_radius(vec3 albedo, float ior) {
  float inner = -1.44 / squared(ior) + 0.71 / ior + 0.668 + 0.0636 * ior;
  float boundary = 4.0 / 3.0 * (1.0 + inner) / (1.0 - inner);
  vec3 root = vec3(0.5 * sqrt(3.0));
  float stride = 0.25 * sqrt(3.0);
  for (int i = 0; i < 8; i++) {
    vec3 reflectance = 0.5 * (1.0 - root * root / 3.0) * (1.0 + exp(-boundary * root)) * exp(-root);
    root += stride * sign(reflectance - albedo);
    stride *= 0.5;
  }
  return root;
}

// `skin_ior` is 0 for the other methods.
Surface subsurface_surface(vec3 color, vec3 radius, float skin_ior, vec3 normal) {
  Surface s = diffuse_surface(color, normal);
#ifdef SUBSURFACE
  vec3 path = radius * (skin_ior > 0.0 ? skin_path_per_radius(s.diffuse, clamp(skin_ior, 1.01, 3.8)) : vec3(0.25 / PI));
  s.lobes.subsurface = mean_of(s.diffuse) * vec4(max(path, 0.0), 1.0);
#endif
  return s;
}

// Makes the specular lobe `factor` times as rough along the tangent, and that much smoother across it.
Surface stretched(Surface s, float factor, vec3 tangent, float turns, vec3 normal) {
#ifdef LOBES
  vec3 across = unit_or(cross(normal, tangent), vec3(0.0));
  vec2 turn = on_circle(turns + (factor < 1.0 ? 0.25 : 0.0));
  s.lobes.stretch = s.specular_weight * abs(log2(factor)) * (turn.x * cross(across, normal) + turn.y * across);
#endif
  return s;
}

float principled_stretch(float anisotropy) {
  return inversesqrt(1.0 - 0.9 * clamp01(anisotropy));
}

float glossy_stretch(float anisotropy) {
  float amount = clamp(anisotropy, -0.99, 0.99);
  return amount < 0.0 ? 1.0 / (1.0 + amount) : 1.0 - amount;
}

// Before a Mix or Add Shader. The sharper of two specular lobes takes the place of a coat, if that is free.
Surface apart_from(Surface s, Surface other, float share, ShadingPoint point) {
#ifdef COAT_COLOR
#ifndef ONE_SHADER
  float roughness = s.roughness / max(s.specular_weight, 1e-9);
  bool is_sharper = other.roughness > (roughness + DISTINCT_ROUGHNESS) * other.specular_weight;
  bool are_mixed = min(share * s.specular_weight, (1.0 - share) * other.specular_weight) > 1e-4;
  if (is_sharper && are_mixed && s.coat + other.coat + s.glass == 0.0) {
    vec3 normal = unit_or(s.normal, point.normal);
    float cosine = mix(clamp(dot(normal, point.incoming), 0.01, 1.0), 1.0, squared(roughness));
    float rise = s.f90_gain / max(1.0 - mean_of(s.specular), 1e-3);
    s.lobes.coat_color = s.specular + rise * max(1.0 - s.specular, 0.0) * (s.dielectric_f0 > 0.0 ? dielectric_weight(cosine) : schlick_weight(cosine));
    s.coat = max_of(s.lobes.coat_color);
    s.coat_roughness = s.coat * roughness;
    s.lobes.coat_normal = s.coat * normal;
    s.normal -= s.specular_weight * normal;
    s.specular = s.lobes.stretch = vec3(0.0);
    s.specular_weight = s.roughness = s.f90_gain = 0.0;
  }
#endif
#endif
  return s;
}
