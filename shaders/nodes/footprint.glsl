// Which part of an image a pixel covers, and the mip level and taps that stand for it.

#define MOST_TAPS 8.0
#define TAP_SPACING 1.5  // in texels of the level
#define FINE_SPAN 0.05  // texels to a pixel. Under this, an image is a palette, and its seams are edges

struct Footprint {
  int level;
  int taps;
  vec2 shift;  // to the middle of the taps
  vec2 stride;  // from one tap to the next
};

// For one tap among many samples. The pixel counts as no less than a quarter of its long side.
float plain_span(vec2 squared_sides) {
  vec2 s = squared_sides;
  return max(min(s.x, s.y), max(s.x, s.y) / 16.0) * exp2(2.0 * u_texture_bias);
}

int level_for(float squared_span, vec2 size) {
  return int(clamp(0.5 * log2(squared_span + 1e-12) + 0.5, 0.0, log2(min(size.x, size.y))));
}

Footprint footprint_at(vec2 uv, vec2 size) {
  vec2 across = step_x(uv) * size;
  vec2 upward = step_y(uv) * size;
  float span = plain_span(vec2(dot(across, across), dot(upward, upward)));
  Footprint f;
#ifdef PREFILTERED
  // The pixel's filter is an ellipse on the image. The level blurs as its short axis does, and a row of taps
  // adds the rest of the long one. McCormack et al. 1999.
  bool filters = u_texture_filter.z > 0.0;
  vec3 spans = across.xyx * across.xyy + upward.xyx * upward.xyy;
  shows_fine_texture = shows_fine_texture || spans.x + spans.y > FINE_SPAN * FINE_SPAN;
  vec3 covariance = spans * u_texture_filter.z;
  vec2 skew = vec2(0.5 * (covariance.x - covariance.y), covariance.z);
  float widest = 0.5 * (covariance.x + covariance.y) + length(skew);
  // A level of texel t has a variance of t^2 / 4, of which the image's own 1 / 4 is no filtering.
  f.level = level_for(filters ? 4.0 * max(widest - 2.0 * length(skew), widest / squared(MOST_TAPS)) : span, size);
  float texel = float(1 << f.level);
  float rest = max(widest - 0.25 * (squared(texel) - 1.0), 0.0);
  // n taps that lie d apart have a variance of d^2 (n^2 - 1) / 12.
  float taps = min(ceil(sqrt(12.0 * rest / squared(TAP_SPACING * texel) + 1.0) - 0.15), MOST_TAPS);
  vec2 axis = skew.x >= 0.0 ? vec2(length(skew) + skew.x + 1e-12, skew.y) : vec2(skew.y, length(skew) - skew.x);
  f.taps = max(turns_within(taps, int(MOST_TAPS)), 1);
  f.shift = (across * u_texture_filter.x + upward * u_texture_filter.y) / size;
  f.stride = taps > 1.0 ? normalize(axis) * sqrt(12.0 * rest / (squared(taps) - 1.0)) / size : vec2(0.0);
#else
  f.level = level_for(span, size);
  f.taps = 1;
  f.shift = f.stride = vec2(0.0);
#endif
  return f;
}
