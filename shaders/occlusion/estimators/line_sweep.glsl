// Timonen 2013: for each azimuth, a pixel takes the occluders that sweep.comp.glsl found on the lines to
// either side of it, and weighs them from its own place.
#include "occlusion/estimators/slice_integral.glsl"
#include "occlusion/sweep_lines.glsl"

layout(r32ui) readonly uniform uimage2D occluder_map;

// `side` chooses the line, and whether its point lies before or after the pixel.
uint occluder_beside(Receiver p, Azimuth a, int side) {
  ivec2 place = swapped_if(a.steep, ivec2(p.pixel));
  int point = min((place.x - column_at(a, 0)) / SWEEP_STEP + side, a.steps - 1);
  int line = wrapped(floor_divided(place.y - rise_at(a, place.x), u_line_spacing) + side, a.lines);
  return imageLoad(occluder_map, point_texel(a, line, point)).x;
}

Obscurance estimate(Receiver p) {
  Obscurance o = no_obscurance();
  for (int i = 0; i < u_taps; i++) {
    Azimuth a = azimuth_at(i);
    for (int side = 0; side < 2; side++) {
      uint found = occluder_beside(p, a, side);
      vec2 pixels_away = vec2(ivec2(found & 0xffffu, found >> 16u)) + 0.5 - p.pixel;
      float strongest = 0.0;
      for (int layer = 0; layer < LAYERS; layer++) {
        Tap tap = tap_at(p, pixels_away, layer);
        float gain = found == NO_OCCLUDER ? 0.0 : max(hidden_by(p, tap) - strongest, 0.0);
        add_occluder(o, gain, tap.offset);
        strongest += gain;
      }
    }
  }
  return scaled(o, 1.0 / float(u_taps));
}
