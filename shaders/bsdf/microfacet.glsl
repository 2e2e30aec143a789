// Reflection and refraction at GGX's microfacets (Walter et al. 2007), in the normal's own basis. Each function
// gives the BSDF times the cosine, without Fresnel's factor, and the pdf of L for a visible normal.
#include "lib/ggx.glsl"
#include "lobes/anisotropy.glsl"

// A smooth lobe is one of this alpha: far under a pixel's angle, and far over a float's rounding.
#define SINGULAR_ALPHA 2e-5

vec2 ggx_reflection(vec3 V, vec3 L, vec2 alpha) {
  float D = stretched_distribution(unit_or(V + L, vec3(0.0, 0.0, 1.0)), alpha);
  return D * vec2(max(L.z, 0.0) * stretched_visibility(V, L, alpha), 0.5 / (V.z + stretched_length(V, alpha)));
}

// The microfacet that turns V into L. `eta` is the index of refraction beyond the surface, over that before it.
vec3 half_vector(vec3 V, vec3 L, float eta) {
  vec3 H = unit_or(V + L * (L.z < 0.0 ? eta : 1.0), vec3(0.0, 0.0, 1.0));
  return H.z < 0.0 ? -H : H;
}

vec2 ggx_refraction(vec3 V, vec3 L, vec2 alpha, float eta) {
  vec3 H = half_vector(V, L, eta);
  float VoH = dot(V, H);
  float LoH = dot(L, H);
  float D = L.z < 0.0 && VoH > 0.0 && LoH < 0.0 ? stretched_distribution(H, alpha) : 0.0;
  float jacobian = -LoH * squared(eta) / max(squared(VoH + eta * LoH), 1e-12);
  return 2.0 * D * VoH * jacobian * vec2(-2.0 * L.z * stretched_visibility(V, -L, alpha), 1.0 / (V.z + stretched_length(V, alpha)));
}
