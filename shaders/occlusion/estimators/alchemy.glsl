// McGuire et al. 2011: S = (2 pi c / n) sum of max(N.w - delta d, 0) [|w| <= R] / max(c^2, w.w).
#include "occlusion/estimators/spiral.glsl"

float alchemy_term(Receiver p, Tap tap) {
  float range = dot(tap.offset, tap.offset);
  float height = max(dot(p.normal, tap.offset) - tap.bias, 0.0);
  return tap.found && range <= 1.0 ? height / max(squared(u_falloff), range) : 0.0;
}

Obscurance estimate(Receiver p) {
  Obscurance o = no_obscurance();
  vec2 direction = spiral_start(p);
#unroll <taps>
  for (int i = 0; i < u_taps; i++) {
    Tap tap = tap_at(p, spiral_offset(p, i, direction), 0);
    float term = alchemy_term(p, tap);
    add_occluder(o, term, tap.offset);
#ifdef SECOND_LAYER
    tap = tap_at(p, spiral_offset(p, i, direction), 1);
    add_occluder(o, max(alchemy_term(p, tap) - term, 0.0), tap.offset);
#endif
    direction = turned(direction, SPIRAL_TURN);
  }
  return scaled(o, TAU * u_falloff / float(u_taps));
}
