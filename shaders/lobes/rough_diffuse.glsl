// Rough diffuse surfaces. Oren and Nayar's, in Fujii's form, is Lambert's lobe plus a term that sends light back.
// That of a fine bump is the mean of Lambert's lobes about a ring of tilted normals.
#include "lib/common.glsl"

#define STRONGEST_BACKSCATTER 2.0

float backscatter_term(vec3 N, vec3 V, vec3 L) {
  float NoL = max(dot(N, L), 0.0);
  float NoV = max(dot(N, V), 0.0);
  float level = dot(L, V) - NoL * NoV;
  return level > 0.0 ? level / (max(NoL, NoV) + 1e-6) : level;
}

// Over the hemisphere, by the cosine. Portsmouth et al. 2024.
float mean_backscatter_term(float NoV) {
  float cosine = clamp(NoV, 1e-3, 1.0);
  float sine = sqrt(1.0 - squared(cosine));
  return sine * (acos(cosine) - 2.0 / 3.0 - sine * cosine + 2.0 / 3.0 * (1.0 - sine * sine * sine) / cosine) / PI;
}

// Conty Estevez et al. 2019 shade a bump as GGX of this alpha squared would.
float bump_shadowing(float tilt_cosine, float is_shadowed) {
  return is_shadowed * min(0.125 * (1.0 / max(squared(tilt_cosine), 1e-4) - 1.0), 1.0);
}

// The second factor is a fit to the mean of the shadowing.
float tilted_albedo(float tilt_cosine, float is_shadowed) {
  return (0.5 + 0.5 * tilt_cosine) / (1.0 + 0.83 * pow(max(bump_shadowing(tilt_cosine, is_shadowed), 1e-9), 0.8));
}

// What stands for the cosine of the light, for an albedo of 1.
float tilted_cosine(float tilt_cosine, float is_shadowed, vec3 N, vec3 L) {
  float NoL = max(dot(N, L), 0.0);
  float level = tilt_cosine * NoL;
  float swing = sqrt((1.0 - squared(tilt_cosine)) * clamp01(1.0 - squared(NoL))) + 1e-9;
  // Cycles' two differences share a height, so its fine slopes are steeper along the diagonal of their axes.
  vec3 axis = unit_or(cross(vec3(1.0), N), vec3(0.0));
  swing *= 1.0 + 0.36 * dot(L, axis) * dot(L, cross(N, axis)) / max(1.0 - squared(NoL), 1e-6);
  float mean = (level * acos(max(-level / swing, -1.0)) + sqrt(max(squared(swing) - squared(level), 0.0))) / PI;
  float shadowing = bump_shadowing(tilt_cosine, is_shadowed);
  return mean * 2.0 * NoL / (NoL + sqrt(shadowing + (1.0 - shadowing) * squared(NoL)) + 1e-9) / tilted_albedo(tilt_cosine, is_shadowed);
}
