// The split sum's second factor (Karis 2013), by the root of the view's cosine and by roughness:
// a white lobe's albedo, the share of it under Schlick's weight, and its mean over all views.
#include "lib/ggx.glsl"

out vec4 out_table;

#define STEPS 31.0
#define DIRECTIONS 512

// One direction of the visible normals (Dupuy and Benyoub 2023), weighted for the albedo.
vec2 reflected(float cos_view, float alpha, vec2 random) {
  vec3 view = vec3(sqrt(1.0 - squared(cos_view)), 0.0, cos_view);
  vec3 stretched = normalize(vec3(view.xy * alpha, view.z));
  float z = (1.0 - random.x) * (1.0 + stretched.z) - stretched.z;
  vec3 cap = vec3(on_circle(random.y) * sqrt(clamp01(1.0 - z * z)), z) + stretched;
  vec3 facet = normalize(vec3(cap.xy * alpha, cap.z));
  float cos_light = max(reflect(-view, facet).z, 0.0);
  float masking = 2.0 * cos_view / (cos_view + sqrt(squared(alpha) + (1.0 - squared(alpha)) * squared(cos_view)));
  float weight = 4.0 * cos_view * cos_light * ggx_visibility(cos_view, cos_light, squared(alpha)) / masking;
  return weight * vec2(1.0, schlick_weight(dot(view, facet)));
}

void main() {
  vec2 cell = floor(gl_FragCoord.xy) / STEPS;
  float alpha = max(squared(cell.y), 1e-4);
  vec3 total = vec3(0.0);
  for (int i = 0; i < DIRECTIONS; i++) {
    vec2 random = vec2((float(i) + 0.5) / float(DIRECTIONS), fract(float(i) * 0.618034));
    total.xy += reflected(max(squared(cell.x), 1e-3), alpha, random);
    total.z += reflected(sqrt(max(fract(float(i) * 0.754878), 1e-4)), alpha, random).x;
  }
  out_table = vec4(total / float(DIRECTIONS), 1.0);
}
