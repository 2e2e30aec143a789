// A slice of the sky as 32 sectors, equal shares of its cosine-weighted integral. Each tap hides those
// between its front and its assumed back. Therrien et al. 2023.
#include "occlusion/estimators/slice_integral.glsl"

// Angles run from the view vector toward `across`.
struct Slice {
  vec3 across;
  vec2 normal;  // the cosine and sine of the projected normal's angle
  float start;  // the integral up to the lower horizon, which is negative
  float total;
  float weight;  // of one sector
  vec2 on_screen;  // R along the slice, in pixels
  float nearest;  // one pixel, as a share of that
  uint hidden;
};

// `turn` is a share of the half circle.
Slice open_slice(Receiver p, float turn) {
  Slice slice;
  slice.across = basis_about(p.toward_eye) * vec3(on_circle(0.5 * turn), 0.0);
  vec2 projected = vec2(max(dot(p.normal, p.toward_eye), 1e-3), dot(p.normal, slice.across));
  slice.normal = normalize(projected);
  slice.start = integral_to(slice.normal, vec2(slice.normal.y, -slice.normal.x));
  slice.total = integral_to(slice.normal, vec2(-slice.normal.y, slice.normal.x)) - slice.start;
  slice.weight = slice.total * length(projected) / 32.0;
  slice.on_screen = (slice.across.xy - p.toward_eye.xy * slice.across.z / p.toward_eye.z) * p.screen_radius;
  slice.nearest = min(1.0 / length(slice.on_screen), 1.0);
  slice.hidden = 0u;
  return slice;
}

// Sides alternate, and steps grow outward.
vec2 pixels_to_tap(Slice slice, int i, int taps, float phase) {
  float share = (float(i / 2) + phase) / float((taps + 1) / 2);
  return slice.on_screen * mix(slice.nearest, 1.0, share * sqrt(share)) * ((i & 1) == 0 ? 1.0 : -1.0);
}

uint sectors_below(Slice slice, vec2 v, float dither) {
  float share = (integral_to(slice.normal, v) - slice.start) / slice.total;
  int count = clamp(int(share * 32.0 + dither), 0, 32);
  return count == 32 ? 0xffffffffu : (1u << uint(count)) - 1u;
}

// The sectors hidden by the part of a tap's line of sight that is solid, above ground and within R.
uint hidden_sectors(Receiver p, Slice slice, Tap tap) {
  float along = dot(tap.offset, tap.to_eye);
  vec3 middle = tap.offset - along * tap.to_eye;
  float reach = sqrt(max(1.0 - dot(middle, middle), 0.0));
  float ground = -dot(p.normal, middle) / max(dot(p.normal, tap.to_eye), 1e-3);
  float front = min(along, reach);
  float back = max(along - u_thickness, max(-reach, ground));
  vec3 a = middle + front * tap.to_eye;
  vec3 b = middle + back * tap.to_eye;
  vec2 flat_a = vec2(dot(a, p.toward_eye), dot(a, slice.across));
  vec2 flat_b = vec2(dot(b, p.toward_eye), dot(b, slice.across));
  uint sectors = sectors_below(slice, flat_a, p.shift) ^ sectors_below(slice, flat_b, p.shift);
  return tap.found && front > back && dot(p.normal, tap.offset) > tap.bias ? sectors : 0u;
}

// The share of the sky that a tap hides, and that none before it did.
float newly_hidden(Receiver p, inout Slice slice, Tap tap) {
  uint added = hidden_sectors(p, slice, tap) & ~slice.hidden;
  slice.hidden |= added;
  return float(bitCount(added)) * slice.weight;
}
