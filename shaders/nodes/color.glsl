// Colour models, and the blend modes that are more than one expression.
#include "nodes/math.glsl"

float hue_of(vec3 c, float high, float chroma) {
  vec3 each = vec3(0.0, 2.0, 4.0) + (c.gbr - c.brg) / chroma;
  float sixths = high == c.r ? each.r : high == c.g ? each.g : each.b;
  return chroma > 0.0 ? fract(sixths / 6.0) : 0.0;
}

vec3 pure_hue(float hue) {
  return clamp(abs(fract(hue + vec3(0.0, 2.0, 1.0) / 3.0) * 6.0 - 3.0) - 1.0, 0.0, 1.0);
}

vec3 rgb_to_hsv(vec3 c) {
  float high = max_of(c);
  float chroma = high + max_of(-c);
  return vec3(hue_of(c, high, chroma), safe_divide(chroma, high), high);
}

vec3 hsv_to_rgb(vec3 hsv) {
  return hsv.z * mix(vec3(1.0), pure_hue(hsv.x), hsv.y);
}

vec3 rgb_to_hsl(vec3 c) {
  float high = max_of(c);
  float chroma = high + max_of(-c);
  float lightness = high - 0.5 * chroma;
  return vec3(hue_of(c, high, chroma), safe_divide(chroma, 1.0 - abs(2.0 * lightness - 1.0)), min(lightness, 1.0));
}

vec3 hsl_to_rgb(vec3 hsl) {
  return hsl.z + (pure_hue(hsl.x) - 0.5) * hsl.y * (1.0 - abs(2.0 * hsl.z - 1.0));
}

vec3 shifted_hue(vec3 color, float hue, float saturation, float value, float share) {
  vec3 hsv = rgb_to_hsv(color);
  return max(mix(color, hsv_to_rgb(vec3(hsv.x + hue + 0.5, clamp01(hsv.y * saturation), hsv.z * value)), share), 0.0);
}

vec3 with_gamma(vec3 color, float gamma) {
  return gamma == 0.0 ? vec3(1.0) : min(color, 0.0) + safe_power(max(color, 0.0), vec3(gamma));
}

vec3 blend_burn(vec3 a, vec3 b, float t) {
  vec3 divisor = mix(vec3(1.0), b, t);
  return clamp(1.0 - safe_divide(1.0 - a, divisor), 0.0, 1.0) * vec3(greaterThan(divisor, vec3(0.0)));
}

vec3 blend_dodge(vec3 a, vec3 b, float t) {
  vec3 divisor = 1.0 - t * b;
  return mix(min(safe_divide(a, divisor), 1.0), abs(sign(a)), step(divisor, vec3(0.0)));
}

vec3 blend_overlay(vec3 a, vec3 b) {
  return mix(2.0 * a * b, 1.0 - 2.0 * (1.0 - a) * (1.0 - b), step(0.5, a));
}

// a with the hue of b, and that share of its saturation. A grey b has no hue to give.
vec3 blend_hue(vec3 a, vec3 b, float saturation_share) {
  vec3 own = rgb_to_hsv(a);
  vec3 other = rgb_to_hsv(b);
  return other.y != 0.0 ? hsv_to_rgb(mix(own, other, vec3(1.0, saturation_share, 0.0))) : a;
}

vec3 blend_saturation(vec3 a, vec3 b, float t) {
  vec3 own = rgb_to_hsv(a);
  return own.y != 0.0 ? hsv_to_rgb(mix(own, rgb_to_hsv(b), vec3(0.0, t, 0.0))) : a;
}

vec3 blend_value(vec3 a, vec3 b, float t) {
  return hsv_to_rgb(mix(rgb_to_hsv(a), rgb_to_hsv(b), vec3(0.0, 0.0, t)));
}
