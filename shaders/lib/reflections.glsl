// The environment's light in the specular lobe.
#include "lib/coat.glsl"
#include "lib/environment.glsl"
#include "lib/reflectance.glsl"
#ifdef ANISOTROPY
#include "lobes/anisotropy.glsl"
#endif

// Seen at an angle, a GGX lobe is longer than it is wide, and leans toward the normal. Round lobes stand
// in for it: one for a dielectric's faint reflection, three for a metal's. Each has a lean, a narrowing
// and a weight, bilinear in roughness and tilt, fitted by least absolute difference from the true lobe.
#define ONLY_LOBE mat3x4(-0.25, 1.0, 0.0, 0.89, 0.64, -1.04, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0)
#define LOW_LOBE mat3x4(-0.43, 0.08, 0.07, 0.89, 0.4, 0.35, 0.04, -0.13, 0.49, -0.48, -0.08, 0.2)
#define MIDDLE_LOBE mat3x4(-0.04, 0.79, -0.05, 0.6, 0.65, -0.68, 0.1, -0.13, 0.49, -0.74, 0.16, 0.6)
#define HIGH_LOBE mat3x4(1.21, -0.15, 0.86, -0.26, -1.3, -1.75, 1.29, 0.35, -0.09, 0.37, 0.04, 0.11)
#define FAINTEST_METAL 0.15

#ifdef ANISOTROPY
#define STRETCH_TAPS 12

// A row of round lobes, about normals that are tilted along the tangent.
vec3 stretched_radiance(vec3 stretch, float roughness, vec3 normal, vec3 V) {
  mat3 basis = stretched_basis(stretch, normal);
  vec2 alpha = stretched_alpha(stretch, squared(roughness));
  vec4 reflected = vec4(0.0);
  for (int i = 0; i < STRETCH_TAPS; i++) {
    float place = (2.0 * float(i) + 1.0) / float(STRETCH_TAPS) - 1.0;
    float spread = inversesqrt(1.0 - squared(place));
    vec3 H = normalize(normal + basis[0] * (alpha.x - 0.7 * alpha.y) * place * spread);
    vec3 L = reflect(-V, H);
    // GGX is wider across its tails, and the taps lie farther apart there.
    float width = max(alpha.y * spread, alpha.x * spread * spread / float(STRETCH_TAPS)) * dot(H, normal);
    float weight = max(dot(V, H), 0.0) / dot(H, normal) * max(dot(L, normal), 0.0) * stretched_visibility(V * basis, L * basis, alpha);
    reflected += vec4(prefiltered_radiance(L, sqrt(min(width, 1.0))), 1.0) * (weight + 1e-6);
  }
  return reflected.rgb / reflected.a;
}
#endif

vec3 round_radiance(Material material, vec3 normal, vec3 V) {
  float roughness = material.roughness;
  float tilt = 1.0 - dot(normal, V);
  vec4 terms = vec4(1.0, roughness, tilt, roughness * tilt);
  bool metal = max_of(material.f0) > FAINTEST_METAL && roughness > 0.1;
  vec3 first = metal ? terms * LOW_LOBE : terms * ONLY_LOBE;
  vec3 second = terms * MIDDLE_LOBE;
  vec3 third = terms * HIGH_LOBE;
  vec3 mirror = reflect(-V, normal);

  // One loop, so that a pixel pays only for the lookups it needs.
  vec4 reflected = vec4(0.0);
  int i = 0;
  do {
    vec3 lobe = i == 0 ? first : i == 1 ? second : third;
    vec3 direction = mix(mirror, normal, roughness * lobe.x);
    vec3 radiance = prefiltered_radiance(direction, clamp01(roughness * (1.0 - tilt * lobe.y)));
    reflected += vec4(radiance, 1.0) * max(lobe.z, 0.01);
  } while (++i < (metal ? 3 : 1));
  return reflected.rgb / reflected.a;
}

vec3 glossy_radiance(Material material, vec3 normal, vec3 V) {
  vec3 light = round_radiance(material, normal, V);
#ifdef ANISOTROPY
  vec3 stretch = stretch_of(material.records);
  if (dot(stretch, stretch) > 0.0) {
    light = mix(light, stretched_radiance(stretch, material.roughness, normal, V), clamp01(3.0 * length(stretch)));
  }
#endif
  return light;
}

vec3 coat_light(Coat coat, vec3 normal, vec3 V) {
  float tilt = 1.0 - dot(normal, V);
  vec3 lobe = vec4(1.0, coat.roughness, tilt, coat.roughness * tilt) * ONLY_LOBE;
  vec3 direction = mix(reflect(-V, normal), normal, coat.roughness * lobe.x);
  return coat.color * prefiltered_radiance(direction, clamp01(coat.roughness * (1.0 - tilt * lobe.y)));
}
