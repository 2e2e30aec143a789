// The simple shaders, and sums of them. Every tree includes this file.
#include "lib/dielectric.glsl"
#include "lib/ggx.glsl"

float tree_pass_index() {
  return node_values[0].x;
}

float tree_seed() {
  return node_values[0].y;
}

float luminance(vec3 color) {
  return dot(color, vec3(node_values[0].zw, 1.0 - node_values[0].z - node_values[0].w));
}

float f0_from_ior(float ior) {
  return squared((ior - 1.0) / (ior + 1.0));
}

vec3 conductor_reflectance(vec3 n, vec3 k) {
  return ((n - 1.0) * (n - 1.0) + k * k) / max((n + 1.0) * (n + 1.0) + k * k, 1e-9);
}

// Fresnel's reflectance. Rough microfacets meet the eye more squarely than the surface does.
float rough_fresnel(float eta, float roughness, vec3 normal, vec3 incoming) {
  return fresnel_dielectric(mix(clamp(dot(normal, incoming), 0.01, 1.0), 1.0, squared(clamp01(roughness))), eta);
}

// From outside.
float dielectric_albedo(float ior, float roughness, vec3 normal, vec3 incoming) {
  return rough_fresnel(max(ior, 1.0 / max(ior, 1e-5)), roughness, normal, incoming);
}

Surface weighted_sum(float u, Surface a, float v, Surface b) {
  Surface s;
  s.diffuse = u * a.diffuse + v * b.diffuse;
  s.specular = u * a.specular + v * b.specular;
  s.emission = u * a.emission + v * b.emission;
  s.normal = u * a.normal + v * b.normal;
  s.f90_gain = u * a.f90_gain + v * b.f90_gain;
  s.specular_weight = u * a.specular_weight + v * b.specular_weight;
  s.roughness = u * a.roughness + v * b.roughness;
  s.dielectric_f0 = u * a.dielectric_f0 + v * b.dielectric_f0;
  s.transmitted = u * a.transmitted + v * b.transmitted;
  s.glass = u * a.glass + v * b.glass;
  s.ior = u * a.ior + v * b.ior;
  s.transmission_roughness = u * a.transmission_roughness + v * b.transmission_roughness;
  s.absorption = u * a.absorption + v * b.absorption;
  s.coat = u * a.coat + v * b.coat;
  s.coat_roughness = u * a.coat_roughness + v * b.coat_roughness;
  s.coat_bump = u * a.coat_bump + v * b.coat_bump;
  s.clear = u * a.clear + v * b.clear;
  s.transparency = u * a.transparency + v * b.transparency;
  s.holdout = u * a.holdout + v * b.holdout;
#ifdef LOBES
  s.lobes = weighted_lobes(u, a.lobes, v, b.lobes);
#endif
#ifdef ONE_SHADER
  s.weight = a.weight;
#endif
  return s;
}

// With ONE_SHADER, each sample keeps one of the two, chosen by weight. So each has its own normal and roughness.
Surface joined_surfaces(float u, Surface a, float v, Surface b) {
  Surface sum = weighted_sum(u, a, v, b);
#ifdef ONE_SHADER
  vec2 weights = vec2(scatters(a) ? u * a.weight : 0.0, scatters(b) ? v * b.weight : 0.0);
  float first = float(is_chosen(shader_choice, weights.x / max(weights.x + weights.y, 1e-20)));
  Surface s = weighted_sum(first, a, float(weights.y > 0.0) * (1.0 - first), b);
  s.weight = weights.x + weights.y > 0.0 ? weights.x + weights.y : 1.0;
  s.emission = sum.emission;
  s.absorption = sum.absorption;
  s.clear = sum.clear;
  s.transparency = sum.transparency;
  s.holdout = sum.holdout;
  return s;
#else
  return sum;
#endif
}

Surface mixed_surfaces(float share, Surface a, Surface b) {
  return joined_surfaces(1.0 - clamp01(share), a, clamp01(share), b);
}

// Only samples that keep the surface can show its light, so it must keep some.
Surface added_surfaces(Surface a, Surface b) {
  Surface s = joined_surfaces(1.0, a, 1.0, b);
  s.transparency = min(s.transparency, 1.0 - 0.5 * clamp01(max_of(s.diffuse + s.specular + s.emission)));
  return s;
}

Surface diffuse_surface(vec3 color, vec3 normal) {
  Surface s = no_surface();
  s.diffuse = max(color, 0.0);
  s.normal = normal * mean_of(s.diffuse);
  return s;
}

