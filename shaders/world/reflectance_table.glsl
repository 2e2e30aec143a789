// The split sum's second factor (Karis 2013), by the root of the view's cosine and by roughness:
// a white lobe's albedo, the share of it under Schlick's weight, its mean over all views, and its share under a
// dielectric's weight.
#include "lib/ggx.glsl"

out vec4 out_table;

#define DIRECTIONS 512

// One direction of the lobe, weighted for the albedo.
vec3 reflected(float NoV, float alpha, vec2 random) {
  vec3 V = vec3(sqrt(1.0 - squared(NoV)), 0.0, NoV);
  vec3 H = sample_visible_normal(V, vec2(alpha), random);
  float weight = shadowing(NoV, reflect(-V, H).z, squared(alpha));
  return weight * vec3(1.0, schlick_weight(dot(V, H)), dielectric_weight(dot(V, H)));
}

void main() {
  vec2 cell = floor(gl_FragCoord.xy) / float(REFLECTANCE_TABLE_STEPS);
  float alpha = max(squared(cell.y), 1e-4);
  vec4 total = vec4(0.0);
  for (int i = 0; i < DIRECTIONS; i++) {
    vec2 random = vec2((float(i) + 0.5) / float(DIRECTIONS), fract(float(i) * GOLDEN_RATIO));
    total.xyw += reflected(max(squared(cell.x), 1e-3), alpha, random);
    total.z += reflected(sqrt(max(fract(float(i) * R2_STEP.x), 1e-4)), alpha, random).x;
  }
  out_table = total / float(DIRECTIONS);
}
