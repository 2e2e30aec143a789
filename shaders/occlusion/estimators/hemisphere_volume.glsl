// Points at a uniform distance along cosine-distributed directions. Surfaces are taken to be 5 R deep.
#include "occlusion/estimators/point_test.glsl"

Obscurance estimate(Receiver p) {
  Obscurance o = no_obscurance();
  mat3 basis = basis_about(p.normal);
  for (int i = 0; i < u_taps; i++) {
    vec3 direction = basis * cosine_direction(stratified(p, i));
    float along = fract(p.turn + float(i) * R2_STEP.x);
    add_occluder(o, float(is_blocked(p, direction * along, 5.0)), direction);
  }
  return scaled(o, 1.0 / float(u_taps));
}
