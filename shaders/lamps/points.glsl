// Points spread over a lamp, for the sums that have no closed form.
#include "lamps/shape.glsl"

struct LampPoint {
  vec2 place;  // on the lamp, from -1 to 1
  vec3 span;  // to it from the surface
  vec3 L;
  float weight;  // in proportion to the light that it sends there
  float blur;  // about the angle to the next point
};

#define MOST_LAMP_POINTS 16

// The lamp's angular radius.
float lamp_angle(vec3 offset) {
#ifdef SUN
  return atan(u_radius);
#else
  return atan(u_radius / max(distance(u_position, offset), 1e-30));
#endif
}

// `shift` moves the pattern from sample to sample.
LampPoint lamp_point(vec3 offset, int number, int count, vec2 shift) {
  vec2 random = vec2((float(number) + shift.x) / float(count), fract(shift.y + float(number) * GOLDEN_RATIO));
  LampPoint p;
  p.place = on_circle(random.y) * sqrt(random.x);
  p.weight = 1.0;
#ifdef AREA
  // Only a part of a lamp with a narrow spread lights the point.
  vec3 local = (offset - u_position) * u_axes;
  vec2 low = clamp((local.xy - u_beam * abs(local.z)) / u_half_size, -1.0, 1.0);
  vec2 high = clamp((local.xy + u_beam * abs(local.z)) / u_half_size, -1.0, 1.0);
  p.place = u_is_round > 0.5 && dot(high - low, vec2(1.0)) > 3.0 ? p.place : mix(low, high, random);
  p.span = u_position - offset + u_axes * vec3(p.place * u_half_size, 0.0);
  p.L = unit_or(p.span, u_axes[2]);
  float cosine = max(dot(p.L, u_axes[2]), 1e-4);
  float in_beam = clamp(1.0 - sqrt(clamp01(1.0 - squared(cosine))) / (cosine * u_beam), 1e-3, 1.0);
  in_beam *= u_is_round > 0.5 && length(p.place) > 1.0 ? 1e-3 : 1.0;
  p.weight = in_beam * cosine * (squared(u_radius) + squared(distance(u_position, offset))) / (dot(p.span, p.span) + squared(u_radius) / float(count));
#else
  vec3 toward = toward_lamp(offset);
#ifdef SUN
  p.span = toward;
#else
  p.span = u_position - offset;
#endif
  p.span += basis_about(toward) * vec3(p.place * u_radius, 0.0);
  p.L = unit_or(p.span, toward);
#endif
  p.blur = lamp_angle(offset) * inversesqrt(float(count));
  return p;
}

float lamp_reach(LampPoint p) {
#ifdef SUN
  return 1e30;
#else
  return length(p.span);
#endif
}
