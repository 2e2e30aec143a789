// Where a lamp or one of its parts is, and how large.
#include "lib/common.glsl"

uniform vec3 u_position;  // from the eye
uniform mat3 u_axes;
uniform float u_radius;
uniform float u_beam;  // the tangent of half an area lamp's spread
#ifdef AREA
uniform vec2 u_half_size;
uniform float u_is_round;
#endif

vec3 toward_lamp(vec3 offset) {
#ifdef SUN
  return u_axes[2];
#else
  return unit_or(u_position - offset, u_axes[2]);
#endif
}

// The mean cosine over a disc that may be partly below the horizon.
float disc_cosine(float cosine, float sine_radius) {
  return cosine >= sine_radius ? cosine : squared(max(cosine + sine_radius, 0.0)) / max(4.0 * sine_radius, 1e-9);
}
