// A lamp or one of its parts: where it is, and how much of it a surface sees.
#include "lib/surface_buffer.glsl"
#include "lib/noise.glsl"
#include "lamps/shape.glsl"

uniform ivec2 u_frame_offset;
uniform vec2 u_sequence;

vec2 lamp_noise(ivec2 pixel) {
  return fract(white_noise(pixel + u_frame_offset) + u_sequence);
}

#ifdef SHADOW
#ifdef SUN
#include "lamps/shadow_cascades.glsl"
#else
#include "lamps/shadow_faces.glsl"
#endif
#include "lamps/shadow_filter.glsl"

vec2 visibility_at(vec3 offset, uvec4 surface, vec2 noise) {
  return lamp_visibility(shadow_receiver(offset, unpack_geometric_normal(surface.z), unpack_normal(surface.x)), noise);
}
#endif
