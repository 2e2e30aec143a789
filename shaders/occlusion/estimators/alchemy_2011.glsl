// The form in McGuire et al. 2011, with no hard cut-off: (2 / n) sum of max(w.N - beta d, 0) / (w.w + epsilon).
#include "occlusion/estimators/spiral.glsl"

Obscurance estimate(Receiver p) {
  Obscurance o = no_obscurance();
  vec2 direction = spiral_start(p);
  for (int i = 0; i < u_taps; i++) {
    float strongest = 0.0;
    for (int layer = 0; layer < LAYERS; layer++) {
      Tap tap = tap_at(p, spiral_offset(p, i, direction), layer);
      float height = tap.found ? max(dot(p.normal, tap.offset) - tap.bias, 0.0) : 0.0;
      float gain = max(height / (dot(tap.offset, tap.offset) + squared(u_falloff)) - strongest, 0.0);
      add_occluder(o, gain, tap.offset);
      strongest += gain;
    }
    direction = turned(direction, SPIRAL_TURN);
  }
  return scaled(o, 2.0 / float(u_taps));
}
