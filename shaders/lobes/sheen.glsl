// Sheen, as a linearly transformed cosine. Zeltner et al. 2022. The curves through their tables have the
// coefficients that Stephen Hill fitted for MaterialX.
#include "lib/common.glsl"

#define SMOOTHEST_SHEEN 0.01

float sheen_albedo(float NoV, float roughness) {
  float r = clamp(roughness, SMOOTHEST_SHEEN, 1.0);
  float width = r * (0.0206607 + 1.58491 * r) / (0.0379424 + r * (1.32227 + r));
  float peak = r * (-0.193854 + r * (-1.14885 + r * (1.7932 - 0.95943 * r * r))) / (0.046391 + r);
  float base = r * (0.000654023 + (-0.0207818 + 0.119681 * r) * r) / (1.26264 + r * (-1.92021 + r));
  return clamp01(exp(-0.5 * squared((NoV - peak) / width)) / (width * sqrt(TAU)) + base);
}

// The scale and the shear that turn the lobe into a cosine.
vec2 sheen_transform(float NoV, float roughness) {
  float r = clamp(roughness, SMOOTHEST_SHEEN, 1.0);
  float scale = (2.58126 * NoV + 0.813703 * r) * r / (1.0 + 0.310327 * NoV * NoV + 2.60994 * NoV * r);
  float shear = sqrt(clamp01(1.0 - NoV)) * (r - 1.0) * r * r * r / (0.0000254053 + 1.71228 * NoV - 1.71506 * NoV * r + 1.34174 * r * r);
  return vec2(scale, shear);
}

// The BRDF times the cosine, for an albedo of 1.
float sheen_response(float roughness, vec3 N, vec3 V, vec3 L) {
  vec2 transform = sheen_transform(clamp01(dot(N, V)), roughness);
  float NoL = max(dot(N, L), 0.0);
  vec3 level = transform.x * (L - N * dot(N, L)) + transform.y * NoL * unit_or(V - N * dot(N, V), vec3(0.0));
  return NoL / PI * squared(transform.x / (dot(level, level) + squared(NoL) + 1e-9));
}

// Where a direction of the cosine, about +Z, lies in the lobe.
vec3 sheen_direction(float roughness, vec3 N, vec3 V, vec3 direction) {
  vec2 transform = sheen_transform(clamp01(dot(N, V)), roughness);
  vec3 toward = unit_or(V - N * dot(N, V), basis_about(N)[0]);
  return normalize(toward * (direction.x - transform.y * direction.z) + cross(N, toward) * direction.y + N * direction.z * transform.x);
}
