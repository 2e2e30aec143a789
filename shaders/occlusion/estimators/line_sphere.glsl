// Loos and Sloan 2010: the open length of chords through the whole ball, against the half that flat
// ground leaves open. Hollows below the ground make up for what rises above it.
#include "occlusion/estimators/chords.glsl"

Obscurance estimate(Receiver p) {
  Obscurance o = no_obscurance();
  float total = 1e-6;
  for (int i = 0; i < u_taps; i++) {
    Chord c = add_filled_length(o, p, disc_point(p, i), vec3(0.0), 1.0);
    o.amount -= max(c.ground - c.surface, 0.0) * c.solidity;
    total += c.half_length;
  }
  return scaled(o, 1.0 / total);
}
