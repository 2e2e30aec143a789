// Loos and Sloan 2010, with each chord clipped at the tangent plane.
#include "occlusion/estimators/chords.glsl"

Obscurance estimate(Receiver p) {
  Obscurance o = no_obscurance();
  float total = 1e-6;
  for (int i = 0; i < u_taps; i++) {
    Chord c = add_filled_length(o, p, disc_point(p, i), vec3(0.0), 1.0);
    total += c.half_length - c.ground;
  }
  return scaled(o, 1.0 / total);
}
