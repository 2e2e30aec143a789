// A lamp or one of its parts: where it is, and how much of it a surface sees.
#include "lib/gbuffer_read.glsl"
#include "lib/noise.glsl"

uniform vec3 u_position;  // from the eye
uniform mat3 u_axes;
uniform float u_radius;
uniform float u_beam;  // the tangent of half an area lamp's spread
uniform ivec2 u_frame_offset;
uniform vec2 u_sequence;

vec2 lamp_noise(ivec2 pixel) {
  return fract(white_noise(pixel + u_frame_offset) + u_sequence);
}

// The mean cosine over a disc that may be partly below the horizon.
float disc_cosine(float cosine, float sine_radius) {
  return cosine >= sine_radius ? cosine : squared(max(cosine + sine_radius, 0.0)) / max(4.0 * sine_radius, 1e-9);
}

#ifdef SHADOW
#ifdef SUN
#include "lamps/shadow_cascades.glsl"
#else
#include "lamps/shadow_faces.glsl"
#endif
#include "lamps/shadow_filter.glsl"

vec2 visibility_at(vec3 offset, uvec4 surface, vec2 noise) {
  return lamp_visibility(shadow_receiver(offset, unpack_facet(surface.z), unpack_normal(surface.x)), noise);
}
#endif
