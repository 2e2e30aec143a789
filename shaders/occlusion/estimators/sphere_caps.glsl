// Shanmugam and Arikan 2007: each tap is a ball as large as its share of the disc, and hides a cap of the sky.
#include "occlusion/estimators/spiral.glsl"

Obscurance estimate(Receiver p) {
  Obscurance o = no_obscurance();
  vec2 direction = spiral_start(p);
  for (int i = 0; i < u_taps; i++) {
    float ball_squared = 2.0 * (float(i) + p.spiral.y) / squared(float(u_taps));
    for (int layer = 0; layer < LAYERS; layer++) {
      Tap tap = tap_at(p, spiral_offset(p, i, direction), layer);
      float range = max(dot(tap.offset, tap.offset), 1e-12);
      float cosine = max(dot(p.normal, tap.offset) - tap.bias, 0.0) * inversesqrt(range);
      float cap_over_pi = 2.0 * (1.0 - sqrt(clamp01(1.0 - ball_squared / range)));
      add_occluder(o, tap.found && range <= 1.0 ? cap_over_pi * cosine : 0.0, tap.offset);
    }
    direction = turned(direction, SPIRAL_TURN);
  }
  return o;
}
