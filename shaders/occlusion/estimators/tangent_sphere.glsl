// Szirmay-Kalos et al. 2010: chords through the ball of diameter R that rests on the surface, whose
// shape does the cosine weighting.
#include "occlusion/estimators/chords.glsl"

Obscurance estimate(Receiver p) {
  Obscurance o = no_obscurance();
  float total = 1e-6;
  for (int i = 0; i < u_taps; i++) {
    total += 2.0 * add_filled_length(o, p, disc_point(p, i), 0.5 * p.normal, 0.5).half_length;
  }
  return scaled(o, 1.0 / total);
}
