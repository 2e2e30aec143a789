// The directions that a GGX surface reflects the eye's ray into, by visible normals (Dupuy and Benyoub 2023).
#include "lib/common.glsl"

// In the normal's own basis.
vec3 visible_facet(vec3 view, float alpha, vec2 random) {
  vec3 stretched = normalize(vec3(view.xy * alpha, view.z));
  float z = (1.0 - random.x) * (1.0 + stretched.z) - stretched.z;
  vec3 cap = vec3(on_circle(random.y) * sqrt(clamp01(1.0 - z * z)), z) + stretched;
  return normalize(vec3(cap.xy * alpha, max(cap.z, 1e-6)));
}

// Smith's masking, over twice the cosine.
float masking_over_cosine(float cosine, float alpha_squared) {
  return 1.0 / (cosine + sqrt(alpha_squared + (1.0 - alpha_squared) * squared(cosine)));
}

// Of those directions, per solid angle.
float lobe_density(vec3 normal, vec3 toward, vec3 direction, float alpha_squared) {
  vec3 halfway = toward + direction;
  float cosine_squared = squared(dot(normal, halfway)) / max(dot(halfway, halfway), 1e-12);
  float facets = alpha_squared / (PI * squared(cosine_squared * (alpha_squared - 1.0) + 1.0));
  return 0.5 * facets * masking_over_cosine(dot(normal, toward), alpha_squared);
}
