// The tap pattern of McGuire et al. 2012. Tap i lies at alpha = (i + 0.5) / n of the radius and at the
// angle 2 pi alpha (7 n / 9) + phi, so each is 7/9 of a turn past the last.

#define SPIRAL_TURN vec2(0.173648178, -0.984807753)

vec2 spiral_start(Receiver p) {
  return on_circle(fract(p.spiral.x + 0.5 * 7.0 / 9.0));
}

vec2 spiral_offset(Receiver p, int i, vec2 direction) {
  return (float(i) + p.spiral.y) * direction * (p.screen_radius / float(u_taps));
}