Surface specular_surface(vec3 color, float f90_gain, float roughness, vec3 normal) {
  Surface s = no_surface();
  s.specular = max(color, 0.0);
  s.f90_gain = f90_gain;
  s.specular_weight = mean_of(s.specular) + f90_gain * MEAN_SCHLICK_WEIGHT;
  s.roughness = clamp01(roughness) * s.specular_weight;
  s.normal = normal * s.specular_weight;
  return s;
}

Surface metal_surface(vec3 color, float roughness, vec3 normal) {
  color = clamp(color, 0.0, 1.0);
  return specular_surface(color, 1.0 - mean_of(color), roughness, normal);
}

// A clear layer over `base`. What it reflects, the diffuse part does not get.
Surface under_dielectric(Surface base, vec3 f0, float roughness, vec3 normal) {
  float reflectance = max_of(f0);
  float f90_gain = dielectric_f90_weight(reflectance) * (1.0 - mean_of(f0));
  base.dielectric_f0 += reflectance * mean_of(base.diffuse);
  return weighted_sum(1.0, base, 1.0, specular_surface(f0, f90_gain, roughness, normal));
}

Surface refracting_surface(vec3 color, float roughness, float ior, vec3 normal) {
  Surface s = no_surface();
  s.transmitted = max(color, 0.0);
  s.glass = 1.0;
  s.ior = max(ior, 1e-5);
  s.transmission_roughness = clamp01(roughness);
  s.normal = normal * 0.5;
  return s;
}

// A ray that is not bent leaves glass at the angle at which it came in.
bool is_glass_entered(float ior, ShadingPoint point) {
  return point.is_refracted ? point.backfacing < 0.5 : ior > 1.0;
}

Surface glass_of_albedo(vec3 albedo, vec3 reflected, vec3 passed, float roughness, float ior, vec3 normal) {
  Surface through = refracting_surface(passed * (1.0 - albedo), roughness, ior, normal);
  return weighted_sum(1.0, through, 1.0, specular_surface(reflected * albedo, 0.0, roughness, normal));
}

Surface glass_surface(vec3 reflected, vec3 passed, float roughness, float ior, vec3 normal, ShadingPoint point) {
#ifdef ONE_SHADER
  // The BSDF finds Fresnel's factor at each microfacet. A gain toward the edge asks it to.
  return weighted_sum(1.0, refracting_surface(passed, roughness, ior, normal), 1.0, specular_surface(reflected, 1.0, roughness, normal));
#else
  float eta = is_glass_entered(ior, point) ? max(ior, 1e-5) : 1.0 / max(ior, 1e-5);
  return glass_of_albedo(vec3(rough_fresnel(eta, roughness, normal, point.incoming)), reflected, passed, roughness, ior, normal);
#endif
}

Surface absorbing_surface(vec3 color, float density) {
  Surface s = no_surface();
  s.absorption = max((1.0 - color) * density, 0.0);
  return s;
}

Surface filled_with(Surface s, Surface volume) {
  s.absorption = volume.absorption;
  return s;
}

Surface dimmed(Surface s, vec3 tint) {
#ifdef LOBES
  float left = mean_of(s.diffuse * tint) / max(mean_of(s.diffuse), 1e-12);
  s.lobes.subsurface *= left;
  s.lobes.backscatter *= left;
  s.lobes.translucent *= tint;
#endif
  s.dielectric_f0 *= mean_of(tint);
  s.f90_gain *= mean_of(tint);
  s.diffuse *= tint;
  s.specular *= tint;
  s.emission *= tint;
  s.transmitted *= tint;
  return s;
}

Surface with_diffuse_scaled(Surface s, float scale) {
  s.diffuse *= scale;
  s.dielectric_f0 *= scale;
#ifdef LOBES
  LobeSums others = s.lobes;
  s.lobes = weighted_lobes(scale, others, 0.0, others);
  s.lobes.stretch = others.stretch;
  s.lobes.coat_normal = others.coat_normal;
  s.lobes.coat_color = others.coat_color;
#endif
  return s;
}

Surface under_coat(Surface base, float albedo, float roughness, vec3 normal, float bump) {
  Surface s = dimmed(base, vec3(1.0 - albedo));
  s.coat = albedo;
  s.coat_roughness = albedo * clamp01(roughness);
  s.coat_bump = albedo * bump;
#ifdef LOBES
  s.lobes.coat_normal = albedo * normal;
  s.lobes.coat_color = vec3(albedo);
#endif
  return s;
}

Surface emission_surface(vec3 color) {
  Surface s = no_surface();
  s.emission = color;
  return s;
}

Surface transparent_surface(vec3 color) {
  Surface s = no_surface();
  s.clear = clamp(color, 0.0, 1.0);
  s.transparency = mean_of(s.clear);
  return s;
}

Surface holdout_surface() {
  Surface s = no_surface();
  s.holdout = 1.0;
  return s;
}
