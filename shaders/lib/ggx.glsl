// The GGX microfacet model of Walter et al. 2007. N is the normal, V and L point to the viewer and the light,
// H is their half vector, and alpha is the roughness squared.
#include "lib/dielectric.glsl"

// The mean of Schlick's weight over the hemisphere, by the cosine.
#define MEAN_SCHLICK_WEIGHT (1.0 / 21.0)

// Height-correlated masking and shadowing, over 4 NoV NoL. Heitz 2014.
float V_SmithGGX(float NoV, float NoL, float alpha_squared) {
  float view = NoL * sqrt(alpha_squared + (1.0 - alpha_squared) * squared(NoV));
  float light = NoV * sqrt(alpha_squared + (1.0 - alpha_squared) * squared(NoL));
  return 0.5 / max(view + light, 1e-8);
}

// Smith's masking G1, over twice the cosine.
float masking_over_cosine(float cosine, float alpha_squared) {
  return 1.0 / (cosine + sqrt(alpha_squared + (1.0 - alpha_squared) * squared(cosine)));
}

// The share of the rays off visible microfacets that no other microfacet stops: G2 / G1.
float shadowing(float NoV, float NoL, float alpha_squared) {
  NoL = max(NoL, 0.0);
  return 2.0 * NoL * V_SmithGGX(NoV, NoL, alpha_squared) / masking_over_cosine(NoV, alpha_squared);
}

// Fresnel's reflectance is about f0 + (f90 - f0) times this. Schlick 1994.
float schlick_weight(float VoH) {
  float away = clamp01(1.0 - VoH);
  return squared(squared(away)) * away;
}

// The same for a dielectric, where Schlick's curve is up to a quarter too low: Fresnel's own, at an index of 1.5.
float dielectric_weight(float VoH) {
  return clamp01((fresnel_dielectric(clamp01(VoH), 1.5) - 0.04) / 0.96);
}

// An index of refraction near 1 reflects nothing, even at a grazing angle. No real f0 is under 0.02.
float dielectric_f90_weight(float f0) {
  return clamp01(50.0 * f0);
}

// A half vector, by the distribution of visible normals. All is in N's own basis. Dupuy and Benyoub 2023.
vec3 sample_visible_normal(vec3 V, vec2 alpha, vec2 random) {
  vec3 stretched = normalize(vec3(V.xy * alpha, V.z));
  float z = (1.0 - random.x) * (1.0 + stretched.z) - stretched.z;
  vec3 cap = vec3(on_circle(random.y) * sqrt(clamp01(1.0 - z * z)), z) + stretched;
  return normalize(vec3(cap.xy * alpha, max(cap.z, 1e-6)));
}
