// GGX that is rougher along a tangent than across it. Heitz 2014.
#include "lobes/records.glsl"

#define MOST_STRETCH 4.0  // in octaves

// The rougher direction, times the logarithm of how much rougher than the mean it is. Zero for a round lobe.
vec3 stretch_of(uvec4 records) {
  uint record = record_of(records, ANISOTROPY_RECORD);
  return unpack_axis(record, 10) * float(int(record >> 20u)) * (MOST_STRETCH / 255.0);
}

mat3 stretched_basis(vec3 stretch, vec3 N) {
  vec3 tangent = unit_or(stretch - N * dot(stretch, N), basis_about(N)[0]);
  return mat3(tangent, cross(N, tangent), N);
}

vec2 stretched_alpha(vec3 stretch, float alpha) {
  return min(alpha * exp2(vec2(1.0, -1.0) * length(stretch)), 1.0);
}

// From here on, vectors are in that basis.
float stretched_distribution(vec3 H, vec2 alpha) {
  vec3 scaled = vec3(H.xy / alpha, H.z);
  return step(0.0, H.z) / (PI * alpha.x * alpha.y * squared(dot(scaled, scaled)));
}

float stretched_length(vec3 v, vec2 alpha) {
  return length(vec3(v.xy * alpha, v.z));
}

// As V_SmithGGX.
float stretched_visibility(vec3 V, vec3 L, vec2 alpha) {
  return 0.5 / max(max(L.z, 0.0) * stretched_length(V, alpha) + V.z * stretched_length(L, alpha), 1e-8);
}
