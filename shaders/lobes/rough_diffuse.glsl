// Oren and Nayar's rough diffuse surface, in Fujii's form: Lambert's lobe, plus a term that sends light back.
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
