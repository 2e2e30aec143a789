// A clear coat: a second specular lobe. Three bytes hold it, which fit exactly in a float; 0 is no coat.
#include "lib/common.glsl"
#include "lib/octahedral.glsl"

struct Coat {
  float albedo;  // toward the eye
  float roughness;
  vec3 normal;
};

float pack_coat(float albedo, float roughness, bool bumped) {
  vec2 shares = sanitized(vec3(albedo, roughness, 0.0), 1.0).xy;
  ivec2 steps = ivec2(shares * vec2(32767.0, 255.0) + 0.5);
  return steps.x > 0 ? float((steps.x << 9) | (steps.y << 1) | int(bumped)) : 0.0;
}

Coat unpack_coat(float value, uvec4 surface) {
  int bits = int(value);
  Coat coat;
  coat.albedo = float(bits >> 9) / 32767.0;
  coat.roughness = float((bits >> 1) & 255) / 255.0;
  coat.normal = unpack_normal((bits & 1) == 1 ? surface.y : surface.x);
  return coat;
}
