// Marches slices of the depth buffer (Bavoil et al. 2008). Each tap hides the sectors between its front
// and its assumed back (Therrien et al. 2023), and the sectors are equal shares of the cosine-weighted
// integral (Jimenez et al. 2016).

// Angles run from the view vector toward `across`.
struct Slice {
  vec3 across;
  vec2 normal;  // the cosine and sine of the projected normal's angle
  float start;  // the integral up to the lower horizon, which is negative
  float total;
};

// The integral of |sin t| cos(t - normal) from 0 to the angle of v.
float integral_to(vec2 normal, vec2 v) {
  v *= inversesqrt(max(dot(v, v), 1e-20));
  // Abramowitz and Stegun 4.4.45.
  float x = abs(v.x);
  float acute = sqrt(max(1.0 - x, 0.0)) * (1.5707288 + x * (-0.2121144 + x * (0.0742610 - 0.0187293 * x)));
  float angle = v.x < 0.0 ? PI - acute : acute;
  return 0.5 * (normal.x * v.y * abs(v.y) + normal.y * (angle - v.x * abs(v.y)));
}

uint sectors_below(Slice slice, vec2 v, float dither) {
  float share = (integral_to(slice.normal, v) - slice.start) / slice.total;
  int count = clamp(int(share * 32.0 + dither), 0, 32);
  return count == 32 ? 0xffffffffu : (1u << uint(count)) - 1u;
}

// The sectors hidden by the part of a tap's line of sight that is solid, above ground and within R.
uint hidden_sectors(Receiver p, Slice slice, Tap tap) {
  float along = dot(tap.offset, tap.sight);
  vec3 middle = tap.offset - along * tap.sight;
  float reach = sqrt(max(1.0 - dot(middle, middle), 0.0));
  float ground = -dot(p.normal, middle) / max(dot(p.normal, tap.sight), 1e-3);
  float front = min(along, reach);
  float back = max(along - u_thickness, max(-reach, ground));
  vec3 a = middle + front * tap.sight;
  vec3 b = middle + back * tap.sight;
  vec2 flat_a = vec2(dot(a, p.toward_eye), dot(a, slice.across));
  vec2 flat_b = vec2(dot(b, p.toward_eye), dot(b, slice.across));
  uint sectors = sectors_below(slice, flat_a, p.shift) ^ sectors_below(slice, flat_b, p.shift);
  return tap.found && front > back && dot(p.normal, tap.offset) > tap.bias ? sectors : 0u;
}

Obscurance estimate(Receiver p) {
  Obscurance o = no_obscurance();
  int slices = max(int(sqrt(float(u_taps) / 6.0)), 1);
  int taps = (u_taps + slices - 1) / slices;
  mat3 basis = basis_about(p.toward_eye);
  for (int s = 0; s < slices; s++) {
    Slice slice;
    slice.across = basis * vec3(on_circle((float(s) + p.noise.x) / float(2 * slices)), 0.0);
    vec2 projected = vec2(max(dot(p.normal, p.toward_eye), 1e-3), dot(p.normal, slice.across));
    slice.normal = normalize(projected);
    slice.start = integral_to(slice.normal, vec2(slice.normal.y, -slice.normal.x));
    slice.total = integral_to(slice.normal, vec2(-slice.normal.y, slice.normal.x)) - slice.start;
    vec2 on_screen = (slice.across.xy - p.toward_eye.xy * slice.across.z / p.toward_eye.z) * p.screen_radius;
    float first = min(1.0 / length(on_screen), 1.0);

    uint hidden = 0u;
    for (int i = 0; i < taps; i++) {
      // Sides alternate, and steps grow outward.
      float share = (float(i / 2) + fract(p.noise.y + float(s) * 0.618034)) / float((taps + 1) / 2);
      vec2 pixels_away = on_screen * mix(first, 1.0, share * sqrt(share)) * ((i & 1) == 0 ? 1.0 : -1.0);
      for (int layer = 0; layer < LAYERS; layer++) {
        Tap tap = tap_at(p, pixels_away, layer);
        uint added = hidden_sectors(p, slice, tap) & ~hidden;
        hidden |= added;
        float weight = float(bitCount(added)) / 32.0 * slice.total * length(projected);
        add_occluder(o, weight, tap.offset);
      }
    }
  }
  return scaled(o, 1.0 / float(slices));
}
