// Marches slices of the depth buffer. Bavoil et al. 2008.
#include "occlusion/estimators/sectors.glsl"

Obscurance estimate(Receiver p) {
  Obscurance o = no_obscurance();
  int slices = max(int(sqrt(float(u_taps) / 6.0)), 1);
  int taps = (u_taps + slices - 1) / slices;
  for (int s = 0; s < slices; s++) {
    Slice slice = open_slice(p, (float(s) + p.noise.x) / float(slices));
    for (int i = 0; i < taps; i++) {
      vec2 pixels_away = pixels_to_tap(slice, i, taps, fract(p.noise.y + float(s) * GOLDEN_RATIO));
      for (int layer = 0; layer < LAYERS; layer++) {
        Tap tap = tap_at(p, pixels_away, layer);
        add_occluder(o, newly_hidden(p, slice, tap), tap.offset);
      }
    }
  }
  return scaled(o, 1.0 / float(slices));
}
