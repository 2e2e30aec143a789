// The environment's light in the specular lobe.
#include "lib/coat.glsl"
#include "lib/environment.glsl"
#include "lib/reflectance.glsl"

// Seen at an angle, a GGX lobe is longer than it is wide, and leans toward the normal. Round lobes stand
// in for it: one for a dielectric's faint reflection, three for a metal's. Each has a lean, a narrowing
// and a weight, bilinear in roughness and tilt, fitted by least absolute difference from the true lobe.
#define ONLY_LOBE mat3x4(-0.25, 1.0, 0.0, 0.89, 0.64, -1.04, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0)
#define LOW_LOBE mat3x4(-0.43, 0.08, 0.07, 0.89, 0.4, 0.35, 0.04, -0.13, 0.49, -0.48, -0.08, 0.2)
#define MIDDLE_LOBE mat3x4(-0.04, 0.79, -0.05, 0.6, 0.65, -0.68, 0.1, -0.13, 0.49, -0.74, 0.16, 0.6)
#define HIGH_LOBE mat3x4(1.21, -0.15, 0.86, -0.26, -1.3, -1.75, 1.29, 0.35, -0.09, 0.37, 0.04, 0.11)
#define FAINTEST_METAL 0.15

vec3 glossy_radiance(Material material, vec3 normal, vec3 V) {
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

vec3 coat_light(Coat coat, vec3 normal, vec3 V) {
  float tilt = 1.0 - dot(normal, V);
  vec3 lobe = vec4(1.0, coat.roughness, tilt, coat.roughness * tilt) * ONLY_LOBE;
  vec3 direction = mix(reflect(-V, normal), normal, coat.roughness * lobe.x);
  return coat.albedo * prefiltered_radiance(direction, clamp01(coat.roughness * (1.0 - tilt * lobe.y)));
}
