// Uniform points on the dome of radius R, weighted by their cosine. There is no range check.
#include "occlusion/estimators/point_test.glsl"

Obscurance estimate(Receiver p) {
  Obscurance o = no_obscurance();
  mat3 basis = basis_about(p.normal);
  float total = 1e-9;
  for (int i = 0; i < u_taps; i++) {
    vec2 random = stratified(p, i);
    vec3 offset = basis * vec3(on_circle(random.y) * sqrt(1.0 - squared(random.x)), random.x);
    add_occluder(o, is_blocked(p, offset, 1e30) ? random.x : 0.0, offset);
    total += random.x;
  }
  return scaled(o, 1.0 / total);
}
